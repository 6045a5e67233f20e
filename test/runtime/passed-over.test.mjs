// What is given and not used: `check` says so, and start-up too.
import { stringify } from 'smol-toml'
import { describe, expect, test } from 'vitest'
import { visitor } from '../support/client.mjs'
import {
  aggregate,
  CATEGORY,
  idOf,
  idpXml,
  phpFile,
  phpIdps,
  SVG,
  spOf,
  spXml,
} from '../support/metadata.mjs'
import { HAS } from '../support/needs.mjs'
import { cli, scratch, serve, until, writeFiles } from '../support/processes.mjs'
import { makeKey } from '../support/signing.mjs'
import { signedFeed, upstream } from '../support/upstream.mjs'
import { startWorker } from '../support/worker.mjs'

const [key, otherKey] = [makeKey(), makeKey()]
const named = (name, slug = 'a', more = {}) =>
  phpFile({ [idOf(slug)]: { name, SingleSignOnService: `https://${name}.example/`, ...more } })
const project = (settings, files) => scratch({ 'idp-picker.toml': stringify(settings), ...files })
const told = (problems) => problems.map((one) => `${one.code} ${one.source}: ${one.message}`)
const finds = async ({ url }, text, slug = text) =>
  (await visitor(url).search(text)).includes(idOf(slug))

async function check(cwd, args = [], env) {
  const { status, stdout } = await cli(['check', '--json', ...args], { cwd, env })
  const report = JSON.parse(stdout)
  const names = report.idps.map((idp) => idp.names.en).sort()
  return { ...report, status, names, told: told(report.problems) }
}

async function expectToldByBoth(cwd, patterns, { args = [], env } = {}) {
  const result = await check(cwd, args, env)
  const server = await serve(args, { cwd, env })
  await server.stop()
  for (const said of [result.told, told(server.log())]) {
    for (const pattern of patterns) expect(said).toContainEqual(expect.stringMatching(pattern))
  }
  return result
}

describe("SimpleSAMLphp's folder", () => {
  test('gives only the exact names, and what may hold more is named', async () => {
    const cwd = scratch({
      'in/saml20-idp-remote.php': named('live'),
      'in/old-saml20-idp-remote.php': named('backup'),
      'in/saml20-idp-hosted.php': '<?php',
      'in/refreshed/saml20-idp-remote.php': named('deeper', 'b'),
    })
    const patterns = [/^passed-over in.old-saml20.*as a source/, /^passed-over in.refreshed/]
    const { names, problems } = await expectToldByBoth(cwd, patterns, { args: ['in'] })
    expect([names, problems.length]).toEqual([['live'], 2])
    expect((await cli(['check', 'in'], { cwd })).stdout).toMatch(/hosted\.php: passed over/)
  })

  test('has .d folders, where the last file wins, though not over the main file', async () => {
    const cwd = scratch({
      'in/saml20-idp-remote.php': named('main'),
      'in/saml20-idp-remote.d/a.php': named('beaten'),
      'in/saml20-idp-remote.d/b1.php': named('early', 'b'),
      'in/saml20-idp-remote.d/b2.php': named('late', 'b'),
      'in/saml20-idp-remote.d/c.xml': aggregate([idpXml('c'), spXml('stray')]),
      'in/saml20-idp-remote.d/d.json': '[{"entityID":"urn:d"}]',
      'in/saml20-sp-remote.d/s.xml': aggregate([spXml('s')]),
    })
    const { names, services, told } = await check(cwd, ['in'])
    expect(names).toEqual(['c', 'late', 'main'])
    expect(services.map(({ entityID }) => entityID)).toEqual([spOf('s')])
    for (const pattern of [
      /^passed-over .*d\.json/,
      /^passed-over .*c\.xml/,
      /^copies-differ .*b1/,
    ])
      expect(told).toContainEqual(expect.stringMatching(pattern))
  })

  test('is watched down into a .d folder, also one that was empty', async () => {
    const files = { 'in/saml20-idp-remote.php': phpIdps(['a']), 'in/saml20-idp-remote.d/.keep': '' }
    const cwd = scratch(files)
    const server = await serve(['in'], { cwd })
    writeFiles(cwd, { 'in/saml20-idp-remote.d/b.php': phpIdps(['joined']) })
    expect(await until(() => finds(server, 'joined'), 15)).toBe(true)
    await server.stop()
  })
})

describe('settings and flags', () => {
  test('that have no effect are each named', async () => {
    const source = { certs: [key.certFile], dangerouslyAcceptUnsigned: true }
    const settings = {
      languages: ['en'],
      strings: { de: {} },
      sources: [
        { location: 'a.php', ...source, baseUrl: 'https://ssp.example/', iconDir: '.' },
        { location: 'b.json', ...source, certDir: 'gone', exclude: { entityID: ['urn:typo'] } },
      ],
      look: { logos: 'none' },
      idps: { [idOf('a')]: { icon: 'a.svg' } },
      services: {
        [spOf('s')]: { cert: key.certFile },
        [spOf('t')]: { keyEnv: 'KEY', keyFile: 'key.pem' },
      },
    }
    const files = { 'a.php': phpIdps(['a']), 'b.json': '[{"entityID":"urn:b"}]', 'a.svg': SVG }
    const idle = ['dangerously', 'baseUrl', 'iconDir', 'certDir', 'exclude', 'icon ', 'cert ']
    const patterns = [...idle, 'keyFile', 'strings'].map((name) => RegExp(`^no-effect .*${name}`))
    await expectToldByBoth(
      project(settings, files),
      [/^unverified a\.php/, /^unverified b\.json/, ...patterns],
      { env: { KEY: key.key } },
    )
  })

  test('that one file of a folder uses are no fault', async () => {
    const source = { location: 'in', baseUrl: 'https://ssp.example/', iconDir: 'icons' }
    const cwd = project(
      { sources: [source] },
      {
        'in/a.php': named('a', 'a', { icon: 'a.svg' }),
        'in/b.php': named('b', 'b', { icon: 'b.svg' }),
        'in/c.php': named('c', 'c'),
        'icons/a.svg': SVG,
      },
    )
    expect((await check(cwd)).told).toEqual([])
  })

  test('that a command does not use, or that the command line displaces, are named', async () => {
    const cwd = project(
      { sources: [{ location: 'a.xml', certs: [key.certFile] }] },
      { 'a.xml': aggregate([idpXml('a')]) },
    )
    const args = ['a.xml', '--port', '1', '--now', '2024-01-01', '--now', '2025-01-01']
    const { status, told } = await check(cwd, args)
    expect([status, told.length]).toEqual([0, 3])
    for (const name of ['--port', '--now', 'certs']) expect(told.join()).toContain(name)
    const built = await cli(['build', 'a.xml', '--out', 'out', '--sp', 'urn:s'], { cwd })
    expect(built.stderr).toMatch(/--sp .*no-effect/)
  })

  test.skipIf(!HAS.xmlsec)('--cert takes the place of certs', async () => {
    const sources = [{ location: 'a.xml', certs: [key.certFile] }]
    const cwd = project({ sources }, { 'a.xml': signedFeed(['a'], key) })
    const { status, told } = await check(cwd, ['--cert', otherKey.certFile])
    expect([status, told]).toEqual([1, [expect.stringMatching(/^signature-untrusted/)]])
  })

  test('--key takes the place of keyEnv', async () => {
    const services = { [spOf('s')]: { keyEnv: 'KEY', cert: key.certFile } }
    const cwd = project({ sp: spOf('s'), services }, { 'a.php': phpIdps(['a']), 'k.pem': key.key })
    const env = { KEY: otherKey.key }
    expect((await cli(['check', 'a.php', '--key', 'k.pem'], { cwd, env })).status).toBe(0)
  })

  test('in Windows-1250 get the warning that metadata gets, as does cssFile', async () => {
    const legacy = (text) => Buffer.from(text.replace('Łódź', '\xa3\xf3d\x9f'), 'latin1')
    const cwd = scratch({
      'idp-picker.toml': legacy('[look]\ntitle = "Łódź"\ncssFile = "a.css"'),
      'a.css': legacy('h1::after { content: "Łódź" }'),
      'a.php': phpIdps(['a']),
    })
    const patterns = [/^encoding idp-picker\.toml/, /^encoding a\.css/]
    const { problems } = await expectToldByBoth(cwd, patterns, { args: ['a.php'] })
    expect(problems.map(({ line }) => line)).toEqual([2, 1])
  })
})

describe('an entity in two sources', () => {
  test('is named if its copies differ in what filters read', async () => {
    const attributes = { [CATEGORY]: 'urn:category' }
    const cwd = scratch({
      'one.xml': aggregate([idpXml('a'), idpXml('b')]),
      'two.xml': aggregate([idpXml('a', { attributes }), idpXml('b', { name: 'Other' })]),
    })
    const pattern = /^copies-differ two\.xml.*a\.example.*entityCategory.*one\.xml/
    const { told } = await expectToldByBoth(cwd, [pattern], { args: ['one.xml', 'two.xml'] })
    expect(told).toHaveLength(1)
  })

  const brief = (seconds) => {
    const validUntil = new Date(Date.now() + seconds * 1000).toISOString()
    return aggregate([idpXml('a', { name: 'Brief', validUntil }), idpXml('b')])
  }
  const lasting = aggregate([idpXml('a', { name: 'Lasting' })])

  test('is served from the second when the first expires, with no refresh between', async () => {
    const cwd = scratch({ 'one.xml': brief(5), 'two.xml': lasting })
    const server = await serve(['one.xml', 'two.xml'], { cwd })
    expect(await until(() => finds(server, 'Lasting', 'a'), 15)).toBe(true)
    await server.stop()
  })

  test("and by a Worker's cron trigger, when both answer 304", async () => {
    const feeds = [await upstream(brief(3600)), await upstream(lasting)]
    const sources = feeds.map(({ feed }) => ({ location: feed, dangerouslyAcceptUnsigned: true }))
    const cwd = project({ sources })
    expect((await cli(['build', '--kv', 'kv'], { cwd })).stderr).toContain('[copy-expires]')
    const worker = await startWorker(cwd, { kv: true })
    feeds[0].answer = brief(3)
    await worker.worker.scheduled({ cron: '17 * * * *' })
    await until(async () => !(await finds(worker, 'Brief', 'a')))
    await worker.worker.scheduled({ cron: '17 * * * *' })
    expect(feeds.map(({ requests }) => 'if-none-match' in requests.at(-1))).toEqual([true, true])
    expect(await finds(worker, 'Lasting', 'a')).toBe(true)
    await Promise.all([worker, ...feeds].map((one) => one.stop()))
  })
})
