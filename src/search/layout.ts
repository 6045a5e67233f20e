// The index as flat arrays, so that it can be used straight from a snapshot's bytes.

export interface IndexData {
  /** The vocabulary in sorted order, as UTF-16. Each word ends with a line feed. */
  text: Uint16Array
  /** By word, and one more: where it starts in `text`. */
  wordStarts: Uint32Array
  /** By word: see `letterMask` and `IN_NAME`. */
  wordMasks: Uint32Array
  /** See infixes.ts. */
  infixes: Uint32Array
  /** By word, and one more: where its postings start. Words with one prefix are thus contiguous. */
  postingStarts: Uint32Array
  /** See `posting`. */
  postings: Uint32Array
  /** By document, and one more: where its entries start. They are in the order of its texts. */
  entryStarts: Uint32Array
  entryWords: Uint32Array
  /** See `entryFacts`. */
  entryFacts: Uint32Array
  /** By document: 0 for a main IdP, more for a lesser twin. */
  demotions: Uint8Array
}

/** How a word of the index relates to its document. */
export const Kind = {
  name: 0,
  /** A minor word of a name. */
  minor: 1,
  /** The last part of a compound in a name. */
  part: 2,
  initials: 3,
  /** Initials that leave out or take in words that people usually do not. */
  looseInitials: 4,
  keyword: 5,
  /** The distinctive label of a domain, or with `DOMAIN_MARK` a whole domain. */
  domain: 6,
  /** The same, of a domain that is not the document's alone. */
  looseDomain: 7,
} as const
export type Kind = (typeof Kind)[keyof typeof Kind]

export const DOMAIN_MARK = '@'
/** Set in the mask of a word that stands in some name or keyword. */
export const IN_NAME = 1 << 30
export const FULL_SHARE = 127
/** Later texts of a document are indexed under this number too, so a match in it names no text. */
export const LAST_TEXT = 63
export const LONGEST_TEXT = 255

/** One bit for each letter, so that most words can be ruled out as corrections at a glance. */
export function letterMask(word: string): number {
  let mask = 0
  for (let at = 0; at < word.length; at++) mask |= 1 << (word.charCodeAt(at) % 30)
  return mask
}

/** `share` is how much of its text the word makes up, out of FULL_SHARE. */
export function entryFacts(
  text: number,
  kind: Kind,
  share: number,
  start: number,
  end: number,
): number {
  return ((text << 26) | (start << 18) | (end << 10) | (kind << 7) | share) >>> 0
}

export function posting(document: number, facts: number): number {
  return (document << 11) | (startOf(facts) === 0 ? 1 << 10 : 0) | (facts & 1023)
}

// These two read a posting as well as an entry's facts.
export const shareOf = (facts: number): number => (facts & 127) / FULL_SHARE
export const kindOf = (facts: number): Kind => ((facts >> 7) & 7) as Kind

export const endOf = (facts: number): number => (facts >> 10) & 255
export const startOf = (facts: number): number => (facts >> 18) & 255
export const textOf = (facts: number): number => facts >>> 26

export const documentOf = (posting: number): number => posting >> 11
export const leadsText = (posting: number): boolean => (posting & (1 << 10)) !== 0

/** Rare words weigh more than common ones. */
export function rarity(documents: number, occurrences: number): number {
  return Math.log(1 + Math.max(documents, 50) / Math.max(occurrences, 1))
}

export const MINOR_WEIGHT = 0.25
/** "University" says little even in a small federation where only one name has it. */
export const GENERIC_WEIGHT = 2.5
