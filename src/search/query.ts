// From typed text to the words of the index that it may mean.
import { corrections } from './corrections.js'
import { pairsOf, splitWords, withDigraphs } from './fold.js'
import { GENERIC_WEIGHT, MINOR_WEIGHT, rarity } from './layout.js'
import { GENERIC, MINOR } from './lexicon.js'
import type { Range, Vocabulary } from './vocabulary.js'

/** One word of a query. Its range holds the words that begin with it. */
export interface Token extends Range {
  text: string
  /** The id of the very word, or -1. */
  whole: number
  /** Words that are like it or contain it, with their likeness. */
  similar: Map<number, number> | undefined
  occurrences: number
  weight: number
  minor: boolean
  /** A name may lack it. */
  optional: boolean
  /** It was typed joined to the token before, so it must come right after that in a name. */
  joined: boolean
}

/** One way to take a query. */
export interface Reading {
  tokens: Token[]
  /** Less than 1 if it is not the query as typed. */
  fidelity: number
}

// These bound the work that one query can cause.
const MOST_TOKENS = 20
const MOST_CORRECTED = 4
const MOST_READINGS = 6
const MOST_PIECES = 6

const RESPELLED = 0.97

export function tokenFor(vocabulary: Vocabulary, text: string, joined = false): Token {
  const { first, end } = vocabulary.startingWith(text)
  const occurrences = vocabulary.occurrences(first, end)
  const minor = MINOR.has(text)
  const generic = GENERIC.has(text)
  const weight = rarity(vocabulary.documents, occurrences)
  return {
    text,
    first,
    end,
    whole: first < end && vocabulary.lengthOf(first) === text.length ? first : -1,
    similar: undefined,
    occurrences,
    weight: minor ? MINOR_WEIGHT : generic ? Math.min(weight, GENERIC_WEIGHT) : weight,
    minor,
    optional: !joined && (minor || generic),
    joined,
  }
}

/** Visits each word of the index that a token may mean. */
export function forEachWord({ first, end, similar }: Token, visit: (word: number) => void): void {
  for (let word = first; word < end; word++) visit(word)
  if (similar) for (const word of similar.keys()) visit(word)
}

export class Query {
  private readonly vocabulary: Vocabulary
  private readonly typed: string
  private readonly words: string[]
  private readonly corrected = new Set<string>()
  private tokens: Token[]

  constructor(vocabulary: Vocabulary, typed: string) {
    this.vocabulary = vocabulary
    this.typed = typed
    this.words = wordsIn(typed)
    this.tokens = this.words.map((word) => this.token(word))
  }

  /** The query as typed, with corrections for the words that look mistyped. */
  literal(): Reading {
    this.correct((token) => this.looksMistyped(token))
    return { tokens: this.tokens, fidelity: 1 }
  }

  /** For a typo that happens to be another word. Undefined if no word has a correction. */
  doubting(): Reading | undefined {
    const changed = this.correct((token) => !token.minor)
    return changed ? { tokens: this.tokens, fidelity: 1 } : undefined
  }

  /** The query with words joined, split or spelled without umlauts, where the index has those. */
  respelled(): Reading[] {
    const digraphs = withDigraphs(this.typed)
    const spelled = digraphs === this.typed ? this.words : wordsIn(digraphs)
    const variants = [...this.joins(), ...this.splits()]
    if (spelled.join() !== this.words.join()) variants.unshift(spelled.map((w) => this.token(w)))
    return variants.slice(0, MOST_READINGS).map((tokens) => ({ tokens, fidelity: RESPELLED }))
  }

  /** Each character of an unspaced script by itself, as in abbreviations: 北大 for 北京大学. */
  byCharacter(): Reading | undefined {
    const words = splitWords(this.typed).flatMap((word) =>
      word.unspaced ? [...word.text] : word.text,
    )
    const differs = words.length <= 6 && words.join() !== this.words.join()
    return differs ? { tokens: words.map((word) => this.token(word)), fidelity: 0.7 } : undefined
  }

  private token(text: string, joined = false): Token {
    return tokenFor(this.vocabulary, text, joined)
  }

  private looksMistyped({ text, whole, occurrences, optional }: Token): boolean {
    if (optional || (whole >= 0 && this.vocabulary.inName(whole))) return false
    // A typo may by chance begin a rare word, or be someone's initials.
    return occurrences === 0 || (occurrences < 5 && text.length > 4)
  }

  private correct(wanted: (token: Token) => boolean): boolean {
    const { vocabulary, corrected } = this
    const inContext = this.tokens.filter((token) => !token.optional).length > 1
    let changed = false
    this.tokens = this.tokens.map((token) => {
      const { text } = token
      const skip = corrected.size >= MOST_CORRECTED || corrected.has(text) || /^\d/.test(text)
      if (skip || !wanted(token)) return token
      corrected.add(text)
      const unknown = token.occurrences === 0
      const similar = corrections(vocabulary, text, { inContext, unknown })
      if (unknown && text.length > 3) {
        for (const id of vocabulary.containing(text, 30)) similar.set(id, 1)
      }
      let { occurrences } = token
      for (const id of similar.keys()) {
        if (id >= token.first && id < token.end) similar.delete(id)
        else occurrences += vocabulary.occurrences(id)
      }
      if (similar.size === 0) return token
      changed = true
      const weight = Math.min(token.weight, rarity(vocabulary.documents, occurrences))
      return { ...token, similar, occurrences, weight }
    })
    return changed
  }

  private *joins(): Generator<Token[]> {
    const { tokens, words } = this
    const spans = words.slice(1).map((_, at) => [at, at + 2])
    if (words.length > 2) spans.unshift([0, words.length])
    for (const [from = 0, to = 0] of spans) {
      const text = words.slice(from, to).join('')
      const { first, end } = this.vocabulary.startingWith(text)
      if (first === end) continue
      const token = this.token(text)
      if (token.whole >= 0 || to === words.length) yield tokens.toSpliced(from, to - from, token)
    }
  }

  private *splits(): Generator<Token[]> {
    for (const [at, token] of this.tokens.entries()) {
      if (token.text.length < 3 || !this.corrected.has(token.text)) continue
      for (const pieces of this.pieces(token.text, MOST_PIECES, { steps: 60 })) {
        if (pieces.length === 1) continue
        const parts = pieces.map((piece, index) => this.token(piece, index > 0))
        yield this.tokens.toSpliced(at, 1, ...parts.map((part) => ({ ...part, optional: false })))
      }
    }
  }

  /** Ways to write `text` as words of names, longest first. The last may be unfinished. */
  private *pieces(text: string, most: number, budget: { steps: number }): Generator<string[]> {
    const { vocabulary } = this
    const lengths: number[] = []
    for (let length = 1; length <= text.length; length++) {
      const { first, end } = vocabulary.startingWith(text.slice(0, length))
      if (first === end || budget.steps-- <= 0) break
      if (length === text.length) yield [text]
      else if (vocabulary.lengthOf(first) === length && vocabulary.inName(first))
        lengths.push(length)
    }
    // Single letters would make words of anything; one may lead, as in "ohiggins".
    const shortest = most === MOST_PIECES ? 1 : 2
    for (const length of most > 1 ? lengths.reverse() : []) {
      if (length < shortest) break
      for (const rest of this.pieces(text.slice(length), most - 1, budget)) {
        yield [text.slice(0, length), ...rest]
      }
    }
  }
}

function wordsIn(text: string): string[] {
  const words: string[] = []
  const split = splitWords(text)
  // Letters typed one by one are initials: U.C.L.A.
  if (split.length > 2 && split.every((word) => word.text.length === 1 && !word.unspaced)) {
    return [split.map((word) => word.text).join('')]
  }
  for (const word of split) {
    const pairs = word.unspaced && word.text.length > 1 ? pairsOf(word).slice(0, -1) : [word]
    for (const { text } of pairs) {
      // Saying a word a third time tells nothing more.
      if (words.indexOf(text) === words.lastIndexOf(text) && words.push(text) === MOST_TOKENS) {
        return words
      }
    }
  }
  return words
}
