// Ordinary inputs with every field filled in. linear-cases.mjs stretches one field at a time.
import { aggregate, BINDING, CATEGORY, idOf, idpXml, spOf, spXml } from '../support/metadata.mjs'
import { record } from '../support/ror.mjs'
import { authnRequest } from '../support/saml.mjs'

export const [IDP, SP] = [idOf('one'), spOf('library')]
const SITE = 'https://one.example/'
const LOGO = 'data:image/svg+xml,'
const LATER = '2099-01-01T00:00:00Z'

const ORGANISATION = `<Organization><OrganizationName xml:lang="en">One</OrganizationName>
<OrganizationURL>${SITE}</OrganizationURL></Organization>
<ContactPerson contactType="support"><EmailAddress>help@one.example</EmailAddress></ContactPerson>`

export const XML = aggregate(
  [
    idpXml('one', {
      description: 'About',
      keywords: 'word',
      logos: [{ url: LOGO }, { url: SITE }],
      scope: 'one.example',
      hints: { IPHint: '192.0.2.0/24', DomainHint: 'one.example', GeolocationHint: 'geo:1,2' },
      wantsSigned: false,
      authority: SITE,
      attributes: { [CATEGORY]: 'urn:category' },
      after: ORGANISATION,
    }),
    spXml('library', { responses: [{ path: '/back', isDefault: true }] }),
    spXml('keyed', { certData: 'MIIB', bindings: [] }),
  ],
  { validUntil: LATER, cacheDuration: 'PT1H' },
)

export const PHP = {
  [IDP]: {
    name: { en: 'One' },
    description: 'About',
    OrganizationName: 'One',
    OrganizationURL: SITE,
    icon: 'data:image/png',
    UIInfo: { Keywords: { en: ['word'] }, Logo: [{ url: SITE, width: '64' }] },
    DiscoHints: { IPHint: ['192.0.2.0/24'], DomainHint: ['one.example'], GeolocationHint: ['1,2'] },
    EntityAttributes: { [CATEGORY]: ['urn:category'] },
    RegistrationInfo: { authority: SITE },
    contacts: [{ contactType: 'support', emailAddress: 'help@one.example' }],
    scope: ['one.example'],
    tags: ['tag'],
    expire: '4000000000',
    SingleSignOnService: [{ Binding: BINDING.redirect, Location: SITE }],
  },
  [SP]: { AssertionConsumerService: SITE, IDPList: [IDP], certData: 'MIIB', NameIDPolicy: 'urn:a' },
}

export const JSON_FEED = [
  {
    entityID: IDP,
    DisplayNames: [{ value: 'One', lang: 'en' }],
    Descriptions: [{ value: 'About' }],
    Keywords: [{ value: 'word' }],
    InformationURLs: [{ value: SITE }],
    Logos: [{ value: LOGO, width: '64' }],
  },
  {
    entity_id: 'urn:two',
    title_langs: { en: 'Two' },
    scope: 'two.example',
    domain: 'two.example',
    keywords: 'word',
    entity_category: ['urn:category'],
    geo: { lat: '1', long: '2' },
  },
  { entity_id: SP, type: 'sp', discovery_responses: [SITE] },
]

export const GAPS = Object.entries({
  'before XML': (run) => run + XML,
  'an XML declaration': (run) => `<?xml ${run}`,
  'a JSON list': (run) => `[${run}]`,
  'a PHP comment': (run) => `<?php $a = 1; /*${run}*/ $b = 1;`,
  'a PHP heredoc': (run) => `<?php $a = <<<A\n ${run}\n A;\n`,
  'a PHP string in double quotes': (run) => `<?php $a = "${run}";`,
  'after a PHP statement': (run) => `<?php $a = 1;${run}`,
})

export const ROR = [
  record('one', ['One', 'ONE'], { domains: ['one.example'], website: SITE, parent: 'two' }),
  record('two', 'Two', { website: 'https://two' }),
]

export const SETTINGS = {
  sources: [{ location: SITE, baseUrl: SITE, certs: ['cert.pem'], include: { tag: ['tag'] } }],
  now: LATER,
  publicUrl: 'https://picker.example',
  basePath: '/picker',
  extraPaths: ['/old'],
  trustOrigins: ['https://library.example'],
  trustedProxies: ['192.0.2.0/24'],
  languages: ['en'],
  strings: { en: { title: 'Choose' } },
  look: { title: 'Ours', logo: LOGO, accent: '#123456', helpUrl: SITE, css: 'a{}' },
  idps: { [IDP]: { name: 'One', keywords: ['word'] } },
  services: { [SP]: { keyEnv: 'KEY', keyFile: 'key.pem', pinned: [IDP] } },
}

export const SAML_REQUEST = authnRequest({
  attributes: {
    Destination: 'https://picker.example/sso',
    AssertionConsumerServiceURL: 'https://library.example/acs/post',
    ProtocolBinding: BINDING.post,
    IsPassive: 'false',
  },
  idpList: [IDP],
})

export const HEADERS = [
  ...['idp_picker', 'lang', 'language', '_saml_idp', 'idpdisco_saml_lastidp'].map((c) => [
    'cookie',
    `${c}=x`,
  ]),
  ['accept-language', 'en;q=1'],
  ['accept-encoding', 'gzip'],
  ['x-forwarded-for', '192.0.2.9'],
  ['x-forwarded-proto', 'https'],
  ['origin', 'https://picker.example'],
  ['sec-fetch-site', 'none'],
  ['sec-purpose', 'prefetch'],
  ['if-none-match', 'W/"a"'],
  ['content-type', 'application/x-www-form-urlencoded'],
]

const SHIRE = 'https://library.example/acs/saml1Post'

/** By path: the parameters that each request needs, and those that are added one at a time. */
export const QUERIES = {
  '/ds': [
    { entityID: SP, return: 'https://library.example/back?' },
    { returnIDParam: 'id', isPassive: 'true', policy: 'urn:a', idphint: IDP, aarc_idp_hint: IDP },
    { 'IDPList[]': IDP, IdPentityID: IDP, trustProfile: 'a', lang: 'en', page: '1', q: 'one' },
  ],
  '/login': [{ sp: SP, target: '/', idp: IDP }],
  '/wayf': [{ providerId: SP, shire: SHIRE, target: '/', time: '1' }],
  '/sso': [{ SAMLRequest: 'PGE+' }, { RelayState: 'a', signedQuery: 'SAMLRequest=' }],
  '/api/search': [
    { q: 'one', entityID: SP },
    { flow: 'ds', limit: '1', offset: '1' },
  ],
  '/entities': [{}, { q: 'one', query: 'one', entityID: SP }],
}

export const FORM = { idp: IDP, forget: IDP, always: '1', RelayState: 'a' }
