// What each route asks of the stores, on a federation with 6,000 inline logos. miniflare enforces no limit on that.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { idOf, numbered, SVG, svgUri } from '../support/metadata.mjs'
import { cli, scratch } from '../support/processes.mjs'
import { startWorker } from '../support/worker.mjs'

const MB = 2 ** 20
const logoOf = (name) => svgUri(`${SVG}<!--${name.padEnd(4000)}-->`)
// Every tenth has one of a few logos that are shared across the whole list.
const logoAt = (at) => logoOf(at % 10 === 0 ? `shared ${at % 170}` : `own ${at}`)
const feed = numbered('idp', 6670).map((slug, at) => ({
  entityID: idOf(slug),
  DisplayNames: [{ lang: 'en', value: `College ${slug}` }],
  Logos: [{ value: logoAt(at) }],
}))
const PACKS = 24
const DS = '/ds?entityID=a&return=https://sp.example/'

describe.each(['bundle', 'kv'])('served from %s', (store) => {
  let worker
  beforeAll(async () => {
    const cwd = scratch({ 'feed.json': JSON.stringify(feed) })
    const args = ['feed.json', '--trust-origin', 'https://sp.example']
    worker = await startWorker(cwd, { args, kv: store === 'kv' })
    if (store !== 'kv') return
    await cli(['build', 'feed.json', '--kv', 'kv.json'], { cwd })
    const kv = (await worker.worker.getEnv()).CATALOG
    for (const { key, value } of JSON.parse(readFileSync(join(cwd, 'kv.json')))) {
      await kv.put(key, new Uint8Array(Buffer.from(value, 'base64')))
    }
  })
  afterAll(() => worker.stop())

  async function cost(path, init) {
    await worker.counts()
    const response = await fetch(worker.url + path, { redirect: 'manual', ...init })
    expect(response.status).toBeLessThan(400)
    const text = await response.text()
    const counts = await worker.counts()
    expect(counts).toMatchObject({ writes: 0, fetches: 0 })
    return { ...counts, text }
  }

  test('the first request reads nothing, or the stamp and the catalog without its logos', async () => {
    const { keys, bytes } = await cost(DS)
    expect(keys).toEqual(store === 'kv' ? ['catalog-stamp', 'catalog'] : [])
    expect(bytes).toBeLessThan(5 * MB)
  })

  test.each([
    `${DS}&q=college`,
    `${DS}&page=1`,
    '/api/search?q=colege',
    '/api/embed',
    '/embed.js',
    '/forget',
  ])('%s reads nothing', async (path) => {
    expect((await cost(path)).reads).toBe(0)
  })

  test('a choice reads nothing, and /health the journal', async () => {
    const body = new URLSearchParams({ idp: idOf('idp1') })
    expect((await cost(DS, { method: 'POST', body })).reads).toBe(0)
    expect((await cost('/health')).keys).toEqual(store === 'kv' ? ['refresh'] : [])
  })

  test('a logo reads one pack, and its neighbours none', async () => {
    const { results } = JSON.parse((await cost('/api/search?limit=3')).text)
    const costs = []
    for (const { logo } of results) costs.push(await cost(logo))
    expect(costs.map(({ reads }) => reads)).toEqual([1, 0, 0])
    expect(costs[0].bytes).toBeLessThan(1.1 * MB)
  })

  test.each([
    '/DiscoFeed',
    '/entities/',
    '/entities/?q=college',
    `/entities/${encodeURIComponent(idOf('idp5000'))}`,
  ])('%s reads each pack once at most', async (path) => {
    const { keys, bytes, text } = await cost(path)
    expect(keys).toEqual([...new Set(keys)])
    expect(keys.length).toBeLessThanOrEqual(path.includes('idp5000') ? 1 : PACKS)
    expect(bytes).toBeLessThan(PACKS * 1.01 * MB)
    const logos = new Map(feed.map(({ entityID, Logos }) => [entityID, Logos[0].value]))
    const isWrong = (one) =>
      (one.Logos?.[0].value ?? one.entity_icon_url?.url) !== logos.get(one.entityID)
    const records = [JSON.parse(text)].flat()
    expect(records.filter(isWrong)).toHaveLength(0)
    if (/^[^?]*[d/]$/.test(path)) expect(records).toHaveLength(feed.length)
  })
})
