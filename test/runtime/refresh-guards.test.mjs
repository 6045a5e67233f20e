// New data that is valid in itself, and would still lose IdPs or services.
import { appendFileSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { stringify } from 'smol-toml'
import { describe, expect, test } from 'vitest'
import { visitor } from '../support/client.mjs'
import { aggregate, idOf, idpXml, numbered, phpFile, phpIdps, spXml } from '../support/metadata.mjs'
import { HAS } from '../support/needs.mjs'
import { cli, scratch, serve, until, writeFiles } from '../support/processes.mjs'
import { makeKey, signatureTemplate, signXml } from '../support/signing.mjs'
import { upstream } from '../support/upstream.mjs'
import { startWorker } from '../support/worker.mjs'

const finds = async ({ url }, slug) => (await visitor(url).search(idOf(slug))).includes(idOf(slug))
const errorsOf = ({ sources }) => sources.flatMap(({ error }) => error?.code ?? [])

/** Sends SIGHUP, and gives /health once the log has told of the refresh. */
async function reload(server) {
  const told = () => server.log().filter(({ event }) => /^refresh/.test(event)).length
  const before = told()
  server.child.kill('SIGHUP')
  await until(() => told() > before)
  return server.health()
}

describe('a folder', () => {
  const start = async (files) => {
    const cwd = scratch(files)
    return { cwd, server: await serve(['md'], { cwd }) }
  }

  test('keeps the data of a large file that is deleted, and lets a small one go', async () => {
    const { cwd, server } = await start({
      'md/fed.php': phpIdps(numbered('fed', 100)),
      'md/local.php': phpIdps(['local']),
      'md/other.php': phpIdps(['other']),
    })
    rmSync(join(cwd, 'md/fed.php'))
    await until(async () => (await server.health()).status !== 'ok')
    expect(await server.health()).toMatchObject({ status: 'degraded', idps: 102 })
    expect(errorsOf(await server.health())).toEqual(['source-shrunk'])

    rmSync(join(cwd, 'md/local.php'))
    await until(async () => (await server.health()).idps === 101)
    expect(await finds(server, 'fed7')).toBe(true)

    writeFiles(cwd, { 'md/renamed.php': phpIdps(numbered('fed', 100)) })
    await until(async () => (await server.health()).status === 'ok')
    expect((await server.health()).idps).toBe(101)
    await server.stop()
  })

  test('keeps its services when their file is deleted, however many IdPs it has', async () => {
    const { cwd, server } = await start({
      'md/idps.php': phpIdps(numbered('fed', 100)),
      'md/services.xml': aggregate(numbered('sp', 10).map((slug) => spXml(slug))),
    })
    rmSync(join(cwd, 'md/services.xml'))
    const health = await reload(server)
    expect(health.status).toBe('degraded')
    expect(health.sources[1]).toMatchObject({ services: 10, error: { code: 'source-shrunk' } })
    await server.stop()
  })

  test('is built and checked with a warning if one of its files has expired', async () => {
    const old = aggregate([idpXml('old')], { validUntil: '2020-01-01T00:00:00Z' })
    const cwd = scratch({ 'md/good.xml': aggregate([idpXml('good')]), 'md/old.xml': old })
    const warning = /old\.xml: warning: the metadata expired.*\[source-expired\]/
    const built = await cli(['build', 'md', '--out', 'out'], { cwd })
    expect(built).toMatchObject({ status: 0, stderr: expect.stringMatching(warning) })
    expect(built.stdout).toContain('1 IdP')
    const checked = await cli(['check', 'md'], { cwd })
    expect(checked).toMatchObject({ status: 0, stdout: expect.stringMatching(warning) })
    rmSync(join(cwd, 'md/good.xml'))
    expect((await cli(['check', 'md'], { cwd })).status).toBe(1)
  })
})

test('a file that is rewritten in place is not served half written, and a rename counts at once', async () => {
  const whole = phpIdps(numbered('idp', 100))
  const cwd = scratch({ 'idps.php': whole })
  const server = await serve(['idps.php'], { cwd })
  const [file, lines] = [join(cwd, 'idps.php'), whole.split(/(?<=\n)/)]
  writeFileSync(file, lines.slice(0, 61).join(''))
  await sleep(2500)
  expect((await server.health()).idps).toBe(100)
  appendFileSync(file, lines.slice(61, 91).join(''))
  await sleep(2500)
  expect((await server.health()).idps).toBe(100)
  await until(async () => (await server.health()).idps === 90)

  writeFileSync(`${file}.new`, phpIdps(numbered('idp', 80)))
  await sleep(50)
  renameSync(`${file}.new`, file)
  await until(async () => (await server.health()).idps === 80, 7)
  await server.stop()
})

test('a source in which most IdPs arrive expired is refused, although another has IdPs', async () => {
  const cwd = scratch({ 'fed.php': phpIdps(numbered('fed', 10)), 'local.php': phpIdps(['local']) })
  const server = await serve(['fed.php', 'local.php'], { cwd })
  const entries = numbered('fed', 10).map((slug, at) => [
    idOf(slug),
    at < 8 ? { expire: 1 } : { name: slug },
  ])
  writeFiles(cwd, { 'fed.php': phpFile(Object.fromEntries(entries)) })
  expect(await reload(server)).toMatchObject({ status: 'degraded', idps: 11 })
  await server.stop()
})

test('/health says that cacheDir cannot be written, until it can', async () => {
  const settings = 'cacheDir = "blocked/cache"\n[[sources]]\nlocation = "idps.php"'
  const cwd = scratch({ 'idps.php': phpIdps(['a']), 'idp-picker.toml': settings, blocked: '' })
  const server = await serve([], { cwd })
  const health = await server.health()
  expect(health).toMatchObject({ status: 'degraded', cache: { error: { code: 'unwritable' } } })
  expect(JSON.stringify(health)).not.toContain(cwd)
  rmSync(join(cwd, 'blocked'))
  mkdirSync(join(cwd, 'blocked'))
  expect(await reload(server)).toMatchObject({ status: 'ok', cache: { status: 'ok' } })
  expect(readdirSync(join(cwd, 'blocked/cache'))).toHaveLength(1)
  await server.stop()
})

describe.skipIf(!HAS.xmlsec)('an older copy of a signed feed', () => {
  const key = makeKey()
  const feedOf = (slugs, day, dated = true) => {
    const info = `<Extensions><rpi:PublicationInfo publisher="x" creationInstant="2024-01-${day}T00:00:00Z"/></Extensions>`
    const entities = [dated ? info : '', ...slugs.map((slug) => idpXml(slug))]
    const validUntil = `2100-01-${day}T00:00:00Z`
    return signXml(aggregate(entities, { signature: signatureTemplate(), validUntil }), key)
  }
  const folderFor = (feed, refresh = {}) =>
    scratch({
      'idp-picker.toml': stringify({
        sources: [{ location: feed.feed, certs: [key.certFile] }],
        refresh,
      }),
    })

  test('is refused, also after a restart, until acceptOlder is set', async () => {
    const feed = await upstream(feedOf(['a', 'b'], 22))
    const cwd = folderFor(feed)
    let server = await serve([], { cwd })
    feed.answer = feedOf(['a', 'b', 'withdrawn'], 10)
    expect(errorsOf(await reload(server))).toEqual(['source-older'])
    await server.stop()

    server = await serve([], { cwd })
    expect(errorsOf(await server.health())).toEqual(['source-older'])
    expect(await finds(server, 'withdrawn')).toBe(false)
    await server.stop()

    appendFileSync(join(cwd, 'idp-picker.toml'), 'acceptOlder = true\n')
    server = await serve([], { cwd })
    expect(await finds(server, 'withdrawn')).toBe(true)
    await Promise.all([server.stop(), feed.stop()])
  })

  test('is refused by the cron trigger', async () => {
    const feed = await upstream(feedOf(['a', 'b'], 10))
    const running = await startWorker(folderFor(feed), { kv: true })
    feed.answer = feedOf(['a', 'b'], 22)
    await running.worker.scheduled()
    feed.answer = feedOf(['a', 'b', 'withdrawn'], 15)
    await running.worker.scheduled()
    expect(errorsOf(await (await fetch(`${running.url}/health`)).json())).toEqual(['source-older'])
    expect(await finds(running, 'withdrawn')).toBe(false)
    await Promise.all([running.stop(), feed.stop()])
  })

  test('with no creationInstant is used, with a warning', async () => {
    const feed = await upstream(feedOf(['a', 'b'], 22, false))
    const server = await serve([], { cwd: folderFor(feed) })
    feed.answer = feedOf(['a', 'b', 'c'], 10, false)
    expect(await reload(server)).toMatchObject({ status: 'ok', idps: 3 })
    expect(server.log().find(({ code }) => code === 'source-older').level).toBe('warning')
    await Promise.all([server.stop(), feed.stop()])
  })
})
