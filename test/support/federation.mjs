// The federation that the HTTP and browser suites run on: an entity for each thing that can differ.
import { stringify } from 'smol-toml'
import {
  aggregate,
  CATEGORY,
  HIDE,
  idOf,
  idpXml,
  numbered,
  phpFile,
  spOf,
  spXml,
  svgUri,
} from './metadata.mjs'
import { algorithmUri } from './signing.mjs'

export const RESEARCH = 'http://refeds.org/category/research-and-scholarship'
const SIRTFI = 'https://refeds.org/sirtfi'
export const DUTCH = 'https://federation.example.nl/'
export const MARKUP = `<img src=x onerror=alert(1)> "Evil" & </script> {{name}}`
export const ODD_ID = 'https://odd.example/idp?a=1&b=<"2">,3'
export const SORTED = { zurich: 'Zurich', orebro: 'Örebro', aalto: 'aalto', oslo: 'Oslo' }
const PAST = '2020-01-01T00:00:00Z'

const PROFILES = {
  dutch: {
    strict: true,
    entities: [{ select: DUTCH, match: 'registrationAuthority', include: true }],
  },
  abroad: { strict: true, entity: [{ entity_id: idOf('vienna'), include: false }] },
  lax: { strict: false, entity: [{ entity_id: idOf('alpha'), include: true }] },
}

const idps = [
  idpXml('alpha', {
    name: { en: 'Alpha University', de: 'Universität Alpha', ar: 'جامعة ألفا' },
    description: { en: 'For students and staff', de: 'Für Studierende' },
    keywords: 'quantum+campus',
    logos: [{ url: svgUri() }],
    scope: 'alpha.example',
    hints: { IPHint: '192.0.2.0/24', GeolocationHint: 'geo:52.37,4.89' },
    authority: DUTCH,
    attributes: { [CATEGORY]: RESEARCH },
    bindings: ['post', 'redirect', 'shibboleth'],
  }),
  idpXml('delta', {
    name: 'Delta College',
    authority: DUTCH,
    attributes: { 'urn:oasis:names:tc:SAML:attribute:assurance-certification': SIRTFI },
    query: '?tenant=a%20b',
  }),
  idpXml('vienna', { name: { de: 'Universität Wien', en: 'University of Vienna' } }),
  idpXml('uppland', {
    name: { sv: 'Upplands högskola' },
    authority: 'https://federation.example.se/',
  }),
  ...Object.entries(SORTED).map(([slug, name]) => idpXml(slug, { name })),
  idpXml('postonly', { name: 'Postal Institute', bindings: ['post'] }),
  idpXml('strict', { name: 'Strict Academy', wantsSigned: true }),
  idpXml('strictpost', { name: 'Strict Postal Academy', wantsSigned: true, bindings: ['post'] }),
  idpXml('secret', { name: 'Secret Laboratory', attributes: { [CATEGORY]: HIDE } }),
  idpXml('bygone', { name: 'Bygone Seminary', validUntil: PAST }),
  idpXml('odd', { entityID: ODD_ID, name: MARKUP, description: MARKUP }),
  ...numbered('filler', 60).map((slug) => idpXml(slug)),
]

const phpIdp = (slug, options) => ({
  [idOf(slug)]: { name: slug, SingleSignOnService: `https://${slug}.example/sso`, ...options },
})
const phpService = (slug, options) => ({
  [spOf(slug)]: { AssertionConsumerService: `https://${slug}.example/acs`, ...options },
})

/** `serviceKey` is in the metadata of the service; `pickerKey` is the one that we sign with. */
export function federationFiles({ serviceKey, pickerKey, origin, settings }) {
  const services = [
    spXml('library', {
      name: { en: 'Library Portal', de: 'Bibliotheksportal' },
      logos: [{ url: svgUri() }],
      responses: [{ path: '/ds/first' }, { path: '/ds/second', isDefault: true }],
      bindings: ['post', 'saml1Post', 'saml1Artifact'],
      certData: serviceKey.certData,
      attributes: {
        'https://refeds.org/entity-selection-profile': btoa(JSON.stringify({ profiles: PROFILES })),
      },
      after:
        '<ContactPerson contactType="support"><EmailAddress>help@library.example</EmailAddress></ContactPerson>',
    }),
    spXml('plain'),
    spXml('ssp', { responses: [{ path: '/module.php/saml/sp/discoResponse/default-sp' }] }),
    spXml('closed', { validUntil: PAST }),
    ...['dutch', 'research', 'assured', 'tagged', 'pinning'].map((slug) => spXml(slug)),
    ...(origin ? [spXml('local', { name: 'Local Journal', origin })] : []),
  ]
  return {
    'federation.xml': aggregate([...idps, ...services]),
    'saml20-idp-remote.php': phpFile({
      ...phpIdp('beta', {
        name: 'Beta Institute',
        'hint.cidr': '2001:db8::/32',
        icon: 'https://logos.invalid/beta.png',
        tags: ['nordic'],
        SPNameQualifier: 'urn:example:affiliation',
        sharedkey: 'SECRET-SHAREDKEY',
      }),
      ...phpIdp('sha512', { 'redirect.sign': true, 'signature.algorithm': algorithmUri('sha512') }),
      ...phpIdp('unsigning', { 'sign.authnrequest': false, 'redirect.sign': true }),
      ...(origin &&
        phpIdp('nearby', { name: 'Nearby University', SingleSignOnService: `${origin}/sso` })),
    }),
    'shib13-idp-remote.php': phpFile({
      ...phpIdp('legacy'),
      ...phpIdp('artifact', { 'saml1.useartifact': true }),
    }),
    'saml20-sp-remote.php': phpFile({
      ...phpService('listed', { IDPList: Object.keys(SORTED).map(idOf) }),
      ...phpService('power', {
        'discopower.filter': { 'tags.include': ['nordic'], 'entities.include': [idOf('oslo')] },
      }),
      ...phpService('signing', { 'sign.authnrequest': true }),
    }),
    'feed.json': JSON.stringify([
      { entityID: idOf('feedonly'), DisplayNames: [{ lang: 'en', value: 'Feed Only School' }] },
    ]),
    'idp-picker.toml': stringify({
      sources: [{ location: '.' }],
      sp: spOf('library'),
      offline: true,
      trustOrigins: ['https://trusted.example'],
      trustedProxies: ['127.0.0.1'],
      extraPaths: ['/simplesaml/module.php/saml/disco.php'],
      services: {
        [spOf('library')]: {
          keyEnv: 'LIBRARY_KEY',
          cert: pickerKey.certFile,
          fallbackIdp: idOf('beta'),
        },
        [spOf('plain')]: {
          nameIdFormat: 'urn:oasis:names:tc:SAML:2.0:nameid-format:persistent',
          forceAuthn: true,
          authnContext: ['https://refeds.org/profile/mfa'],
        },
        [spOf('dutch')]: { include: { registrationAuthority: [DUTCH] } },
        [spOf('research')]: { include: { entityCategory: [RESEARCH] } },
        [spOf('assured')]: { include: { assurance: [SIRTFI] } },
        [spOf('tagged')]: {
          include: { tag: ['nordic'], entityID: [idOf('oslo'), idOf('aalto')] },
          exclude: { entityID: [idOf('aalto')] },
        },
        [spOf('pinning')]: {
          pinned: [idOf('delta'), idOf('nobody'), idOf('secret'), idOf('oslo')],
        },
      },
      ...settings,
    }),
  }
}
