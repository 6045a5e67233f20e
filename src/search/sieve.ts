// Scoring a document reads all its words, which is too slow when even the rarest word of a query is
// in thousands. The postings of the other words are far quicker to read, and rule most of those out.
import { documentOf, type IndexData } from './layout.js'
import { forEachWord, type Token } from './query.js'

const FEW_DOCUMENTS = 100
/** Scoring a document costs about as much as reading this many postings. */
const POSTINGS_PER_SCORE = 60
const SEEN = 1 << 30

/** `alone`: it has the rarest word and none of the others, which are all minor. */
export type Verdict = 'score' | 'alone' | 'skip'

export class Sieve {
  private readonly data: IndexData
  /** By document: a bit for each token that it has, and SEEN. */
  private readonly marks: Uint32Array
  private needed = 0
  private othersAreMinor = false

  constructor(data: IndexData) {
    this.data = data
    this.marks = new Uint32Array(data.demotions.length)
  }

  /**
   * Prepares for the documents of `driver`; with none, it only keeps out repeats. Returns how many
   * postings it read.
   */
  reset(driver: Token | undefined, tokens: Token[]): number {
    const { marks } = this
    const { postingStarts, postings } = this.data
    marks.fill(0)
    this.needed = 0
    this.othersAreMinor = false
    if (!driver || driver.occurrences <= FEW_DOCUMENTS) return 0

    const others = tokens.filter((token) => token !== driver)
    const worthReading = (token: Token): boolean =>
      token.occurrences < POSTINGS_PER_SCORE * driver.occurrences
    this.othersAreMinor = others.every((one) => one.minor && one.optional && worthReading(one))
    // Two more words leave few documents.
    const chosen = this.othersAreMinor
      ? others
      : others
          .filter((token) => !token.optional && worthReading(token))
          .sort((a, b) => a.occurrences - b.occurrences)
          .slice(0, 2)
    chosen.forEach((token, at) => {
      const bit = token.optional ? 1 : 1 << at
      if (!token.optional) this.needed |= bit
      forEachWord(token, (word) => {
        for (let at = postingStarts[word]!, end = postingStarts[word + 1]!; at < end; at++) {
          marks[documentOf(postings[at]!)]! |= bit
        }
      })
    })
    return chosen.reduce((sum, token) => sum + token.occurrences, 0)
  }

  judge(document: number): Verdict {
    const marks = this.marks[document]!
    if (marks === 0 && this.othersAreMinor) return 'alone'
    if (marks & SEEN || (marks & this.needed) !== this.needed) return 'skip'
    this.marks[document] = marks | SEEN
    return 'score'
  }
}
