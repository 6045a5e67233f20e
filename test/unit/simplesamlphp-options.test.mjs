// SimpleSAMLphp's options.
import { X509Certificate } from 'node:crypto'
import { describe, expect, test } from 'vitest'
import { appOf, codesOf, read } from '../support/inside.mjs'
import { BINDING, CATEGORY, HIDE, phpFile, SVG } from '../support/metadata.mjs'
import { algorithmUri, makeKey } from '../support/signing.mjs'

const SSO = 'https://a.example/sso'
const inspect = (options, more) =>
  read(phpFile({ 'https://a.example/idp': { SingleSignOnService: SSO, ...options } }), {
    inspect: true,
    ...more,
  })
const idpOf = async (options, more) => (await inspect(options, more)).idps[0]
const { cert, certData } = makeKey()
const { fingerprint } = new X509Certificate(cert)

describe('what the picker shows', () => {
  test('names are preferred in the documented order', async () => {
    const organisation = { OrganizationName: 'Org', OrganizationURL: 'https://a.example/' }
    const display = { ...organisation, OrganizationDisplayName: { de: 'Anzeige' } }
    const named = { ...display, name: { en: 'Name', fr: 'Nom' } }
    expect((await idpOf({ ...named, UIInfo: { DisplayName: { en: 'UI' } } })).names).toEqual({
      en: 'UI',
      fr: 'Nom',
    })
    expect((await idpOf(display)).names).toEqual({ de: 'Anzeige' })
    expect((await idpOf(organisation)).names).toEqual({ en: 'Org' })
    expect((await idpOf({ name: ' A\u00a0 B\u00adC\n' })).names).toEqual({ en: 'A BC' })
  })

  test('OrganizationURL is the link for more information, unless UIInfo has one', async () => {
    const OrganizationURL = { en: 'https://a.example/', de: 'https://a.example/de' }
    const linkOf = async (more) => {
      const options = { OrganizationName: 'Org', OrganizationURL, ...more }
      const app = await appOf([phpFile({ 'urn:a': options })])
      const { results } = await (await app.request('/api/search?q=org&lang=de')).json()
      return results[0].informationUrl
    }
    expect(await linkOf()).toBe(OrganizationURL.de)
    const UIInfo = { InformationURL: { en: 'https://a.example/login' } }
    expect(await linkOf({ UIInfo })).toBe('https://a.example/login')
  })

  test('an IdP is hidden by its option or by the REFEDS category', async () => {
    expect((await idpOf({ 'hide.from.discovery': true })).hidden).toBe(true)
    expect((await idpOf({ EntityAttributes: { [CATEGORY]: [HIDE] } })).hidden).toBe(true)
    expect((await idpOf({ 'hide.from.discovery': false })).hidden).toBeUndefined()
  })

  test('a relative icon needs a base URL or a folder', async () => {
    const icon = 'resources/a.svg'
    expect(codesOf(await inspect({ icon }))).toEqual(['relative-icon'])
    const based = await idpOf({ icon }, { baseUrl: 'https://old.example/simplesaml' })
    expect(based.logos[0].url).toBe('https://old.example/simplesaml/resources/a.svg')
    const { images } = await inspect({ icon }, { readIcon: () => Buffer.from(SVG) })
    expect([...images.values()].map(({ type }) => type)).toEqual(['image/svg+xml'])
    expect(codesOf(await inspect({ icon: 'javascript:1' }))).toEqual(['bad-logo'])
  })

  test("metarefresh's and discopower's options are read", async () => {
    const options = {
      UIInfo: { Description: { en: 'First' }, Keywords: { en: ['a+b', 'c'] } },
      description: 'Second',
      DiscoHints: {
        IPHint: ['192.0.2.1'],
        DomainHint: ['a.example'],
        GeolocationHint: ['geo:-33.9,-70.6'],
      },
      'hint.cidr': '2001:db8::/32',
      scope: ['s.example'],
      tags: ['t'],
      'discopower.weight': 200,
      RegistrationInfo: { registrationAuthority: 'urn:ra' },
      expire: 2_000_000_000,
    }
    expect(await idpOf(options)).toMatchObject({
      descriptions: { en: 'First' },
      keywords: { en: ['a b', 'c'] },
      ipHints: ['192.0.2.1/32', '2001:db8::/32'],
      domainHints: ['a.example'],
      locations: [[-33.9, -70.6]],
      scopes: ['s.example'],
      traits: { tag: ['t'], registrationAuthority: ['urn:ra'] },
      weight: 200,
      expires: 2_000_000_000_000,
    })
  })
})

describe('endpoints', () => {
  test.each([[SSO], [[SSO]], [[{ Location: SSO }]]])(
    '%j means HTTP-Redirect',
    async (SingleSignOnService) => {
      expect((await idpOf({ SingleSignOnService })).singleSignOn).toEqual([
        { binding: BINDING.redirect, location: SSO },
      ])
    },
  )

  test("the file's name or metadata-set tells Shibboleth 1.3", async () => {
    for (const idp of [
      await idpOf({}, { name: 'dir/shib13-idp-remote.php' }),
      await idpOf({ 'metadata-set': 'shib13-idp-remote' }),
    ]) {
      expect(idp.singleSignOn[0].binding).toBe(BINDING.shibboleth)
    }
  })
})

describe('check', () => {
  test('sound options give no warning, and the fingerprint is reported', async () => {
    const reading = await inspect({
      certData,
      certFingerprint: ['00'.repeat(20), fingerprint.toLowerCase().replaceAll(':', '')],
      SingleLogoutService: [{ Location: SSO }],
      'redirect.validate': true,
      'assertion.encryption': true,
      sharedkey: '0123456789abcdef',
      'encryption.blacklisted-algorithms': ['http://www.w3.org/2001/04/xmlenc#rsa-1_5'],
      authproc: { 10: { class: 'core:PHP' } },
    })
    expect(reading.problems).toEqual([])
    expect([...reading.certificates.values()]).toMatchObject([[{ sha1: fingerprint }]])
    expect(JSON.stringify(reading)).not.toContain('0123456789abcdef')
  })

  test.each([
    [{ certData: 'AAAA' }, 'bad-certificate'],
    [{ certData, certFingerprint: '11'.repeat(20) }, 'fingerprint-mismatch'],
    [{ certFingerprint: 'abc' }, 'bad-fingerprint'],
    [{ certificate: 'gone.pem' }, 'missing-file'],
    [{ caFile: 'gone.pem' }, 'missing-file'],
    [{ 'validate.logout': true }, 'needs-certificate'],
    [{ 'sign.logout': 'yes' }, 'bad-option'],
    [{ base64attributes: [] }, 'bad-option'],
    [{ authproc: 'x' }, 'bad-option'],
    [{ SingleLogoutServiceResponse: 'ftp://a' }, 'bad-endpoint'],
    [{ sharedkey: 'short' }, 'bad-sharedkey'],
    [{ 'encryption.blacklisted-algorithms': [] }, 'weak-encryption'],
    [{ 'signature.algorithm': algorithmUri('sha1') }, 'sha1'],
    [{ 'signature.algorithm': 'urn:md5' }, 'bad-algorithm'],
    [{ OrganizationName: 'A' }, 'incomplete-organization'],
    [{ OrganizationURL: 'https://a.example' }, 'incomplete-organization'],
    [{ expire: 1 }, 'expired'],
  ])('%j is a warning, and the IdP stays', async (options, code) => {
    const reading = await inspect(options, { readCertificate: () => undefined })
    expect([codesOf(reading), reading.idps.length]).toEqual([[code], 1])
  })

  test('an expired certificate is a warning, also when it is in a file', async () => {
    const more = { now: Date.parse('2200-01-01'), readCertificate: () => Buffer.from(cert) }
    expect(codesOf(await inspect({ certificate: 'a.pem' }, more))).toEqual(['certificate-expired'])
  })
})
