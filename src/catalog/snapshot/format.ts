// What a snapshot holds. A change that older releases would misread needs a new FORMAT_VERSION, a
// migration and a fixture; see docs/architecture.md.
import type { Code } from '../../base/codes.js'
import type { Idp, Metadata, Reading } from '../../metadata/model.js'
import type { IndexData } from '../../search/index/layout.js'

/** An IdP with what was worked out from the catalog as a whole. */
export interface ListedIdp extends Idp {
  /** The domain that tells it from its lookalikes. */
  domain?: string
  /** Further domains that are its own, and those that it shares. */
  moreDomains?: string[]
  sharedDomains?: string[]
  /** ISO 3166 code. */
  country?: string
  /** Its city, if another IdP has the same name. */
  city?: string
  /** Set on the row of a member, which has its IdP's entityID: the ID by which it is chosen. */
  row?: string
}

export const rowId = ({ row, entityID }: ListedIdp): string => row ?? entityID

/** What a source's refresh knows. Times are milliseconds since 1970. */
export interface SourceStatus {
  /** Safe to publish: no folder, query or password. */
  name: string
  /** When its data was last read or confirmed unchanged. */
  updatedAt?: number
  validUntil?: number
  idps: number
  services: number
  /** Only ROR's dump has this: its records that are not withdrawn, and have a domain or a website. */
  organisations?: number
  error?: { code: Code; message: string; line?: number; at: number }
}

export interface SnapshotMeta extends Pick<Metadata, 'validUntil' | 'cacheDuration' | 'signer'> {
  builtAt: number
  sources: SourceStatus[]
  /** The logo packs, which follow the core in a file and are stored beside it elsewhere. */
  packs: { key: string; length: number }[]
  /** The languages of the `languages` section, in its order. */
  languages: string[]
  demo?: boolean
  /** Names the settings under which a cron trigger compiled it. */
  recipe?: string
  /** When an entity gives way to a later copy, so that the catalog must be compiled again. */
  turnover?: number
  // Where the snapshot is the last good data of one source: its format and its HTTP validators.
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

/** The entityID in the project that `init` writes. */
export const EXAMPLE_IDP = 'https://idp.example.org/idp'

/** Bits of the `flags` section. */
export const Flag = {
  hidden: 1,
  saml2: 2,
  shibboleth: 4,
  wantsSignature: 8,
  restricted: 16,
} as const

/** Enough to get the entities back. Each of these is a table of Records. */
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
  // By IdP, so that the offer can be judged without parsing a record.
  flags: Uint8Array
  expiries: Float64Array
  /** The two letters of its country's code, or two zeros. */
  countries: Uint8Array
  /** For a member the position of its IdP, and else its own. Absent if there is no member. */
  hosts?: Uint32Array
  traitIds: Uint32Array
  traitSets: Uint8Array
  languages: Uint8Array
  /** See hints.ts. */
  networks: Uint32Array
  locations: Float64Array
}
