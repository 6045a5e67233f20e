// Each limit, at its value and just past it.
import { describe, expect, test, vi } from 'vitest'
import { visitor, withQuery } from '../support/client.mjs'
import { appOf } from '../support/inside.mjs'
import { aggregate, idOf, idpXml, numbered, SVG, spOf, spXml } from '../support/metadata.mjs'
import { authnRequest, redirectQuery } from '../support/saml.mjs'

const KB = 1024
const YEAR_SECONDS = 365 * 24 * 3600
const few = aggregate([...numbered('school', 7).map((slug) => idpXml(slug)), spXml('library')])
const app = await appOf([few])

describe('a request', () => {
  test('may have a query of 16 KB', async () => {
    const get = (size) => visitor(app).get(`/login?${'x='.padEnd(size, 'a')}`)
    expect([(await get(16 * KB)).status, (await get(16 * KB + 1)).status]).toEqual([200, 414])
  })

  const chunked = (body) => visitor(app).send('/login', { method: 'POST', body, duplex: 'half' })

  test('may have a form of 16 KB, also in chunks with no Content-Length', async () => {
    const post = (size) => {
      const pieces = `idp=${idOf('school1')}&x=`.padEnd(size, 'a').match(/.{1,1000}/g)
      return chunked(ReadableStream.from(pieces.map((piece) => Buffer.from(piece))))
    }
    expect((await post(16 * KB)).location).toBe('https://school1.example/redirect')
    expect(await post(16 * KB + 1)).toMatchObject({ status: 413, code: 'limit-request' })
  })

  test('is read no further once its form is too large', async () => {
    let sent = 0
    const pull = (to) => (sent++ < 1000 ? to.enqueue(Buffer.alloc(KB, 'a')) : to.close())
    const { status, headers } = await chunked(new ReadableStream({ pull }))
    expect([status, headers.get('connection')]).toEqual([413, 'close'])
    expect(sent).toBeLessThan(32)
  })

  test('may have a SAMLRequest that inflates to 64 KB', async () => {
    const get = (size) => visitor(app).get(`/sso?${redirectQuery(authnRequest().padEnd(size))}`)
    expect((await get(64 * KB)).status).toBe(200)
    expect((await get(64 * KB + 1)).code).toBe('limit-saml-request')
  })

  test('may search for 256 characters, however they are encoded', async () => {
    for (const character of ['a', '𠮷']) {
      expect((await visitor(app).ask(character.repeat(256))).total).toBe(0)
      expect((await visitor(app).ask(character.repeat(257))).error.code).toBe('limit-search-text')
    }
  })

  test('is counted against its own address only', async () => {
    const peerAddress = ({ req }) => req.header('x-peer')
    const person = visitor(await appOf([few], { requestsPerMinute: 1 }, { peerAddress }))
    const status = async (peer, forwarded = '') =>
      (await person.get('/api/search', { 'x-peer': peer, 'x-forwarded-for': forwarded })).status
    expect(await status('192.0.2.1')).toBe(200)
    expect(await status('192.0.2.1', '198.51.100.1')).toBe(429)
    expect(await status('192.0.2.2')).toBe(200)
    expect(await status('2001:db8:0:1::1')).toBe(200)
    expect(await status('2001:db8:0:1:ffff::1')).toBe(429)
    expect(await status('2001:db8:0:2::1')).toBe(200)
  })
})

test('a search gives 10 results, or as many as limit asks for up to 100', async () => {
  const idps = numbered('school', 101).map((slug) => idpXml(slug, { name: `Rowan ${slug}` }))
  const person = visitor(await appOf([aggregate(idps)]))
  const counts = { '': 10, '-1': 10, '1e3': 10, 3: 3, 100: 100, 101: 100, 999999: 100 }
  for (const [limit, count] of Object.entries(counts)) {
    for (const query of ['', 'rowan']) {
      expect(await person.search(query, { limit }), limit).toHaveLength(count)
    }
  }
})

test('metadata may be nested 64 levels deep', async () => {
  // The root and its Extensions are the first two levels.
  const nested = (depth) =>
    `<Extensions>${'<a>'.repeat(depth - 2)}${'</a>'.repeat(depth - 2)}</Extensions>`
  const open = (depth) => appOf([aggregate([nested(depth), idpXml('a')])])
  expect(await visitor(await open(64)).search('')).toEqual([idOf('a')])
  await expect(open(65)).rejects.toMatchObject({ code: 'limit-nesting' })
})

describe('the cookie', () => {
  const attributesOf = ({ headers }) => headers.getSetCookie()[0].split('; ').slice(1)

  test('lasts a year, is kept from scripts and other sites, and ends at /forget', async () => {
    const person = visitor(app)
    expect(attributesOf(await person.choose('/login', idOf('school1')))).toEqual(
      expect.arrayContaining([`Max-Age=${YEAR_SECONDS}`, 'HttpOnly', 'SameSite=Lax']),
    )
    expect(attributesOf(await person.post('/forget', {}))).toContain('Max-Age=0')
  })

  test('is not set unless the visitor asks for it', async () => {
    const person = visitor(app)
    const idp = idOf('school1')
    expect((await person.post('/login', { idp })).location).toBeTruthy()
    expect((await person.get(withQuery('/login', { idphint: idp }))).location).toBeTruthy()
    expect(person.jar.size).toBe(0)
  })

  test('stops growing at twelve services for one IdP', async () => {
    const slugs = numbered('service', 14)
    const person = visitor(await appOf([few, aggregate(slugs.map((slug) => spXml(slug)))]))
    const sizes = []
    for (const slug of slugs) {
      await person.choose(withQuery('/login', { sp: spOf(slug) }), idOf('school1'))
      sizes.push(person.jar.get('idp_picker').length)
    }
    expect(sizes.indexOf(Math.max(...sizes)) + 1).toBe(12)
  })

  test('stops growing at five IdPs', async () => {
    const person = visitor(app)
    const sizes = []
    for (const slug of numbered('school', 7)) {
      await person.choose('/login', idOf(slug))
      sizes.push(person.jar.get('idp_picker').length)
    }
    expect(sizes.indexOf(Math.max(...sizes)) + 1).toBe(5)
  })
})

// The fetch and the resolver are stand-ins, so no address here is ever contacted.
describe('a remote logo', () => {
  const PUBLIC = '93.184.216.34'
  async function logoFrom({ addresses = [PUBLIC], answer = () => new Response(SVG), settings }) {
    const fetched = []
    const outbound = {
      resolve: async (host) => (host === 'logos.test' ? addresses : ['10.0.0.1']),
      fetch: async (_, init) => answer(fetched.push(init.redirect)),
    }
    const idp = idpXml('a', { logos: [{ url: 'https://logos.test/a' }] })
    const person = visitor(await appOf([aggregate([idp])], settings, { outbound }))
    const [{ logo }] = (await person.ask('')).results
    return { status: logo && (await person.get(logo)).status, fetched }
  }
  const redirect = (location) => new Response(null, { status: 302, headers: { location } })

  test.each([[[]], [['10.0.0.1']], [[PUBLIC, '192.168.0.1']], [['::10.0.0.1']], [['4000::1']]])(
    'is not fetched from a host at %j',
    async (addresses) => {
      expect(await logoFrom({ addresses })).toEqual({ status: 404, fetched: [] })
    },
  )

  test('has each redirect checked here, and not followed by fetch', async () => {
    const answer = () => redirect('https://inside.test/')
    expect(await logoFrom({ answer })).toEqual({ status: 404, fetched: ['manual'] })
  })

  test('may be three redirects away', async () => {
    const after = (hops) =>
      logoFrom({ answer: (count) => (count > hops ? new Response(SVG) : redirect('/next')) })
    expect([(await after(3)).status, (await after(4)).status]).toEqual([200, 404])
  })

  test('may have 512 KB', async () => {
    const of = (size) => logoFrom({ answer: () => new Response(SVG.padEnd(size)) })
    expect([(await of(512 * KB)).status, (await of(512 * KB + 1)).status]).toEqual([200, 404])
  })

  test('is not fetched while 64 others are under way, and is afterwards', async () => {
    const { promise: released, resolve: release } = Promise.withResolvers()
    const fetch = vi.fn(() => released.then(() => new Response(SVG)))
    const idps = numbered('school', 65).map((slug) =>
      idpXml(slug, { logos: [{ url: `https://logos.test/${slug}` }] }),
    )
    const outbound = { resolve: async () => [PUBLIC], fetch }
    const person = visitor(await appOf([aggregate(idps)], {}, { outbound }))
    const [last, ...others] = (await person.ask('', { limit: 65 })).results.map(({ logo }) => logo)
    const waiting = others.map((logo) => person.get(logo))
    await vi.waitFor(() => expect(fetch).toHaveBeenCalledTimes(64))
    fetch.mockImplementation(async () => new Response(SVG))
    expect((await person.get(last)).status).toBe(404)
    release()
    await Promise.all(waiting)
    expect((await person.get(last)).status).toBe(200)
  })

  test('is never fetched offline', async () => {
    expect(await logoFrom({ settings: { offline: true } })).toEqual({ status: null, fetched: [] })
  })
})
