// What a snapshot holds. A change that older releases would misread needs a new FORMAT_VERSION, a
// migration and a fixture; see docs/architecture.md.
import type { Code } from '../../base/codes.js'
import type { Category, Idp, Metadata, Reading } from '../../metadata/model.js'
import type { IndexData } from '../../search/index/layout.js'

/** An IdP with what was worked out from the catalog as a whole. */
export type ListedIdp = Idp & {
  /** The domain that tells it from its lookalikes. */
  domain?: string
  /** Further domains that are its own, and those that it shares. */
  moreDomains?: string[]
  sharedDomains?: string[]
  /** ISO 3166 code. */
  country?: string
  /** Its city, if another IdP has the same name. */
  city?: string
  /** What it is shown as if it has no name, and its host would not tell it from another IdP. */
  standIn?: string
  /** Set only on a member's row: the ID by which it is chosen, as it shares its IdP's entityID. */
  row?: string
}

/** How the IdPs of a source stood with their own expiry when it was read. */
export interface Expiry {
  expiredIdps?: number
  /** When half of the others will have expired. */
  halfExpiredAt?: number
}

export const rowId = ({ row, entityID }: ListedIdp): string => row ?? entityID

/** The result of the last refresh of one source. Times are milliseconds since 1970. */
export interface SourceStatus extends Expiry {
  /** A name for the source that is safe to publish, as it has no folder, query or password. */
  name: string
  /** When its data was last read or confirmed unchanged. */
  updatedAt?: number
  validUntil?: number
  /** The `creationInstant` of a feed. */
  createdAt?: number
  idps: number
  services: number
  /** Only ROR's dump has this: its records that are not withdrawn, and have a domain or a website. */
  organisations?: number
  error?: { code: Code; message: string; line?: number; at: number }
}

export interface SnapshotMeta
  extends Pick<Metadata, 'validUntil' | 'createdAt' | 'cacheDuration' | 'signer' | 'overlays'> {
  builtAt: number
  sources: SourceStatus[]
  /** The logo packs, which follow the core in a file and are stored beside it elsewhere. */
  packs: { key: string; length: number }[]
  /** The languages of the `languages` section, in its order. */
  languages: string[]
  /** The categories that sources define, in the order shown. An IdP has its own among `traits.tag`. */
  categories?: Category[]
  demo?: boolean
  /** Identifies the settings with which a cron trigger compiled the snapshot. */
  recipe?: string
  /**
   * When an entity expires and another source's copy takes over. The catalog must then be compiled
   * again.
   */
  turnover?: number
  // Where the snapshot is the last good data of one source: its format and its HTTP validators.
  expiry?: Expiry
  format?: Reading['format']
  etag?: string
  lastModified?: string
}

/** A remote logo, or where an inline one lies. */
export type LogoRecord =
  { url: string } | { key: string; type: string; pack: number; offset: number; length: number }

export interface LanguageRecord {
  /** The IdPs in this language's alphabetical order, as runs: first position, then count. */
  runs: number[]
  /** Their first letters in that order, each with how many IdPs in a row have it. */
  letters: [letter: string, count: number][]
  countries: Record<string, string>
}

/** The `weight` of an IdP that states none. IdPs are stored with the greatest weights first. */
export const USUAL_WEIGHT = 100

/** The entityID in the project that `init` writes. */
export const EXAMPLE_IDP = 'https://idp.example.org/idp'

/** Bits of the `flags` section. */
export const Flag = {
  hidden: 1,
  saml2: 2,
  shibboleth: 4,
  wantsSignature: 8,
  restricted: 16,
  /** It is an OpenID provider, and no SAML IdP. */
  oidc: 32,
  hasAlias: 64,
} as const

/** The sections from which the entities can be read back. Each is a table of Records. */
export interface EntitySections {
  idps: Uint8Array
  services: Uint8Array
  logos: Uint8Array
}

export interface CatalogSections extends EntitySections, IndexData {
  /** Key tables: SHA-1 of the row's ID or the entityID, and Logo.key. */
  idpKeys: Uint8Array
  serviceKeys: Uint8Array
  logoKeys: Uint8Array
  // These have an item for each IdP, so that the offer can be judged without parsing a record.
  flags: Uint8Array
  expiries: Float64Array
  /** The two letters of its country's code, or two zeros. */
  countries: Uint8Array
  /**
   * For each row, the position of its IdP, which differs only for a member. Absent if there are no
   * members.
   */
  hosts?: Uint32Array
  traitIds: Uint32Array
  traitSets: Uint8Array
  languages: Uint8Array
  /** The IP hints and the locations, as ../query/nearby.ts lays them out. */
  networks: Uint32Array
  locations: Float64Array
}
