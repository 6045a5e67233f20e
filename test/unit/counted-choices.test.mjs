// What the routes tell the usage counter and `onChoice`, and what they keep from them.
import { describe, expect, test } from 'vitest'
import { visitor, withQuery } from '../support/client.mjs'
import { appOf } from '../support/inside.mjs'
import { aggregate, idOf, idpXml, spOf, spXml } from '../support/metadata.mjs'
import { authnRequest, redirectQuery } from '../support/saml.mjs'

const LIBRARY = spOf('library')
const TRUSTED = 'https://trusted.example'
const OWN = { origin: 'https://library.example' }
const OSLO = idOf('oslo')
const federation = aggregate([
  idpXml('oslo', { scope: 'oslo.example', bindings: ['redirect', 'shibboleth'] }),
  idpXml('campus', { hints: { IPHint: '192.0.2.0/24' } }),
  ...['pinned', 'guests', 'region', 'barred'].map((slug) => idpXml(slug)),
  spXml('library', { responses: [{ path: '/back' }], bindings: ['post', 'saml1Post'] }),
])
const SETTINGS = {
  trustOrigins: [TRUSTED],
  extraPaths: ['/old'],
  usage: { searches: true },
  idps: { [idOf('region')]: { members: [{ name: 'Appleton' }] } },
  services: {
    [LIBRARY]: {
      pinned: [idOf('pinned')],
      fallbackIdp: idOf('guests'),
      exclude: { entityID: [idOf('barred')] },
    },
  },
}

async function start(options = {}, settings = {}) {
  const seen = { choices: [], clients: [], heard: [], searches: [] }
  const usage = {
    choice(choice, client) {
      seen.choices.push(choice)
      seen.clients.push(client)
    },
    search: (text) => seen.searches.push(text),
  }
  const onChoice = (choice) => seen.heard.push(choice)
  const given = { usage, onChoice, peerAddress: () => '192.0.2.7', ...options }
  const person = visitor(await appOf([federation], { ...SETTINGS, ...settings }, given))
  return { ...seen, person, ways: () => seen.choices.map(({ how }) => how) }
}
const at = (path) => (more) => withQuery(path, { entityID: LIBRARY, ...more })
const [ds, embed, beacon] = ['/ds', '/api/embed', '/api/choice'].map(at)

describe('a choice on our own page', () => {
  test('reaches the counter and onChoice alike', async () => {
    const { person, choices, heard, clients } = await start()
    await person.choose(ds(), OSLO)
    expect(choices).toEqual([{ service: LIBRARY, idp: OSLO, route: 'ds', how: 'list' }])
    expect(heard).toEqual(choices)
    expect(clients).toEqual(['192,0,2,7'])
  })

  test.each([
    ['oslo', 'osl', 'search'],
    ['pinned', '', 'suggested'],
    ['campus', '', 'suggested'],
    ['guests', 'qqqzzz', 'suggested'],
    ['guests', '', 'list'],
    ['guests', 'guests', 'search'],
    ['pinned', 'oslo', 'suggested'],
    ['pinned', 'q'.repeat(300), 'suggested'],
  ])('of %s with "%s" in the box is counted as %s', async (slug, q, how) => {
    const { person, ways } = await start()
    await person.choose(ds(), idOf(slug), { q })
    expect(ways()).toEqual([how])
  })

  test('is remembered, then always, then passive', async () => {
    const { person, ways } = await start()
    await person.choose(ds(), OSLO)
    await person.choose(ds(), OSLO, { always: 'here' })
    await person.get(ds())
    await person.get(ds({ isPassive: 'true' }))
    expect(ways()).toEqual(['list', 'remembered', 'always', 'passive'])
  })

  test.each([
    [{ idphint: OSLO }, 'hint'],
    [{ idpentityid: OSLO }, 'hint'],
    [{ login_hint: 'jo@oslo.example' }, 'hint'],
    [{ idphint: OSLO, isPassive: 'true' }, 'passive'],
    [{ IDPList: OSLO }, 'list'],
  ])('by the link %j is a %s', async (params, how) => {
    const { person, ways } = await start()
    await person.get(ds(params))
    expect(ways()).toEqual([how])
  })

  test("of a member counts for its IdP's entityID", async () => {
    const { person, choices } = await start()
    const [{ row }] = (await person.ask('Appleton')).results
    await person.choose(ds(), row)
    expect(choices.map(({ idp }) => idp)).toEqual([idOf('region')])
  })

  const shire = `${TRUSTED}/acs`
  const request = authnRequest({
    issuer: 'invented',
    attributes: { AssertionConsumerServiceURL: shire },
  })
  test.each([
    ['ds', ds({ entityID: 'invented', return: `${TRUSTED}/any?x` }), TRUSTED],
    ['wayf', withQuery('/wayf', { providerId: 'invented', shire }), TRUSTED],
    ['sso', `/sso?${redirectQuery(request)}`, TRUSTED],
    ['login', '/login', ''],
  ])('at /%s cannot invent a service', async (route, url, service) => {
    const { person, choices } = await start()
    await person.choose(url, OSLO)
    expect(choices).toEqual([{ service, idp: OSLO, route, how: 'list' }])
  })

  const hinted = ds({ idphint: OSLO })
  test.each([
    ['an IdP that is not on offer', (person) => person.choose(ds(), idOf('barred'))],
    ['a bad return', (person) => person.choose(ds({ return: 'https://else.example/' }), OSLO)],
    ['an empty passive answer', (person) => person.get(ds({ isPassive: 'true' }))],
    ['a HEAD', (person) => person.send(hinted, { method: 'HEAD' })],
    ['a prefetch', (person) => person.get(hinted, { 'sec-purpose': 'prefetch;prerender' })],
    ['a warm-up', (person) => person.get(hinted), { isWarmingUp: () => true }],
  ])('is not counted for %s', async (...[, act, options]) => {
    const { person, choices, heard } = await start(options)
    await act(person)
    expect({ choices, heard }).toEqual({ choices: [], heard: [] })
  })
})

describe('onChoice', () => {
  test('needs no [usage]', async () => {
    const { person, heard } = await start({ usage: undefined }, { usage: undefined })
    await person.choose(ds(), OSLO)
    await person.post(beacon(), { idp: OSLO }, OWN)
    expect(heard.map(({ route }) => route)).toEqual(['ds', 'embed'])
  })

  test.each([
    ['throws', () => JSON.parse('secret'), { failures: 1, kept: 0 }],
    ['rejects', () => Promise.reject(new Error('secret')), { failures: 1, kept: 1 }],
    ['hangs', () => new Promise(() => {}), { failures: 0, kept: 1 }],
  ])('stops no login if it %s', async (_, onChoice, expected) => {
    const [lines, kept] = [[], []]
    const log = (...line) => lines.push(JSON.stringify(line))
    const { person } = await start({ onChoice, log, keepAlive: (_, work) => kept.push(work) })
    expect((await person.choose(ds(), OSLO)).status).toBe(303)
    expect({ failures: lines.length, kept: kept.length }).toEqual(expected)
    expect(lines.join()).not.toContain('secret')
  })
})

describe('a choice in the elements', () => {
  test.each([
    ["the service's origin", {}, OWN, LIBRARY],
    ['a trusted origin', {}, { origin: TRUSTED }, LIBRARY],
    ['our own origin', {}, { origin: 'http://localhost' }, LIBRARY],
    ['a trusted origin, for an unknown service', { entityID: 'x' }, { origin: TRUSTED }, TRUSTED],
    [
      'our own origin, for an unknown service',
      { entityID: 'x' },
      { origin: 'http://localhost' },
      '',
    ],
  ])('counts from %s', async (_, params, headers, service) => {
    const { person, choices } = await start()
    expect((await person.post(beacon(params), { idp: OSLO }, headers)).status).toBe(204)
    expect(choices).toEqual([{ service, idp: OSLO, route: 'embed', how: 'list' }])
  })

  test.each([
    ['another origin', { idp: OSLO }, { origin: 'https://else.example' }, 'cross-site'],
    ['no origin', { idp: OSLO }, {}, 'cross-site'],
    ['an IdP that is not on offer', { idp: idOf('barred') }, OWN, 'idp-not-offered'],
    ['no IdP', {}, OWN, 'no-choice'],
    ['a form of 17 KB', { idp: OSLO, q: 'q'.repeat(17_000) }, OWN, 'limit-request'],
  ])('is refused with %s', async (_, form, headers, code) => {
    const { person, choices } = await start()
    expect((await person.post(beacon(), form, headers)).json().error.code).toBe(code)
    expect(choices).toEqual([])
  })

  test.each([
    ['/login', 0],
    ['/ds/', 0],
    ['/old', 0],
    ['/demo/service', 1],
  ])('that leads to our %s is counted %i times by its beacon', async (path, times) => {
    const { person, choices } = await start()
    await person.post(beacon(), { idp: OSLO, to: `http://localhost${path}` }, OWN)
    expect(choices).toHaveLength(times)
  })

  test("counts when /api/embed answers by itself, to the service's origin only", async () => {
    const { person, choices } = await start()
    const url = embed({ flow: 'ds', idphint: OSLO })
    await person.get(url, { origin: 'https://else.example' })
    await person.get(url, OWN)
    expect(choices).toEqual([{ service: LIBRARY, idp: OSLO, route: 'embed', how: 'hint' }])
  })

  test('is neither asked for nor taken where nothing counts', async () => {
    const { person } = await start({ usage: undefined, onChoice: undefined })
    expect((await person.get(embed())).html).not.toContain('"counts')
    expect((await person.post(beacon(), { idp: OSLO }, OWN)).status).toBe(404)
  })
})

describe('a search with no sure result', () => {
  const searched = at('/api/searched')()

  test('counts once when we render it, whatever the visitor does with the page', async () => {
    const { person, searches } = await start()
    const { fields } = await person.get(ds({ q: 'qqqzzz' }))
    await person.get(withQuery('/ds', { ...fields, lang: 'de' }))
    await person.get(ds({ q: 'qqqzzz', page: '2' }))
    await person.post(ds({ q: 'qqqzzz' }), { forget: OSLO })
    await person.get(ds({ q: 'oslo' }))
    await person.ask('wwwxxx')
    expect(searches).toEqual(['qqqzzz'])
  })

  test("counts by beacon after a second look at the service's offer", async () => {
    const { person, searches } = await start()
    for (const q of ['oslo', '', 'barred', 'jo@qqqzzz.test'])
      await person.post(searched, { q }, OWN)
    await person.post(searched, { q: 'wwwxxx' }, { origin: 'https://else.example' })
    expect(searches).toEqual(['barred', '@qqqzzz.test'])
  })

  test('is not counted without the setting', async () => {
    const { person, searches } = await start({}, { usage: {} })
    await person.get(ds({ q: 'qqqzzz' }))
    await person.post(searched, { q: 'qqqzzz' }, OWN)
    expect(searches).toEqual([])
  })
})
