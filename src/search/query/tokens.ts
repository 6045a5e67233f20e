// Splits typed text into the tokens of a query, and gives each a weight by its rarity.

import { Mark, rarity } from '../index/layout.js'
import type { Range, Vocabulary } from '../index/vocabulary.js'
import { pairsOf, splitWords } from '../text/fold.js'
import { FILLER, MINOR, meaningOf } from '../text/lexicon.js'
import { WEIGHTS } from '../weights.js'

/** One word of a query. Its range holds the words of the index that begin with it. */
export interface Token extends Range {
  text: string
  /** The vocabulary's id for exactly this word, and for its meaning; -1 where there is none. */
  whole: number
  meaning: number
  /** What it means, in English, if the lists of general words have it. */
  english?: string
  weight: number
  /**
   * A `minor` word ("of") may be missing from a result. A `kind` ("university") is not enough to
   * find one by. Every other word is `distinctive`.
   */
  role: 'minor' | 'kind' | 'distinctive'
  /** It is distinctive, and no general word such as "national" or "medicine". */
  proper: boolean
  /** It is a short form of a kind, such as "uni". */
  isShortened: boolean
  unspaced: boolean
}

/** A word as it was typed. It is one token, or several where it seems to be words run together. */
export interface TypedWord {
  token: Token
  /** A bit for each of its tokens. */
  tokens: number
  /** The word is in the lists of general words, such as "of" or "university". */
  general: boolean
}

/** A set of tokens must fit in the bits of one number. The limit also bounds a query's work. */
const MOST_TOKENS = 24
const MOST_PIECES = 6
const SHORTEST_PIECE = 3
const SPLITTING_STEPS = 60
const LONGEST_ABBREVIATION = 4
const STRADDLING = 0.25

function tokenFor(vocabulary: Vocabulary, text: string, unspaced = false): Token {
  const { first, end } = vocabulary.startingWith(text)
  const whole = vocabulary.wholeIn({ first, end }, text.length)
  const known = meaningOf(text)
  const meaning = known ? vocabulary.find(Mark.meaning + known.english) : -1
  const minor = MINOR.has(text) || FILLER.has(text)
  const role = minor ? 'minor' : known?.isKind ? 'kind' : 'distinctive'
  let weight = WEIGHTS.unknownWord
  if (role !== 'distinctive') weight = minor ? WEIGHTS.minorWord : WEIGHTS.kindWord
  else if (meaning >= 0) {
    // A rare translation of a common word keeps a little of its own rarity.
    const own = whole < 0 ? 0 : rarity(vocabulary.documents, vocabulary.occurrences(whole))
    const common = vocabulary.rarityOf(meaning)
    weight = common + WEIGHTS.rareForm * Math.max(0, own - common)
  } else if (vocabulary.inName(whole) && text.length > 1) weight = vocabulary.rarityOf(whole)
  else if (first < end) weight = rarity(vocabulary.documents, vocabulary.occurrences(first, end))
  const english = known?.english
  const proper = role === 'distinctive' && (!known || known.isPlace)
  const isShortened = role === 'kind' && text !== english && english?.startsWith(text) === true
  return { text, first, end, whole, meaning, english, weight, role, proper, isShortened, unspaced }
}

/**
 * Splits a token into words that occur in names, as "north" and "western", trying the longest
 * first. Returns an empty list if it cannot be split.
 */
function piecesOf(vocabulary: Vocabulary, { text, first, end }: Token): string[] {
  // If no word begins with the text, the pieces may be shorter and the last may be unfinished.
  const freely = first === end
  let steps = SPLITTING_STEPS
  function from(start: number, most: number): string[] | undefined {
    const ends: number[] = []
    let range: Range = { first: 0, end: vocabulary.size }
    for (let at = start; at < text.length && steps-- > 0; at++) {
      range = vocabulary.narrow(range, at - start, text.charCodeAt(at))
      if (range.first === range.end) break
      const length = at + 1 - start
      const isWord = vocabulary.inName(vocabulary.wholeIn(range, length))
      // Almost any text can be split into short words, so only minor words may be short pieces.
      const longEnough = freely
        ? length >= SHORTEST_PIECE || MINOR.has(text.slice(start, at + 1))
        : length > SHORTEST_PIECE
      if (!longEnough) continue
      if (at + 1 < text.length && isWord) ends.unshift(at + 1)
      if (at + 1 === text.length && start > 0 && (isWord || freely)) return [text.slice(start)]
    }
    for (const end of most > 1 ? ends : []) {
      const rest = from(end, most - 1)
      if (rest) return [text.slice(start, end), ...rest]
    }
    return undefined
  }
  return (text.length > SHORTEST_PIECE && from(0, MOST_PIECES)) || []
}

function wordsIn(vocabulary: Vocabulary, typed: string): Token[] {
  const split = splitWords(typed)
  // Letters typed one by one are initials: U.C.L.A.
  if (split.length > 2 && split.every((word) => word.text.length === 1 && !word.unspaced)) {
    return [tokenFor(vocabulary, split.map((word) => word.text).join(''))]
  }
  const tokens: Token[] = []
  for (const word of split) {
    if (tokens.length >= MOST_TOKENS) break
    if (!word.unspaced || word.text.length === 1) {
      tokens.push(tokenFor(vocabulary, word.text, word.unspaced))
      continue
    }
    const pairs = pairsOf(word).slice(0, -1).slice(0, MOST_TOKENS)
    const run = pairs.map(({ text }) => tokenFor(vocabulary, text, true))
    const isKnown = (token?: Token): boolean => !!token && (token.whole >= 0 || token.meaning >= 0)
    if (word.text.length <= LONGEST_ABBREVIATION && !run.some(isKnown)) {
      // An abbreviation takes single characters from the name: 北大 for 北京大学.
      tokens.push(...[...word.text].map((letter) => tokenFor(vocabulary, letter, true)))
      continue
    }
    run.forEach((token, at) => {
      // A pair that straddles two known words says nothing more than they do.
      const straddles = run[at - 1]?.meaning !== -1 && run[at + 1]?.meaning !== -1
      if (straddles && at > 0 && at < run.length - 1 && token.meaning < 0)
        token.weight *= STRADDLING
    })
    tokens.push(...run)
  }
  return tokens.slice(0, MOST_TOKENS)
}

export function tokenise(
  vocabulary: Vocabulary,
  typed: string,
): { tokens: Token[]; words: TypedWord[] } {
  const tokens: Token[] = []
  const words: TypedWord[] = []
  const all = wordsIn(vocabulary, typed)
  all.forEach((token, at) => {
    const general = token.role !== 'distinctive' || token.meaning >= 0
    const pieces =
      token.unspaced || (general && token.whole >= 0) ? [] : piecesOf(vocabulary, token)
    const fits = pieces.length > 0 && tokens.length + pieces.length + all.length - at <= MOST_TOKENS
    const own = fits ? pieces.map((piece) => tokenFor(vocabulary, piece)) : [token]
    const total = own.reduce((sum, { weight }) => sum + weight, 0)
    // Together the pieces weigh about as much as one word.
    if (fits) for (const piece of own) piece.weight *= Math.max(token.weight, total / 2) / total
    words.push({ token, tokens: ((1 << own.length) - 1) << tokens.length, general })
    tokens.push(...own)
  })
  return { tokens, words }
}
