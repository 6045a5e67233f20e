import type { Code } from './codes.js'
import { InputError, type Place } from './errors.js'

const KB = 1024
const MB = 1024 * KB

/** Sizes are after decompression. docs/security.md lists them for operators. */
export const LIMITS = {
  source: 512 * MB,
  /** One entity, PHP statement or run of XML text: the most that a reader holds at once. */
  record: 16 * MB,
  nesting: 64,
  entities: 200_000,
  searchText: 256,
  request: 16 * KB,
  samlRequest: 64 * KB,
  logo: 512 * KB,
} as const

const REFUSALS: Record<keyof typeof LIMITS, [Code, string]> = {
  source: ['limit-source', 'the source is larger than the limit of 512 MB'],
  record: ['limit-record', 'one entity or statement is larger than the limit of 16 MB'],
  nesting: ['limit-nesting', 'nesting is deeper than the limit of 64 levels'],
  entities: ['limit-entities', 'there are more entities than the limit of 200,000'],
  searchText: ['limit-search-text', 'the search text is longer than the limit of 256 characters'],
  request: ['limit-request', 'the URL or form is larger than the limit of 16 KB'],
  samlRequest: ['limit-saml-request', 'the SAMLRequest inflates to more than the limit of 64 KB'],
  logo: ['limit-logo', 'the logo is larger than the limit of 512 KB'],
}

export function overLimit(limit: keyof typeof LIMITS, place?: Place): InputError {
  return new InputError(...REFUSALS[limit], place)
}
