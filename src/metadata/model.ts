// What we know of IdPs and services, whichever format it came in. These shapes are stored as JSON
// in snapshots: add optional fields freely, but never change the meaning of one.
import type { Place, Problem } from '../base/errors.js'

/** Text by language tag. Tags keep the case that the metadata gave them. */
export type Translated = Record<string, string>

export interface Endpoint {
  binding: string
  location: string
  index?: number
  isDefault?: boolean
}

export interface Logo {
  /** Names the logo under /logos/. */
  key: string
  /** Where a remote logo lives. The bytes of an inline one are kept apart, by key. */
  url?: string
  width?: number
  height?: number
  lang?: string
}

export interface Image {
  type: string
  bytes: Uint8Array
}

export type Trait =
  | 'registrationAuthority'
  | 'entityCategory'
  | 'entityCategorySupport'
  | 'assurance'
  | 'tag'
  | 'metadataSource'
  /** The name of the source in our own settings. */
  | 'source'

/** What filters select by, beside the entityID. */
export type Traits = Partial<Record<Trait, string[]>>

export interface Rule {
  field: Trait | 'entityID'
  values: string[]
  /** The rule applies to entities that have none of the values. */
  lacking?: boolean
  /** The rule applies only to entities that also have every one of these values. */
  all?: Traits
  offer: boolean
}

/** The first rule that applies to an entity decides. */
export interface Filter {
  rules: Rule[]
  otherwise: boolean
}

/** A REFEDS entity selection profile. */
export interface Profile {
  filter: Filter
  /** A profile that is not strict only marks the IdPs that pass. */
  strict: boolean
  helpUrl?: string
}

export interface Entity {
  entityID: string
  names: Translated
  descriptions?: Translated
  logos?: Logo[]
  informationUrls?: Translated
  organisationUrls?: Translated
  privacyUrls?: Translated
  /** A mailto: address. */
  support?: string
  traits?: Traits
  /** Milliseconds since 1970. */
  expires?: number
}

/** What SAML's IdPs and services have, and an OpenID provider has not. */
export interface SamlEntity extends Entity {
  /** Which of SimpleSAMLphp's two files it came from. */
  set?: 'saml20' | 'shib13'
  signRequests?: boolean
  /**
   * SimpleSAMLphp's `redirect.sign`. On a service it says what the IdP signs, so it never requires
   * a signed request.
   */
  redirectSign?: boolean
  useArtifact?: boolean
  /** The classes of authentication to ask for, and how the IdP is to compare them. */
  authnContext?: string[]
  authnComparison?: string
  /** False if requests must have no NameIDPolicy. */
  nameIdPolicy?: NameIdPolicy | false
}

export interface NameIdPolicy {
  format?: string
  allowCreate?: boolean
  spNameQualifier?: string
}

/** A name from ROR. */
export interface Alias {
  text: string
  lang?: string
  acronym?: boolean
}

/** What ROR knows of the organisation behind an IdP. It helps to find and label the IdP. */
export interface RorFacts {
  /** As in https://ror.org/ID. */
  id: string
  aliases: Alias[]
  city?: string
  /** ISO 3166 code. */
  country?: string
}

/** What is needed to find, show and offer an IdP, whichever protocol it speaks. */
export interface IdpBase extends Entity {
  ror?: RorFacts
  hidden?: boolean
  keywords?: Record<string, string[]>
  /** Organisation names that are searched but not displayed. */
  otherNames?: string[]
  /**
   * The organisation's name in the languages that `names` lacks. It may name whoever hosts the IdP.
   */
  organisationNames?: Translated
  scopes?: string[]
  domainHints?: string[]
  ipHints?: string[]
  locations?: [latitude: number, longitude: number][]
  weight?: number
  /** From the settings: the short name by which a broker such as Keycloak knows it. */
  alias?: string
  /** It is in no metadata: the settings define it. */
  fromSettings?: boolean
  /** It is from one of SWITCHwayf's lists, and gives way to a copy from real metadata. */
  fromList?: 'written' | 'generated'
  /** From the settings: the only services at which it is on offer. */
  onlyFor?: string[]
  /** From the settings: organisations that log in through it. */
  members?: Pick<IdpBase, 'names' | 'logos' | 'keywords'>[]
  /** What is left of it when it expires, if some of its roles last longer than others. */
  successor?: Idp
}

export interface SamlIdp extends IdpBase, SamlEntity {
  protocol?: undefined
  singleSignOn: Endpoint[]
  spNameQualifier?: string
  signatureAlgorithm?: string
  /** Requests must have no Scoping. */
  disableScoping?: boolean
}

/** An OpenID provider. Its `entityID` is its issuer. */
export interface OidcProvider extends IdpBase {
  protocol: 'oidc'
}

export type Idp = SamlIdp | OidcProvider

export const isSaml = <T extends Idp>(idp: T): idp is T & SamlIdp => idp.protocol !== 'oidc'

/** For code that speaks SAML. The offer never lets a provider get that far, so one is a fault of ours. */
export function asSaml(idp: Idp): SamlIdp {
  if (isSaml(idp)) return idp
  throw new Error(`${idp.entityID} is an OpenID provider, and cannot answer a SAML request`)
}

export interface Service extends SamlEntity {
  assertionConsumers: Endpoint[]
  discoveryResponses?: Endpoint[]
  /** Signing keys: SubjectPublicKeyInfo, base64. */
  publicKeys?: string[]
  /** Its metadata tells IdPs to expect signed requests. */
  promisesSignature?: boolean
  filters?: Filter[]
  profiles?: Record<string, Profile>
  /** Snapshots of format 1 have this in the place of `nameIdPolicy`. */
  nameIdFormat?: string
  forceAuthn?: boolean
  /** What is left of the service when it expires, if some of its roles last longer than others. */
  successor?: Service
}

export interface CertificateFacts {
  sha1: string
  sha256: string
  notAfter: string
}

/** A tag that a source gives a name to. */
export interface Category {
  tag: string
  names: Translated
}

/** What a source adds to an IdP that another source defines. It defines none by itself. */
export interface Overlay
  extends Pick<
    IdpBase,
    'entityID' | 'hidden' | 'otherNames' | 'keywords' | 'ipHints' | 'domainHints'
  > {
  names?: Translated
  tag?: string
  /** Each counts only if the IdP has no endpoint with its binding. */
  singleSignOn?: Endpoint[]
}

/** Everything read from one source. */
export interface Metadata {
  idps: Idp[]
  services: Service[]
  images: Map<string, Image>
  overlays?: Overlay[]
  /** In the order shown. */
  categories?: Category[]
  /** When the document as a whole expires. */
  validUntil?: number
  /** When its publisher made it: the `creationInstant` of the root's PublicationInfo. */
  createdAt?: number
  /** The shortest cacheDuration in it, in milliseconds. */
  cacheDuration?: number
  /** The pinned key that signed it. */
  signer?: string
}

export interface Reading extends Metadata {
  format: 'php' | 'xml' | 'json' | 'snapshot' | 'empty'
  problems: Problem[]
  /** By entityID; filled only when the source is inspected. */
  certificates: Map<string, CertificateFacts[]>
  /**
   * Where each entity stands in its file, with the text of one that was skipped. Filled only when
   * the source is inspected.
   */
  places?: Map<string, Place & { text?: string }>
}

export function isExpired(entity: Pick<Entity, 'expires'>, now: number): boolean {
  return entity.expires !== undefined && entity.expires <= now
}

export function earliest(...times: (number | undefined)[]): number | undefined {
  const known = times.filter((time) => time !== undefined)
  return known.length > 0 ? Math.min(...known) : undefined
}
