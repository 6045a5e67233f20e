// Turns typed text into clues. A clue is a word of the index that a part of the query may mean,
// such as the word itself, a translation or a correction, with a measure of how well it fits.

import { sortFew } from '../../base/data.js'
import { Mark } from '../index/layout.js'
import type { Range, Vocabulary } from '../index/vocabulary.js'
import { fold, splitWords, withDigraphs } from '../text/fold.js'
import { PHRASES, RELATED } from '../text/lexicon.js'
import { soundOf } from '../text/sounds.js'
import { WEIGHTS } from '../weights.js'
import { type Countries, countriesIn } from './countries.js'
import { doubt } from './doubts.js'
import { shortFormsOf } from './short-forms.js'
import { type Token, type TypedWord, tokenise } from './tokens.js'
import { corrections } from './typos.js'

/** How a clue's word relates to what was typed. weights.ts has examples. */
export type Way =
  | 'whole'
  | 'beginning'
  | 'piece'
  | 'translation'
  /** A translation in a query that has only general words. */
  | 'generalTranslation'
  | 'related'
  | 'typo'
  | 'similar'
  /** Similar, but in so few letters that chance may be the cause. */
  | 'faint'
  | 'inside'
  | 'shortForm'
  | 'country'

/** Words of the index that would account for some tokens of the query. */
export interface Clue extends Range {
  /** The tokens that the clue accounts for, as one bit for each. */
  tokens: number
  way: Way
  /** From 0 to 1. */
  quality: number
  /** A document with this clue counts as having the tokens. Other clues only resemble them. */
  sure: boolean
  /** The clue ranks a document as a sure one does, but leaves it a close match. See doubts.ts. */
  doubted: boolean
  /** See `Correction`. */
  bold: boolean
}

export interface Query {
  tokens: Token[]
  clues: Clue[]
  /** The sum of the tokens' weights. */
  weight: number
  /**
   * The tokens that a sure result must have. This and the fields below have a bit for each token.
   */
  needed: number
  /** The tokens that are reason enough to find a document, as "Graz" is and "University" is not. */
  distinctive: number
  /** The distinctive tokens that are no general words: "Graz", but not "Medical". */
  proper: number
  /** The tokens that were typed as one word with the token before. */
  joined: number
  /** The pieces of run-together words that are too short to mean much by themselves. */
  shortPieces: number
  /** The tokens that name a country. */
  country: number
}

// These bound the work that one query can cause.
const MOST_GUESSED_WORDS = 8
const MOST_GUESSES = 12
const MOST_INSIDE = 30

/** A general word that occurs in more documents than this is never treated as a typo. */
const WELL_KNOWN = 20
/** If fewer postings than this begin with a typed word, the word may still be a typo. */
const FEW_HITS = 5
/** A word can contain the typed text only if it has this share of the text's letter triples. */
const MIN_SHARED = 0.5
const SHORTEST_GUESSED = 4
/** Words with a lesser share of their letter triples in common are not alike. */
const LEAST_LIKENESS = 0.55
/** A likeness that rests on fewer shared letter triples than this is only "faint". */
const TELLING_TRIPLES = 4
/** A short form of this many letters seldom fits by chance. */
const TELLING_LETTERS = 5
/** A query that spells out initials of this length, skipping no word, is a sure match for them. */
const SURE_INITIALS = 4
/** A short form of unknown words must take this many letters from distinctive ones. */
const LEAST_TELLING = 3
/** A piece this short often equals some acronym by chance, so its quality is reduced. */
const SHORT_PIECE = { letters: 3, quality: 0.7 }

function clue(word: number, tokens: number, way: Way, quality: number, sure: boolean): Clue {
  return { first: word, end: word + 1, tokens, way, quality, sure, doubted: false, bold: false }
}

function beginnings({ first, end }: Range, tokens: number, quality: number, sure: boolean): Clue {
  return { first, end, tokens, way: 'beginning', quality, sure, doubted: false, bold: false }
}

/** Returns the clues for a token itself, for the words that begin with it, and for its meaning. */
function plainClues(token: Token, tokens: number, isLast: boolean, isPiece: boolean): Clue[] {
  const { whole, meaning, first, end } = token
  const isShort = token.text.length <= SHORT_PIECE.letters && token.role === 'distinctive'
  const scale = isPiece ? WEIGHTS.piece * (isShort ? SHORT_PIECE.quality : 1) : 1
  const clues: Clue[] = []
  if (whole >= 0) clues.push(clue(whole, tokens, isPiece ? 'piece' : 'whole', scale, true))
  if (meaning >= 0) {
    clues.push(clue(meaning, tokens, 'translation', scale * WEIGHTS.translation, true))
  }
  const longer = whole >= 0 ? first + 1 : first
  if (longer < end && (isLast || token.role !== 'minor')) {
    const quality = scale * (isLast ? WEIGHTS.beginning : WEIGHTS.earlyBeginning)
    clues.push(beginnings({ first: longer, end }, tokens, quality, !isPiece || isLast))
  }
  return clues
}

/** Returns clues for the words that a typed word may be a typo for, resembles, or is a part of. */
function guesses(vocabulary: Vocabulary, { token, tokens }: TypedWord, alone: boolean): Clue[] {
  const { text, first, end } = token
  const isWord = vocabulary.inName(token.whole)
  // A typo may by chance begin a rare word, or be someone's initials.
  const unknown =
    !isWord && vocabulary.occurrences(first, end) < (text.length > SHORTEST_GUESSED ? FEW_HITS : 1)
  const isOther = (word: number): boolean => word < first || word >= end
  const likelihood = first === end ? WEIGHTS.typo : WEIGHTS.possibleTypo
  const found: Clue[] = []
  const slips =
    unknown || !alone ? corrections(vocabulary, text, { inContext: !alone, unknown }) : []
  for (const { word, likeness, plain, bold } of slips) {
    const quality = likeness * (unknown ? likelihood : WEIGHTS.doubtfulTypo)
    if (!isOther(word)) continue
    const typo = clue(word, tokens, 'typo', quality, unknown && plain)
    typo.bold = bold
    found.push(typo)
  }
  const inside: Clue[] = []
  // `soundOf` shrinks nonsense such as "zzzzqq" to a few letters, which resemble many words.
  const mayResemble = soundOf(text).length >= Math.max(SHORTEST_GUESSED, text.length / 2)
  const overlaps = text.length < SHORTEST_GUESSED ? [] : vocabulary.grams.overlapping(text)
  for (const { word, shared, ofText, ofWord } of overlaps) {
    const likeness = (2 * ofText * ofWord) / (ofText + ofWord)
    if (mayResemble && likeness >= LEAST_LIKENESS && word !== token.whole) {
      const way = shared < TELLING_TRIPLES ? 'faint' : 'similar'
      found.push(clue(word, tokens, way, likeness * WEIGHTS.similar, false))
    }
    const mayHold = ofText >= MIN_SHARED && vocabulary.lengthOf(word) > text.length && isOther(word)
    if (mayHold && inside.length < MOST_INSIDE && vocabulary.contains(word, text)) {
      const quality = (WEIGHTS.inside * text.length) / vocabulary.lengthOf(word)
      inside.push(clue(word, tokens, 'inside', quality, alone))
    }
  }
  return sortFew(found, (a, b) => b.quality - a.quality)
    .slice(0, MOST_GUESSES)
    .concat(inside)
}

/**
 * Returns clues for neighbouring words joined into one ("north western"), and for words with their
 * umlauts spelled out ("zuerich" for "Zürich").
 */
function respellings(vocabulary: Vocabulary, words: TypedWord[], typed: string): Clue[] {
  const clues: Clue[] = []
  const add = (run: TypedWord[], text = run.map(({ token }) => token.text).join('')): void => {
    const range = vocabulary.startingWith(text)
    const whole = vocabulary.wholeIn(range, text.length)
    const tokens = run.reduce((all, word) => all | word.tokens, 0)
    if (whole >= 0) clues.push(clue(whole, tokens, 'whole', WEIGHTS.respelled, true))
    else if (range.first < range.end && run.at(-1) === words.at(-1)) {
      const quality = WEIGHTS.respelled * WEIGHTS.earlyBeginning
      clues.push(beginnings(range, tokens, quality, true))
    }
  }
  words.forEach(({ token }, at) => {
    const mayJoin = token.first < token.end && !token.unspaced
    if (mayJoin && at + 1 < words.length) add(words.slice(at, at + 2))
  })
  if (words.length > 2) add(words)
  for (const { text, start, end } of withDigraphs(typed) === typed ? [] : splitWords(typed)) {
    const spelled = fold(withDigraphs(typed.slice(start, end)))
    const word = spelled === text ? undefined : words.find(({ token }) => token.text === text)
    if (word) add([word], spelled)
  }
  return clues
}

/**
 * Returns clues for related terms that a name may use instead, such as "Hochschule" for
 * "university".
 */
function relatives(vocabulary: Vocabulary, words: TypedWord[]): Clue[] {
  const clues: Clue[] = []
  const add = (english: string, tokens: number, quality: number, sure: boolean): void => {
    const word = vocabulary.find(Mark.meaning + english)
    if (word >= 0) clues.push(clue(word, tokens, 'related', quality, sure))
  }
  const major = words.filter(({ token }) => token.role !== 'minor')
  major.forEach(({ token, tokens }, at) => {
    for (const other of RELATED.get(token.english ?? '') ?? [])
      add(other, tokens, WEIGHTS.related, false)
    for (const [meanings, meaning] of token.english ? PHRASES : []) {
      if (!meanings.every((one, step) => major[at + step]?.token.english === one)) continue
      const run = major.slice(at, at + meanings.length)
      add(
        meaning,
        run.reduce((all, word) => all | word.tokens, 0),
        WEIGHTS.phrase,
        false,
      )
    }
  })
  return clues
}

function shortForms(vocabulary: Vocabulary, words: TypedWord[]): Clue[] {
  const known = words.reduce((bits, { token, tokens }) => {
    const isKnown = token.meaning >= 0 || vocabulary.inName(token.whole)
    return isKnown && token.role === 'distinctive' ? bits | tokens : bits
  }, 0)
  return shortFormsOf(vocabulary, words).flatMap(
    ({ word, tokens, letters, telling, liberties }) => {
      // Even random letters spell someone's initials, so unknown words need a longer short form.
      const shortest = liberties === 0 ? SURE_INITIALS : TELLING_LETTERS
      if (!(tokens & known) && (letters < shortest || telling < LEAST_TELLING)) return []
      const quality =
        WEIGHTS.shortForm -
        WEIGHTS.shortFormLetter * Math.max(0, TELLING_LETTERS - letters) -
        WEIGHTS.shortFormLiberty * liberties
      const sure = letters >= SURE_INITIALS && liberties === 0
      return quality > 0 ? clue(word, tokens, 'shortForm', quality, sure) : []
    },
  )
}

export function readQuery(vocabulary: Vocabulary, typed: string, countries?: Countries): Query {
  const { tokens, words } = tokenise(vocabulary, typed)
  const having = (test: (token: Token) => boolean): number =>
    tokens.reduce((bits, token, at) => (test(token) ? bits | (1 << at) : bits), 0)
  const last = tokens.length > 0 ? 1 << (tokens.length - 1) : 0
  // If the query has only minor or general words, those words are searched for after all.
  const needed = having(({ role }) => role !== 'minor') || last
  const distinctive = having(({ role }) => role === 'distinctive') || needed
  const telling = words.filter(({ token }) => token.role === 'distinctive').length

  const clues = respellings(vocabulary, words, typed)
  let guessed = 0
  for (const word of words) {
    const { token } = word
    clues.push(...plainClues(token, word.tokens, (word.tokens & last) !== 0, false))
    tokens.forEach((piece, at) => {
      const isPiece = word.tokens & (1 << at) && piece !== token
      if (isPiece) clues.push(...plainClues(piece, 1 << at, 1 << at === last, true))
    })
    const mayGuess = !token.unspaced && !/^\d/.test(token.text) && token.role !== 'minor'
    const isCommon =
      word.general && token.whole >= 0 && vocabulary.occurrences(token.whole) > WELL_KNOWN
    // A word of three letters is corrected only if another distinctive word can confirm the guess.
    const alone = words.length === 1 || (telling < 2 && token.text.length < SHORTEST_GUESSED)
    if (mayGuess && !isCommon && guessed++ < MOST_GUESSED_WORDS) {
      clues.push(...guesses(vocabulary, word, alone))
    }
  }
  if (words.length > 1)
    clues.push(...shortForms(vocabulary, words), ...relatives(vocabulary, words))

  let country = 0
  for (const { code, tokens, finished } of countries ? countriesIn(words, countries) : []) {
    const word = vocabulary.find(Mark.country + code)
    if (word >= 0) clues.push(clue(word, tokens, 'country', finished ? 1 : WEIGHTS.beginning, true))
    if (finished) country |= tokens
  }
  doubt(clues, words, country)
  const weight = tokens.reduce((sum, token) => sum + token.weight, 0)
  const joined = words.reduce((bits, { tokens }) => bits | (tokens & (tokens - 1)), 0)
  const shortPieces =
    (joined | (joined >> 1)) & having(({ text }) => text.length <= SHORT_PIECE.letters)
  const proper = having((token) => token.proper)
  return { tokens, clues, weight, needed, distinctive, proper, joined, shortPieces, country }
}
