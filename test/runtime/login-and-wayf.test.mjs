import { describe, expect, test } from 'vitest'
import { samlIn, visitor, withQuery } from '../support/client.mjs'
import { BINDING, idOf, spOf } from '../support/metadata.mjs'
import { HAS } from '../support/needs.mjs'
import { redirectIsSigned, schemaErrors } from '../support/saml.mjs'
import { xmlsecVerifies } from '../support/signing.mjs'
import { expectRefusal, KEYS, RUNTIMES } from './common.mjs'

const paramsOf = ({ location }) => Object.fromEntries(new URL(location).searchParams)

describe.each(RUNTIMES)('/login on %s', (_, url) => {
  const login = (slug, params = {}) => visitor(url).choose(withQuery('/login', params), idOf(slug))

  test('a choice lands on the HTTP-Redirect endpoint with a request from the service', async () => {
    const reply = await login('alpha', { target: 'https://library.example/article?id=1&x=é' })
    expect(reply.status).toBe(303)
    expect(reply.location).toMatch(/^https:\/\/alpha\.example\/redirect\?SAMLRequest=/)
    expect(paramsOf(reply).RelayState).toBe('https://library.example/article?id=1&x=é')
    expect(paramsOf(reply).Signature).toBeUndefined()
    const xml = samlIn(reply.location)
    expect(xml).toContain('Destination="https://alpha.example/redirect"')
    expect(xml).toContain('AssertionConsumerServiceURL="https://library.example/acs/post"')
    expect(xml).toContain(`<saml:Issuer>${spOf('library')}</saml:Issuer>`)
    expect(Math.abs(Date.parse(/IssueInstant="([^"]+)/.exec(xml)[1]) - Date.now())).toBeLessThan(
      600_000,
    )
    expect(/ ID="[^"]+/.exec(samlIn((await login('alpha')).location))[0]).not.toBe(
      / ID="[^"]+/.exec(xml)[0],
    )
  })

  test("an endpoint's own query is kept", async () => {
    expect((await login('delta')).location).toMatch(/\/redirect\?tenant=a%20b&SAMLRequest=/)
  })

  test('an IdP with only HTTP-POST gets a form', async () => {
    const page = await login('postonly', { target: '/a"b' })
    expect(page.action).toBe('https://postonly.example/post')
    expect(page.fields.RelayState).toBe('/a"b')
    expect(atob(page.fields.SAMLRequest)).toContain('Destination="https://postonly.example/post"')
  })

  test('a target past 80 bytes is sent whole, and a token or a path as it is', async () => {
    for (const target of [
      `https://library.example/${'x'.repeat(900)}`,
      'ss:mem:abc',
      '/a/b',
      'state-1',
    ]) {
      expect(paramsOf(await login('alpha', { target })).RelayState).toBe(target)
    }
  })

  test.each([
    'https://evil.example/',
    '//evil.example',
    '/\\evil.example',
    ' https://evil.example',
    'javascript:1',
  ])('the target %j is refused', async (target) =>
    expectRefusal(await login('alpha', { target }), 'bad-target'),
  )

  test('a service that nobody named is refused', async () => {
    expectRefusal(await login('alpha', { sp: spOf('nobody') }), 'unknown-service')
  })

  test("the service's wishes and the IdP's SPNameQualifier are in the request", async () => {
    const xml = samlIn((await login('beta', { sp: spOf('plain') })).location)
    expect(xml).toContain('ForceAuthn="true"')
    expect(xml).toMatch(
      /NameIDPolicy [^>]*Format="[^"]+:persistent" SPNameQualifier="urn:example:affiliation"/,
    )
    expect(xml).toContain('<saml:AuthnContextClassRef>https://refeds.org/profile/mfa<')
  })

  test.skipIf(!HAS.schemas)('requests are valid by the OASIS schema', async () => {
    expect(schemaErrors(samlIn((await login('beta', { sp: spOf('plain') })).location))).toBe('')
    expect(schemaErrors(atob((await login('strictpost')).fields.SAMLRequest))).toBe('')
    expect(schemaErrors('<AuthnRequest xmlns="urn:oasis:names:tc:SAML:2.0:protocol"/>')).toContain(
      'ID',
    )
  })

  test("requests are signed as the IdP's options ask", async () => {
    const target = "/it's (odd)*!"
    expect(redirectIsSigned((await login('strict', { target })).location, KEYS.pickerKey)).toBe(
      true,
    )
    expect(redirectIsSigned((await login('sha512')).location, KEYS.pickerKey, 'sha512')).toBe(true)
    expect(paramsOf(await login('unsigning')).Signature).toBeUndefined()
  })

  test.skipIf(!HAS.xmlsec)('xmlsec1 verifies a signed HTTP-POST request', async () => {
    const xml = atob((await login('strictpost')).fields.SAMLRequest)
    expect(xmlsecVerifies(xml, KEYS.pickerKey)).toBe(true)
    expect(xmlsecVerifies(xml, KEYS.serviceKey)).toBe(false)
    expect(xml).toContain(KEYS.pickerKey.certData)
  })

  test('with no key, nothing unsigned is sent where a signature is needed', async () => {
    const refused = await login('strict', { sp: spOf('plain') })
    expectRefusal(refused, 'signing-key-missing')
    expect(refused.text).toContain('Choose another organisation')
    expect(refused.headers.getSetCookie()).toEqual([])
    expectRefusal(await login('alpha', { sp: spOf('signing') }), 'signing-key-missing')
    // The IdP's sign.authnrequest overrides the service's.
    expect((await login('unsigning', { sp: spOf('signing') })).status).toBe(303)
  })

  test('an IdP that speaks only Shibboleth 1.3 gets that request', async () => {
    const reply = await login('legacy', { target: '/x' })
    expect(reply.location).toMatch(/^https:\/\/legacy\.example\/sso\?/)
    expect(paramsOf(reply)).toEqual({
      providerId: spOf('library'),
      shire: 'https://library.example/acs/saml1Post',
      target: '/x',
      time: expect.stringMatching(/^\d{10}$/),
    })
    expect(paramsOf(await login('artifact')).shire).toBe(
      'https://library.example/acs/saml1Artifact',
    )
    expectRefusal(await login('legacy', { sp: spOf('plain') }), 'idp-not-offered')
  })
})

describe.each(RUNTIMES)('/wayf on %s', (_, url) => {
  const request = {
    shire: 'https://library.example/acs/saml1Post',
    time: '1700000000',
    target: 'ss:mem:1',
    providerId: spOf('library'),
  }

  test.each(['/wayf', '/'])(
    `%s passes the request on to the ${BINDING.shibboleth} endpoint`,
    async (path) => {
      const reply = await visitor(url).choose(
        withQuery(path, { ...request, lang: 'de' }),
        idOf('alpha'),
      )
      expect(reply.location).toMatch(/^https:\/\/alpha\.example\/shibboleth\?/)
      expect(paramsOf(reply)).toEqual(request)
    },
  )

  test('only IdPs that speak it are on offer', async () => {
    const page = await visitor(url).get(withQuery('/wayf', request))
    expect(page.listed).toEqual(['alpha', 'artifact', 'legacy'].map(idOf))
  })

  test('shire and target are held against the metadata', async () => {
    const get = (more) => visitor(url).get(withQuery('/wayf', { ...request, ...more }))
    expectRefusal(await get({ shire: 'https://library.example/other' }), 'bad-shire')
    expectRefusal(await get({ target: 'https://evil.example/' }), 'bad-target')
    expectRefusal(await get({ shire: '' }), 'no-shire')
  })
})
