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

const DESCRIPTIONS = {
  source: 'the source is larger than the limit of 512 MB',
  record: 'one entity or statement is larger than the limit of 16 MB',
  nesting: 'nesting is deeper than the limit of 64 levels',
  entities: 'there are more entities than the limit of 200,000',
  searchText: 'the search text is longer than the limit of 256 characters',
  request: 'the URL or form is larger than the limit of 16 KB',
  samlRequest: 'the SAMLRequest inflates to more than the limit of 64 KB',
  logo: 'the logo is larger than the limit of 512 KB',
} satisfies Record<keyof typeof LIMITS, string>

export function overLimit(limit: keyof typeof LIMITS, place?: Place): InputError {
  const code = `limit-${limit.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`)}`
  return new InputError(code, DESCRIPTIONS[limit], place)
}
