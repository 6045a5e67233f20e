// What goes into a request to an IdP, when it is signed, and when a hint cannot be followed.
import { describe, expect, test } from 'vitest'
import { Catalog } from '../../src/catalog/catalog.ts'
import { snapshotFile } from '../../src/catalog/snapshot/snapshot.ts'
import { createPicker } from '../../src/index.ts'
import { samlIn, visitor, withQuery } from '../support/client.mjs'
import { snapshotOf, warningsAbout } from '../support/inside.mjs'
import { aggregate, idOf, phpFile, spOf, spXml } from '../support/metadata.mjs'
import { HAS } from '../support/needs.mjs'
import { authnRequest, redirectIsSigned, redirectQuery, schemaErrors } from '../support/saml.mjs'
import { algorithmUri, makeKey } from '../support/signing.mjs'

const key = makeKey()
const SP = spOf('library')
const sourcesOf = ({ idp, service, xml }) => [
  phpFile({
    [idOf('a')]: { name: 'Alder College', SingleSignOnService: 'https://a.example/sso', ...idp },
    [idOf('b')]: { name: 'Birch College', SingleSignOnService: 'https://b.example/sso' },
  }),
  xml ?? {
    name: 'saml20-sp-remote.php',
    content: phpFile({
      [SP]: {
        AssertionConsumerService: 'https://library.example/acs',
        certData: key.certData,
        ...service,
      },
    }),
  },
]

async function siteOf({ keyed, own, settings, ...metadata } = {}) {
  const snapshot = Buffer.concat(snapshotFile(await snapshotOf(sourcesOf(metadata))))
  const services = { [SP]: { ...(keyed && { keyEnv: 'KEY' }), ...own } }
  const options = {
    snapshot,
    secrets: { KEY: key.key },
    settings: { sp: SP, services, ...settings },
  }
  return visitor(createPicker(options))
}
const signedFor = (Destination) =>
  redirectQuery(authnRequest({ attributes: { Destination } }), undefined, key)
const login = async (options) => (await siteOf(options)).choose('/login', idOf('a'))

describe('a service that promises signed requests', () => {
  const promising = spXml('library', { certData: key.certData }).replace(
    '<SPSSODescriptor',
    '$& AuthnRequestsSigned="true"',
  )
  const PROMISES = [
    { xml: aggregate([promising]) },
    { service: { 'validate.authnrequest': true } },
    { service: { 'redirect.validate': true } },
    { service: { 'validate.authnrequest': true }, idp: { 'redirect.sign': false } },
  ]

  test.each(PROMISES)('is refused without a key, on /login and /sso (%#)', async (options) => {
    const person = await siteOf(options)
    for (const path of ['/login', `/sso?${signedFor('http://localhost/sso')}`]) {
      expect(await person.choose(path, idOf('a'))).toMatchObject({
        code: 'signing-key-missing',
        text: expect.stringContaining('signRequests = false'),
      })
    }
    expect(redirectIsSigned((await login({ ...options, keyed: true })).location, key)).toBe(true)
    expect((await login({ ...options, own: { signRequests: false } })).status).toBe(303)
  })

  test.each([{}, { sp: SP }])('is named at start-up with the settings %j', async (settings) => {
    const catalog = Catalog.of(await snapshotOf(sourcesOf(PROMISES[0])))
    const advice = warningsAbout(catalog, settings, false)
    expect(advice.find(({ code }) => code === 'signing-key-missing').message).toContain(SP)
  })
})

test("sp-remote's redirect.sign and signature.algorithm are about what the IdP signs", async () => {
  const service = { 'redirect.sign': true, 'signature.algorithm': algorithmUri('sha1') }
  expect((await login({ service })).status).toBe(303)
  expect(redirectIsSigned((await login({ service, keyed: true })).location, key, 'sha256')).toBe(
    true,
  )
})

describe("an IdP's options shape the request to it", () => {
  const inside = `<p:NameIDPolicy Format="urn:own"/><p:RequestedAuthnContext><AuthnContextClassRef xmlns="urn:oasis:names:tc:SAML:2.0:assertion">urn:own</AuthnContextClassRef></p:RequestedAuthnContext>`
  const passedOn = `/sso?${redirectQuery(authnRequest({ inside, idpList: [idOf('a'), idOf('b')] }))}`
  const own = { nameIdFormat: 'urn:own', authnContext: ['urn:own'] }

  test.each([
    [{ AuthnContextClassRef: 'urn:mfa' }, /Comparison="exact".*>urn:mfa</, />urn:own</],
    [
      { AuthnContextClassRef: ['urn:x', 'urn:y'], AuthnContextComparison: 'minimum' },
      /Comparison="minimum".*>urn:x<.*>urn:y</,
      />urn:own</,
    ],
    [{ AuthnContextComparison: 'better' }, /Comparison="better".*>urn:own</, /exact/],
    [{ NameIDPolicy: 'urn:mail' }, /AllowCreate="true" Format="urn:mail"/, /Format="urn:own"/],
    [
      { NameIDPolicy: { AllowCreate: false } },
      /AllowCreate="false" Format="[^"]+transient"/,
      /"urn:own"/,
    ],
    [{ NameIDPolicy: false }, /urn:own/, /NameIDPolicy/],
    [{ NameIDPolicy: [] }, /urn:own/, /NameIDPolicy/],
    [{ disable_scoping: true }, /urn:own/, /Scoping/],
  ])('%j', async (idp, has, lacks) => {
    const person = await siteOf({ idp, own })
    for (const path of ['/login', passedOn]) {
      const xml = samlIn((await person.choose(path, idOf('a'))).location)
      expect(xml).toMatch(has)
      expect(xml).not.toMatch(lacks)
      if (HAS.schemas) expect(schemaErrors(xml)).toBe('')
    }
    expect(samlIn((await person.choose(passedOn, idOf('b'))).location)).toMatch(/urn:own.*Scoping/)
  })
})

test("a request that was signed for an IdP is not signed anew under that IdP's Host", async () => {
  const person = await siteOf({ keyed: true, idp: { 'sign.authnrequest': true } })
  const at = (host) =>
    person.choose(`https://${host}/sso?${signedFor(`https://${host}/sso`)}`, idOf('a'))
  expect((await at('b.example')).code).toBe('unverified-request')
  expect(redirectIsSigned((await at('picker.example')).location, key)).toBe(true)
})

test('start-up asks for publicUrl when a key is set', async () => {
  const catalog = Catalog.of(await snapshotOf(sourcesOf({})))
  const codes = (settings) =>
    warningsAbout(catalog, { sp: SP, ...settings }, true).map(({ code }) => code)
  expect([codes({}), codes({ publicUrl: 'https://picker.example' })]).toEqual([
    ['no-public-url'],
    [],
  ])
})

describe('a link that names an IdP which cannot be used here', () => {
  const own = { include: { entityID: [idOf('b')] } }
  const ds = (more) =>
    withQuery('/ds', { entityID: SP, return: 'https://library.example/', ...more })

  test.each(['idphint', 'aarc_idp_hint', 'idpentityid'])(
    'by %s gets the page, which says so',
    async (name) => {
      const person = await siteOf({ own })
      await person.choose(ds(), idOf('b'), { always: 'on' })
      const { status, text, listed, under } = await person.get(ds({ [name]: idOf('a') }))
      expect(status).toBe(200)
      expect([...under('Used before'), ...listed]).toEqual([idOf('b')])
      expect(text).toMatch(/Alder College. is not available for this service/)
      const passive = await person.get(ds({ [name]: idOf('a'), isPassive: true }))
      expect(passive.location).toBe('https://library.example/')
    },
  )

  test('does not get its own words shown', async () => {
    const { status, text } = await (await siteOf({ own })).get(ds({ idphint: 'Call 555 now' }))
    expect([status, text.includes('555')]).toEqual([200, false])
    expect(text).toContain('That organisation cannot be used')
  })
})
