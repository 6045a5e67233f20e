// Defaults for all services, onlyFor, members, proxies, hints by domain, and browsing.
import { deflateRawSync } from 'node:zlib'
import { stringify } from 'smol-toml'
import { describe, expect, test } from 'vitest'
import { samlIn, unescapeHtml, visitor, withQuery } from '../support/client.mjs'
import { appOf } from '../support/inside.mjs'
import { idOf, numbered, phpFile, spOf, svgUri } from '../support/metadata.mjs'
import { cli, scratch } from '../support/processes.mjs'
import { authnRequest } from '../support/saml.mjs'
import { makeKey } from '../support/signing.mjs'
import { answerIn, ds, expectRefusal, useRuntimes } from './common.mjs'

const idp = (slug, name, scope, more) => [
  idOf(slug),
  { name, scope: [scope], SingleSignOnService: `https://${slug}.example/sso`, ...more },
]
const sp = (slug) => [
  spOf(slug),
  { name: `The ${slug} service`, AssertionConsumerService: `https://${slug}.example/acs` },
]
const key = makeKey()
const files = (more) => ({
  'saml20-idp-remote.php': phpFile(
    Object.fromEntries([
      idp('home', 'Home University', 'home.cz', { tags: ['campus'] }),
      idp('clinic', 'Home Clinic', 'clinic.home.cz', { tags: ['campus', 'health'] }),
      idp('secret', 'Secret Laboratory', 'lab.home.cz', { 'hide.from.discovery': true }),
      idp('north', 'Örebro North', 'twin.se'),
      idp('south', 'Oslo South', 'twin.se'),
      idp('partner', 'Partner Company', 'partner.de', { tags: ['commercial'] }),
      idp('region', 'Regional Hosting', 'region.nl', { 'sign.authnrequest': true }),
      idp('banned', 'Banned College', 'banned.at'),
      ...numbered('filler', 55).map((slug) => idp(slug, slug, `${slug}.fr`)),
    ]),
  ),
  'saml20-sp-remote.php': phpFile(Object.fromEntries(['wiki', 'lab', 'hub', 'narrow'].map(sp))),
  'idp-picker.toml': stringify({
    sources: [{ location: '.' }],
    offline: true,
    look: {
      tags: {
        health: 'Hospitals',
        campus: { en: 'Campus', de: 'Hochschulen' },
        commercial: 'Firms',
      },
    },
    idps: {
      [idOf('partner')]: { onlyFor: [spOf('lab')] },
      [idOf('region')]: {
        members: [
          { name: 'Appleton', icon: svgUri(), keywords: ['orchard'] },
          { name: 'Berryville' },
        ],
      },
    },
    services: {
      '*': { pinned: [idOf('home')], exclude: { entityID: [idOf('banned')] }, keyEnv: 'ALL_KEY' },
      [spOf('lab')]: { pinned: [idOf('clinic')], exclude: { entityID: [idOf('north')] } },
      [spOf('hub')]: { proxy: true, exclude: { entityID: [idOf('south')] } },
      [spOf('narrow')]: { include: { entityID: [idOf('region')] }, pinned: [] },
      ...more,
    },
  }),
})

function sso(slug, inner = '') {
  const xml = authnRequest({ issuer: spOf(slug) }).replace(/<\/[\w:]*AuthnRequest>/, `${inner}$&`)
  return { SAMLRequest: deflateRawSync(xml).toString('base64') }
}
const SAML = 'xmlns="urn:oasis:names:tc:SAML:2.0:assertion"'
const requester = (slug) =>
  `<Scoping xmlns="urn:oasis:names:tc:SAML:2.0:protocol"><RequesterID>${spOf(slug)}</RequesterID></Scoping>`

describe.each(useRuntimes(files(), { secrets: { ALL_KEY: key.key } }))(
  'on %s',
  (runtime, url, server) => {
    const anyone = () => visitor(url())
    const at = (slug) => ({ entityID: spOf(slug) })
    const pinned = async (path) => (await anyone().get(path)).under('Recommended by this service')

    test('[services."*"] holds for every service, until its own table says otherwise', async () => {
      expect([await pinned(ds('wiki')), await pinned(ds('lab'))]).toEqual([
        [idOf('home')],
        [idOf('clinic')],
      ])
      expect(await anyone().search('banned', at('wiki'))).toEqual([])
      expect(await anyone().search('banned', at('lab'))).toEqual([idOf('banned')])
      const { location } = await anyone().choose(`/login?sp=${spOf('wiki')}`, idOf('region'))
      expect(location).toContain('&Signature=')
    })

    test('the defaults make no service known', async () => {
      for (const name of ['*', spOf('stranger')]) {
        expectRefusal(await anyone().get(`/login?sp=${name}`), 'unknown-service')
      }
    })

    test('an IdP with onlyFor is on offer there, and appears nowhere else', async () => {
      const [person, partner] = [anyone(), idOf('partner')]
      expect(answerIn(await person.choose(ds('lab'), partner))).toBe(partner)
      expect((await person.get(withQuery('/DiscoFeed', at('lab')))).html).toContain(partner)
      for (const path of [
        ds('wiki'),
        ds('wiki', { page: 1 }),
        ds('wiki', { q: 'company' }),
        ds('wiki', { idphint: partner }),
        ds('wiki', { domain_hint: 'partner.de' }),
        `/api/search?q=${partner}`,
        '/api/search?q=@partner.de',
        '/DiscoFeed',
        `/entities/${encodeURIComponent(partner)}`,
      ]) {
        const { html, location } = await person.get(path)
        expect(
          [location, /Partner Company|Germany|Firms|you used before/.exec(html)],
          path,
        ).toEqual([null, null])
      }
      expectRefusal(await person.choose(ds('wiki'), partner), 'idp-not-offered')
    })

    test('a member is a row of its own, answers with its IdP, and is remembered as itself', async () => {
      const person = anyone()
      const [found] = (await person.ask('orchard', at('wiki'))).results
      expect(found).toMatchObject({ name: 'Appleton', entityID: idOf('region'), domain: null })
      expect((await person.get(found.logo)).status).toBe(200)
      const [row] = (await person.get(ds('wiki', { q: 'appleton' }))).listed
      expect(answerIn(await person.choose(ds('wiki'), row))).toBe(idOf('region'))
      const page = await person.get(ds('wiki'))
      expect([page.under('Used before'), page.text]).toEqual([
        [found.row],
        expect.stringContaining('Appleton'),
      ])
      const { location } = await person.choose(`/login?sp=${spOf('wiki')}`, row)
      expect(samlIn(location)).toContain('Destination="https://region.example/sso"')
    })

    test('members follow their IdP through filters, and count once where entityIDs do', async () => {
      expect((await anyone().get(ds('narrow', { q: 'berry' }))).location).toContain(
        'region.example',
      )
      expect(await anyone().search('', at('narrow'))).toHaveLength(3)
      expect((await anyone().get(withQuery('/DiscoFeed', at('narrow')))).json()).toHaveLength(1)
      expect(await anyone().search('berryville', { ...at('wiki'), IDPList: idOf('home') })).toEqual(
        [],
      )
    })

    test("a proxy's requester gives the name, and both filters apply", async () => {
      const params = sso('hub', requester('lab'))
      expect((await anyone().get(withQuery('/sso', params))).text).toContain(
        'continue to The lab service',
      )
      expect(await anyone().search('@twin.se', params)).toEqual([])
      expect(await anyone().search('partner', params)).toEqual([idOf('partner')])
      expectRefusal(
        await anyone().choose(withQuery('/sso', params), idOf('north')),
        'idp-not-offered',
      )
    })

    test('RequesterID counts for nothing from another service, or for an unknown one', async () => {
      for (const [slug, named] of [
        ['wiki', 'lab'],
        ['hub', 'stranger'],
      ]) {
        const params = sso(slug, requester(named))
        expect((await anyone().get(withQuery('/sso', params))).text).toContain(
          `to The ${slug} service`,
        )
        expect(await anyone().search('partner', params)).toEqual([])
      }
    })

    test('"always" behind a proxy holds for the requester alone', async () => {
      const person = anyone()
      const [lab, wiki] = ['lab', 'wiki'].map((slug) =>
        withQuery('/sso', sso('hub', requester(slug))),
      )
      await person.choose(lab, idOf('home'), { always: 'here' })
      expect([(await person.get(lab)).status, (await person.get(wiki)).status]).toEqual([303, 200])
    })

    test.each([
      [{ domain_hint: 'home.cz' }, 'home'],
      [{ whr: 'Physics.HOME.cz.' }, 'home'],
      [{ whr: idOf('clinic') }, 'clinic'],
      [{ login_hint: 'pat@ward.clinic.home.cz' }, 'clinic'],
      [{ domain_hint: 'region.nl' }, 'region'],
      [{ domain_hint: 'nowhere.cz', login_hint: 'pat@home.cz' }, 'home'],
      [{ domain_hint: 'home.cz', idphint: idOf('north') }, 'north'],
    ])('%j leads straight to %s', async (hint, slug) => {
      expect(answerIn(await anyone().get(ds('wiki', hint)))).toBe(idOf(slug))
    })

    test.each([
      { domain_hint: 'lab.home.cz' },
      { whr: idOf('secret') },
      { domain_hint: 'banned.at' },
      { domain_hint: 'myhome.cz' },
      { domain_hint: 'home.cz.evil.example' },
      { domain_hint: 'home.c' },
      { domain_hint: 'cz' },
      { login_hint: 'home.cz' },
    ])('%j is ignored', async (hint) => {
      const page = await anyone().get(ds('wiki', hint))
      expect([page.status, page.text]).toEqual([200, (await anyone().get(ds('wiki'))).text])
    })

    test('a domain of several IdPs narrows the list, and the address goes no further', async () => {
      const page = await anyone().get(ds('wiki', { login_hint: 'private.person@twin.se' }))
      expect(page.listed).toEqual([idOf('north'), idOf('south')])
      expect(page.fields.login_hint).toBe('@twin.se')
      expect(answerIn(await anyone().get(ds('lab', { domain_hint: 'twin.se' })))).toBe(
        idOf('south'),
      )
      await anyone().get(ds('stranger', { login_hint: 'private.person@twin.se' }))
      if (runtime === 'Node') expect(server().stdout).not.toContain('private.person')
    })

    test('a narrowed list calls no other IdP unavailable, and has a way to the whole one', async () => {
      const page = await anyone().get(ds('wiki', { domain_hint: 'twin.se', q: 'home university' }))
      expect(page.text).not.toContain('not available')
      const wider = unescapeHtml(/href="([^"]*hints=off[^"]*)"/.exec(page.html)[1])
      expect((await anyone().get(wider.replace('q=', 'q=home+university'))).listed[0]).toBe(
        idOf('home'),
      )
    })

    test('a view with nothing in it does not say that the service has no IdP', async () => {
      expect((await anyone().get(ds('wiki', { letter: 'Q' }))).text).toContain(
        '0 organisations found',
      )
    })

    test('at /sso, a Subject that is an e-mail address is a hint', async () => {
      const params = sso('wiki', `<Subject ${SAML}><NameID>pat@home.cz</NameID></Subject>`)
      const { location } = await anyone().get(withQuery('/sso', params))
      expect(location).toMatch(/^https:\/\/home\.example\/sso/)
    })

    test('a long list is browsed by tag, first letter and country, with counts', async () => {
      const { text } = await anyone().get(ds('wiki', { page: 1 }))
      expect(text).toContain('By group Hospitals 1Campus 2')
      expect(text).toContain('By first letter A 1B 1F 55H 2O 2R 1')
      expect(text).toContain('By country Czechia 2France 55Netherlands 3Sweden 2')
      const listed = async (view) => (await anyone().get(ds('wiki', view))).listed
      expect(await listed({ country: 'CZ' })).toEqual([idOf('clinic'), idOf('home')])
      expect(await listed({ country: 'CZ', tag: 'health' })).toEqual([idOf('clinic')])
      expect(await listed({ letter: 'O' })).toEqual([idOf('north'), idOf('south')])
      expect(await listed({ letter: 'Ö', lang: 'sv' })).toEqual([idOf('north')])
      expect((await anyone().get(ds('wiki', { country: 'FR' }))).html).toMatch(
        /rel="next" href="[^"]*country=FR/,
      )
    })

    test('country narrows /api/search, and calls no other country’s IdP unavailable', async () => {
      expect(await anyone().search('', { country: 'se' })).toEqual([idOf('north'), idOf('south')])
      expect(await anyone().ask('home clinic', { country: 'SE' })).toEqual({
        total: 0,
        results: [],
        summary: '0 organisations found',
      })
    })

    test('a search without JavaScript keeps "do not remember", and drops the name of an address', async () => {
      const person = anyone()
      const { location } = await person.post(ds('wiki'), { q: 'pat@home.cz' })
      expect(location).toMatch(/q=%40home.cz&remember=off$/)
      const page = await person.get(location)
      expect([page.listed[0], /name="remember"[^>]*checked/.test(page.html)]).toEqual([
        idOf('home'),
        false,
      ])
      expect(
        (await person.post(page.action, { q: 'home', remember: 'on' })).location,
      ).not.toContain('remember')
    })
  },
)

test('check warns of a pinned or fallback IdP that the service can never be offered', async () => {
  const wiki = { pinned: ['partner', 'secret', 'home'].map(idOf), fallbackIdp: idOf('banned') }
  const cwd = scratch(files({ [spOf('wiki')]: wiki }))
  const { problems } = JSON.parse((await cli(['check', '--json'], { cwd })).stdout)
  expect(
    problems.filter(({ code }) => code === 'never-offered').map(({ message }) => message),
  ).toEqual([
    expect.stringMatching(/pinned.*partner.*wiki.*onlyFor/),
    expect.stringMatching(/pinned.*secret.*wiki.*hidden/),
    expect.stringMatching(/fallback.*banned.*wiki.*filters/),
  ])
})

test('with no endpoints, / says that it needs a service, and has no search box', async () => {
  const feed = JSON.stringify(['a', 'b'].map((slug) => ({ entityID: idOf(slug), title: slug })))
  const person = visitor(await appOf([feed], { trustOrigins: ['https://wiki.example'] }))
  const page = await person.get('/')
  expect([page.text, page.html.includes('type="search"')]).toEqual([
    expect.stringContaining('needs a service to return to'),
    false,
  ])
  expect((await person.get(ds('wiki'))).listed).toHaveLength(2)
})

test('Back after a hint shows the page', async () => {
  const person = visitor(
    await appOf([phpFile(Object.fromEntries([idp('a', 'A', 'a.cz'), idp('b', 'B', 'b.cz')]))]),
  )
  const statusOf = async (more) =>
    (await person.get('/login?domain_hint=a.cz', { 'sec-fetch-mode': 'navigate', ...more })).status
  expect([await statusOf(), await statusOf(), await statusOf({ 'sec-fetch-user': '?1' })]).toEqual([
    303, 200, 303,
  ])
})

test('a domain that is only guessed from an entityID is no hint if other IdPs lie under it', async () => {
  const hosts = ['tenant.aai.net.example.it', 'idp.dir.example.it', 'idp.alone.it']
  const feed = JSON.stringify(
    hosts.map((host) => ({ entityID: `https://${host.replace('.net', '')}/idp`, title: host })),
  )
  const person = visitor(await appOf([feed], { trustOrigins: ['https://wiki.example'] }))
  expect((await person.get(ds('wiki', { domain_hint: 'example.it' }))).status).toBe(200)
  expect(answerIn(await person.get(ds('wiki', { domain_hint: 'alone.it' })))).toBe(
    'https://idp.alone.it/idp',
  )
})
