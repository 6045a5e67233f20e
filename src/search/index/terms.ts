// Works out the terms under which a document can be found: its words, their other spellings and
// meanings, its initials and its domains.
import { fold, pairsOf, splitWords, type Word, withDigraphs } from '../text/fold.js'
import { initialsOf } from '../text/initials.js'
import { meaningOf } from '../text/lexicon.js'
import type { Entries, Span } from './entries.js'
import { Kind, LAST_TEXT, LONGEST_TEXT, Mark } from './layout.js'
import type { KnownWord, KnownWords } from './words.js'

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

const MOST_INDEXED_TEXTS = 400
const APOSTROPHES = "'’`´"
/** Only a text with an apostrophe, or with more than ASCII, has `spellings`. */
const MAY_BE_RESPELLED = /[^ -&(-_a-~]/
const NOWHERE: Span = { start: 0, end: 0, leads: false }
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

/** How much of the text each word makes up, by rarity. `known` has the same words as `words`. */
function sharesOf(
  words: Word[],
  known: KnownWord[],
  initials: KnownWord[],
  vocabulary: KnownWords,
): number[] {
  // "Technical University (TU)" and "西北大学 (Northwest University)" say the name twice.
  const repeats = (word: KnownWord): boolean => word.role !== 'minor' && initials.includes(word)
  let [spacedTotal, unspacedTotal, unspacedCount] = [0, 0, 0]
  const weights = known.map((word, at) => {
    const { unspaced } = words[at]!
    // `pairsOf` also gives the last character of a run by itself. It weighs next to nothing, as the
    // pair before it already counts it.
    const isSlight = (unspaced && word.text.length === 1) || repeats(word)
    const weight = isSlight ? 0.01 : vocabulary.weightOf(word)
    if (unspaced) unspacedCount++
    if (unspaced) unspacedTotal += weight
    else spacedTotal += weight
    return weight
  })
  const twice = words.length - unspacedCount > 1 && unspacedCount > 2
  return weights.map((weight, at) => {
    const ofScript = words[at]!.unspaced ? unspacedTotal : spacedTotal
    const total = twice ? ofScript : spacedTotal + unspacedTotal
    return repeats(known[at]!) ? SHARE.confirmed : weight / total
  })
}

function addWords(text: string, kind: Kind, vocabulary: KnownWords, entries: Entries): void {
  const words = wordsOf(text)
  const known = words.map((word) => vocabulary.get(word.text))
  const isName = kind === Kind.name || kind === Kind.alias
  const initials = isName ? initialsOf(text, words) : []
  const knownInitials = initials.map(({ letters }) => vocabulary.get(letters))
  const shares = sharesOf(words, known, knownInitials, vocabulary)
  const lead = words[0]?.text === 'the' ? 1 : 0
  const hasSpellings = MAY_BE_RESPELLED.test(text)
  for (let at = 0; at < words.length; at++) {
    const [word, own] = [words[at]!, known[at]!]
    const share = kind === Kind.place ? 0 : shares[at]!
    const span = { start: word.start, end: word.end, leads: at <= lead }
    entries.add(own, kind, share, span)
    if (own.meaning) entries.add(own.meaning, kind, share, span)
    if (word.unspaced) continue
    if (hasSpellings) {
      for (const one of spellings(text, words, at))
        entries.add(vocabulary.get(one), kind, share, span)
    }
    if (!own.meaning && own.role !== 'filler' && isAcronym(text, words, word)) {
      entries.add(vocabulary.get(Mark.shortForm + word.text), kind, share, span)
    }
    if (!isName) continue
    for (const part of vocabulary.partsOf(own)) {
      const { length } = part.text
      const tail = { start: Math.max(word.start, word.end - length), end: word.end, leads: false }
      const partShare = (share * length) / word.text.length
      entries.add(part, Kind.part, partShare, tail)
      if (part.meaning) entries.add(part.meaning, Kind.part, partShare, tail)
    }
  }
  initials.forEach(({ usual, whole }, at) => {
    const ownKind = usual && kind === Kind.name ? Kind.initials : Kind.looseInitials
    entries.add(knownInitials[at]!, ownKind, whole ? SHARE.initials : SHARE.partInitials, NOWHERE)
  })
}

function addDomain(domain: string, kind: Kind, vocabulary: KnownWords, entries: Entries): void {
  const whole = { start: 0, end: Math.min(domain.length, LONGEST_TEXT), leads: false }
  entries.add(vocabulary.get(Mark.domain + domain), kind, 1, whole)
  if (kind !== Kind.domain) return
  const label = domain.slice(0, Math.max(0, domain.indexOf('.')))
  const addLabel = (
    { text, start, end }: Omit<Word, 'unspaced'>,
    as: Kind,
    share: number,
  ): void => {
    const span = { start, end, leads: false }
    entries.add(vocabulary.get(text), as, share, span)
    if (SHORT_FORM.test(text)) entries.add(vocabulary.get(Mark.shortForm + text), as, share, span)
  }
  const words = splitWords(label)
  const joined = words.map((word) => word.text).join('')
  addLabel({ text: joined, start: 0, end: label.length }, kind, SHARE.label)
  for (const word of words.length > 1 ? words : []) {
    if (word.text.length < 2 || meaningOf(word.text)?.isKind) continue
    addLabel(word, Kind.looseDomain, SHARE.labelPiece)
  }
}

/** Initials that are also the domain are what the organisation calls itself, and count as a name. */
function confirmInitials(entries: Entries, first: number): void {
  let initials: Set<number> | undefined
  for (let at = first; at < entries.length; at++) {
    const kind = entries.kindAt(at)
    if (kind !== Kind.initials && kind !== Kind.looseInitials) continue
    initials ??= new Set()
    initials.add(entries.wordAt(at))
  }
  for (let at = first; initials && at < entries.length; at++) {
    if (entries.kindAt(at) === Kind.domain && initials.has(entries.wordAt(at))) {
      entries.change(at, Kind.name, SHARE.confirmed)
    }
  }
}

/** Adds the entries of one document. The words of all documents must have been counted. */
export function addTerms(
  { texts, country }: SearchDocument,
  vocabulary: KnownWords,
  entries: Entries,
): void {
  const first = entries.length
  for (let position = 0; position < Math.min(texts.length, MOST_INDEXED_TEXTS); position++) {
    const { kind, text } = texts[position]!
    entries.beginText(Math.min(position, LAST_TEXT))
    const add = kind === 'domain' || kind === 'looseDomain' ? addDomain : addWords
    add(text, Kind[kind], vocabulary, entries)
  }
  confirmInitials(entries, first)
  entries.beginText(LAST_TEXT)
  if (country) entries.add(vocabulary.get(Mark.country + country), Kind.place, 0, NOWHERE)
}
