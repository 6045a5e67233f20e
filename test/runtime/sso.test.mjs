import { deflateRawSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { samlIn, visitor } from '../support/client.mjs'
import { idOf, spOf } from '../support/metadata.mjs'
import { HAS } from '../support/needs.mjs'
import { authnRequest, redirectIsSigned, redirectQuery, schemaErrors } from '../support/saml.mjs'
import { signatureTemplate, signXml, xmlsecVerifies } from '../support/signing.mjs'
import { expectRefusal, KEYS, RUNTIMES } from './common.mjs'

describe.each(RUNTIMES)('/sso on %s', (_, url) => {
  const attributes = { Destination: `${url}/sso`, ForceAuthn: 'true' }
  const sso = (options, key) =>
    `/sso?${redirectQuery(authnRequest({ attributes, ...options }), 'a b/c', key)}`
  const get = (path) => visitor(url).get(path)
  const choose = (path, slug) => visitor(url).choose(path, idOf(slug))
  const posted = (xml) =>
    visitor(url).post(
      '/sso',
      { SAMLRequest: Buffer.from(xml).toString('base64'), RelayState: 'r' },
      { 'sec-fetch-site': 'cross-site' },
    )

  test('the request is passed on with its ID and RelayState, and a new Destination', async () => {
    const page = await get(sso({ inside: '<p:NameIDPolicy AllowCreate="1"/>' }))
    expect(page.text).toContain('Library Portal')
    const { location } = await choose(page.action, 'alpha')
    expect(new URL(location).searchParams.get('RelayState')).toBe('a b/c')
    const xml = samlIn(location)
    expect(xml).toContain(
      'Destination="https://alpha.example/redirect" ForceAuthn="true" ID="_own"',
    )
    expect(xml).toContain('<p:NameIDPolicy AllowCreate="1">')
    expect(location).not.toContain('Signature')
  })

  test('it is taken by HTTP-POST from another site, plain or deflated', async () => {
    for (const message of [authnRequest(), deflateRawSync(authnRequest())]) {
      const { location: picker } = await posted(message)
      expect(picker).toMatch(/^\/sso\?SAMLRequest=/)
      const form = await choose((await get(picker)).action, 'postonly')
      expect(atob(form.fields.SAMLRequest)).toContain('ID="_own"')
      expect(form.fields.RelayState).toBe('r')
    }
  })

  test('its IDPList limits the offer, and a list of one skips the picker', async () => {
    const path = sso({ idpList: [idOf('alpha'), idOf('beta')] })
    expect((await get(path)).listed).toEqual([idOf('alpha'), idOf('beta')])
    expectRefusal(await choose(path, 'delta'), 'idp-not-offered')
    expect((await get(sso({ idpList: [idOf('beta')] }))).location).toMatch(
      /^https:\/\/beta\.example/,
    )
  })

  test('a passive request goes to the remembered IdP, or is answered with NoPassive', async () => {
    const person = visitor(url)
    const passive = sso({ attributes: { IsPassive: 'true' } })
    const { action, fields } = await person.get(passive)
    expect([action, fields.RelayState]).toEqual(['https://library.example/acs/post', 'a b/c'])
    expect(atob(fields.SAMLResponse)).toMatch(/InResponseTo="_own".*status:NoPassive/)
    if (HAS.schemas) expect(schemaErrors(atob(fields.SAMLResponse))).toBe('')
    await person.choose(sso(), idOf('beta'))
    expect(samlIn((await person.get(passive)).location)).toContain('IsPassive="true"')
  })

  test('the issuer and the AssertionConsumerServiceURL are held against the metadata', async () => {
    const consumer = (AssertionConsumerServiceURL) => ({
      attributes: { AssertionConsumerServiceURL },
    })
    expect((await get(sso(consumer('https://library.example/acs/post')))).status).toBe(200)
    expectRefusal(await get(sso(consumer('https://evil.example/acs'))), 'bad-consumer')
    expectRefusal(await get(sso({ issuer: spOf('nobody') })), 'unknown-service')
    expectRefusal(await get(sso({ issuer: spOf('closed') })), 'service-expired')
  })

  test("a request that the service signed is signed anew, also after the picker's search form", async () => {
    const page = await get(sso({}, KEYS.serviceKey))
    const results = await get((await visitor(url).post(page.action, { q: 'strict' })).location)
    for (const { action } of [page, results]) {
      const { location } = await choose(action, 'strict')
      expect(redirectIsSigned(location, KEYS.pickerKey)).toBe(true)
      expect(new URL(location).searchParams.get('RelayState')).toBe('a b/c')
    }
  })

  test("nothing is signed that is not verified as the service's own, and meant for us", async () => {
    expectRefusal(await choose(sso(), 'strict'), 'unverified-request')
    const elsewhere = sso(
      { attributes: { Destination: 'https://alpha.example/redirect' } },
      KEYS.serviceKey,
    )
    expectRefusal(await choose(elsewhere, 'strict'), 'unverified-request')
    expect((await choose(elsewhere, 'alpha')).location).not.toContain('Signature')
    expectRefusal(await get(sso({}, KEYS.pickerKey)), 'bad-signature')
    expectRefusal(
      await get(sso({}, KEYS.serviceKey).replace('RelayState=a', 'RelayState=x')),
      'bad-signature',
    )
  })

  test('a second SAMLRequest cannot ride on the signature of the first', async () => {
    const forged = redirectQuery(
      authnRequest({ attributes: { ...attributes, ProviderName: 'forged' } }),
    )
    const signed = sso({}, KEYS.serviceKey)
    for (const path of [
      `${signed}&${forged}`,
      signed.replace('?', `?${forged.replace('SAML', '%53AML')}&`),
    ]) {
      expect(samlIn((await choose(path, 'strict')).location)).not.toContain('forged')
    }
    expectRefusal(await choose(signed.replace('?', `?${forged}&`), 'strict'), 'bad-signature')
  })

  test.skipIf(!HAS.xmlsec)('an XML signature is verified, and replaced by ours', async () => {
    const xml = signXml(
      authnRequest({ attributes, inside: signatureTemplate({ uri: '#_own' }) }),
      KEYS.serviceKey,
    )
    const form = await choose((await posted(xml)).location, 'strictpost')
    const forwarded = atob(form.fields.SAMLRequest)
    expect(xmlsecVerifies(forwarded, KEYS.pickerKey)).toBe(true)
    expect(forwarded.match(/<ds:SignatureValue>/g)).toHaveLength(1)
    const edited = await posted(xml.replace('ForceAuthn="true"', 'ForceAuthn="false"'))
    expectRefusal(await get(edited.location), 'bad-signature')
  })

  test('what is not an AuthnRequest, or inflates past 64 KB, is refused', async () => {
    const of = (xml) => get(`/sso?${redirectQuery(xml)}`)
    expectRefusal(await get('/sso'), 'bad-saml-request')
    expectRefusal(await get('/sso?SAMLRequest=%%%'), 'bad-saml-request')
    expectRefusal(
      await of(authnRequest().replaceAll('AuthnRequest', 'LogoutRequest')),
      'bad-saml-request',
    )
    expectRefusal(await of(`<!DOCTYPE a [<!ENTITY b "c">]>${authnRequest()}`), 'bad-saml-request')
    expectRefusal(await of(authnRequest({ inside: ' '.repeat(5_000_000) })), 'limit-saml-request')
  })
})
