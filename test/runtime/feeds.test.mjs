import { createHash } from 'node:crypto'
import { join } from 'node:path'
import { build } from 'esbuild'
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { Catalog } from '../../src/catalog/catalog.ts'
import { createApp } from '../../src/http/app.ts'
import { parseSettings } from '../../src/settings/parse.ts'
import { visitor } from '../support/client.mjs'
import { DUTCH, RESEARCH } from '../support/federation.mjs'
import { snapshotOf } from '../support/inside.mjs'
import { aggregate, idOf, idpXml, SVG, spOf, svgUri } from '../support/metadata.mjs'
import { cli, scratch } from '../support/processes.mjs'
import { ROOT } from '../support/shared.mjs'
import { RUNTIMES } from './common.mjs'

const hashed = (id) => `{sha1}${createHash('sha1').update(id).digest('hex')}`
const idsOf = (records) => records.map(({ entityID }) => entityID)

let thiss
beforeAll(async () => {
  // The package is written for a bundler, and part of it looks for a window when it loads.
  const outfile = join(scratch(), 'thiss.mjs')
  const entry = join(ROOT, 'node_modules/@theidentityselector/thiss-ds/src/discovery.js')
  const noPersistence = {
    name: 'no-persistence',
    setup(plugin) {
      plugin.onLoad({ filter: /persist\.js$/ }, () => ({
        contents: 'export class PersistenceService {}',
      }))
    },
  }
  await build({
    entryPoints: [entry],
    bundle: true,
    format: 'esm',
    outfile,
    plugins: [noPersistence],
  })
  thiss = await import(outfile)
})

describe.each(RUNTIMES)('feeds on %s', (_, url) => {
  const mdq = `${url}/entities/`
  const get = (path, headers) => visitor(url).get(path, headers)

  test("SeamlessAccess's client finds and looks up an IdP", async () => {
    const [found] = await thiss.json_mdq_search('alpha univ', mdq)
    expect(found).toMatchObject({
      entityID: idOf('alpha'),
      entity_id: idOf('alpha'),
      id: hashed(idOf('alpha')),
      type: 'idp',
      auth: 'saml',
      hidden: 'false',
      title: 'Alpha University',
      title_langs: { de: 'Universität Alpha' },
      descr: 'For students and staff',
      scope: 'alpha.example',
      domain: 'alpha.example',
      name_tag: 'ALPHA',
      keywords: 'quantum+campus',
      registrationAuthority: [DUTCH],
      entity_category: [RESEARCH],
      entity_icon_url: { url: svgUri(), width: '64', height: '64' },
    })
    expect(await thiss.json_mdq_get(found.id, null, null, mdq)).toEqual(found)
  })

  test('it reads a service with its profiles, and searches within them', async () => {
    const library = spOf('library')
    const service = await thiss.json_mdq_get_sp(library, mdq)
    expect(service).toMatchObject({ type: 'sp', title: 'Library Portal' })
    expect(service.discovery_responses).toContain('https://library.example/ds/first')
    expect(service.tinfo.profiles.dutch.entities).toEqual([
      { select: DUTCH, match: 'registrationAuthority', include: true },
    ])
    expect(idsOf(await thiss.json_mdq_search('university', mdq, library, 'dutch'))).toEqual([
      idOf('alpha'),
    ])
    const lax = await thiss.json_mdq_search('university', mdq, library, 'lax')
    expect([lax.length, idsOf(lax.filter(({ hint }) => hint))]).toEqual([2, [idOf('alpha')]])
    await expect(
      thiss.json_mdq_pre_get(hashed(idOf('beta')), 'dutch', library, mdq),
    ).rejects.toThrow('not found')
  })

  test('hidden, expired and unknown entities, and secrets, are in no feed', async () => {
    for (const id of [idOf('secret'), idOf('bygone'), idOf('nobody'), spOf('closed')]) {
      expect((await get(`/entities/${hashed(id)}.json`)).status).toBe(404)
    }
    for (const path of ['/entities/', '/DiscoFeed']) {
      const feed = await get(path)
      expect(feed.json()).toHaveLength(78)
      expect(feed.html).not.toMatch(/secret|bygone/i)
    }
  })

  test.each(['/entities/?q=alpha', `/entities/${hashed(idOf('alpha'))}`, '/DiscoFeed'])(
    '%s allows CORS and answers a known ETag with 304',
    async (path) => {
      const { headers } = await get(path)
      expect(headers.get('access-control-allow-origin')).toBe('*')
      expect((await get(path, { 'if-none-match': headers.get('etag') })).status).toBe(304)
      expect(
        (await get('/entities/?q=beta', { 'if-none-match': headers.get('etag') })).status,
      ).toBe(200)
      expect((await visitor(url).send(path, { method: 'OPTIONS' })).status).toBe(204)
    },
  )

  test.each(['/entities/', '/DiscoFeed'])('%s is itself a source', async (path) => {
    const cwd = scratch({ feed: (await get(path)).html })
    const { idps, problems } = JSON.parse((await cli(['check', '--json', 'feed'], { cwd })).stdout)
    expect([idps.length, problems]).toEqual([78, []])
    expect(idps.find(({ entityID }) => entityID === idOf('alpha')).names.de).toBe(
      'Universität Alpha',
    )
  })
})

describe.each(['/DiscoFeed', '/entities/'])('the whole list at %s', (path) => {
  const north = (logo = SVG) => idpXml('north', { logos: [{ url: svgUri(logo) }] })
  async function replica(idps, settings = {}) {
    const { core, packs } = await snapshotOf([aggregate(idps)], settings)
    const loads = []
    const catalog = new Catalog(core, async (key) => loads.push(key) && packs.get(key))
    const { get } = visitor(
      createApp({ settings: parseSettings(settings), catalog: () => catalog }),
    )
    const etag = async (query = '') => (await get(path + query)).headers.get('etag')
    return { get, etag, loads, packs }
  }

  test('is made once for all services with the same offer, and for any unknown parameter', async () => {
    const services = { a: { exclude: { entityID: ['absent'] } } }
    const { etag, loads } = await replica([north()], { services })
    const etags = await Promise.all(['', '?entityID=a', '?entityID=b', '?_=1'].map(etag))
    expect(new Set([...etags, await etag('?_=2')]).size).toBe(1)
    expect(loads).toHaveLength(1)
  })

  test('has the same ETag on another replica if, and only if, it has the same bytes', async () => {
    const etagOf = async (...given) => (await replica(...given)).etag()
    const first = await etagOf([north()])
    const hidden = { idps: { [idOf('south')]: { hidden: true } } }
    expect(await etagOf([north(), idpXml('south')], hidden)).toBe(first)
    expect(await etagOf([north(), idpXml('south')])).not.toBe(first)
    expect(await etagOf([north(`${SVG}<!---->`)])).not.toBe(first)
  })

  test('is not sent under its ETag without a logo', async () => {
    const { get, packs } = await replica([north()])
    packs.clear()
    expect((await get(path)).status).toBe(503)
  })

  test('follows onlyFor and expiry, as browsing does', async () => {
    vi.useFakeTimers({ toFake: ['Date'], now: new Date('2024-01-01') })
    onTestFinished(() => vi.useRealTimers())
    const { get } = await replica(
      [north(), idpXml('south'), idpXml('west', { validUntil: '2024-02-01T00:00:00Z' })],
      { idps: { [idOf('south')]: { onlyFor: ['a'] } } },
    )
    async function expectOffer(service, slugs) {
      expect(idsOf((await get(`${path}?entityID=${service}`)).json())).toEqual(slugs.map(idOf))
      const listed = (await get(`/api/search?flow=ds&entityID=${service}`)).json()
      expect(listed.total).toBe(slugs.length)
    }
    await expectOffer('a', ['north', 'south', 'west'])
    await expectOffer('b', ['north', 'west'])
    vi.setSystemTime(new Date('2024-02-01'))
    await expectOffer('b', ['north'])
  })
})
