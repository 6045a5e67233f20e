// The index as flat arrays, so that it can be used straight from a snapshot's bytes.
// docs/search.md explains it with an example.

export interface IndexData {
  /** The vocabulary in sorted order, as UTF-16. Each word ends with a line feed. */
  text: Uint16Array
  /** By word, and one more: where it starts in `text`. */
  wordStarts: Uint32Array
  /** By word: see `letterMask` and `IN_NAME`. */
  wordMasks: Uint32Array
  /** By word: its rarity in names, in steps of 1 / RARITY_STEPS. */
  wordRarities: Uint8Array
  /** See grams.ts. */
  gramStarts: Uint32Array
  gramWords: Uint32Array
  /** By word, and one more: where its postings start. Words with one prefix are thus contiguous. */
  postingStarts: Uint32Array
  /** One for each word and document that has it; see `posting`. */
  postings: Uint32Array
  /** By document, and one more: where its entries start. They are in the order of its texts. */
  entryStarts: Uint32Array
  /** By entry: see `entryWord` and `entryPlace`. */
  entryWords: Uint32Array
  entryPlaces: Uint32Array
  /** By document: bits of `Standing`. */
  standings: Uint8Array
}

/** How a word of the index relates to its document. */
export const Kind = {
  name: 0,
  /** A word of a name that a registry gives, and not the organisation itself. */
  alias: 1,
  /** The last part of a compound in a name. */
  part: 2,
  keyword: 3,
  initials: 4,
  /** Initials that leave out or take in words that people usually do not. */
  looseInitials: 5,
  /** A domain, or the label of it that names the organisation. */
  domain: 6,
  /** The same, of a domain that is not the document's alone, or a piece of a label. */
  looseDomain: 7,
  /** The city or the country. */
  place: 8,
} as const
export type Kind = (typeof Kind)[keyof typeof Kind]

/** What is known of a document before any query. */
export const Standing = {
  /** A test, guest or hospital IdP beside an organisation's main one. */
  twin: 1,
  university: 2,
  /** Its country is not known, so no country in a query speaks against it. */
  stateless: 4,
} as const

/** The first character of the vocabulary's entries that are not plain words. */
export const Mark = {
  domain: '@',
  /** What a word means, in English: "=university" for "Universität". */
  meaning: '=',
  /** An acronym or a domain's label, which the words of a query may spell out. */
  shortForm: '#',
  country: '%',
} as const

/** Set in the mask of a word that stands in some name or keyword. */
export const IN_NAME = 1 << 30
export const RARITY_STEPS = 16
/** Later texts of a document are indexed under this number too, so a match in it names no text. */
export const LAST_TEXT = 255
export const LONGEST_TEXT = 255
const FULL_SHARE = 255

/** One bit for each letter, so that most words can be ruled out as corrections at a glance. */
export function letterMask(word: string): number {
  let mask = 0
  for (let at = 0; at < word.length; at++) mask |= 1 << (word.charCodeAt(at) % 30)
  return mask
}

/** `share` is how much of its text the word makes up, from 0 to 1. */
export const entryWord = (word: number, share: number): number =>
  (word << 8) | Math.round(share * FULL_SHARE)
export const wordOf = (entry: number): number => entry >>> 8

/** `start` and `end` are offsets into the text, and `leads` says that no word comes before. */
export function entryPlace(
  { text, start, end }: { text: number; start: number; end: number },
  kind: Kind,
  leads: boolean,
): number {
  return (text << 21) | (start << 13) | (end << 5) | (leads ? 16 : 0) | kind
}
export const textOf = (place: number): number => place >> 21
export const startOf = (place: number): number => (place >> 13) & 255
export const endOf = (place: number): number => (place >> 5) & 255
export const leadsText = (place: number): boolean => (place & 16) !== 0
export const kindOf = (place: number): Kind => (place & 15) as Kind

/** A document with the kind, lead and share of its best entry for a word. */
export const posting = (document: number, word: number, place: number): number =>
  ((document << 13) | ((place & 31) << 8) | (word & 255)) >>> 0
export const documentOf = (posting: number): number => posting >>> 13
/** The part of a posting that `kindOf` and `leadsText` read. */
export const placeOf = (posting: number): number => posting >> 8
/** Reads a posting as well as an entry's word. */
export const shareOf = (entry: number): number => (entry & 255) / FULL_SHARE

/** Rare words weigh more than common ones. A small catalog counts as one of 50, to tell them apart. */
export function rarity(documents: number, occurrences: number): number {
  return Math.log(1 + Math.max(documents, 50) / Math.max(occurrences, 1))
}
