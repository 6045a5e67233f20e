import { Hono } from 'hono'
import { describe, expect, test } from 'vitest'
import { visitor, withQuery } from '../support/client.mjs'
import { appOf } from '../support/inside.mjs'
import { aggregate, idOf, idpXml, spOf, spXml } from '../support/metadata.mjs'

const PATH = '/SWITCHaai/WAYF'
const BACK = 'https://shop.example/back'
const URN = 'urn:mace:example:elm.example'
const TWINS = ['https://twin.example/a', 'https://twin.example/b']
const bindings = ['redirect', 'shibboleth']
const METADATA = aggregate([
  idpXml('alder', { bindings, name: { en: 'Alder', de: 'Erle' }, keywords: 'Old+Main' }),
  idpXml('birch', { bindings, entityID: 'https://idp.birch.example/idp', scope: 'birch.example' }),
  idpXml('cedar'),
  idpXml('hidden', { bindings }),
  idpXml('elm', { entityID: URN }),
  ...TWINS.map((entityID, at) => idpXml(`twin${at}`, { entityID })),
  spXml('shop', { responses: [{ path: '/back' }] }),
  spXml('other'),
])
const idps = {
  [idOf('hidden')]: { hidden: true },
  'https://op.example': { protocol: 'oidc', name: 'Provider' },
}
const SETTINGS = { basePath: '/picker', idps, switchwayf: { cookiePrefix: 'x' } }
const choices = []
const app = await appOf([METADATA], SETTINGS, { onChoice: (one) => void choices.push(one) })

const ds = (steps = '', more = {}) =>
  withQuery(PATH + steps, { entityID: spOf('shop'), return: BACK, ...more })
const answer = (id) => `${BACK}?entityID=${encodeURIComponent(id)}`
const wayf = (origin) =>
  withQuery(PATH, { providerId: spOf('shop'), shire: 'https://shop.example/acs/post', origin })
const OLD = `x_redirect_user_idp=${encodeURIComponent(idOf('alder'))}`
/** A visitor whose old cookie is on a domain where we cannot remove it. */
function stuck(site = app) {
  return visitor({
    request: (path, { headers, ...init }) =>
      site.request(path, { ...init, headers: { ...headers, cookie: `${headers.cookie}; ${OLD}` } }),
  })
}

describe('paths', () => {
  test.each([
    ['/redirect/alder.example', idOf('alder')],
    ['/de/redirect/ALDER.example/', idOf('alder')],
    ['/redirect/elm.example', URN],
  ])('%s goes on, and is counted', async (steps, idp) => {
    expect((await visitor(app).get(ds(steps))).location).toBe(answer(idp))
    expect(choices.at(-1)).toEqual({ service: spOf('shop'), idp, route: 'ds', how: 'hint' })
  })

  test.each(['lder.example', 'birch.example', 'twin.example', 'hidden.example', 'op.example'])(
    '/redirect/%s asks, even a visitor with an "always"',
    async (host) => {
      expect((await stuck().get(ds(`/redirect/${host}`))).status).toBe(200)
      expect((await stuck().get(ds(`/redirect/${host}`, { isPassive: true }))).location).toBe(BACK)
    },
  )

  test.each([
    ['/alder.example', [idOf('alder')]],
    ['/birch.example', ['https://idp.birch.example/idp']],
    ['/redirect/twin.example', TWINS],
    ['/hidden.example', []],
  ])('%s shows the page with its suggestions', async (steps, expected) => {
    const page = await visitor(app).get(ds(steps))
    expect(page.status).toBe(200)
    expect(page.under('Suggestions')).toEqual(expected)
  })

  test('origin goes on only to an IdP on offer', async () => {
    const { get } = visitor(app)
    expect((await get(wayf(idOf('alder')))).location).toMatch(/^https:..alder.example.shibboleth/)
    expect((await get(wayf(idOf('hidden')))).status).toBe(200)
    expect((await get(wayf(idOf('cedar')))).status).toBe(200)
  })

  test('the return check holds under a path', async () => {
    const url = ds('/redirect/alder.example', { return: 'https://other.example/' })
    expect((await visitor(app).get(url)).code).toBe('bad-return')
  })

  test('a page under a path can be searched, switched and submitted, also when mounted', async () => {
    const { get, post, choose } = visitor(new Hono().route('/in', app))
    const page = await get(`/in${ds('/de/alder.example')}`)
    expect(page.headers.get('content-language')).toBe('de')
    expect(page.html).toContain('"/in/picker/api/search?flow=ds&lang=de"')
    const found = await get((await post(page.action, { q: 'cedar' })).location)
    expect(found.listed).toEqual([idOf('cedar')])
    expect((await get(`${page.action}&lang=fr`)).headers.get('content-language')).toBe('fr')
    expect((await choose(found.action, idOf('cedar'))).location).toBe(answer(idOf('cedar')))
  })

  test('a file that we do not serve is not taken for a host', async () => {
    expect((await visitor(app).get(`${PATH}/IDProviders.txt`)).status).toBe(404)
  })

  test('a SWITCHwayf at the root leaves our own routes alone', async () => {
    const { get } = visitor(await appOf([METADATA], { switchwayf: { path: '/' } }))
    expect((await get('/health')).json().status).toBe('ok')
    const url = ds('/redirect/alder.example').slice(PATH.length)
    expect((await get(url)).location).toBe(answer(idOf('alder')))
  })

  test('without the table there is no route, and its cookie is not read', async () => {
    const { get } = visitor(await appOf([METADATA]), { cookie: OLD.slice(1) })
    expect((await get(ds())).status).toBe(404)
    expect((await get(ds().replace(PATH, '/ds'))).status).toBe(200)
  })
})

describe('cookies', () => {
  test('the old "always" holds beside a cookie of our own', async () => {
    const { get, jar } = stuck()
    jar.set('idp_picker', '2')
    expect((await get(ds())).location).toBe(answer(idOf('alder')))
  })

  test('earlier choices are read with the prefix', async () => {
    const page = await visitor(app).get(ds(), { cookie: `x_saml_idp=${btoa(idOf('cedar'))}` })
    expect(page.under('Used before')).toEqual([idOf('cedar')])
  })

  test.each([
    ['/deleteSettings', ({ get }) => get(`${PATH}/deleteSettings`)],
    ['/forget', ({ get }) => get('/picker/forget')],
    ['/forget?always', ({ get }) => get('/picker/forget?always')],
    ['the link', ({ get }) => get(ds('', { q: '', always: 'end' }))],
    ['the button', ({ post }) => post(ds(), { ask: 'on' })],
    ['removing the IdP', ({ post }) => post(ds(), { forget: idOf('alder') })],
    ['another choice', ({ choose }) => choose(ds(), URN, { alwaysFor: idOf('alder') })],
  ])('%s ends an old "always" that cannot be removed', async (_, end) => {
    const person = stuck()
    await end(person)
    expect((await person.get(ds())).status).toBe(200)
  })

  test('forgetting ends an old "always" that its request does not carry', async () => {
    const { get, jar } = visitor(app)
    await get('/picker/forget')
    jar.set(...OLD.split('='))
    expect((await get(ds())).status).toBe(200)
  })

  test('an old "always" outlives an unrelated change, and ends with its cookie', async () => {
    const { get, post, jar } = visitor(app)
    await post(ds(), { idp: URN, remember: 'on' })
    jar.set(...OLD.split('='))
    await post(ds(), { forget: URN })
    expect((await get(ds())).location).toBe(answer(idOf('alder')))
    jar.delete('x_redirect_user_idp')
    expect((await get(ds())).status).toBe(200)
  })

  test('the bare path shows what is remembered, and its button clears it', async () => {
    const { get, post } = stuck()
    const page = await get(PATH)
    expect(page.text).toContain('Alder')
    expect(page.html).toContain('action="/picker/forget?lang=en"')
    await post('/picker/forget?lang=en', {})
    expect((await get(PATH)).text).not.toContain('Alder')
  })

  test('/deleteSettings follows only a verified return, and forgets either way', async () => {
    expect((await stuck().get(ds('/deleteSettings'))).location).toBe(BACK)
    const { get } = stuck()
    const page = await get(`${PATH}/deleteSettings?return=https://other.example/`)
    expect(page).toMatchObject({ status: 200, location: null })
    expect((await get(ds())).status).toBe(200)
  })
})

describe('the copied form', () => {
  const FORM = { user_idp: idOf('alder'), request_type: 'embedded' }
  // A browser sends no cookie of ours with a form from another site.
  const from = (headers) => ({ 'sec-fetch-site': 'cross-site', cookie: '', ...headers })
  const OWN = from({ origin: 'https://shop.example' })

  test.each([OWN, from({ referer: 'https://shop.example/page' })])(
    'is answered from the service, and keeps earlier choices: %o',
    async (headers) => {
      const { get, post, choose } = visitor(app)
      await choose(ds(), URN)
      expect((await post(ds(), FORM, headers)).location).toBe(answer(idOf('alder')))
      expect(choices.at(-1)).toMatchObject({ idp: idOf('alder'), route: 'ds' })
      expect((await get(ds())).under('Used before')).toEqual([idOf('alder'), URN])
    },
  )

  test.each(['session', 'permanent'])('%s means "always", until that is ended', async (field) => {
    const { get, post } = visitor(app)
    await post(ds(), { ...FORM, [field]: 'true' }, OWN)
    expect((await get(ds())).location).toBe(answer(idOf('alder')))
    await get('/picker/forget?always')
    expect((await get(ds())).status).toBe(200)
  })

  test.each([
    { origin: 'https://other.example', referer: 'https://shop.example/' },
    { origin: 'null' },
    {},
  ])('ends at the picker from elsewhere: %o', async (headers) => {
    const { get, post, jar } = visitor(app)
    const { location } = await post(ds(), { ...FORM, session: 'true' }, from(headers))
    expect((await get(location)).listed).toContain(idOf('cedar'))
    expect(jar.size).toBe(0)
  })

  test('is refused at our own routes, and for an IdP that is not on offer', async () => {
    const { post } = visitor(app)
    expect((await post(ds().replace(PATH, '/picker/ds'), FORM, OWN)).code).toBe('cross-site')
    expect((await post(ds(), { user_idp: idOf('hidden') }, OWN)).code).toBe('idp-not-offered')
  })
})

describe('feeds', () => {
  const OFFERED = [idOf('alder'), 'https://idp.birch.example/idp', idOf('cedar'), URN, ...TWINS]
  const { get } = visitor(app)

  test('IDProviders.json has the SAML IdPs on offer, and an ETag', async () => {
    const feed = await get(`${PATH}/IDProviders.json`)
    expect(Object.keys(feed.json())).toEqual(OFFERED)
    expect(feed.json()[idOf('alder')]).toEqual({
      Type: 'unknown',
      Name: 'Alder',
      SSO: 'https://alder.example/shibboleth',
      en: { Name: 'Alder', Keywords: 'Old+Main' },
      de: { Name: 'Erle' },
    })
    const known = { 'if-none-match': feed.headers.get('etag') }
    expect((await get(`${PATH}/IDProviders.json`, known)).status).toBe(304)
  })

  test('IDProviders.json has the categories that hold an IdP', async () => {
    const content = `<?php
$IDProviders['uni'] = ['Type' => 'category', 'Name' => 'Universities'];
$IDProviders['none'] = ['Type' => 'category', 'Name' => 'Empty'];
$IDProviders['${idOf('oak')}'] = ['Type' => 'uni', 'Name' => 'Oak', 'SSO' => 'https://oak.example/sso'];`
    const site = await appOf([{ content, name: 'IDProvider.conf.php' }], { switchwayf: {} })
    const feed = (await visitor(site).get(`${PATH}/IDProviders.json`)).json()
    expect(Object.keys(feed)).toEqual(['uni', idOf('oak')])
    expect(feed.uni).toMatchObject({ Type: 'category', Name: 'Universities' })
    expect(feed[idOf('oak')].Type).toBe('uni')
  })

  test('the early DiscoFeed is there as JSON and as a script', async () => {
    const feed = await get(`${PATH}/ShibbolethDS-IDProviders.json`)
    expect(feed.json().map(({ entityID }) => entityID)).toEqual(OFFERED)
    expect(feed.json()[0].DisplayNames).toContainEqual({ lang: 'de', value: 'Erle' })
    const script = await get(`${PATH}/ShibbolethDS-IDProviders.js`)
    expect(script.html).toBe(`var myJSONObject = ${feed.html};`)
  })
})
