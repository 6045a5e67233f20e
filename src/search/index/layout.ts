// Defines the search index as flat arrays, so that it can be used straight from a snapshot's bytes.
// "How the search index works" in docs/architecture.md explains it with an example. A document is
// an IdP, a text is one of its names, keywords or domains, and an entry is a word in a text.

export interface IndexData {
  /** The vocabulary in sorted order, as UTF-16. Each word ends with a line feed. */
  text: Uint16Array
  /** For each word, where it starts in `text`. A last item marks the end. */
  wordStarts: Uint32Array
  /** For each word, the bits of its `letterMask`, and `IN_NAME`. */
  wordMasks: Uint32Array
  /** For each word, how rare it is in names, in steps of 1 / RARITY_STEPS. */
  wordRarities: Uint8Array
  /** See grams.ts. */
  gramStarts: Uint32Array
  gramWords: Uint32Array
  /**
   * For each word, where its postings start. A last item marks the end. The words are sorted, so
   * the postings of all words with one prefix lie together.
   */
  postingStarts: Uint32Array
  /** A posting records that a document has a word. `posting` packs one into a number. */
  postings: Uint32Array
  /**
   * For each document, where its entries start, in the order of its texts. A last item marks the
   * end.
   */
  entryStarts: Uint32Array
  /** For each entry, the numbers that `entryWord` and `entryPlace` pack. */
  entryWords: Uint32Array
  entryPlaces: Uint32Array
  /** For each document, its bits of `Standing`. */
  standings: Uint8Array
}

/** How a word of the index relates to its document. */
export const Kind = {
  name: 0,
  /** A word of a name that ROR gives for the organisation, and the metadata does not. */
  alias: 1,
  /** The last part of a compound in a name. */
  part: 2,
  keyword: 3,
  initials: 4,
  /** Initials that leave out or take in words that people usually do not. */
  looseInitials: 5,
  /** A domain, or the label of it that names the organisation. */
  domain: 6,
  /** A domain that the document shares with others, or one piece of a hyphenated label. */
  looseDomain: 7,
  /** The city or the country. */
  place: 8,
} as const
export type Kind = (typeof Kind)[keyof typeof Kind]

/** Facts about a document that affect its rank and do not depend on the query. */
export const Standing = {
  /** A test, guest or hospital IdP beside an organisation's main one. */
  twin: 1,
  university: 2,
  /** The document's country is unknown, so a country in the query does not count against it. */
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
/**
 * The highest text number that an entry can hold. All later texts share it, so a match with this
 * number cannot be traced to its text.
 */
export const LAST_TEXT = 255
export const LONGEST_TEXT = 255
const FULL_SHARE = 255
/** The bit of a place that says that its word is the first of the text. */
export const LEADS = 16

/**
 * Sets a bit for each letter of a word. Comparing two masks quickly rules out most words as
 * corrections of a typo.
 */
export function letterMask(word: string): number {
  let mask = 0
  for (let at = 0; at < word.length; at++) mask |= 1 << (word.charCodeAt(at) % 30)
  return mask
}

/** Packs a word's id with its `share`: how much of its text the word makes up, from 0 to 1. */
export const entryWord = (word: number, share: number): number =>
  (word << 8) | Math.round(share * FULL_SHARE)
export const wordOf = (entry: number): number => entry >>> 8

/**
 * Packs where an entry stands. `start` and `end` are offsets into the text, and `leads` says that
 * the word is the first of the text.
 */
export function entryPlace(
  text: number,
  start: number,
  end: number,
  kind: Kind,
  leads: boolean,
): number {
  return (text << 21) | (start << 13) | (end << 5) | (leads ? LEADS : 0) | kind
}
export const textOf = (place: number): number => place >> 21
export const startOf = (place: number): number => (place >> 13) & 255
export const endOf = (place: number): number => (place >> 5) & 255
export const leadsText = (place: number): boolean => (place & LEADS) !== 0
export const kindOf = (place: number): Kind => (place & 15) as Kind
export const withKind = (place: number, kind: Kind): number => (place & ~15) | kind

/** Packs a document's number with the kind, lead and share of its best entry for a word. */
export const posting = (document: number, word: number, place: number): number =>
  ((document << 13) | ((place & 31) << 8) | (word & 255)) >>> 0
export const documentOf = (posting: number): number => posting >>> 13
/** The part of a posting that `kindOf` and `leadsText` read. */
export const placeOf = (posting: number): number => (posting >> 8) & 31
/** Reads the share from a posting or from an `entryWord`. Both keep it in their lowest byte. */
export const shareOf = (entry: number): number => (entry & 255) / FULL_SHARE

/**
 * Rare words weigh more than common ones. A small catalog is treated as having 50 documents, as
 * otherwise all of its words would seem common.
 */
export function rarity(documents: number, occurrences: number): number {
  return Math.log(1 + Math.max(documents, 50) / Math.max(occurrences, 1))
}
