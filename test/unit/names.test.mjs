// The name that a row shows, and what is read from roles, scopes and lists.
import { describe, expect, test } from 'vitest'
import { visitor } from '../support/client.mjs'
import { appOf, read } from '../support/inside.mjs'
import {
  aggregate,
  BINDING,
  CATEGORY,
  HIDE,
  idOf,
  idpXml,
  phpFile,
  spOf,
} from '../support/metadata.mjs'

const SingleSignOnService = 'https://a.example/sso'
async function rowOf(options, { entityID = idOf('a'), headers } = {}) {
  const person = visitor(
    await appOf([phpFile({ [entityID]: { SingleSignOnService, ...options } })]),
    headers,
  )
  const [result] = (await person.get('/api/search')).json().results
  return { ...result, text: (await person.get('/login')).text }
}

test.each([
  [
    'http://www.okta.com/exk1',
    { SingleSignOnService: 'https://acme.okta.com/app/sso' },
    'acme.okta.com',
  ],
  [
    'https://sts.windows.net/1234-abcd/',
    { SingleSignOnService: 'https://login.microsoftonline.com/1234-abcd/saml2' },
    'sts.windows.net/1234-abcd',
  ],
  [
    'https://accounts.google.com/o/saml2?idpid=C01',
    { SingleSignOnService: 'https://accounts.google.com/o/saml2/idp?idpid=C01' },
    'accounts.google.com/o/saml2?idpid=C01',
  ],
  ['https://sts.windows.net/1234-abcd/', { scope: ['acme.example'] }, 'acme.example'],
  ['https://idp.acme.example/idp', {}, 'idp.acme.example'],
])('%s with no name is shown by what tells its tenant', async (entityID, options, name) => {
  expect((await rowOf(options, { entityID })).name).toBe(name)
})

test.each([idOf('a'), 'https://www.a.example/'])(
  "the name %s gives way to the organisation's",
  async (name) => {
    expect((await rowOf({ name, OrganizationName: 'Alder College' })).name).toBe('Alder College')
  },
)

test("a name in another language is shown with the organisation's in the page's", async () => {
  const options = { name: { ja: '青空大学' }, OrganizationDisplayName: { en: 'Aozora Trust' } }
  expect(await rowOf(options)).toMatchObject({
    name: '青空大学',
    text: expect.stringContaining('Aozora Trust'),
  })
  expect((await rowOf(options, { headers: { 'accept-language': 'ja' } })).text).not.toContain(
    'Aozora',
  )
})

test.each([
  ['it,de;q=0.9', 'Genf'],
  ['it,fr;q=0.5,de;q=0.4', 'Genève'],
  ['it,en;q=0.9,de;q=0.8', 'Geneva'],
  ['it,de;q=0', 'Geneva'],
])('Accept-Language %s shows %s', async (header, expected) => {
  const name = { fr: 'Genève', de: 'Genf', en: 'Geneva' }
  const row = await rowOf({ name, description: name }, { headers: { 'accept-language': header } })
  expect([row.name, row.description]).toEqual([expected, expected])
})

test.each([
  ['^(.+\\.)?rowan\\.example$', ['rowan.example']],
  ['^.*\\.rowan\\.example$', ['rowan.example']],
  ['^([a-z0-9-]+\\.){0,2}cs\\.rowan\\.example$', ['cs.rowan.example']],
  ['(^|\\.)rowan\\.example$', ['rowan.example']],
  ['^rowan\\.example$', ['rowan.example']],
  ['^.*rowan\\.example$', undefined],
  ['^a\\.example|.*\\.rowan\\.example$', undefined],
  ['^.+\\.ac\\.uk$', undefined],
  ['^(a+)+\\.(com|org)$', undefined],
])('the scope pattern %s gives %j', async (scope, scopes) => {
  const xml = idpXml('a', { scope }).replace('<shib:Scope', '$& regexp="true"')
  for (const content of [aggregate([xml]), phpFile({ [idOf('a')]: { scope: [scope] } })]) {
    expect((await read(content)).idps[0].scopes).toEqual(scopes)
  }
})

describe('an IdP with two roles', () => {
  const role = (host, attributes, protocol = 'urn:oasis:names:tc:SAML:2.0:protocol') =>
    `<IDPSSODescriptor protocolSupportEnumeration="${protocol}" ${attributes}><SingleSignOnService Binding="${BINDING.redirect}" Location="https://${host}.example/sso"/></IDPSSODescriptor>`
  const xmlOf = (...roles) =>
    aggregate([`<EntityDescriptor entityID="${idOf('a')}">${roles.join('')}</EntityDescriptor>`])
  const goesTo = async (xml, now) =>
    (await visitor(await appOf([xml], now && { now })).choose('/login', idOf('a'))).location

  test('is served by the one that is valid', async () => {
    const old = role('old', 'validUntil="2020-01-01T00:00:00Z" WantAuthnRequestsSigned="true"')
    expect(await goesTo(xmlOf(old, role('new', '')))).toBe('https://new.example/sso')
    expect(await goesTo(xmlOf(old))).toBeNull()
  })

  test('outlasts a role that expires after it was read', async () => {
    const xml = xmlOf(role('old', 'validUntil="2025-01-01T00:00:00Z"'), role('new', ''))
    expect(await goesTo(xml)).toBe('https://old.example/sso')
    expect(await goesTo(xml, '2026-01-01')).toBe('https://new.example/sso')
  })

  test('has no SAML 2.0 endpoint in a role for another protocol', async () => {
    const saml1 = role('old', '', 'urn:oasis:names:tc:SAML:1.1:protocol')
    expect(await goesTo(xmlOf(saml1, role('new', '')))).toBe('https://new.example/sso')
    expect((await read(xmlOf(saml1))).problems.map(({ code }) => code)).toContain('wrong-protocol')
  })
})

test("metadata that was pasted from the IdP's own page is offered", async () => {
  const content = phpFile({
    [idOf('a')]: { 'metadata-set': 'saml20-idp-hosted', SingleSignOnService },
  })
  for (const name of ['saml20-idp-remote.php', 'idps.php']) {
    expect((await read(content, { name })).idps).toHaveLength(1)
  }
  await expect(read(content, { name: 'saml20-idp-hosted.php' })).rejects.toThrow(/not remote/)
})

test('a list with gaps in its keys is a list, wherever one is read', async () => {
  const entries = (list) => ({
    [idOf('a')]: {
      SingleSignOnService: list(SingleSignOnService),
      EntityAttributes: { [CATEGORY]: list(HIDE) },
      RegistrationInfo: { authority: list('urn:registrar') },
      contacts: list({ contactType: 'support', emailAddress: list('help@a.example') }),
      UIInfo: { Keywords: { en: list('one') }, Logo: list({ url: 'https://a.example/l.png' }) },
      tags: list('nordic'),
    },
    [spOf('s')]: {
      AssertionConsumerService: list('https://s.example/acs'),
      'discopower.filter': { 'entities.exclude': list(idOf('a')), 'tags.include': list('x') },
      IDPList: list(idOf('a')),
    },
  })
  const [plain, ...gapped] = await Promise.all(
    [
      phpFile(entries((item) => [item])),
      phpFile(entries((item) => ({ 3: item }))),
      JSON.stringify(entries((item) => ({ 3: item }))),
    ].map((content) => read(content)),
  )
  expect(plain.idps[0].hidden).toBe(true)
  for (const { idps, services } of gapped)
    expect([idps, services]).toEqual([plain.idps, plain.services])
})

test.each([
  ['se', '', 'Allaskuvla'],
  ['se-NO,nb;q=0.9,en;q=0.8', '', 'Allaskuvla'],
  ['nb,se;q=0.9', '', 'Høgskole'],
  ['mt', '', 'College'],
  ['se', '?lang=en', 'College'],
])('with Accept-Language %s, /login%s and its searches show %s', async (header, query, shown) => {
  const name = { en: 'College', nb: 'Høgskole', se: 'Allaskuvla' }
  const app = await appOf([aggregate([idpXml('a', { name }), idpXml('b')])])
  const person = visitor(app, { 'accept-language': header })
  const page = await person.get(`/login${query}`)
  expect(page.text).toContain(shown)
  const [api] = /\/api\/search\?.*?lang=[a-z]*/.exec(page.html)
  expect(
    (await person.get(`${api.replaceAll('&amp;', '&')}&q=college`)).json().results[0].name,
  ).toBe(shown)
})
