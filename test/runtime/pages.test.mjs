import { describe, expect, test } from 'vitest'
import { unescapeHtml, visitor, withQuery } from '../support/client.mjs'
import { MARKUP, ODD_ID } from '../support/federation.mjs'
import { idOf, SVG } from '../support/metadata.mjs'
import { ds, expectRefusal, RUNTIMES } from './common.mjs'

const languageOf = ({ html }) => /<html lang="([^"]+)"/.exec(html)[1]

describe.each(RUNTIMES)('the picker on %s', (_, url) => {
  const get = (path, headers) => visitor(url).get(path, headers)

  test("it names the service and shows its logo, in the visitor's language", async () => {
    const page = await get('/?lang=de&q=alpha')
    expect(page.text).toMatch(
      /Bibliotheksportal.*Universität Alpha.*alpha\.example · Niederlande.*Für Studierende/,
    )
    expect(page.html).toMatch(/class="service"><span class="logo[^>]*><img src="\/logos\//)
  })

  test('the language comes from lang, then the cookie, then Accept-Language', async () => {
    const person = visitor(url, { 'accept-language': 'tlh, fr-CH;q=0.5, sv;q=0.8' })
    expect(languageOf(await person.get('/login'))).toBe('sv')
    expect(languageOf(await person.get('/login?lang=PT_br'))).toBe('pt-BR')
    expect(languageOf(await person.get('/login'))).toBe('pt-BR')
    expect((await person.get('/login?lang=ar')).html).toContain('dir="rtl"')
    expect(languageOf(await get('/login?lang=%3Cx%3E'))).toBe('en')
  })

  test('names are sorted for the language, ignoring case', async () => {
    const order = async (lang) => (await get(ds('listed', { lang }))).listed
    expect(await order('de')).toEqual(['aalto', 'orebro', 'oslo', 'zurich'].map(idOf))
    expect(await order('sv')).toEqual(['aalto', 'oslo', 'zurich', 'orebro'].map(idOf))
  })

  test('a name in another language is found, shown in ours, and marked with what matched', async () => {
    const page = await get('/login?q=wien')
    expect(page.listed).toEqual([idOf('vienna')])
    expect(page.html).toMatch(/University of Vienna.*<bdi lang="de">Universität <mark>Wien<\/mark>/)
    expect((await get('/login?q=uppland')).html).toContain('<bdi class="name" lang="sv">')
  })

  test('a long list invites typing, and can be browsed to its end', async () => {
    let page = await get(ds('plain'))
    expect(page.listed).toEqual([])
    const seen = []
    for (let link = /class="browse"><a href="([^"]+)/.exec(page.html); link; ) {
      page = await get(unescapeHtml(link[1]))
      seen.push(...page.listed)
      link = /rel="next" href="([^"]+)/.exec(page.html)
    }
    const { total } = (await get('/api/search')).json()
    expect([seen.length, new Set(seen).size]).toEqual([total, total])
    expect(seen).not.toContain(idOf('secret'))
    expect(seen).not.toContain(idOf('bygone'))
  })

  test('a hidden or expired IdP is not found by its exact name or its entityID', async () => {
    for (const query of ['Secret Laboratory', 'Bygone Seminary', idOf('secret'), idOf('bygone')]) {
      expect(await visitor(url).search(query)).toEqual([])
      expect((await get(withQuery('/login', { q: query }))).listed).toEqual([])
    }
  })

  test("an empty result offers the service's help contact and the fallback IdP", async () => {
    const page = await get('/login?q=zzzzqq')
    expect(page.text).toMatch(/No organisation matches .*zzzzqq/)
    expect(page.html).toContain('href="mailto:help@library.example"')
    expect(page.under('Not listed\\? You can also log in with')).toEqual([idOf('beta')])
  })

  test('text from metadata and from the request stays text', async () => {
    const page = await get(withQuery('/login', { q: MARKUP, [MARKUP]: MARKUP }))
    expect(page.listed).toEqual([ODD_ID])
    expect(page.text).toContain(MARKUP)
    expect(page.html).not.toContain('<img src=x')
    expect(page.html.match(/<\/script>/g)).toHaveLength(2)
  })

  test('/api/search gives the promised fields', async () => {
    const reply = await get('/api/search?q=quantum&lang=en')
    expect(reply.json()).toMatchObject({
      total: 1,
      results: [
        {
          entityID: idOf('alpha'),
          name: 'Alpha University',
          description: 'For students and staff',
          domain: 'alpha.example',
          country: 'NL',
          logo: expect.stringMatching(/^\/logos\/\w+$/),
          match: { field: 'keyword', text: 'quantum campus', ranges: [[0, 7]] },
        },
      ],
    })
    const { total, results } = (await get('/api/search?q=filler&limit=3')).json()
    expect([total, results.length]).toEqual([60, 3])
  })

  test('an inline logo is served sandboxed and for good; offline, a remote one not at all', async () => {
    const logoOf = async (q) => (await get(`/api/search?q=${q}`)).json().results[0].logo
    const logo = await get(await logoOf('alpha'))
    expect([logo.html, logo.headers.get('content-type')]).toEqual([SVG, 'image/svg+xml'])
    expect(logo.headers.get('content-security-policy')).toMatch(/default-src 'none'.*sandbox/)
    expect(logo.headers.get('cache-control')).toContain('immutable')
    expect(await logoOf('beta')).toBeNull()
    expect((await get('/logos/0123456789abcdef0123')).status).toBe(404)
  })

  test('pages are private, compressed and under a strict policy; assets are kept for good', async () => {
    const { headers, html } = await get('/login', { 'accept-encoding': 'gzip' })
    expect(headers.get('cache-control')).toBe('private, no-store')
    expect(headers.get('content-encoding')).toBe('gzip')
    expect(headers.get('x-content-type-options')).toBe('nosniff')
    expect(headers.get('content-security-policy')).toMatch(
      /^default-src 'none'.*frame-ancestors 'none'/,
    )
    expect(headers.get('content-security-policy')).not.toContain('unsafe')
    const assets = html.match(/\/assets\/[\w.]+/g)
    expect(assets).toHaveLength(2)
    for (const path of assets)
      expect((await get(path)).headers.get('cache-control')).toContain('immutable')
  })

  test('a refusal speaks to the visitor in their language, then to the operator', async () => {
    const { text } = await get(ds('closed', { lang: 'de' }))
    expect(text).toMatch(/abgelaufen.*service-expired.*expired at 2020/s)
  })

  test('each limit on a request is refused by name', async () => {
    expect((await get(`/login?q=${'𝒶'.repeat(256)}`)).status).toBe(200)
    expectRefusal(await get(`/login?q=${'a'.repeat(257)}`), 'limit-search-text')
    expect((await get(`/api/search?q=${'a'.repeat(257)}`)).json().error.code).toBe(
      'limit-search-text',
    )
    expectRefusal(
      await visitor(url).post('/login', { idp: 'a'.repeat(17_000) }),
      'limit-request',
      413,
    )
  })

  test.each(['/nowhere', '/demo/idp/aldermoor', '/demo/service', '/catalog', '/settings.json'])(
    '%s does not exist',
    async (path) => expectRefusal(await get(path), 'not-found', 404),
  )

  test('other methods are refused', async () => {
    const { status, headers } = await visitor(url).send('/login', { method: 'PUT' })
    expect([status, headers.get('allow')]).toEqual([405, 'GET, HEAD, POST'])
  })

  test("/health gives each source's age, and no path", async () => {
    const reply = await get('/health')
    expect(reply.json()).toMatchObject({ status: 'ok', idps: 78 })
    const source = {
      name: 'feed.json',
      status: 'ok',
      ageSeconds: expect.any(Number),
      validUntil: null,
      error: null,
    }
    expect(reply.json().sources).toContainEqual(expect.objectContaining(source))
    expect(reply.html).not.toContain('/')
  })
})
