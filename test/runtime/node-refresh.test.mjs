import { readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { stringify } from 'smol-toml'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { nextDelay } from '../../src/refresh/schedule.ts'
import { visitor } from '../support/client.mjs'
import { aggregate, idOf, idpXml, numbered, phpFile, phpIdps } from '../support/metadata.mjs'
import { HAS } from '../support/needs.mjs'
import { cli, scratch, serve, until, writeFiles } from '../support/processes.mjs'
import { makeKey } from '../support/signing.mjs'
import { faultsOfFeed, folderWithFeed, signedFeed, upstream } from '../support/upstream.mjs'

const key = makeKey()
const finds = async (server, slug) => (await visitor(server.url).search(slug)).includes(idOf(slug))
const sourceOf = async (server, at = 0) => (await server.health()).sources[at]

/** Sends SIGHUP, and waits until the log has told of the URL. */
async function reload(server) {
  const outcomes = () =>
    server.log().filter(({ event, source }) => /^refresh/.test(event) && source.startsWith('http'))
  const before = outcomes().length
  server.child.kill('SIGHUP')
  return until(() => outcomes()[before])
}

describe.skipIf(!HAS.xmlsec)('a signed feed on a URL', () => {
  const { slugs, good, faults } = HAS.xmlsec ? faultsOfFeed(key) : { faults: [] }
  let [feed, server] = []
  beforeAll(async () => {
    feed = await upstream(good)
    server = await serve([], {
      cwd: folderWithFeed(feed, key),
    })
  })
  afterAll(() => Promise.all([feed.stop(), server.stop()]))

  test('is asked for conditionally', async () => {
    expect(await reload(server)).toMatchObject({ outcome: 'unchanged' })
    expect(feed.requests.at(-1)['if-none-match']).toBeTruthy()
  })

  test.each(faults)('that %s leaves its last good data in service', async (_, answer, code) => {
    feed.answer = answer
    expect(await reload(server)).toMatchObject({ level: 'error', event: 'refresh-failed', code })
    const health = await server.health()
    expect(health).toMatchObject({
      status: 'degraded',
      idps: 11,
      sources: [{ status: 'stale', error: { code } }, { status: 'ok' }],
    })
    expect(JSON.stringify(health) + server.stdout).not.toContain('TOP-SECRET')
  })

  test('is taken again once it has recovered', async () => {
    feed.answer = signedFeed([...slugs.slice(1), 'newcomer'], key)
    await reload(server)
    expect([await finds(server, 'newcomer'), await finds(server, slugs[0])]).toEqual([true, false])
    expect((await server.health()).status).toBe('ok')
    const metrics = await (await fetch(`${server.url}/metrics`)).text()
    expect(metrics).toMatch(/refreshes_total\{outcome="failed"\} \d+/)
  })

  test('serves after a restart during an outage, unless its signer is no longer pinned', async () => {
    const own = await upstream(good)
    const cwd = scratch()
    const start = (certFile) => serve([own.feed, '--cert', certFile], { cwd })
    await (await start(key.certFile)).stop('SIGKILL')
    await own.stop()
    const restarted = await start(key.certFile)
    expect(await restarted.health()).toMatchObject({
      idps: 10,
      sources: [{ status: 'stale', error: { code: 'unreachable' } }],
    })
    const distrusting = await start(makeKey().certFile)
    expect((await fetch(`${distrusting.url}/health`)).status).toBe(503)
    expect((await fetch(`${distrusting.url}/login`)).status).toBe(503)

    const folder = join(cwd, '.cache/idp-picker')
    writeFileSync(join(folder, readdirSync(folder)[0]), 'IDP-PICKER\r\n')
    expect((await start(key.certFile)).log()).toContainEqual(
      expect.objectContaining({ code: 'snapshot-damaged' }),
    )
  })

  test('goes out of service at its own validUntil, and no sooner', async () => {
    const own = await upstream(signedFeed(['brief'], key, { validUntil: '2090-01-01T00:00:00Z' }))
    const cwd = scratch({ 'local.php': phpIdps(['local']) })
    const at = (now) =>
      serve([own.feed, 'local.php', '--cert', key.certFile, '--now', now], { cwd })
    await (await at('2089-01-01')).stop()
    await own.stop()
    expect(await finds(await at('2089-12-31T23:59:59Z'), 'brief')).toBe(true)
    const late = await at('2090-01-01')
    expect([await finds(late, 'brief'), await finds(late, 'local')]).toEqual([false, true])
    expect((await sourceOf(late)).status).toBe('expired')
  })
})

describe('other sources on a URL', () => {
  test('XML needs a certificate, unless a loud setting says otherwise; offline, nothing is asked', async () => {
    const feed = await upstream(aggregate([idpXml('a')]))
    expect(await cli(['serve', '--offline', '--port', '0', feed.feed])).toMatchObject({ status: 1 })
    expect(feed.requests).toEqual([])
    const refused = await cli(['serve', '--port', '0', feed.feed])
    expect([refused.status, refused.stderr]).toEqual([
      1,
      expect.stringMatching(/--cert.*dangerouslyAcceptUnsigned/),
    ])
    const settings = stringify({
      sources: [{ location: feed.feed, dangerouslyAcceptUnsigned: true }],
    })
    expect((await cli(['check'], { cwd: scratch({ 'idp-picker.toml': settings }) })).status).toBe(0)
    await feed.stop()
  })

  test('remote PHP sees neither the environment nor files', async () => {
    const feed = await upstream(
      `${phpIdps(['a'])} $metadata['${idOf('a')}']['name'] = 'is ' . getenv('PATH');`,
    )
    const check = async () => JSON.parse((await cli(['check', '--json', feed.feed])).stdout)
    expect((await check()).idps[0].names.en).toBe('is')
    feed.answer = "<?php include 'package.json';"
    expect((await check()).problems[0].code).toBe('php-include')
    await feed.stop()
  })

  test('one that is down at the start is tried again on the schedule; one that hangs holds up no file', async () => {
    const [down, hanging] = [
      await upstream((response) => response.destroy()),
      await upstream(() => {}),
    ]
    const sources = [down.feed, hanging.feed, 'local.php'].map((location) => ({ location }))
    const settings = stringify({ sources, refresh: { intervalSeconds: 1, timeoutSeconds: 600 } })
    const cwd = scratch({ 'idp-picker.toml': settings, 'local.php': phpIdps(['local']) })
    const server = await serve([], { cwd })
    down.answer = phpIdps(['late'])
    writeFiles(cwd, { 'local.php': phpIdps(['edited']) })
    await until(async () => (await finds(server, 'late')) && finds(server, 'edited'))
    expect((await sourceOf(server, 1)).status).toBe('missing')
    expect((await server.stop()).status).toBe(0)
    await Promise.all([down.stop(), hanging.stop()])
  })
})

test('the schedule heeds cacheDuration and validUntil, and backs off after failures', () => {
  const seconds = (state, failures = 0) =>
    nextDelay(
      { source: { remote: true }, status: {}, failures, ...state },
      { intervalSeconds: 3600 },
      0,
    ) / 1000
  expect(
    [{}, { cacheDuration: 600_000 }, { cacheDuration: 1 }, { status: { validUntil: 400_000 } }].map(
      (state) => seconds(state),
    ),
  ).toEqual([3600, 600, 60, 200])
  expect([1, 2, 3, 30].map((failures) => seconds({}, failures))).toEqual([5, 10, 20, 900])
})

describe('files', () => {
  test('a change is picked up; a broken, shrunk or missing file keeps its last good data', async () => {
    const cwd = scratch({ 'idps.php': phpIdps(numbered('first', 10)) })
    const server = await serve(['idps.php'], { cwd })
    writeFiles(cwd, { next: phpIdps(numbered('second', 10)) })
    renameSync(join(cwd, 'next'), join(cwd, 'idps.php'))
    await until(() => finds(server, 'second1'))
    for (const [change, error] of [
      [() => writeFiles(cwd, { 'idps.php': '<?php\n\n$a = ;' }), { code: 'php-syntax', line: 3 }],
      [() => writeFiles(cwd, { 'idps.php': phpIdps(['lone']) }), { code: 'source-shrunk' }],
      [() => rmSync(join(cwd, 'idps.php')), { code: 'unreadable' }],
    ]) {
      change()
      await until(async () => (await sourceOf(server)).error?.code === error.code)
      expect(await server.health()).toMatchObject({ idps: 10, sources: [{ error }] })
    }
  })

  test('so is a change to an included file, and a file that joins or leaves a folder', async () => {
    const cwd = scratch({
      'in/saml20-idp-remote.php': "<?php require 'parts/more.php';",
      'in/saml20-sp-remote.php': '<?php',
      'in/saml20-idp-hosted.php': '<?php not even PHP',
      'in/parts/more.php': phpIdps(['first']),
    })
    const server = await serve(['in'], { cwd })
    expect((await server.health()).status).toBe('ok')
    writeFiles(cwd, { 'in/parts/more.php': phpIdps(['second']) })
    await until(() => finds(server, 'second'))
    writeFiles(cwd, { 'in/added.xml': aggregate([idpXml('added')]) })
    await until(() => finds(server, 'added'))
    rmSync(join(cwd, 'in/added.xml'))
    await until(async () => !(await finds(server, 'added')))
    expect(await finds(server, 'second')).toBe(true)
  })
})

test.each([
  ['expired', { expire: 1 }],
  ['hidden', { 'hide.from.discovery': true }],
])('a file whose IdPs are all %s does not replace a good catalog', async (_, option) => {
  const settings = 'cacheDir = "cache"\n[[sources]]\nlocation = "idps.php"'
  const cwd = scratch({ 'idps.php': phpIdps(['a', 'b']), 'idp-picker.toml': settings })
  const server = await serve([], { cwd })
  const saved = () => readFileSync(join(cwd, 'cache', readdirSync(join(cwd, 'cache'))[0]))
  const before = saved()
  writeFiles(cwd, { 'idps.php': phpFile({ [idOf('a')]: option, [idOf('b')]: option }) })
  await until(async () => (await server.health()).status !== 'ok')
  expect((await server.health()).status).toBe('degraded')
  expect(await sourceOf(server)).toMatchObject({ idps: 2, error: { code: 'nothing-offered' } })
  expect(await finds(server, 'a')).toBe(true)
  expect(saved().equals(before)).toBe(true)

  writeFiles(cwd, { 'idps.php': phpIdps(['a', 'c']) })
  await until(() => finds(server, 'c'))
  expect((await server.health()).status).toBe('ok')
  await server.stop()
})
