import { describe, expect, it } from 'vitest'
import { Catalog } from '../../src/catalog/catalog.ts'
import { diagnose } from '../../src/diagnostics/diagnose.ts'
import { explain } from '../../src/diagnostics/explain.ts'
import { offeredIn } from '../../src/node/cli/stats/names.ts'
import { parseSettings } from '../../src/settings/parse.ts'
import { appOf, snapshotOf } from '../support/inside.mjs'

const [ALDER, BIRCH] = ['https://id.alder.example', 'https://id.birch.example']
const [CEDAR, DAMSON] = ['https://idp.cedar.example/idp', 'https://idp.damson.example/idp']
const [APP, SP, BROKER] = ['app', 'sp', 'broker'].map((name) => `https://${name}.example`)
const CALLBACK = `${APP}/redirect_uri`
const providers = {
  [ALDER]: {
    protocol: 'oidc',
    name: 'Alder Institute',
    domains: ['alder.example'],
    alias: 'alder',
    members: [{ name: 'Alder Clinic' }],
  },
  [BIRCH]: { protocol: 'oidc', name: 'Birch College', forwardLoginHint: true },
}
const application = { redirectUris: [CALLBACK], initiateLoginUri: `${APP}/start` }
const SETTINGS = {
  trustOrigins: [SP, BROKER],
  idps: {
    ...providers,
    [CEDAR]: { name: 'Cedar University', singleSignOnService: `${CEDAR}/sso`, alias: 'cedar' },
    [DAMSON]: { name: 'Damson School', singleSignOnService: `${DAMSON}/sso` },
  },
  services: {
    [APP]: application,
    [SP]: { pinned: [ALDER], guests: [ALDER] },
    [BROKER]: { answerWith: 'alias' },
  },
}
const counted = []
const app = await appOf([], SETTINGS, { onChoice: (choice) => void counted.push(choice) })

const url = (path, params) => `${path}?${new URLSearchParams(params)}`
const get = (path, params, headers) => app.request(url(path, params), { headers })
const json = async (...request) => (await get(...request)).json()
const post = (address, form, headers) =>
  app.request(address, { method: 'POST', body: new URLSearchParams(form), headers })
const where = (response) => response.headers.get('location')
const answerOf = (response) => [...new URL(where(response)).searchParams]
const ids = ({ results }) => results.map(({ entityID }) => entityID)
const cookieOf = (response) => response.headers.getSetCookie()[0].split(';')[0]

const THEIRS = {
  target_link_uri: `${APP}/a?b=c%20d&é`,
  method: 'get',
  x_csrf: 'a+b',
  scopes: 'a b',
}
const ASKED = { ...THEIRS, oidc_callback: CALLBACK }
const ANSWER = Object.entries({ iss: ALDER, ...THEIRS })

describe('/oidc', () => {
  it.each(['/oidc', '/'])('answers at %s with iss and the parameters that came', async (path) => {
    const response = await post(url(path, ASKED), { idp: ALDER })
    expect(where(response).split('?')[0]).toBe(CALLBACK)
    expect(answerOf(response)).toEqual(ANSWER)
    expect(counted.at(-1)).toMatchObject({ service: APP, idp: ALDER, route: 'oidc' })
  })

  it('hands back neither our parameters nor an incoming iss, also after a search', async () => {
    const ours = { lang: 'de', page: '1', letter: 'A', hints: 'off', 'IDPList[]': ALDER }
    const searched = await post(url('/oidc', { iss: BIRCH, ...ASKED, ...ours }), { q: 'alder' })
    expect(answerOf(await post(where(searched), { idp: ALDER }))).toEqual(ANSWER)
  })

  it.each([
    ['', 'is missing'],
    ['app.example', 'not a plain'],
    [`${CALLBACK}/`, 'not exactly one'],
    [`${CALLBACK}?a=b`, 'not exactly one'],
    [`${SP}/back?iss=a`, 'already has'],
  ])('refuses the callback "%s" with a page that names the cause', async (oidc_callback, cause) => {
    const response = await get('/oidc', { oidc_callback, idphint: ALDER })
    expect(response.status).toBe(400)
    expect(await response.text()).toContain(cause)
  })

  it('answers a callback on a trusted origin', async () => {
    const response = await get('/oidc', { oidc_callback: `${SP}/back`, idphint: ALDER })
    expect(where(response)).toBe(url(`${SP}/back`, { iss: ALDER }))
  })

  it('passes login_hint on only with forwardLoginHint', async () => {
    const login_hint = 'kim@alder.example'
    expect(answerOf(await get('/oidc', { ...ASKED, login_hint }))).toEqual(ANSWER)
    const forwarded = await get('/oidc', { ...ASKED, login_hint, idphint: BIRCH })
    expect(answerOf(forwarded)).toContainEqual(['login_hint', login_hint])
  })
})

describe('an application', () => {
  it.each([`${APP}/a`, '/a'])(
    'has its login begun by /login, with the target %s',
    async (target) => {
      const response = await get('/login', { sp: APP, target, idphint: ALDER })
      expect(where(response)).toBe(url(`${APP}/start`, { iss: ALDER, target_link_uri: `${APP}/a` }))
    },
  )

  it.each(['https://other.example/', '//other.example', 'ss:mem:1'])(
    'has the target %s refused',
    async (target) => {
      const response = await get('/login', { sp: APP, target, idphint: ALDER })
      expect(await response.text()).toContain('bad-target')
    },
  )

  it('is offered only providers, on the page and in the elements', async () => {
    expect(ids(await json('/api/search', ASKED))).toEqual([ALDER, ALDER, BIRCH])
    expect(ids((await json('/api/embed', { entityID: APP })).listing)).toEqual([
      ALDER,
      ALDER,
      BIRCH,
    ])
    expect((await post(url('/oidc', ASKED), { idp: CEDAR })).status).toBe(400)
  })

  it('may use its own origin for /forget and for beacons', async () => {
    expect(where(await get('/forget', { entityID: APP, return: `${APP}/bye` }))).toBe(`${APP}/bye`)
    const beacon = (origin) =>
      post(url('/api/choice', { entityID: APP }), { idp: ALDER }, { origin })
    expect((await beacon(APP)).status).toBe(204)
    expect((await beacon('https://other.example')).status).toBe(403)
  })
})

describe('a SAML service', () => {
  const asked = { entityID: SP, return: `${SP}/back` }

  it.each([
    ['/ds', asked],
    ['/ds', { ...asked, idphint: ALDER }],
    ['/ds', { ...asked, domain_hint: 'alder.example' }],
    ['/login', { q: 'alder institute' }],
    ['/api/search', { q: ALDER }],
    ['/api/embed', { entityID: SP, saved: ALDER }],
    ['/DiscoFeed', { entityID: APP }],
    ['/entities/', { entityID: BROKER }],
    [`/entities/${encodeURIComponent(ALDER)}`, { entityID: APP }],
  ])('hears of no provider from %s with %o', async (path, params) => {
    const response = await get(path, params)
    expect(where(response)).toBeNull()
    expect(await response.text()).not.toContain('Alder Institute')
  })

  it('neither shows nor drops a remembered provider', async () => {
    const first = cookieOf(await post(url('/oidc', ASKED), { idp: ALDER, remember: 'on' }))
    const plain = await (await get('/ds', asked)).text()
    expect(await (await get('/ds', asked, { cookie: first })).text()).toBe(plain)
    const second = await post(url('/ds', asked), { idp: CEDAR, remember: 'on' }, { cookie: first })
    const page = await get('/oidc', ASKED, { cookie: cookieOf(second) })
    expect(await page.text()).toContain('name="forget"')
  })

  it('inherits nothing from the defaults that would change its kind', async () => {
    const services = { '*': { ...application, answerWith: 'alias' }, [SP]: {} }
    const other = await appOf([], { ...SETTINGS, services })
    for (const entityID of [SP, 'https://unknown.example']) {
      const found = await other.request(url('/api/search', { entityID }))
      expect(ids(await found.json())).toEqual([CEDAR, DAMSON])
    }
    expect((await other.request(url('/oidc', ASKED))).status).toBe(400)
  })
})

describe('a service that is answered with an alias', () => {
  const asked = { entityID: BROKER, return: `${BROKER}/auth`, returnIDParam: 'kc_idp_hint' }

  it('gets the alias from /ds, also for a member', async () => {
    const { results } = await json('/api/search', asked)
    expect(ids({ results })).toEqual([ALDER, ALDER, CEDAR])
    const answers = []
    for (const { row, entityID } of results)
      answers.push(answerOf(await post(url('/ds', asked), { idp: row ?? entityID }))[0][1])
    expect(answers).toEqual(['alder', 'alder', 'cedar'])
  })

  it('gets the alias from the elements, which remember the entityID', async () => {
    const { api, carried, remembered } = await json('/api/embed', {
      entityID: BROKER,
      saved: CEDAR,
    })
    expect(remembered).toMatchObject([{ entityID: 'cedar', row: CEDAR }])
    const found = await app.request(`${api}&${new URLSearchParams(carried)}`)
    expect(ids(await found.json())).toEqual(['alder', 'alder', 'cedar'])
    const { location } = await json('/api/embed', { ...asked, idphint: ALDER })
    expect(location).toBe(`${BROKER}/auth?kc_idp_hint=alder`)
  })

  it('is offered no provider where we write a SAML request', async () => {
    expect(ids(await json('/api/search', { sp: BROKER }))).toEqual([CEDAR])
  })
})

describe('what the operator is told', () => {
  const setupOf = async (given) => ({
    catalog: Catalog.of(await snapshotOf([], given)),
    settings: parseSettings(given),
    now: 0,
  })
  async function told(given) {
    const { catalog, settings } = await setupOf(given)
    const machine = { isFolder: () => true, env: {}, hasKey: () => false }
    const { warnings, advice } = diagnose(settings, { entries: [], catalog }, machine)
    return [...warnings, ...advice].map(({ message }) => message)
  }

  it('has nothing to say of a sound set-up with only OpenID', async () => {
    expect(await told({ idps: providers, services: { [APP]: application } })).toEqual([])
  })

  it.each([
    ['is offered no OpenID provider', { [APP]: application }],
    ['no IdP on offer to it has an alias', { [BROKER]: { answerWith: 'alias' } }],
    ['redirectUris in [services."*"] has no effect', { '*': application }],
    ['has it too', { [APP]: application, [SP]: application }],
  ])('warns: %s', async (text, services) => {
    const idps = { [DAMSON]: SETTINGS.idps[DAMSON] }
    expect(await told({ idps, services })).toContainEqual(expect.stringContaining(text))
  })

  it('counts both kinds in /health and in stats', async () => {
    const { catalog, settings } = await setupOf(SETTINGS)
    expect((await json('/health')).idps).toBe(4)
    expect(offeredIn(catalog, settings)).toEqual([ALDER, BIRCH, CEDAR, DAMSON])
  })

  it.each([
    [ALDER, undefined, { reason: 'offered', routes: ['oidc'] }],
    [ALDER, APP, { reason: 'offered', routes: ['login', 'oidc'] }],
    [ALDER, BROKER, { reason: 'offered', routes: ['ds'] }],
    [ALDER, SP, { reason: 'other-protocol', routes: [] }],
    [CEDAR, APP, { reason: 'other-protocol', routes: [] }],
    [BIRCH, BROKER, { reason: 'no-alias', routes: [] }],
  ])('explains %s at %s', async (entityID, service, verdict) => {
    expect(explain(await setupOf(SETTINGS), { entityID }, service)).toMatchObject(verdict)
  })
})
