// Addresses that differ from a verified one in one part only. None of them is ever contacted.
import { describe, expect, test } from 'vitest'
import { visitor, withQuery } from '../support/client.mjs'
import { appOf } from '../support/inside.mjs'
import { aggregate, idOf, idpXml, spOf, spXml } from '../support/metadata.mjs'
import { authnRequest, redirectQuery } from '../support/saml.mjs'

const SIMPLESAMLPHP = '/module.php/saml/sp/discoResponse'
const federation = aggregate([
  ...['a', 'b'].map((slug) => idpXml(slug, { bindings: ['redirect', 'shibboleth'] })),
  spXml('plain', { bindings: ['post', 'saml1Post'] }),
  spXml('library', {
    responses: [{ path: '/back' }, { path: '/app/back' }, { path: `${SIMPLESAMLPHP}/default-sp` }],
  }),
])
const app = await appOf([federation], { trustOrigins: ['https://trusted.example'] })

const outcome = async (path) => {
  const { status, code, location } = await visitor(app).get(path)
  return location ?? (status === 200 ? 'page' : code)
}
const ds = (slug, address, more) =>
  outcome(withQuery('/ds', { entityID: spOf(slug), return: address, ...more }))
const wayf = (shire, target = '') =>
  outcome(withQuery('/wayf', { providerId: spOf('plain'), shire, target }))
const sso = (slug, attributes) =>
  outcome(`/sso?${redirectQuery(authnRequest({ issuer: spOf(slug), attributes }))}`)
const login = (target) => outcome(withQuery('/login', { sp: spOf('plain'), target }))

const originsLike = (host) => [
  `https://${host}.other.example`,
  `https://${host}s`,
  `https://${host.slice(0, -1)}`,
  `https://sub.${host}`,
  `https://not${host}`,
  `https://${host}:8443`,
  `http://${host}`,
]

describe('a trusted origin', () => {
  test('is good for any path and any service', async () => {
    expect(await ds('unknown', 'https://trusted.example/any?x=1')).toBe('page')
    expect(await ds('library', 'https://trusted.example/')).toBe('page')
  })

  test.each(originsLike('trusted.example'))('is not %s', async (origin) => {
    expect(await ds('unknown', `${origin}/`)).toBe('unknown-service')
    expect(await ds('library', `${origin}/`)).toBe('bad-return')
  })

  test.each([
    'https://user@trusted.example/',
    'https://trusted.example\\.other.example/',
    'https://trusted.example/a b',
    'https://trusted.example/?a=\r\nb',
    'https:trusted.example/',
    'blob:https://trusted.example/a',
  ])('does not excuse %j, which parsers read in different ways', async (address) => {
    expect(await ds('library', address)).toBe('bad-return')
  })
})

describe('return', () => {
  test("may be anywhere on a consumer's origin if there is no DiscoveryResponse", async () => {
    expect(await ds('plain', 'https://plain.example/any')).toBe('page')
  })

  test.each([...originsLike('plain.example'), 'https://library.example'])(
    'may not be on %s, and neither may target',
    async (origin) => {
      expect(await ds('plain', `${origin}/any`)).toBe('bad-return')
      expect(await login(`${origin}/any`)).toBe('bad-target')
    },
  )

  test.each(['/back', '/back?state=1', SIMPLESAMLPHP])('may be the published %s', async (path) => {
    expect(await ds('library', `https://library.example${path}`)).toBe('page')
  })

  test.each([
    ...['/', '/app', '/back/more', '/backup', '/BACK', '/back/../else', '/acs/post'].map(
      (path) => `https://library.example${path}`,
    ),
    ...originsLike('library.example').map((origin) => `${origin}/back`),
  ])('may not be %s if a DiscoveryResponse is published', async (address) => {
    expect(await ds('library', address)).toBe('bad-return')
  })

  test('is verified for a passive request too', async () => {
    const passive = { isPassive: 'true' }
    const back = 'https://library.example/back'
    expect(await ds('library', back, passive)).toBe(back)
    expect(await ds('library', 'https://other.example/', passive)).toBe('bad-return')
  })

  test('may not bring an answer of its own', async () => {
    const back = 'https://library.example/back'
    expect(await ds('library', `${back}?entityID=x`)).toBe('bad-return')
    expect(await ds('library', `${back}?home=x`, { returnIDParam: 'home' })).toBe('bad-return')
  })

  test('gets one parameter before its fragment, whatever returnIDParam holds', async () => {
    const path = withQuery('/ds', {
      entityID: spOf('library'),
      return: 'https://library.example/back#top',
      returnIDParam: 'x=1&y',
    })
    const url = new URL((await visitor(app).choose(path, idOf('a'))).location)
    expect([[...url.searchParams], url.hash]).toEqual([[['x=1&y', idOf('a')]], '#top'])
  })
})

describe('a consumer', () => {
  const consumer = 'https://plain.example/acs/post'

  test('is taken as it is published', async () => {
    expect(await wayf(consumer)).toBe('page')
    expect(await sso('plain', { AssertionConsumerServiceURL: consumer })).toBe('page')
  })

  test.each([
    `${consumer}/more`,
    `${consumer}?next=1`,
    'https://plain.example/acs',
    'http://plain.example/acs/post',
    'https://library.example/acs/post',
  ])('is not %s', async (address) => {
    expect(await wayf(address)).toBe('bad-shire')
    expect(await sso('plain', { AssertionConsumerServiceURL: address })).toBe('bad-consumer')
  })

  test('is verified even if it is empty', async () => {
    expect(await sso('plain', { AssertionConsumerServiceURL: '' })).toBe('bad-consumer')
  })

  test('cannot be left out by a service that nobody knows', async () => {
    expect(await sso('unknown')).toBe('unknown-service')
    expect(await outcome(withQuery('/login', { sp: spOf('unknown') }))).toBe('unknown-service')
  })
})

describe('target', () => {
  const shire = 'https://plain.example/acs/saml1Post'

  test.each(['/path', 'ss:mem:1f', 'cookie:1', 'https://plain.example/any'])(
    'may be %s',
    async (target) => {
      expect([await login(target), await wayf(shire, target)]).toEqual(['page', 'page'])
    },
  )

  test.each([
    '//other.example',
    '/\\other.example',
    '\\/other.example',
    '/\t/other.example',
    ' //other.example',
    'HTTPS://other.example',
    'https:other.example',
    'javascript:void(0)',
    'ssh://other.example',
  ])('may not be %j', async (target) => {
    expect([await login(target), await wayf(shire, target)]).toEqual(['bad-target', 'bad-target'])
  })
})

test('a refusal does not repeat a sentence from the request', async () => {
  const entityID = 'Please telephone this number'
  const reply = await visitor(app).get(withQuery('/ds', { entityID }))
  expect(reply.code).toBe('unknown-service')
  expect(reply.text).not.toContain(entityID)
})

test.each([
  [{ origin: 'http://localhost' }, true],
  [{ 'sec-fetch-site': 'same-origin' }, true],
  [{ 'sec-fetch-site': 'cross-site' }, false],
  [{ origin: 'http://localhost:8080' }, false],
  [{ origin: 'http://localhost.other.example' }, false],
  [{ origin: 'null' }, false],
])('a form sent with %j may choose and forget: %s', async (headers, allowed) => {
  for (const path of ['/login', '/forget']) {
    const reply = await visitor(app, headers).choose(path, idOf('a'))
    expect([reply.status !== 403, reply.headers.has('set-cookie')]).toEqual([allowed, allowed])
  }
})
