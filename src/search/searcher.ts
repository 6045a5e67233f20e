// Runs a search from the typed text to the ranked results. A "document" is one IdP, known by its
// position in the catalog. See "How the search index works" in docs/architecture.md.

import { sortFew } from '../base/data.js'
import { byAddress, ownersOf, type WordSearch } from './by-address.js'
import type { Hit, Hits, SearchOptions } from './hits.js'
import type { IndexData } from './index/layout.js'
import { Vocabulary } from './index/vocabulary.js'
import { type Query, readQuery } from './query/query.js'
import { Gatherer } from './rank/candidates.js'
import { explain } from './rank/explain.js'
import { byLikelihood } from './rank/prior.js'
import { byResemblance } from './rank/resemblance.js'
import { type Scored, Scorer } from './rank/score.js'
import { Shortlist } from './rank/shortlist.js'
import { isClose, isSure, namesFirst } from './rank/verdict.js'

export type { Hit, Hits, SearchOptions }

const MOST_CLOSE = 10

const byScore = (a: Scored, b: Scored): number => b.score - a.score || a.document - b.document

/**
 * Returns the best refused document, if it outscores every accepted one and the query clearly names
 * it.
 */
function withheldOf(query: Query, others: Scored[], accepted: Scored[]): number | undefined {
  const [first] = others
  const isBest = first !== undefined && first.score > (accepted[0]?.score ?? 0)
  return isBest && namesFirst(query, [...others, ...accepted]) ? first.document : undefined
}

export class Searcher {
  private readonly data: IndexData
  private readonly vocabulary: Vocabulary
  private readonly gatherer: Gatherer

  constructor(data: IndexData) {
    this.data = data
    this.vocabulary = new Vocabulary(data)
    this.gatherer = new Gatherer(data)
  }

  /**
   * Searches by domain if the text looks like an e-mail address, a URL or a domain, and otherwise
   * by words. For an unknown domain, its main label is tried as a word.
   */
  search(text: string, options: SearchOptions): Hits {
    const byWords: WordSearch = (query, given, guessed) => this.byWords(query, given, guessed)
    return (
      byAddress(this.data, this.vocabulary, text, options, byWords) ??
      this.byWords(readQuery(this.vocabulary, text, options.countries), options)
    )
  }

  /** Finds the documents that own the most specific domain in which an address lies. */
  ownersOf(address: string): { owners: number[]; isShared: boolean } {
    return ownersOf(this.data, this.vocabulary, address)
  }

  /** `guessed` says that the words were taken from an unknown domain, so no result is sure. */
  private byWords(query: Query, options: SearchOptions, guessed = false): Hits {
    const { limit, offset = 0, shownText, textAt } = options
    const shortlist = new Shortlist(query, this.gatherer.gather(query), options)
    const scorer = new Scorer(this.data, query)
    const rank = (documents: number[]): Scored[] => {
      const scored: Scored[] = []
      for (const document of documents) scored.push(scorer.score(document))
      return sortFew(scored, byScore)
    }
    const ranked = rank(shortlist.accepted)
    const [best] = ranked
    const withheld = guessed ? undefined : withheldOf(query, rank(shortlist.mentioned), ranked)

    // If the best result is not sure, all results are shown as close matches.
    const doubtful = guessed || withheld !== undefined || !best || !isSure(query, best)
    let sure: Scored[] = []
    let close: Scored[] = []
    for (const one of ranked) {
      if (!doubtful && isSure(query, one)) sure.push(one)
      else if (close.length < MOST_CLOSE && isClose(query, one, best!)) close.push(one)
    }
    if (doubtful) close = byResemblance(query, close, textAt)

    const further = doubtful ? 0 : shortlist.furtherCount
    const total = sure.length + further + close.length

    // The prior comes after the verdicts, so it can change only the order.
    const prior = guessed ? undefined : options.prior
    const lifted: number[] = []
    if (prior) {
      for (const one of further > 0 ? rank(shortlist.likeliest(prior)) : []) {
        if (!isSure(query, one)) continue
        sure.push(one)
        lifted.push(one.document)
      }
      sure = byLikelihood(query, sure, 'sure', prior, textAt)
      close = byLikelihood(query, close, 'close', prior, textAt)
    }

    const end = offset + limit
    const isLeft = (document: number): boolean => !lifted.includes(document)
    const rest = further > 0 && end > sure.length ? shortlist.further().filter(isLeft) : []
    const hits: Hit[] = []
    for (let at = offset; at < Math.min(end, sure.length + rest.length + close.length); at++) {
      const inRest = at - sure.length
      const inClose = inRest - rest.length
      const one =
        inRest < 0 ? sure[at]! : inClose < 0 ? scorer.score(rest[inRest]!) : close[inClose]!
      const match = explain(query, one, shownText?.(one.document) ?? 0)
      const isClose = inRest >= 0 && (doubtful || !isSure(query, one))
      hits.push({ document: one.document, match, close: isClose })
    }
    return { total, hits, withheld }
  }
}
