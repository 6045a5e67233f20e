// One entry of SimpleSAMLphp's $metadata, whether it came as PHP or as JSON.
import { type Fields, isFields, stringOf, stringsOf } from '../../base/data.js'
import { InputError, type Place, quote } from '../../base/errors.js'
import { BINDING } from '../../base/saml.js'
import { type Attributes, profilesOf, traitsOf } from '../attributes.js'
import { cleanText, type Warn } from '../clean.js'
import type { Collector, EntityDraft, IdpDraft, ServiceDraft } from '../collector.js'
import { discopowerFilter, selectionFilter } from '../filters.js'
import type { NameIdPolicy } from '../model.js'
import { domainInPattern } from '../scopes.js'
import { checkOptions, signingCertificates } from './checks.js'
import { Options } from './options.js'

/** The options that change what we show or send. The others may hold PHP that we cannot evaluate. */
export const OPTIONS_ACTED_ON = new Set([
  ...['metadata-set', 'entityid', 'expire', 'name', 'description', 'icon', 'UIInfo', 'contacts'],
  ...['OrganizationName', 'OrganizationDisplayName', 'OrganizationURL', 'EntityAttributes'],
  ...['RegistrationInfo', 'hide.from.discovery', 'DiscoHints', 'hint.cidr', 'scope', 'tags'],
  ...['discopower.weight', 'SingleSignOnService', 'sign.authnrequest', 'redirect.sign'],
  ...['signature.algorithm', 'SPNameQualifier', 'saml1.useartifact', 'AssertionConsumerService'],
  ...['DiscoveryResponse', 'IDPList', 'discopower.filter', 'NameIDPolicy', 'ForceAuthn'],
  ...['AuthnContextClassRef', 'validate.authnrequest', 'AssertionConsumerService.artifact'],
  ...['AuthnContextComparison', 'disable_scoping', 'redirect.validate'],
])

const TRANSIENT = 'urn:oasis:names:tc:SAML:2.0:nameid-format:transient'
const COMPARISONS = ['exact', 'minimum', 'maximum', 'better']
const SET = /(saml20|shib13)-(idp|sp)-(remote|hosted)/
/** The last second that a JavaScript Date can print with a four-digit year. */
const END_OF_TIME = 253_402_300_799

function attributesOf(options: Options): Attributes {
  // A name may be written {NameFormat}Name.
  return Object.entries(options.group('EntityAttributes').fields).flatMap(([name, values]) =>
    stringsOf(values).map((value): [string, string] => [name.replace(/^\{[^}]*\}/, ''), value]),
  )
}

function expiryOf(options: Options): number | undefined {
  if (!options.has('expire')) return undefined
  const seconds = options.number('expire')
  if (seconds === undefined) throw new InputError('bad-entity', 'its expiry cannot be read')
  return Math.max(0, Math.min(seconds, END_OF_TIME)) * 1000
}

/**
 * Reads 'NameIDPolicy', which is a format or an array of attributes. To send no policy,
 * SimpleSAMLphp 1.x has false and 2.x an empty array.
 */
function nameIdPolicyOf(options: Options): NameIdPolicy | false | undefined {
  if (!options.has('NameIDPolicy')) return undefined
  const value = options.fields.NameIDPolicy
  if (value === false || (Array.isArray(value) && value.length === 0)) return false
  if (typeof value === 'string') return { format: cleanText(value) }
  const policy = options.group('NameIDPolicy')
  const qualifier = policy.string('SPNameQualifier')
  return {
    format: cleanText(policy.string('Format') ?? TRANSIENT),
    allowCreate: policy.boolean('AllowCreate'),
    spNameQualifier: qualifier && cleanText(qualifier),
  }
}

function readEntity(options: Options, attributes: Attributes): Omit<EntityDraft, 'entityID'> {
  const ui = options.group('UIInfo')
  const registration = options.group('RegistrationInfo').fields
  const support = options.records('contacts').find(({ contactType }) => contactType === 'support')
  return {
    names: [...ui.texts('DisplayName'), ...options.texts('name')],
    organisationNames: [
      options.texts('OrganizationDisplayName'),
      options.texts('OrganizationName'),
    ],
    descriptions: [...ui.texts('Description'), ...options.texts('description')],
    informationUrls: ui.texts('InformationURL'),
    organisationUrls: options.texts('OrganizationURL'),
    privacyUrls: ui.texts('PrivacyStatementURL'),
    logos: [...ui.records('Logo', 'url'), { url: options.string('icon') }].map(
      ({ url, width, height, lang }: Fields) => ({
        url: stringOf(url) ?? '',
        width,
        height,
        lang: stringOf(lang),
      }),
    ),
    support: stringsOf(support?.emailAddress)[0],
    traits: {
      ...traitsOf(attributes),
      registrationAuthority: stringsOf(
        registration.authority ?? registration.registrationAuthority,
      ),
      tag: options.strings('tags'),
    },
    expires: expiryOf(options),
    signRequests: options.boolean('sign.authnrequest'),
    redirectSign: options.boolean('redirect.sign'),
    authnContext: options.strings('AuthnContextClassRef'),
    authnComparison: options.oneOf('AuthnContextComparison', COMPARISONS),
    nameIdPolicy: nameIdPolicyOf(options),
    useArtifact: options.boolean('saml1.useartifact'),
  }
}

function readIdp(options: Options, entity: EntityDraft): IdpDraft {
  const hints = options.group('DiscoHints')
  const binding = entity.set === 'shib13' ? BINDING.shibboleth : BINDING.redirect
  return {
    ...entity,
    singleSignOn: options.endpoints('SingleSignOnService', binding),
    hidden: options.boolean('hide.from.discovery'),
    keywords: options
      .group('UIInfo')
      .texts('Keywords')
      .flatMap(([lang, text]) =>
        text
          .split(',')
          .map((word): [string | undefined, string] => [lang, word.replaceAll('+', ' ')]),
      ),
    // SimpleSAMLphp keeps a scope's pattern, but not the flag that says it is one.
    scopes: options
      .strings('scope')
      .flatMap((scope) => (/[\\^$]/.test(scope) ? domainInPattern(scope) : scope) ?? []),
    domainHints: hints.strings('DomainHint'),
    ipHints: [...hints.strings('IPHint'), ...options.strings('hint.cidr')],
    locations: hints.strings('GeolocationHint'),
    weight: options.number('discopower.weight'),
    spNameQualifier: options.string('SPNameQualifier'),
    signatureAlgorithm: options.string('signature.algorithm'),
    disableScoping: options.boolean('disable_scoping'),
  }
}

/**
 * Reads an sp-remote entry. It is written from the IdP's side, so an option to validate requests
 * means that the service signs them.
 */
function readService(options: Options, entity: EntityDraft): ServiceDraft {
  const binding = entity.set === 'shib13' ? BINDING.saml1Post : BINDING.post
  const idpList = options.strings('IDPList')
  const powerFilter = options.group('discopower.filter').fields
  return {
    ...entity,
    assertionConsumers: [
      ...options.endpoints('AssertionConsumerService', binding),
      ...options.endpoints('AssertionConsumerService.artifact', BINDING.saml1Artifact),
    ],
    discoveryResponses: options.endpoints('DiscoveryResponse', BINDING.discovery),
    certificates: signingCertificates(options),
    promisesSignature:
      options.boolean('validate.authnrequest') ?? options.boolean('redirect.validate'),
    filters: [
      ...(idpList.length > 0 ? [selectionFilter({ entityID: idpList })] : []),
      ...(Object.keys(powerFilter).length > 0 ? [discopowerFilter(powerFilter)] : []),
    ],
    forceAuthn: options.boolean('ForceAuthn'),
  }
}

/** `metadata-set` tells role and protocol, or else the file's name, or else the endpoints. */
function setOf(options: Options, path: string): { set: 'saml20' | 'shib13'; role: string } {
  const [folder = '', file = ''] = ['', ...path.split(/[\\/]/)].slice(-2)
  const ofFile = SET.exec(folder.endsWith('-remote.d') ? folder : file)
  const declared = options.string('metadata-set')
  // An entry pasted from an IdP's own page says "hosted". SimpleSAMLphp goes by the file alone.
  const [, protocol, role] = SET.exec(declared ?? '') ?? ofFile ?? []
  if (ofFile?.[3] === 'hosted' || (declared && !role)) {
    throw new InputError('bad-entity', 'it is not remote SAML 2.0 or Shibboleth 1.3 metadata')
  }
  const consumes = options.has('AssertionConsumerService') && !options.has('SingleSignOnService')
  return {
    set: protocol === 'shib13' ? 'shib13' : 'saml20',
    role: role ?? (consumes ? 'sp' : 'idp'),
  }
}

export function addEntry(collector: Collector, key: unknown, entry: unknown, place: Place): void {
  // In a plain list, the entityID can only come from the entry itself.
  const id = typeof key === 'string' ? key : isFields(entry) && entry.entityid
  collector.entity(id, place, entry, (entityID: string, warn: Warn) => {
    const empty = Array.isArray(entry) && entry.length === 0
    if (!isFields(entry) && !empty)
      throw new InputError('bad-entity', 'it is not an array of options')
    const options = new Options(isFields(entry) ? entry : {}, warn)
    const { set, role } = setOf(options, collector.options.name)
    const stated = stringOf(options.fields.entityid)?.trim()
    if (stated !== undefined && stated !== entityID) {
      warn(
        'entityid-differs',
        `its 'entityid' ${quote(stated)} is ignored: the key in $metadata counts, as in SimpleSAMLphp`,
      )
    }
    const attributes = attributesOf(options)
    const entity = { ...readEntity(options, attributes), entityID, set }
    if (role === 'idp') collector.addIdp(readIdp(options, entity), warn)
    else {
      const profiles = profilesOf(attributes, warn)
      collector.addService({ ...readService(options, entity), profiles }, warn)
    }
    if (collector.options.inspect) {
      const certificates = checkOptions(options, collector.options, warn)
      if (certificates.length > 0) collector.reading.certificates.set(entityID, certificates)
    }
  })
}
