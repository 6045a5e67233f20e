import { describe, expect, test } from 'vitest'
import { Catalog } from '../../src/catalog/catalog.ts'
import { snapshotFile } from '../../src/catalog/snapshot/snapshot.ts'
import { assemble } from '../../src/refresh/assemble.ts'
import { rorDumpOf, sourceOf } from '../../src/refresh/input.ts'
import { remoteOpener } from '../../src/refresh/remote.ts'
import { unread } from '../../src/refresh/state.ts'
import { updateAll } from '../../src/refresh/update.ts'
import { parseSettings } from '../../src/settings/parse.ts'
import { snapshotOf } from '../support/inside.mjs'
import { aggregate, idOf, idpXml, SVG, spOf, spXml, svgUri } from '../support/metadata.mjs'

describe('a feed that redirects', () => {
  const settings = parseSettings()
  const FEED = JSON.stringify([{ entityID: idOf('a') }])

  /** Stands in for fetch: each URL redirects to the next, and the last one answers. */
  function chain(urls, status = 200) {
    const asked = []
    const fetcher = async (url, init) => {
      asked.push(init.headers)
      const location = urls[urls.indexOf(url) + 1]
      if (!location) return new Response(status === 200 ? FEED : null, { status })
      if (init.redirect !== 'manual') return fetcher(location, init)
      return new Response(null, { status: 302, headers: { location } })
    }
    return { asked, open: remoteOpener(settings, fetcher) }
  }

  async function codeOf(urls, { status, ...more } = {}) {
    const source = sourceOf({ location: urls[0], certs: [], ...more })
    const before = { ...unread(source), etag: '"1"' }
    const [state] = await updateAll([before], settings, chain(urls, status).open)
    return state.status.error?.code
  }

  const [plain, secure, other] = ['http://a.test/1', 'https://a.test/2', 'https://b.test/3']

  test.each([
    [[plain, secure], 'needs-https'],
    [[secure, plain], 'needs-https'],
    [[secure, plain, other], 'needs-https'],
    [[secure, other], undefined],
    [[secure, 'data:application/json,[]'], 'bad-redirect'],
  ])('%j is judged by every hop', async (urls, code) => {
    expect(await codeOf(urls)).toBe(code)
  })

  test('is not confirmed by a 304 that came by way of plain http', async () => {
    expect(await codeOf([plain, secure], { status: 304 })).toBe('needs-https')
    expect(await codeOf([secure, other], { status: 304 })).toBeUndefined()
  })

  test('is accepted over plain http with the loud setting', async () => {
    expect(await codeOf([plain, secure], { dangerouslyAcceptUnsigned: true })).toBeUndefined()
  })

  test('in a circle is given up', async () => {
    expect(await codeOf([secure, other, secure])).toBe('bad-redirect')
  })

  test('takes its password to no other origin', async () => {
    const { asked, open } = chain(['https://a.test/1', secure, other])
    await open(sourceOf({ location: 'https://me:100%@a.test/1', certs: [] }))
    const login = `Basic ${btoa('me:100%')}`
    expect(asked.map(({ authorization }) => authorization)).toEqual([login, login, undefined])
  })

  test("is judged in the same way if it is ROR's dump", async () => {
    const dump = rorDumpOf({ ror: secure })
    const { open } = chain([secure, plain, other])
    const [{ problems }] = await updateAll([unread(dump)], settings, open)
    expect(problems[0].code).toBe('needs-https')
  })
})

describe("thiss's trust file", () => {
  const profile = (slug) => ({ entity: [{ entity_id: idOf(slug) }] })
  const trust = JSON.stringify([{ entityID: spOf('s'), profiles: { only: profile('a') } }])
  const serviceIn = async (sources) => Catalog.of(await snapshotOf(sources)).service(spOf('s'))

  test('gives the same service in any order', async () => {
    const metadata = aggregate([spXml('s', { name: 'Service' })])
    const service = await serviceIn([trust, metadata])
    expect(service).toEqual(await serviceIn([metadata, trust]))
    expect([service.assertionConsumers.length, Object.keys(service.profiles)]).toEqual([
      1,
      ['only'],
    ])
  })

  test('does not bring an expired service back', async () => {
    const expired = aggregate([idpXml('a'), spXml('s', { validUntil: '2020-01-01T00:00:00Z' })])
    expect((await serviceIn([expired, trust])).expires).toBe(Date.parse('2020-01-01'))
    expect((await serviceIn([trust, expired])).expires).toBe(Date.parse('2020-01-01'))
  })
})

describe('a built snapshot', () => {
  const copy = (name, year, more) => {
    const options = { name, validUntil: `${year}-01-01T00:00:00Z`, ...more }
    return aggregate([idpXml('a', options), spXml('s', options)])
  }

  test.each([
    ['2024-06-01', 'First'],
    ['2025-01-01', 'Second'],
    ['2026-06-01', 'Third'],
  ])('opened on %s serves the copy that is valid then', async (now, name) => {
    const copies = [copy('First', 2025), copy('Second', 2026), copy('Third', 2027)]
    const file = Buffer.concat(snapshotFile(await snapshotOf(copies)))
    const catalog = await reopened(file, now)
    expect([catalog.idps.length, catalog.idps.get(0).names.en]).toEqual([1, name])
    expect(catalog.service(spOf('s')).names.en).toBe(name)
  })

  test("keeps the next copy's logo, and the operator's overrides", async () => {
    const copies = [copy('First', 2025), copy('Second', 2026, { logos: [{ url: svgUri() }] })]
    const built = await snapshotOf(copies, { idps: { [idOf('a')]: { hidden: true } } })
    const catalog = await reopened(Buffer.concat(snapshotFile(built)), '2025-06-01')
    const { hidden, logos } = catalog.idps.get(0)
    expect([hidden, `${Buffer.from((await catalog.logo(logos[0].key)).bytes)}`]).toEqual([
      true,
      SVG,
    ])
  })

  test('keeps an IdP whose other role outlasts the one that expires', async () => {
    const brief = '<IDPSSODescriptor validUntil="2025-01-01T00:00:00Z"'
    const [role] = idpXml('a', { bindings: ['post'] }).match(/<IDPSSO.*<\/IDPSSODescriptor>/s)
    const feed = aggregate([idpXml('a', { after: role.replace('<IDPSSODescriptor', brief) })])
    const file = Buffer.concat(snapshotFile(await snapshotOf([feed])))
    const { expires, singleSignOn } = (await reopened(file, '2025-06-01')).idps.get(0)
    expect([expires, singleSignOn.length]).toEqual([undefined, 1])
  })

  test('needs no compiling again where the copies differ only in their expiry', async () => {
    const catalog = Catalog.of(await snapshotOf([copy('Same', 2025), copy('Same', 2026)]))
    expect(catalog.idps.get(0).expires).toBe(Date.parse('2026-01-01'))
  })

  async function reopened(data, now) {
    const part = { source: {}, status: { name: 'built' }, data }
    return Catalog.of(assemble({ sources: [part] }, parseSettings({ now })).snapshot)
  }
})
