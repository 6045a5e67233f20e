import { createHash } from 'node:crypto'
import { join } from 'node:path'
import { build } from 'esbuild'
import { beforeAll, describe, expect, test } from 'vitest'
import { visitor } from '../support/client.mjs'
import { DUTCH, RESEARCH } from '../support/federation.mjs'
import { idOf, spOf, svgUri } from '../support/metadata.mjs'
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
