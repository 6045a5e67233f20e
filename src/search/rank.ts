// How well a document answers a query. The principles, strongest first:
//   1. A whole word before a word's beginning, and that before a corrected word.
//   2. Rare words count for more than common ones.
//   3. The name that the query covers more fully comes first.
//   4. An organisation's main IdP comes before its test, alumni or hospital twin.
//   5. Words in the order of the name, and from its start, settle what is left.
import {
  endOf,
  type IndexData,
  Kind,
  kindOf,
  leadsText,
  shareOf,
  startOf,
  textOf,
} from './layout.js'
import type { Token } from './query.js'
import type { Vocabulary } from './vocabulary.js'

// Principle 1, and how far each Kind of word is trusted.
const BEGINNING = 0.62
const BEGINNING_SPAN = 0.08
const CORRECTED = 0.48
const TRUST = [1, 1, 0.66, 0.88, 0.82, 0.84, 0.9, 0.8]
/** A minor word typed alone is more likely the beginning of something else. */
const LONE_MINOR = 0.5
/** For a word that is found in another of the document's texts than the rest of the query. */
const ELSEWHERE = 0.88
// Principles 3 to 5.
const COVERAGE = 0.2
export const DEMOTION = 0.03
const IN_ORDER = 0.008
const FROM_START = 0.008

/** How the words of a document that the query lacks may be excused. */
export type Leniency = 'strict' | 'lenient'

/** The parts of one of a document's texts that a query matched. */
export interface TextMatch {
  text: number
  tokens: number
  byInitials: boolean
  ranges: [start: number, end: number][]
}

export class Ranker {
  /** Whether the last document scored had every word of the query. */
  complete = false
  /** The text of the last document scored that answered best. */
  bestText = 0
  private readonly data: IndexData
  private readonly vocabulary: Vocabulary
  /** By token: its best quality anywhere in the document, and its entry in the current text. */
  private readonly anywhere = new Float64Array(64)
  private readonly chosen = new Int32Array(64)

  constructor(data: IndexData, vocabulary: Vocabulary) {
    this.data = data
    this.vocabulary = vocabulary
  }

  /** How well `word` answers `token`, from 0 to 1. */
  likeness(token: Token, word: number): number {
    if (word < token.first || word >= token.end) {
      return token.similar ? CORRECTED * (token.similar.get(word) ?? 0) : 0
    }
    if (word === token.whole) return 1
    return BEGINNING + (BEGINNING_SPAN * token.text.length) / this.vocabulary.lengthOf(word)
  }

  /** The score for a query of one word, which needs nothing but the posting. */
  scorePosting(posting: number, likeness: number, document: number): number {
    const kind = kindOf(posting)
    const trust = kind === Kind.minor ? LONE_MINOR : TRUST[kind]!
    const bonus = leadsText(posting) ? FROM_START : 0
    const demotion = DEMOTION * this.data.demotions[document]!
    return likeness * trust + COVERAGE * coverageOf(posting, likeness) + bonus - demotion
  }

  /** 0 if the document is no answer. */
  score(document: number, tokens: Token[], leniency: Leniency): number {
    const from = this.data.entryStarts[document]!
    const to = this.data.entryStarts[document + 1]!
    if (!this.admits(from, to, tokens, leniency)) return 0
    let best = 0
    for (let start = from, end = from; start < to; start = end) {
      const text = textOf(this.data.entryFacts[start]!)
      while (end < to && textOf(this.data.entryFacts[end]!) === text) end++
      const score = this.scoreText(start, end, tokens)
      if (score <= best) continue
      best = score
      this.bestText = text
    }
    return best && best - DEMOTION * this.data.demotions[document]!
  }

  /** What `tokens` match in one text of a document. */
  explain(document: number, tokens: Token[], text: number): TextMatch {
    const { entryStarts, entryFacts, entryWords } = this.data
    const match: TextMatch = { text, tokens: 0, byInitials: false, ranges: [] }
    let start = entryStarts[document]!
    const to = entryStarts[document + 1]!
    while (start < to && textOf(entryFacts[start]!) !== text) start++
    let end = start
    while (end < to && textOf(entryFacts[end]!) === text) end++
    for (let t = 0; t < tokens.length; t++) {
      const token = tokens[t]!
      this.choose(start, end, tokens, t)
      const entry = this.chosen[t]!
      if (entry < 0) continue
      const [facts, word] = [entryFacts[entry]!, entryWords[entry]!]
      const begins = word !== token.whole && word >= token.first && word < token.end
      const first = startOf(facts)
      const last = begins ? Math.min(endOf(facts), first + token.text.length) : endOf(facts)
      match.tokens++
      if (last > first) match.ranges.push([first, last])
      else match.byInitials = true
    }
    return match
  }

  private quality(token: Token, entry: number): number {
    const likeness = this.likeness(token, this.data.entryWords[entry]!)
    return likeness && likeness * TRUST[kindOf(this.data.entryFacts[entry]!)]!
  }

  /** Whether enough of the query is found anywhere in the document. */
  private admits(from: number, to: number, tokens: Token[], leniency: Leniency): boolean {
    let found = 0
    let wanted = 0
    let lacksGeneric = false
    let solid = false
    this.complete = true
    for (let t = 0; t < tokens.length; t++) {
      const token = tokens[t]!
      let best = 0
      for (let entry = from; entry < to && best < 1; entry++) {
        best = Math.max(best, this.quality(token, entry))
      }
      this.anywhere[t] = best
      if (best === 0 && !token.optional && leniency === 'strict') return false
      if (best === 0 && !token.minor) {
        this.complete = false
        lacksGeneric = true
      }
      if (token.optional) continue
      wanted += token.weight
      if (best > 0) found += token.weight
      // A word may be missing only beside one that is more than a beginning.
      if (best > BEGINNING + BEGINNING_SPAN || (best > 0 && token.similar)) solid = true
    }
    return found * 2 >= wanted && (solid || !lacksGeneric)
  }

  /** Picks the best entry for token `t` that no earlier token has taken, and returns its quality. */
  private choose(start: number, end: number, tokens: Token[], t: number): number {
    const { chosen } = this
    const { entryFacts } = this.data
    const token = tokens[t]!
    let best = 0
    chosen[t] = -1
    for (let entry = start; entry < end && best < 1; entry++) {
      const quality = this.quality(token, entry)
      if (quality <= best) continue
      const place = startOf(entryFacts[entry]!)
      let free = true
      for (let other = 0; other < t && free; other++) {
        free = chosen[other]! < 0 || startOf(entryFacts[chosen[other]!]!) !== place
      }
      if (token.joined) {
        const gap = chosen[t - 1]! < 0 ? -1 : place - endOf(entryFacts[chosen[t - 1]!]!)
        free &&= gap >= 0 && gap <= 3 && kindOf(entryFacts[entry]!) <= Kind.part
      }
      if (!free) continue
      best = quality
      chosen[t] = entry
    }
    return best
  }

  private scoreText(start: number, end: number, tokens: Token[]): number {
    const { entryFacts, entryWords } = this.data
    let weighted = 0
    let weights = 0
    let coverage = 0
    let previous = -1
    let bonus = IN_ORDER
    for (let t = 0; t < tokens.length; t++) {
      const token = tokens[t]!
      const quality = this.anywhere[t] ? this.choose(start, end, tokens, t) : 0
      if (quality === 0) {
        if (token.joined) return 0
        this.chosen[t] = -1
      }
      const elsewhere = ELSEWHERE * this.anywhere[t]!
      weighted += token.weight * Math.max(quality, elsewhere)
      weights += token.weight
      if (quality === 0) continue
      const entry = this.chosen[t]!
      const facts = entryFacts[entry]!
      const likeness = this.likeness(token, entryWords[entry]!)
      if (likeness === 1 || !token.minor) coverage += coverageOf(facts, likeness)
      if (t === 0 && startOf(facts) === 0) bonus += FROM_START
      if (startOf(facts) < previous) bonus = 0
      previous = startOf(facts)
    }
    return weighted / weights + COVERAGE * Math.min(1, coverage) + bonus
  }
}

/** Only a word of a name covers its share by being begun or mistyped. */
function coverageOf(facts: number, likeness: number): number {
  return likeness === 1 || kindOf(facts) <= Kind.part ? shareOf(facts) : shareOf(facts) * 0.25
}
