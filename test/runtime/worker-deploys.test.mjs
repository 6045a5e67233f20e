// The Worker through deploys and failures, in workerd.

import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { stringify } from 'smol-toml'
import { afterEach, describe, expect, test } from 'vitest'
import { visitor } from '../support/client.mjs'
import { aggregate, idOf, idpXml, numbered, phpIdps } from '../support/metadata.mjs'
import { cli, scratch, writeFiles } from '../support/processes.mjs'
import { ROOT } from '../support/shared.mjs'
import { upstream } from '../support/upstream.mjs'
import { startWorker } from '../support/worker.mjs'

const running = []
afterEach(() => Promise.all(running.splice(0).map((one) => one.stop())))
async function keep(starting) {
  running.push(await starting)
  return running.at(-1)
}

const xml = (slugs, times, options) =>
  aggregate(
    slugs.map((slug) => idpXml(slug, options)),
    times,
  )
const folderOf = (settings, files) => scratch({ 'idp-picker.toml': stringify(settings), ...files })
const local = (slugs, settings) =>
  folderOf({ sources: [{ location: 'a.php' }], ...settings }, { 'a.php': phpIdps(slugs) })
const remote = (feed, source) =>
  folderOf({ sources: [{ location: feed.feed, dangerouslyAcceptUnsigned: true, ...source }] })
const offered = ({ url }) => visitor(url).search('', { limit: 100 })
const healthOf = async ({ url }) => (await fetch(`${url}/health`)).json()
const tick = async ({ worker }) => (await worker.scheduled({ cron: '17 * * * *' })).outcome
const kvOf = async ({ worker }) => (await worker.getEnv()).CATALOG

async function builtForKv(cwd, ...flags) {
  await cli(['build', '--kv', 'kv.json', ...flags], { cwd })
  return JSON.parse(readFileSync(join(cwd, 'kv.json'))).map(({ key, value }) => [
    key,
    Buffer.from(value, 'base64'),
  ])
}

/** What KV holds after a cron run. */
async function dumpOf(worker) {
  const kv = await kvOf(worker)
  const { keys } = await kv.list()
  return Promise.all(keys.map(async ({ name }) => [name, await kv.get(name, 'arrayBuffer')]))
}

async function deploy(folder, entries = [], options = {}) {
  const worker = await keep(startWorker(folder, { kv: true, ...options }))
  const kv = await kvOf(worker)
  for (const [key, value] of typeof entries === 'function' ? await entries() : entries) {
    await kv.put(key, new Uint8Array(value))
  }
  return worker
}

describe.each([true, false])('with the catalog in the bundle: %s', (bundled) => {
  const store = bundled ? 'bundle' : 'assets'

  test('a deploy wins over an older catalog in KV, which is not even read', async () => {
    const older = await builtForKv(local(['a', 'b']))
    const worker = await deploy(
      local(['a', 'b'], { idps: { [idOf('a')]: { hidden: true } } }),
      older,
      { bundled },
    )
    expect(await offered(worker)).toEqual([idOf('b')])
    const { keys } = await worker.counts()
    expect(keys.filter((key) => key === 'catalog')).toHaveLength(bundled ? 0 : 1)
    expect(await healthOf(worker)).toMatchObject({ status: 'ok', store })
  })

  test('a newer one in KV serves from the first request, and the deployed settings hold in it', async () => {
    const idps = { [idOf('b')]: { hidden: true }, [idOf('c')]: { onlyFor: ['urn:sp'] } }
    const worker = await deploy(local(['a'], { idps }), () => builtForKv(local(['b', 'c', 'd'])), {
      bundled,
    })
    expect([await offered(worker), (await healthOf(worker)).store]).toEqual([[idOf('d')], 'kv'])
  })

  test('a newer one that has expired does not', async () => {
    const cwd = scratch({ 'a.xml': xml(['old'], { validUntil: '2021-01-01T00:00:00Z' }) })
    const worker = await deploy(
      local(['a']),
      () => builtForKv(cwd, 'a.xml', '--now', '2020-01-01'),
      { bundled },
    )
    expect([await offered(worker), (await healthOf(worker)).store]).toEqual([[idOf('a')], store])
  })

  test('when KV throws, the deployed catalog serves and /health is degraded', async () => {
    const worker = await deploy(local(['a']), [], { bundled })
    await worker.counts('kv')
    expect([await offered(worker), (await healthOf(worker)).status]).toEqual([
      [idOf('a')],
      'degraded',
    ])
  })
})

test('a first request that is ended while the catalog loads harms no other', async () => {
  const worker = await keep(startWorker(local(['a']), { bundled: false }))
  await worker.counts('abort')
  expect(
    await fetch(`${worker.url}/api/search`).then(
      ({ ok }) => ok,
      () => false,
    ),
  ).toBe(false)
  expect(await offered(worker)).toEqual([idOf('a')])
})

test("the first release's KV serves on beside the example that init deploys", async () => {
  const stored = JSON.parse(readFileSync(join(ROOT, 'test/fixtures/format-1/kv.json')))
  const entries = stored.map(({ key, value }) => [key, Buffer.from(value, 'base64')])
  const project = scratch()
  await cli(['init'], { cwd: project })
  const worker = await deploy(project, entries, { bundled: false })
  expect(await offered(worker)).toEqual([idOf('ostra'), idOf('nordvik')])
})

test('a catalog too large for the bundle is squeezed, and then left in assets with a warning', async () => {
  const cwd = local(numbered('idp', 3000))
  const build = async (limit) => {
    const flags = ['--assets', 'assets', '--bundle', 'picker.bin', '--bundle-limit', limit]
    const { stderr } = await cli(['build', ...flags], { cwd })
    return [/10 ms.*bundle-too-large/.test(stderr), readFileSync(join(cwd, 'picker.bin'))]
  }
  const [, whole] = await build('3')
  const limit = `${0.6 + (gzipSync(whole).length - 1000) / 1e6}`
  const [warned, squeezed] = await build(limit)
  expect([warned, squeezed.length < whole.length / 3, (await build('0.6'))[0]]).toEqual([
    false,
    true,
    true,
  ])
  for (const [most, store] of [
    [limit, 'bundle'],
    ['0.6', 'assets'],
  ]) {
    const worker = await keep(startWorker(cwd, { args: ['--bundle-limit', most] }))
    expect(await healthOf(worker)).toMatchObject({ idps: 3000, store })
  }
})

describe('the cron trigger', () => {
  test('that cannot fetch goes on from the deployed data, not from older data in KV', async () => {
    const feed = await keep(upstream(xml(['a'])))
    const folder = remote(feed)
    const before = await deploy(folder)
    feed.answer = xml(['a', 'stale'])
    expect(await tick(before)).toBe('ok')
    feed.answer = xml(['a', 'fresh'])
    const worker = await deploy(folder, await dumpOf(before))
    feed.answer = 'junk'
    expect(await tick(worker)).toBe('exception')
    expect(await offered(worker)).toEqual([idOf('a'), idOf('fresh')])
    expect(await healthOf(worker)).toMatchObject({ status: 'degraded', store: 'kv' })
  })

  test('refuses a catalog with no IdP, for as long as that lasts', async () => {
    const from = (authority) => xml(['a', 'b'], {}, { authority })
    const feed = await keep(upstream(from('urn:ours')))
    const worker = await deploy(remote(feed, { include: { registrationAuthority: ['urn:ours'] } }))
    feed.answer = from('urn:theirs')
    expect([await tick(worker), await tick(worker)]).toEqual(['exception', 'exception'])
    const { idps, sources } = await healthOf(worker)
    expect([idps, sources.at(-1).error.code]).toEqual([2, 'nothing-offered'])
    feed.answer = from('urn:ours')
    expect([await tick(worker), (await healthOf(worker)).status]).toEqual(['ok', 'ok'])
  })

  test('of the deploy before does not undo the settings of this one', async () => {
    const feed = await keep(upstream(xml(['a', 'b'])))
    const before = await deploy(remote(feed))
    const worker = await deploy(remote(feed, { exclude: { entityID: [idOf('b')] } }), async () => {
      feed.answer = xml(['a', 'b', 'c'])
      await tick(before)
      return dumpOf(before)
    })
    expect(await offered(worker)).toEqual([idOf('a')])
  })

  test('mends a damaged catalog although the feed is unchanged', async () => {
    const feed = await keep(upstream(xml(['a'])))
    const worker = await deploy(remote(feed))
    feed.answer = xml(['a', 'b'])
    await tick(worker)
    const kv = await kvOf(worker)
    await kv.put('catalog', new Uint8Array(await kv.get('catalog', 'arrayBuffer'), 0, 500).slice())
    expect((await healthOf(worker)).status).toBe('degraded')
    await tick(worker)
    expect(await healthOf(worker)).toMatchObject({ status: 'ok', idps: 2 })
  })

  test('reads no data and writes only its journal after a 304', async () => {
    const feed = await keep(upstream(xml(['a'])))
    const worker = await deploy(remote(feed))
    feed.answer = xml(['a', 'b'])
    await tick(worker)
    await worker.counts()
    expect(await tick(worker)).toBe('ok')
    expect(await worker.counts()).toMatchObject({
      fetches: 1,
      writes: 1,
      keys: ['refresh', 'catalog-stamp'],
    })
    expect(await offered(worker)).toHaveLength(2)
  })

  test('takes the password of a URL from a secret, and none is deployed', async () => {
    const feed = await keep(upstream(xml(['a'])))
    const folder = remote({ feed: feed.feed.replace('//', '//pat:s3cr%40t@') })
    const without = await deploy(folder)
    const files = [
      ...readdirSync(join(folder, 'assets')).map((name) => `assets/${name}`),
      'picker.bin',
    ]
    expect(files.filter((name) => readFileSync(join(folder, name)).includes('s3cr'))).toEqual([])
    expect(await tick(without)).toBe('exception')
    expect((await healthOf(without)).sources[0].error.message).toContain('SOURCE_1_PASSWORD')
    expect(await tick(await deploy(folder, [], { secrets: { SOURCE_1_PASSWORD: 's3cr@t' } }))).toBe(
      'ok',
    )
    expect(feed.requests.map(({ authorization }) => atob(authorization.slice(6)))).toEqual(
      Array(3).fill('pat:s3cr@t'),
    )
  })
})

test.each([
  ['has shrunk', xml(['idp1']), 'source-shrunk'],
  ['is down', (response) => response.writeHead(503).end(), 'http-status'],
])('a build for a Worker uses the last good data of a feed that %s', async (_, answer, code) => {
  const feed = await keep(upstream(xml(numbered('idp', 20))))
  const cwd = remote(feed)
  await cli(['build', '--kv', 'kv.json'], { cwd })
  feed.answer = answer
  for (const flag of ['--kv', '--assets']) {
    const { status, stdout, stderr } = await cli(['build', flag, `out${flag}`], { cwd })
    expect([status, stdout, stderr]).toEqual([
      0,
      expect.stringContaining('20 IdPs'),
      expect.stringContaining(code),
    ])
  }
  expect(await healthOf(await deploy(cwd))).toMatchObject({ idps: 20, status: 'degraded' })
})

test("init's example IdP is deployed only while there is no other source", async () => {
  const feed = await keep(upstream(xml(['a'])))
  const cwd = scratch()
  await cli(['init'], { cwd })
  const settings = readFileSync(join(cwd, 'idp-picker.toml'), 'utf8')
  expect((await cli(['build', '--assets', 'out'], { cwd })).stdout).toContain('1 IdP')
  writeFiles(cwd, {
    'idp-picker.toml': `${settings}\n[[sources]]\nlocation = "${feed.feed}"\ndangerouslyAcceptUnsigned = true`,
  })
  const worker = await deploy(cwd)
  await tick(worker)
  expect(await offered(worker)).toEqual([idOf('a')])
})

test('the example is told by what it is, so an edited one stays and that of the first release goes', async () => {
  const feed = await keep(upstream(phpIdps(['a'])))
  const example = readFileSync(join(ROOT, 'static/project/metadata/saml20-idp-remote.php'), 'utf8')
  for (const [text, count] of [
    [example.replaceAll('example.org', 'own.example'), '2 IdPs'],
    [example.replace(/.*'tags'.*/, ''), '1 IdP,'],
  ]) {
    const cwd = scratch({ 'metadata/saml20-idp-remote.php': text })
    expect(
      (await cli(['build', 'metadata', feed.feed, '--assets', 'out'], { cwd })).stdout,
    ).toContain(count)
  }
})

test('a deploy of an old snapshot is as new as the deploy', async () => {
  const cwd = local(['a'])
  await cli(['build', '--out', 'old.snapshot'], { cwd })
  const worker = await deploy(cwd, await builtForKv(local(['b'])), { args: ['old.snapshot'] })
  expect(await offered(worker)).toEqual([idOf('a')])
})

test.each([
  [
    Buffer.from('{\n"name": "caf\xe9", "dependencies": {"idp-picker": "1"}}', 'latin1'),
    /package.json:2: .*UTF-8/,
  ],
  ['{"dependencies": {},}', /not valid JSON/],
])('upgrade leaves a package.json alone that it cannot read: %#', async (content, message) => {
  const cwd = scratch({ 'package.json': content, 'wrangler.toml': '' })
  expect(await cli(['upgrade'], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(message),
  })
  expect(readFileSync(join(cwd, 'package.json'))).toEqual(Buffer.from(content))
})
