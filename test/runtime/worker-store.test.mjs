import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { stringify } from 'smol-toml'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { visitor } from '../support/client.mjs'
import { expectOpenIdInDemo } from '../support/demo.mjs'
import { aggregate, idOf, idpXml, phpIdps, SVG, svgUri } from '../support/metadata.mjs'
import { HAS } from '../support/needs.mjs'
import { cli, run, scratch, until } from '../support/processes.mjs'
import { ROOT } from '../support/shared.mjs'
import { makeKey } from '../support/signing.mjs'
import { faultsOfFeed, folderWithFeed, signedFeed, upstream } from '../support/upstream.mjs'
import { harness, startWorker } from '../support/worker.mjs'

const finds = async ({ url }, slug) => (await visitor(url).search(slug)).includes(idOf(slug))
const healthOf = async ({ url }) => (await fetch(`${url}/health`)).json()

describe("the repository's wrangler.toml", () => {
  test('serves the demo in miniflare', async () => {
    const worker = await harness(join(ROOT, 'wrangler.toml'))
    const person = visitor(worker.url)
    const { listed } = await person.get('/')
    expect(listed).toHaveLength(40)
    const { location } = await person.choose('/', listed[0])
    expect((await person.get(location.replace(worker.url, ''))).text).toContain(
      'samlp:AuthnRequest',
    )
    await expectOpenIdInDemo(worker.url)
    await worker.stop()
  })

  test('passes wrangler deploy --dry-run', async () => {
    const { status, stdout } = await run('wrangler', ['deploy', '--dry-run'], { cwd: ROOT })
    expect([status, stdout]).toEqual([0, expect.stringContaining('Total Upload')])
  })
})

describe('a snapshot that is built elsewhere and put in KV', () => {
  let [worker, kv] = []
  beforeAll(async () => {
    const settings = stringify({
      sources: [{ location: 'a.php' }],
      refresh: { intervalSeconds: 1 },
    })
    worker = await startWorker(
      scratch({ 'idp-picker.toml': settings, 'a.php': phpIdps(['deployed']) }),
      { kv: true },
    )
    kv = (await worker.worker.getEnv()).CATALOG
  })
  afterAll(() => worker.stop())

  async function built(slug, flag) {
    const cwd = scratch({ 'a.xml': aggregate([idpXml(slug, { logos: [{ url: svgUri() }] })]) })
    await cli(['build', 'a.xml', flag, 'out'], { cwd })
    return readFileSync(join(cwd, 'out'))
  }

  async function expectServed(slug) {
    await until(() => finds(worker, slug))
    const person = visitor(worker.url)
    const { results } = (await person.get('/api/search')).json()
    expect(results).toHaveLength(1)
    expect((await person.get(results[0].logo)).html).toBe(SVG)
  }

  test('takes the place of the deployed one, as a whole file', async () => {
    expect(await finds(worker, 'deployed')).toBe(true)
    await kv.put('catalog', new Uint8Array(await built('whole', '--out')))
    await expectServed('whole')
  })

  test('or as a bulk file, with its logos apart from what search loads', async () => {
    for (const { key, value } of JSON.parse(await built('bulk', '--kv'))) {
      const bytes = Buffer.from(value, 'base64')
      expect(bytes.includes('<svg')).toBe(key.startsWith('part-'))
      await kv.put(key, new Uint8Array(bytes))
    }
    await expectServed('bulk')
  })

  test.each([
    [1000, 'snapshot-damaged'],
    [13, 'snapshot-newer'],
  ])('with byte %i changed, it is refused as %s and the last one stays', async (at, code) => {
    const bytes = await built('broken', '--out')
    bytes[at] ^= 1
    await kv.put('catalog', new Uint8Array(bytes))
    await until(async () =>
      (await healthOf(worker)).sources.some(({ error }) => error?.code === code),
    )
    expect(await finds(worker, 'bulk')).toBe(true)
  })
})

describe.skipIf(!HAS.xmlsec)('the cron trigger', () => {
  const key = makeKey()
  const { slugs, good, faults } = HAS.xmlsec ? faultsOfFeed(key) : { faults: [] }
  let [feed, worker] = []
  beforeAll(async () => {
    feed = await upstream(good)
    worker = await startWorker(folderWithFeed(feed, key), { kv: true })
  })
  afterAll(() => Promise.all([feed.stop(), worker.stop()]))
  const tick = async (outcome = 'ok') =>
    expect((await worker.worker.scheduled({ cron: '17 * * * *' })).outcome).toBe(outcome)

  test.each(faults)('keeps the deployed data of a feed that %s', async (_, answer, code) => {
    feed.answer = answer
    await tick('exception')
    expect(await healthOf(worker)).toMatchObject({
      idps: 11,
      sources: [{ status: 'stale', error: { code } }, { status: 'ok' }],
    })
  })

  test('publishes a new feed beside the deployed files, and then asks conditionally', async () => {
    feed.answer = signedFeed([...slugs, 'newcomer'], key)
    await tick()
    await tick()
    expect(feed.requests.at(-1)['if-none-match']).toBeTruthy()
    expect([await finds(worker, 'newcomer'), await finds(worker, 'local')]).toEqual([true, true])
    expect((await healthOf(worker)).status).toBe('ok')
    feed.answer = 'junk'
    await tick('exception')
    expect(await finds(worker, 'newcomer')).toBe(true)
  })
})

test('the cron trigger keeps the logos of this catalog and the last, and deletes older ones', async () => {
  const version = (n) =>
    JSON.stringify([{ entityID: idOf('a'), Logos: [{ value: svgUri(`${SVG}<!--${n}-->`) }] }])
  const feed = await upstream(version(0))
  const worker = await startWorker(scratch(), { args: [feed.feed], kv: true })
  for (const n of [1, 2, 3, 4]) {
    feed.answer = version(n)
    await worker.worker.scheduled({ cron: '17 * * * *' })
  }
  const kv = (await worker.worker.getEnv()).CATALOG
  const { keys } = await kv.list({ prefix: 'part-' })
  const parts = await Promise.all(keys.map(({ name }) => kv.get(name)))
  expect(parts.sort()).toEqual([`${SVG}<!--3-->`, `${SVG}<!--4-->`])
  await Promise.all([feed.stop(), worker.stop()])
})
