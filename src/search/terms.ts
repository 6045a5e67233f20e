// The words under which a document can be found.
import { fold, pairsOf, splitWords, type Word, withDigraphs } from './fold.js'
import { DOMAIN_MARK, Kind, LAST_TEXT, LONGEST_TEXT, MINOR_WEIGHT } from './layout.js'
import { ABBREVIATIONS, GENERIC, MINOR } from './lexicon.js'

export interface SearchText {
  /** A loose domain leads to the document but is not its own, as when several share it. */
  kind: 'name' | 'keyword' | 'domain' | 'looseDomain'
  text: string
}

export interface SearchDocument {
  /** Results say which of these matched, by index. */
  texts: SearchText[]
  /** Something other than its names says that this is a test or guest IdP. */
  twin?: boolean
}

export interface Term {
  word: string
  text: number
  kind: Kind
  /** How much of the text it makes up, from 0 to 1. */
  share: number
  start: number
  end: number
}

/** What the whole collection says about a word. */
export interface Statistics {
  weight(word: string): number
  /** The words that a compound ends with: "klinikum" for "universitatsklinikum". */
  parts(word: string): string[]
}

type Add = (word: string, kind: Kind, share: number, at: { start: number; end: number }) => void

const MOST_INDEXED_TEXTS = 400
const LONGEST_INITIALS = 12
const APOSTROPHES = "'’`´"
const NOWHERE = { start: 1, end: 1 }

export function wordsOf(text: string): Word[] {
  const words = splitWords(text.slice(0, LONGEST_TEXT))
  const spaced = words.every((word) => !word.unspaced)
  return spaced ? words : words.flatMap((word) => (word.unspaced ? pairsOf(word) : word))
}

/** Other ways in which people write the word at `at`. */
function spellings(text: string, words: Word[], at: number): string[] {
  const [word, next] = [words[at] as Word, words[at + 1]]
  const written = text.slice(word.start, word.end)
  const digraphs = withDigraphs(written)
  const found = digraphs === written ? [] : [fold(digraphs)]
  if (next && next.start === word.end + 1 && APOSTROPHES.includes(text.charAt(word.end))) {
    found.push(word.text + next.text)
  }
  // The Arabic article is written as part of the word.
  if (word.text.startsWith('ال') && word.text.length > 3) found.push(word.text.slice(2))
  const abbreviation = ABBREVIATIONS.get(word.text)
  if (abbreviation) found.push(abbreviation)
  return found
}

/** Initials without the minor words first, then with each choice of them. */
function initialsOf(text: string, words: Word[]): string[] {
  if (words.length < 2 || words.length > 16) return []
  const capitalised = (word: Word): boolean => {
    const first = text.charAt(word.start)
    return first !== first.toLowerCase()
  }
  // Where every word that matters is capitalised, a short word that is not does not matter.
  const titleCase = words.filter(capitalised).length > 1
  const minors = words.filter(
    (word) => MINOR.has(word.text) || (titleCase && word.text.length < 5 && !capitalised(word)),
  )
  const spell = (kept: (minor: number) => boolean): string => {
    let initials = ''
    for (const word of words) {
      const minor = minors.indexOf(word)
      if (minor < 0 || kept(minor)) initials += word.text.charAt(0)
    }
    return initials
  }
  const choices =
    minors.length <= 3
      ? Array.from({ length: 1 << minors.length }, (_, bits) => spell((m) => (bits & (1 << m)) > 0))
      : [spell(() => false), spell(() => true), ...minors.map((_, one) => spell((m) => m === one))]
  // An acronym inside the name may stand whole: "ETH Zurich" is ETHZ.
  const withAcronyms = words.map((word) => {
    const written = text.slice(word.start, word.end)
    if (minors.includes(word)) return ''
    return written.length <= 4 && written === written.toUpperCase()
      ? word.text
      : word.text.charAt(0)
  })
  // Some go by capitals alone, and take a hyphenated word as one.
  const capitals = words.map((word) =>
    capitalised(word) && text.charAt(word.start - 1) !== '-' ? word.text.charAt(0) : '',
  )
  return [...choices, withAcronyms.join(''), capitals.join('')]
}

function addInitials(text: string, words: Word[], add: Add): void {
  const spaced = words.filter((word) => !word.unspaced)
  // "DZNE - Deutsches Zentrum (Bonn)" has initials as a whole and in each of its parts.
  const segments: Word[][] = []
  spaced.forEach((word, at) => {
    const gap = text.slice(spaced[at - 1]?.end ?? 0, word.start)
    if (at === 0 || (gap !== ' ' && /[(),/:|–—]| -|- /.test(gap))) segments.push([])
    segments.at(-1)?.push(word)
  })
  for (const part of segments.length > 1 ? [spaced, ...segments] : [spaced]) {
    initialsOf(text, part).forEach((initials, variant) => {
      if (initials.length < 2 || initials.length > LONGEST_INITIALS) return
      const usual = variant === 0 && initials.length > 2
      const share = part === spaced ? 0.8 : 0.6
      add(initials, usual ? Kind.initials : Kind.looseInitials, share, NOWHERE)
    })
  }
}

function addWords({ kind, text }: SearchText, statistics: Statistics, add: Add): void {
  const words = wordsOf(text)
  const weights = words.map((word) => {
    // The last character of a run is there to be found alone; its pair has already counted it.
    if (word.unspaced && word.text.length === 1) return 0.01
    return MINOR.has(word.text) ? MINOR_WEIGHT : statistics.weight(word.text)
  })
  const total = weights.reduce((sum, weight) => sum + weight, 0)
  words.forEach((word, at) => {
    const share = (weights[at] ?? 0) / total
    const ownKind = MINOR.has(word.text) ? Kind.minor : kind === 'name' ? Kind.name : Kind.keyword
    add(word.text, ownKind, share, word)
    if (word.unspaced) return
    for (const spelling of spellings(text, words, at)) add(spelling, ownKind, share, word)
    for (const part of kind === 'name' ? statistics.parts(word.text) : []) {
      const start = Math.max(word.start, word.end - part.length)
      add(part, Kind.part, (share * part.length) / word.text.length, { start, end: word.end })
    }
  })
  if (kind === 'name') addInitials(text, words, add)
}

function addDomain({ kind, text }: SearchText, add: Add): void {
  const ownKind = kind === 'domain' ? Kind.domain : Kind.looseDomain
  add(DOMAIN_MARK + text, ownKind, 1, { start: 0, end: Math.min(text.length, LONGEST_TEXT) })
  if (kind !== 'domain') return
  const label = text.slice(0, Math.max(0, text.indexOf('.')))
  const words = splitWords(label)
  add(words.map((word) => word.text).join(''), ownKind, 0.8, { start: 0, end: label.length })
  if (words.length < 2) return
  for (const word of words) {
    if (word.text.length > 1 && !GENERIC.has(word.text)) add(word.text, Kind.looseDomain, 0.5, word)
  }
}

export function termsOf(document: SearchDocument, statistics: Statistics): Term[] {
  const terms: Term[] = []
  document.texts.slice(0, MOST_INDEXED_TEXTS).forEach((searchText, position) => {
    const text = Math.min(position, LAST_TEXT)
    const first = terms.length
    const add: Add = (word, kind, share, { start, end }) => {
      for (let at = first; at < terms.length; at++) {
        const term = terms[at] as Term
        if (term.word === word && (term.start === start || start === end)) return
      }
      if (word) terms.push({ word, text, kind, share, start, end })
    }
    if (searchText.kind === 'name' || searchText.kind === 'keyword') {
      addWords(searchText, statistics, add)
    } else addDomain(searchText, add)
  })
  // Initials that are also the domain are what the organisation calls itself.
  for (const term of terms) {
    const confirms = (other: Term): boolean =>
      other.word === term.word &&
      (other.kind === Kind.initials || other.kind === Kind.looseInitials)
    if (term.kind === Kind.domain && terms.some(confirms)) {
      Object.assign(term, { kind: Kind.name, share: 0.95 })
    }
  }
  return terms
}
