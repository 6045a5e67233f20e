import { type Address, addressIn, enclosingDomains, mainLabel } from './address.js'
import { DOMAIN_MARK, documentOf, type IndexData, Kind, kindOf } from './layout.js'
import { forEachWord, Query, type Reading, type Token, tokenFor } from './query.js'
import { DEMOTION, type Leniency, Ranker, type TextMatch } from './rank.js'
import { Sieve } from './sieve.js'
import { type Accept, Tally } from './tally.js'
import { Vocabulary } from './vocabulary.js'

export interface SearchOptions {
  accept: Accept
  limit: number
  offset?: number
  /** The text of a document that the visitor will see. It is the one reported if it matches as well. */
  shownText?: (document: number) => number
}

export interface Hit {
  document: number
  match: TextMatch
}

export interface Hits {
  total: number
  hits: Hit[]
}

/** Scoring a document for a query of n words takes about n² of these, and a posting one. */
const LEAST_EFFORT = 6000

export class Searcher {
  private readonly data: IndexData
  private readonly vocabulary: Vocabulary
  private readonly ranker: Ranker
  private readonly tally: Tally
  private readonly sieve: Sieve
  /** The tokens of each reading of the current query. */
  private readings: Token[][] = []
  /** What the current query may still spend. Only long strings of very common words run out. */
  private effort = 0

  constructor(data: IndexData) {
    this.data = data
    this.vocabulary = new Vocabulary(data)
    this.ranker = new Ranker(data, this.vocabulary)
    this.tally = new Tally(data.demotions.length)
    this.sieve = new Sieve(data)
  }

  search(text: string, { accept, limit, offset = 0, shownText }: SearchOptions): Hits {
    const { tally } = this
    tally.reset(accept)
    this.readings = []
    this.effort = Math.max(LEAST_EFFORT, this.vocabulary.documents)
    const address = addressIn(text)
    if (address) this.findAddress(address)
    if (tally.total === 0 && !address?.certain) this.findWords(text)
    const hits = tally
      .best(offset + limit)
      .slice(offset)
      .map((document) => ({ document, match: this.explain(document, shownText?.(document) ?? 0) }))
    return { total: tally.total, hits }
  }

  /** Each step runs only if those before it have found nothing that has every word. */
  private findWords(text: string): void {
    const query = new Query(this.vocabulary, text)
    const literal = query.literal()
    let complete = this.run(literal)
    for (const reading of query.respelled()) complete = this.run(reading) || complete
    if (complete || this.effort <= 0) return
    const doubting = query.doubting()
    this.run(doubting)
    if (this.tally.total === 0) this.run(query.byCharacter())
    if (this.tally.total === 0) this.run(doubting ?? literal, 'lenient')
  }

  private findAddress({ host, certain }: Address): void {
    // The longest domain that we know comes first; failing all, those that the text begins.
    enclosingDomains(host).forEach((domain, above) => {
      const token = tokenFor(this.vocabulary, DOMAIN_MARK + domain)
      if (token.whole >= 0) this.runDomains({ ...token, end: token.whole + 1 }, 1 - above / 200)
    })
    if (this.tally.total > 0 || !host) return
    this.runDomains(tokenFor(this.vocabulary, DOMAIN_MARK + host.replace(/^www\./, '')), 1)
    if (this.tally.total > 0) return
    // An unknown domain may still be named after its organisation. A guess needs the whole word.
    const finished = certain || /\.([a-z]{2,3}|\w+\.\w+)$/.test(host)
    const token = tokenFor(this.vocabulary, mainLabel(host).replaceAll('-', ''))
    if (finished && token.whole >= 0 && token.text.length > 3 && !token.optional) {
      this.run({ tokens: [{ ...token, end: token.whole + 1 }], fidelity: 1 })
    }
  }

  private runDomains(token: Token, nearness: number): void {
    const { postingStarts, postings, demotions, entryStarts } = this.data
    const reading = this.readings.push([token]) - 1
    for (let at = postingStarts[token.first]!; at < postingStarts[token.end]!; at++) {
      const document = documentOf(postings[at]!)
      const own = kindOf(postings[at]!) === Kind.domain ? 0.1 : 0
      // Of two IdPs with one domain, the one with less to its name is the organisation as a whole.
      const wordiness = Math.min(entryStarts[document + 1]! - entryStarts[document]!, 200) / 10_000
      const score = nearness * 50 + own - DEMOTION * demotions[document]! - wordiness
      this.tally.add(document, score, reading)
    }
  }

  /** Scores the documents that may answer a reading. True if one of them has all of its words. */
  private run(reading: Reading | undefined, leniency: Leniency = 'strict'): boolean {
    if (!reading || reading.tokens.length === 0 || this.effort <= 0) return false
    const { fidelity } = reading
    // With nothing but generic words to go by, those are needed.
    const distinctive = reading.tokens.some((token) => !token.optional)
    const tokens = distinctive
      ? reading.tokens
      : reading.tokens.map((token, at, all) => ({
          ...token,
          optional: token.minor && at < all.length - 1,
        }))
    const index = this.readings.push(tokens) - 1
    if (tokens.length === 1) return this.runOne(tokens[0]!, fidelity, index)

    // Every answer has the rarest word that is needed, so only its documents are looked at.
    const needed = tokens.filter((token) => !token.optional)
    const drivers = (leniency === 'strict' ? needed : needed.filter((t) => t.occurrences > 0))
      .sort((a, b) => a.occurrences - b.occurrences)
      .slice(0, leniency === 'strict' ? 1 : 2)
    const { postingStarts, postings } = this.data
    const { ranker, sieve, tally } = this
    const [driver] = drivers
    const read = sieve.reset(leniency === 'strict' ? driver : undefined, tokens)
    const share = (driver?.weight ?? 0) / tokens.reduce((sum, { weight }) => sum + weight, 0)
    let complete = false
    const scan = (token: Token, word: number): void => {
      const likeness = ranker.likeness(token, word)
      for (let at = postingStarts[word]!, end = postingStarts[word + 1]!; at < end; at++) {
        if (this.effort <= 0) return
        const document = documentOf(postings[at]!)
        const verdict = sieve.judge(document)
        if (verdict === 'skip') continue
        const alone = verdict === 'alone'
        const score = alone
          ? ranker.scorePosting(postings[at]!, likeness * share, document)
          : ranker.score(document, tokens, leniency)
        if (!alone) this.effort -= tokens.length * (score > 0 ? tokens.length : 3)
        if (score > 0 && tally.add(document, score * fidelity, index)) {
          complete ||= alone || ranker.complete
        }
      }
    }
    for (const token of drivers) forEachWord(token, (word) => scan(token, word))
    this.effort -= read + (driver?.occurrences ?? 0)
    return complete
  }

  private runOne(token: Token, fidelity: number, reading: number): boolean {
    const { ranker, tally } = this
    const { postingStarts, postings } = this.data
    let found = false
    const scan = (word: number): void => {
      const likeness = ranker.likeness(token, word)
      for (let at = postingStarts[word]!, end = postingStarts[word + 1]!; at < end; at++) {
        const posting = postings[at]!
        const document = documentOf(posting)
        const score = ranker.scorePosting(posting, likeness, document) * fidelity
        if (tally.add(document, score, reading)) found = true
      }
    }
    forEachWord(token, scan)
    return found
  }

  private explain(document: number, shown: number): TextMatch {
    const tokens = this.readings[this.tally.readings[document]!]!
    const inShown = this.ranker.explain(document, tokens, shown)
    if (inShown.tokens === tokens.length && !inShown.byInitials) return inShown
    this.ranker.score(document, tokens, 'lenient')
    const inBest = this.ranker.explain(document, tokens, this.ranker.bestText)
    const better = inBest.tokens > inShown.tokens || inBest.ranges.length > inShown.ranges.length
    return better ? inBest : inShown
  }
}
