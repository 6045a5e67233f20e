import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { stringify } from 'smol-toml'
import { describe, expect, test } from 'vitest'
import { startPicker } from '../../dist/node.js'
import { visitor } from '../support/client.mjs'
import { idOf, numbered, phpIdps } from '../support/metadata.mjs'
import { cli, scratch, serve, until, writeFiles } from '../support/processes.mjs'
import { dumpOf, zipOf } from '../support/ror.mjs'
import { upstream } from '../support/upstream.mjs'
import { startWorker } from '../support/worker.mjs'

const FIRST = dumpOf({ alder: 'Erlenhochschule', birch: 'Birkenakademie' })
const SECOND = dumpOf({ alder: 'Aulnaie', birch: 'Birkenakademie' })
const BROKEN = FIRST.replace('"Birkenakademie",', '"Birkenakademie"')
const ARGS = ['idps.php', '--ror', 'ror.json']

const folder = (files) =>
  scratch({ 'idps.php': phpIdps(['alder', 'cedar']), 'ror.json': FIRST, ...files })
const finds = async ({ url }, alias, slug) =>
  (await visitor(url).search(alias)).includes(idOf(slug))
const healthOf = async ({ url }) => (await fetch(`${url}/health`)).json()
const zipped = (json) => zipOf({ 'dump.csv': 'id', 'dump.json': json }, { descriptors: true })

describe('check and build', () => {
  test('check says how many IdPs were joined', async () => {
    const cwd = folder()
    const { stdout } = await cli(['check', ...ARGS], { cwd })
    expect(stdout).toContain('ror.json: ROR, 2 organisations, 1 of 2 IdPs joined')
    const { summary, idps } = JSON.parse((await cli(['check', ...ARGS, '--json'], { cwd })).stdout)
    expect(summary.ror).toEqual({ organisations: 2, joined: 1 })
    expect(idps.map(({ ror }) => ror?.id)).toEqual(['alder', undefined])
  })

  test('a broken dump is named with its line, and nothing is written', async () => {
    const cwd = folder({ 'ror.json': BROKEN })
    const checked = await cli(['check', ...ARGS], { cwd })
    const built = await cli(['build', ...ARGS, '--out', 'out'], { cwd })
    expect([checked.status, built.status, existsSync(join(cwd, 'out'))]).toEqual([1, 1, false])
    for (const text of [checked.stdout, built.stderr]) expect(text).toContain('ror.json:3')
  })

  test('a path in the settings is relative to them, and the names are built in', async () => {
    const cwd = folder({ 'etc/a.toml': 'ror = "../ror.json"' })
    await cli(['build', 'idps.php', '--config', 'etc/a.toml', '--out', 'out', '--kv', 'kv'], {
      cwd,
    })
    const [{ value }] = JSON.parse(readFileSync(join(cwd, 'kv')))
    expect(Buffer.from(value, 'base64').includes('Erlenhochschule')).toBe(true)
    const server = await serve(['out'], { cwd })
    expect(await finds(server, 'Erlenhochschule', 'alder')).toBe(true)
    await server.stop()
  })

  test('--offline does not fetch the dump', async () => {
    const dump = await upstream(FIRST)
    const { status, stdout } = await cli(['check', 'idps.php', '--ror', dump.feed, '--offline'], {
      cwd: folder(),
    })
    expect([status, dump.requests.length]).toEqual([1, 0])
    expect(stdout).toContain('because of --offline')
    await dump.stop()
  })
})

describe('on Node', () => {
  test('a file joins later IdPs, is read again when it changes, and outlasts its breaking', async () => {
    const cwd = folder()
    const server = await serve(ARGS, { cwd })
    expect(await finds(server, 'Erlenhochschule', 'alder')).toBe(true)

    writeFiles(cwd, { 'ror.json': BROKEN })
    const failure = await until(() => server.log().find(({ event }) => event === 'refresh-failed'))
    expect(failure).toMatchObject({ code: 'json-syntax', source: 'ror.json', line: 3 })
    expect(await server.health()).toMatchObject({
      status: 'degraded',
      sources: [{ name: 'idps.php', status: 'ok' }],
      ror: { name: 'ror.json', status: 'stale', organisations: 2, error: { line: 3 } },
    })
    writeFiles(cwd, { 'idps.php': phpIdps(['alder', 'birch', 'cedar']) })
    await until(() => finds(server, 'Birkenakademie', 'birch'))

    writeFiles(cwd, { 'ror.json': SECOND })
    await until(() => finds(server, 'Aulnaie', 'alder'))
    expect(await finds(server, 'Erlenhochschule', 'alder')).toBe(false)
    expect((await server.health()).status).toBe('ok')
    await server.stop()
  })

  test('a URL is asked conditionally, may not shrink, and outlasts a restart in an outage', async () => {
    const others = Object.fromEntries(numbered('other', 9).map((slug) => [slug, slug]))
    const dump = await upstream(zipped(dumpOf({ alder: 'Erlenhochschule', ...others })))
    const cwd = folder({
      'idp-picker.toml': stringify({ ror: dump.feed, refresh: { intervalSeconds: 1 } }),
    })
    const first = await serve(['idps.php'], { cwd })
    await until(() => dump.requests.at(-1)['if-none-match'])
    dump.answer = SECOND
    await until(async () => (await first.health()).ror.error?.code === 'source-shrunk')
    expect(first.stdout + JSON.stringify(await first.health())).not.toContain('TOP-SECRET')
    await Promise.all([first.stop(), dump.stop()])

    const second = await serve(['idps.php'], { cwd })
    expect(await finds(second, 'Erlenhochschule', 'alder')).toBe(true)
    await until(async () => (await second.health()).ror.status === 'stale')
    await second.stop()
  })

  test('a dump that never answers holds up no source', async () => {
    const dump = await upstream(() => {})
    const server = await serve(['idps.php', '--ror', dump.feed], { cwd: folder() })
    expect(await server.health()).toMatchObject({
      status: 'degraded',
      idps: 2,
      ror: { status: 'missing' },
    })
    await Promise.all([server.stop(), dump.stop()])
  })

  test.each([
    ['a mistyped dump', ['idps.php', '--ror', 'typo.json'], 'typo.json'],
    ['a good dump with no good source', ['junk.php', '--ror', 'ror.json'], 'junk.php'],
  ])('%s does not start', async (_, args, named) => {
    const { status, stderr } = await cli(['serve', '--port', '0', ...args], {
      cwd: folder({ 'junk.php': 'junk' }),
    })
    expect([status, stderr]).toEqual([1, expect.stringContaining(named)])
  })

  test('startPicker reads the dump, and again on reload', async () => {
    const cwd = folder()
    const settings = { sources: [{ location: join(cwd, 'idps.php') }], ror: join(cwd, 'ror.json') }
    const picker = await startPicker(settings, { log() {} })
    writeFiles(cwd, { 'ror.json': SECOND })
    await picker.reload()
    const { results } = await (await picker.app.request('/api/search?q=Aulnaie')).json()
    picker.close()
    expect(results.map(({ entityID }) => entityID)).toEqual([idOf('alder')])
  })
})

describe('on a Worker', () => {
  const tick = async ({ worker }, outcome = 'ok') =>
    expect((await worker.scheduled({ cron: '17 * * * *' })).outcome).toBe(outcome)

  test('a deployed file joins the IdPs that the cron trigger brings', async () => {
    const feed = await upstream(phpIdps(['alder']))
    const worker = await startWorker(folder(), { args: [feed.feed, '--ror', 'ror.json'], kv: true })
    expect(await finds(worker, 'Erlenhochschule', 'alder')).toBe(true)
    feed.answer = phpIdps(['alder', 'birch'])
    await tick(worker)
    expect(await finds(worker, 'Birkenakademie', 'birch')).toBe(true)
    expect(await healthOf(worker)).toMatchObject({ status: 'ok', ror: { organisations: 2 } })
    await Promise.all([feed.stop(), worker.stop()])
  })

  test('the cron trigger takes up a changed zip, and keeps its names when it breaks', async () => {
    const dump = await upstream(zipped(FIRST))
    const worker = await startWorker(folder(), { args: ['idps.php', '--ror', dump.feed], kv: true })
    await tick(worker)
    expect(dump.requests.at(-1)['if-none-match']).toBeTruthy()
    dump.answer = zipped(SECOND)
    await tick(worker)
    expect(await finds(worker, 'Aulnaie', 'alder')).toBe(true)
    for (const [answer, error] of [
      [zipped(BROKEN), { code: 'json-syntax', line: 3 }],
      [zipped(FIRST).fill(255, 100, 160), { code: 'zip' }],
    ]) {
      dump.answer = answer
      await tick(worker, 'exception')
      expect(await finds(worker, 'Aulnaie', 'alder')).toBe(true)
      expect(await healthOf(worker)).toMatchObject({
        status: 'degraded',
        sources: [{ status: 'ok' }],
        ror: { status: 'stale', error },
      })
    }
    await Promise.all([dump.stop(), worker.stop()])
  })

  test('assets hold the table only for a cron trigger to use', async () => {
    const [cwd, dump] = [folder(), await upstream(FIRST)]
    const tables = async (ror) => {
      await cli(['build', 'idps.php', '--ror', ror, '--assets', 'assets'], { cwd })
      return readdirSync(join(cwd, 'assets')).filter((name) => name.includes('ror')).length
    }
    expect([await tables(dump.feed), await tables('ror.json')]).toEqual([1, 0])
    await dump.stop()
  })
})
