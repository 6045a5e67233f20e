// What we sign, what we take for a service's own request, and what we write into XML.
import { createPrivateKey, sign } from 'node:crypto'
import { describe, expect, test } from 'vitest'
import { samlIn, visitor, withQuery } from '../support/client.mjs'
import { appOf } from '../support/inside.mjs'
import { aggregate, idOf, idpXml, spOf, spXml } from '../support/metadata.mjs'
import { HAS } from '../support/needs.mjs'
import { authnRequest, redirectIsSigned, redirectQuery } from '../support/saml.mjs'
import {
  algorithmUri,
  makeKey,
  signatureTemplate,
  signXml,
  xmlsecVerifies,
} from '../support/signing.mjs'

const US = 'https://picker.example'
const MARKUP = '?a="1"&b=<c>'
const ESCAPED = '?a=&quot;1&quot;&amp;b=&lt;c>'
const key = makeKey()
const sp = spOf('library')

const federation = aggregate([
  idpXml('easy'),
  idpXml('strict', { wantsSigned: true }),
  idpXml('posted', { bindings: ['post'] }),
  idpXml('marked', { query: MARKUP }),
  spXml('library', { certData: key.certData }),
  spXml('keyless', { certData: key.certData }),
  spXml('uncertified'),
])
const signer = { key: createPrivateKey(key.key) }
const keys = new Map([sp, spOf('uncertified')].map((entityID) => [entityID, signer]))
const siteOf = async (services = {}) =>
  visitor(await appOf([federation], { publicUrl: US, services }, { keys }))
const person = await siteOf()

const requestTo = (Destination, more) =>
  authnRequest({ attributes: Destination ? { Destination } : {}, ...more })
const forward = (query, slug) => person.choose(`/sso?${query}`, idOf(slug))
const login = (site, slug, params) =>
  site.choose(withQuery('/login', { sp, ...params }), idOf(slug))
const postedXml = ({ fields }, name = 'SAMLRequest') =>
  Buffer.from(fields[name], 'base64').toString()

async function expectNotSigned(query) {
  expect((await forward(query, 'strict')).code).toBe('unverified-request')
  const { location } = await forward(query, 'easy')
  expect([...new URL(location).searchParams.keys()]).toEqual(['SAMLRequest'])
}

describe('/sso', () => {
  const sound = redirectQuery(requestTo(`${US}/sso`), 'state', key)

  test.each(['strict', 'easy'])(
    "signs the service's own request anew for the %s IdP",
    async (slug) => {
      const { location } = await forward(sound, slug)
      expect(redirectIsSigned(location, key)).toBe(true)
      expect(new URL(location).searchParams.get('RelayState')).toBe('state')
      expect(samlIn(location)).toContain(`Destination="https://${slug}.example/redirect"`)
    },
  )

  test.each([
    'https://other.example/sso',
    'https://picker.example.other.example/sso',
    'https://sub.picker.example/sso',
    'https://picker.example:8443/sso',
    `${US}/sso/more`,
    `${US}/idp/sso`,
    undefined,
  ])('signs no request whose Destination is %s', (destination) =>
    expectNotSigned(redirectQuery(requestTo(destination), undefined, key)),
  )

  test('takes its own host from publicUrl, whatever host the request was sent to', async () => {
    const elsewhere = 'https://other.example/sso'
    const query = redirectQuery(requestTo(elsewhere), undefined, key)
    const reply = await person.choose(`${elsewhere}?${query}`, idOf('strict'))
    expect(reply.code).toBe('unverified-request')
  })

  test('signs no request that came unsigned', () =>
    expectNotSigned(redirectQuery(requestTo(`${US}/sso`))))

  test('signs no request of a service whose metadata has no certificate', () => {
    const xml = requestTo(`${US}/sso`, { issuer: spOf('uncertified') })
    return expectNotSigned(redirectQuery(xml, undefined, key))
  })

  const another = redirectQuery(requestTo(`${US}/sso`).replace('_own', '_another'))
  test.each([
    ['a changed RelayState', sound.replace('RelayState=state', 'RelayState=other')],
    ['a changed request', sound.replace(/^[^&]*/, another)],
    ['a second request in front', `${another}&${sound}`],
    ['an unknown algorithm', sound.replace('rsa-sha256', 'rsa-md5')],
  ])('refuses a signed query with %s', async (_, query) => {
    expect((await forward(query, 'easy')).code).toBe('bad-signature')
  })

  test('refuses a signature of another kind than SigAlg names', async () => {
    const query = `${another}&SigAlg=${encodeURIComponent(algorithmUri('sha256', 'ecdsa'))}`
    const signature = sign('sha256', Buffer.from(query), key.key).toString('base64')
    const reply = await forward(`${query}&Signature=${encodeURIComponent(signature)}`, 'easy')
    expect(reply.code).toBe('bad-signature')
  })

  test('passes on no RelayState that was added outside the signed query', async () => {
    const signedQuery = redirectQuery(requestTo(`${US}/sso`), undefined, key)
    const { location } = await forward(
      new URLSearchParams({ RelayState: 'x', signedQuery }),
      'easy',
    )
    expect(redirectIsSigned(location, key)).toBe(true)
    expect(location).not.toContain('RelayState')
  })

  const issuer = `<Issuer xmlns="urn:oasis:names:tc:SAML:2.0:assertion">${spOf('keyless')}</Issuer>`
  test.each([
    ['two Issuers', authnRequest({ inside: issuer })],
    ['no ID', authnRequest().replace(' ID="_own"', '')],
    ['another root', authnRequest().replaceAll('AuthnRequest', 'LogoutRequest')],
  ])('refuses a message with %s', async (_, xml) => {
    expect((await forward(redirectQuery(xml), 'easy')).code).toBe('bad-saml-request')
  })

  test.skipIf(!HAS.xmlsec)('replaces a sound XML signature, and refuses a broken one', async () => {
    const inside = signatureTemplate({ uri: '#_own' })
    const xml = signXml(requestTo(`${US}/sso`, { inside }), key)
    const sent = postedXml(await forward(redirectQuery(xml), 'posted'))
    expect(sent.match(/<ds:SignatureValue/g)).toHaveLength(1)
    expect(sent).toContain('</Issuer><ds:Signature')
    expect(xmlsecVerifies(sent, key)).toBe(true)
    const edited = xml.replace('Version=', 'ForceAuthn="true" Version=')
    expect((await forward(redirectQuery(edited), 'posted')).code).toBe('bad-signature')
  })
})

describe('/login', () => {
  test('signs the request and its RelayState for an IdP that wants it', async () => {
    const { location } = await login(person, 'strict', { target: "/it's (here)" })
    expect(redirectIsSigned(new URL(location).href, key)).toBe(true)
  })

  test("never signs with another service's key, nor leaves a wanted signature out", async () => {
    const reply = await login(person, 'strict', { sp: spOf('keyless') })
    expect([reply.code, reply.location]).toEqual(['signing-key-missing', null])
  })

  test('signs as the settings say', async () => {
    const signatureAlgorithm = algorithmUri('sha512')
    const site = await siteOf({ [sp]: { signRequests: true, signatureAlgorithm } })
    expect(redirectIsSigned((await login(site, 'easy')).location, key, 'sha512')).toBe(true)
  })

  test('gives each request an ID of its own, of at least 128 bits', async () => {
    const id = async () => / ID="([^"]*)"/.exec(samlIn((await login(person, 'easy')).location))[1]
    const first = await id()
    expect(first).toMatch(/^_[0-9a-f]{32,}$/)
    expect(await id()).not.toBe(first)
  })
})

describe('text stays text in XML', () => {
  test("when it is an IdP's endpoint", async () => {
    const replies = [
      await login(person, 'marked'),
      await forward(redirectQuery(authnRequest()), 'marked'),
    ]
    for (const { location } of replies) {
      expect(samlIn(location)).toContain(` Destination="https://marked.example/redirect${ESCAPED}"`)
    }
  })

  test('when it is a setting', async () => {
    const site = await siteOf({ [sp]: { nameIdFormat: `urn:x${MARKUP}`, authnContext: ['<a/>&'] } })
    const xml = samlIn((await login(site, 'easy')).location)
    expect(xml).toContain(` Format="urn:x${ESCAPED}"`)
    expect(xml).toContain('>&lt;a/&gt;&amp;</saml:AuthnContextClassRef>')
  })

  test('when it is the ID of a passive request', async () => {
    const id = `_${ESCAPED}&#x9;&#xA;&#xD;`
    const xml = authnRequest({ attributes: { IsPassive: 'true' } }).replace('_own', id)
    const reply = await (await siteOf()).get(`/sso?${redirectQuery(xml)}`)
    expect(postedXml(reply, 'SAMLResponse')).toContain(` InResponseTo="${id}"`)
  })
})
