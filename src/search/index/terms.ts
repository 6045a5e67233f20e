// Works out the terms under which a document can be found: its words, their other spellings and
// meanings, its initials and its domains.
import { fold, pairsOf, splitWords, type Word, withDigraphs } from '../text/fold.js'
import { initialsOf } from '../text/initials.js'
import { FILLER, MINOR, meaningOf } from '../text/lexicon.js'
import { Kind, LAST_TEXT, LONGEST_TEXT, Mark } from './layout.js'

export interface SearchText {
  /** A loose domain leads to the document but is not its own, as when several share it. */
  kind: 'name' | 'alias' | 'keyword' | 'domain' | 'looseDomain' | 'place'
  text: string
}

export interface SearchDocument {
  /** A result names the text that matched by its position in this list. */
  texts: SearchText[]
  /** ISO 3166 code. */
  country?: string
  /** The entityID suggests that this is a test or guest IdP, whatever its names say. */
  twin?: boolean
}

export interface Term {
  word: string
  kind: Kind
  /** How much of its text it makes up, from 0 to 1. */
  share: number
  /** Which text it is in, and where. */
  text: number
  start: number
  end: number
  leads: boolean
}

/** What the whole collection says about a word. */
export interface Statistics {
  weight(word: string): number
  /** The words that a compound ends with: "klinikum" for "universitatsklinikum". */
  parts(word: string): string[]
}

type Span = Pick<Term, 'start' | 'end'> & { leads?: boolean }
type Add = (word: string, kind: Kind, share: number, at: Span) => void

const MOST_INDEXED_TEXTS = 400
const APOSTROPHES = "'’`´"
const NOWHERE = { start: 0, end: 0 }
const SHORT_FORM = /^[a-z0-9]{3,16}$/
/**
 * The share of a name that each kind of short form counts for. `confirmed` is for initials that
 * also appear in the name itself or in the domain.
 */
const SHARE = { confirmed: 0.95, initials: 0.8, label: 0.8, partInitials: 0.6, labelPiece: 0.5 }

export function wordsOf(text: string): Word[] {
  const words = splitWords(text.slice(0, LONGEST_TEXT))
  const spaced = words.every((word) => !word.unspaced)
  return spaced ? words : words.flatMap((word) => (word.unspaced ? pairsOf(word) : word))
}

/** Other ways in which people write the word at `at`. */
function spellings(text: string, words: Word[], at: number): string[] {
  const [word, next] = [words[at]!, words[at + 1]]
  const written = text.slice(word.start, word.end)
  const digraphs = withDigraphs(written)
  const found = digraphs === written ? [] : [fold(digraphs)]
  if (next && next.start === word.end + 1 && APOSTROPHES.includes(text.charAt(word.end))) {
    found.push(word.text + next.text)
  }
  // The Arabic article is written as part of the word.
  if (word.text.startsWith('ال') && word.text.length > 3) found.push(word.text.slice(2))
  return found
}

/**
 * Whether a word is an acronym: it has a capital after its first letter, as "ETH" and "UniLaSalle"
 * do. That does not count in a text of three or more words that is all in capitals.
 */
function isAcronym(text: string, words: Word[], { start, end, text: folded }: Word): boolean {
  const rest = text.slice(start + 1, end)
  if (rest === rest.toLowerCase() || !SHORT_FORM.test(folded)) return false
  return words.length < 3 || text !== text.toUpperCase()
}

/** How much of the text each word makes up, by rarity. */
function sharesOf(words: Word[], initials: string[], statistics: Statistics): number[] {
  // "Technical University (TU)" and "西北大学 (Northwest University)" say the name twice.
  const repeats = ({ text }: Word): boolean => initials.includes(text) && !MINOR.has(text)
  const weights = words.map((word) =>
    // `pairsOf` also gives the last character of a run by itself. It weighs next to nothing, as the
    // pair before it already counts it.
    (word.unspaced && word.text.length === 1) || repeats(word)
      ? 0.01
      : statistics.weight(word.text),
  )
  const totals = { spaced: 0, unspaced: 0 }
  const counts = { spaced: 0, unspaced: 0 }
  const scriptOf = ({ unspaced }: Word): 'spaced' | 'unspaced' => (unspaced ? 'unspaced' : 'spaced')
  words.forEach((word, at) => {
    totals[scriptOf(word)] += weights[at]!
    counts[scriptOf(word)]++
  })
  const twice = counts.spaced > 1 && counts.unspaced > 2
  return words.map((word, at) => {
    const total = twice ? totals[scriptOf(word)] : totals.spaced + totals.unspaced
    return repeats(word) ? SHARE.confirmed : weights[at]! / total
  })
}

function addWords(text: string, kind: Kind, statistics: Statistics, add: Add): void {
  const words = wordsOf(text)
  const isName = kind === Kind.name || kind === Kind.alias
  const initials = isName ? initialsOf(text, words) : []
  const allLetters = initials.map(({ letters }) => letters)
  const shares = sharesOf(words, allLetters, statistics)
  const lead = words[0]?.text === 'the' ? 1 : 0
  words.forEach((word, at) => {
    const share = kind === Kind.place ? 0 : shares[at]!
    const span = { start: word.start, end: word.end, leads: at <= lead }
    const meaning = meaningOf(word.text)
    add(word.text, kind, share, span)
    if (meaning) add(Mark.meaning + meaning.english, kind, share, span)
    if (word.unspaced) return
    for (const spelling of spellings(text, words, at)) add(spelling, kind, share, span)
    if (!meaning && !FILLER.has(word.text) && isAcronym(text, words, word)) {
      add(Mark.shortForm + word.text, kind, share, span)
    }
    for (const part of isName ? statistics.parts(word.text) : []) {
      const tail = { start: Math.max(word.start, word.end - part.length), end: word.end }
      const partShare = (share * part.length) / word.text.length
      const partMeaning = meaningOf(part)
      add(part, Kind.part, partShare, tail)
      if (partMeaning) add(Mark.meaning + partMeaning.english, Kind.part, partShare, tail)
    }
  })
  for (const { letters, usual, whole } of initials) {
    const share = whole ? SHARE.initials : SHARE.partInitials
    add(letters, usual && kind === Kind.name ? Kind.initials : Kind.looseInitials, share, NOWHERE)
  }
}

function addDomain(domain: string, kind: Kind, add: Add): void {
  add(Mark.domain + domain, kind, 1, { start: 0, end: Math.min(domain.length, LONGEST_TEXT) })
  if (kind !== Kind.domain) return
  const label = domain.slice(0, Math.max(0, domain.indexOf('.')))
  const addLabel = (word: string, ownKind: Kind, share: number, span: Span): void => {
    add(word, ownKind, share, span)
    if (SHORT_FORM.test(word)) add(Mark.shortForm + word, ownKind, share, span)
  }
  const words = splitWords(label)
  const joined = words.map((word) => word.text).join('')
  addLabel(joined, kind, SHARE.label, { start: 0, end: label.length })
  for (const word of words.length > 1 ? words : []) {
    if (word.text.length < 2 || meaningOf(word.text)?.isKind) continue
    addLabel(word.text, Kind.looseDomain, SHARE.labelPiece, word)
  }
}

export function termsOf({ texts, country }: SearchDocument, statistics: Statistics): Term[] {
  const terms: Term[] = []
  texts.slice(0, MOST_INDEXED_TEXTS).forEach(({ kind, text: content }, position) => {
    const text = Math.min(position, LAST_TEXT)
    const first = terms.length
    const add: Add = (word, kind, share, { start, end, leads = false }) => {
      for (let at = first; at < terms.length; at++) {
        const term = terms[at]!
        if (term.word === word && (term.start === start || start === end)) return
      }
      if (word) terms.push({ word, text, kind, share, start, end, leads })
    }
    if (kind === 'domain' || kind === 'looseDomain') addDomain(content, Kind[kind], add)
    else addWords(content, Kind[kind], statistics, add)
  })
  // Initials that are also the domain are what the organisation calls itself.
  const initials = new Set<string>()
  for (const { word, kind } of terms) {
    if (kind === Kind.initials || kind === Kind.looseInitials) initials.add(word)
  }
  for (const term of terms) {
    if (term.kind === Kind.domain && initials.has(term.word)) {
      Object.assign(term, { kind: Kind.name, share: SHARE.confirmed })
    }
  }
  if (country) {
    const word = Mark.country + country
    terms.push({ word, kind: Kind.place, share: 0, text: LAST_TEXT, ...NOWHERE, leads: false })
  }
  return terms
}
