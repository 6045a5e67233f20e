// Runs a search from the typed text to the ranked results. A "document" is one IdP, known by its
// position in the catalog. See "How the search index works" in docs/architecture.md.

import { endOf, type IndexData, textOf, wordOf } from './index/layout.js'
import { Vocabulary } from './index/vocabulary.js'
import { byDomain, type DomainHit, guessFrom, hostIn } from './query/address.js'
import type { Countries } from './query/countries.js'
import { type Query, readQuery } from './query/query.js'
import { Gatherer } from './rank/candidates.js'
import { explain, type TextMatch } from './rank/explain.js'
import { byResemblance } from './rank/resemblance.js'
import { type Scored, Scorer } from './rank/score.js'
import { type Admission, Shortlist } from './rank/shortlist.js'
import { isClose, isSure, namesFirst } from './rank/verdict.js'

export interface SearchOptions extends Admission {
  limit: number
  offset?: number
  countries?: Countries
  /** Returns the position, among a document's texts, of the name that the visitor will see. */
  shownText?(document: number): number
  /** Returns one of a document's texts in full, as the index holds only their words. */
  textAt(document: number, text: number): string
}

export interface Hit {
  document: number
  match: TextMatch
  /** The result is only a close match: it lacks a word of the query, or another fits better. */
  close: boolean
}

export interface Hits {
  total: number
  /** The sure results come before the close matches. */
  hits: Hit[]
  /** A document that the query clearly names but `accepts` refuses. It is shown as unavailable. */
  withheld?: number
}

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
    const { data, vocabulary } = this
    const typed = hostIn(text)
    if (!typed) return this.byWords(readQuery(vocabulary, text, options.countries), options)
    const found = this.byHost(byDomain(data, vocabulary, typed.host), options)
    if (found.total > 0 || found.withheld !== undefined) return found
    const guess = readQuery(vocabulary, guessFrom(typed) ?? '')
    guess.clues = guess.clues.filter(({ way }) => way === 'whole')
    const guessed = this.byWords(guess, options, true)
    if (guessed.total > 0 || typed.certain) return guessed
    return this.byWords(readQuery(vocabulary, text, options.countries), options)
  }

  /**
   * Finds the documents that own the most specific domain in which an address lies. `isShared` says
   * that a document which does not own its domain matches the address at least as closely.
   */
  ownersOf(address: string): { owners: number[]; isShared: boolean } {
    const hits = byDomain(this.data, this.vocabulary, hostIn(address)?.host ?? '').filter(
      ({ whole }) => whole,
    )
    const nearest = hits.find(({ own }) => own)?.distance ?? -1
    return {
      owners: hits.flatMap(({ document, distance, own }) =>
        own && distance === nearest ? document : [],
      ),
      isShared: hits.some(({ distance, own }) => !own && distance <= nearest),
    }
  }

  private byHost(all: DomainHit[], { accepts, mentions, limit, offset = 0 }: SearchOptions): Hits {
    const { entryStarts, entryWords, entryPlaces } = this.data
    const offered = all.filter(({ document }) => accepts(document))
    const first = all.find(({ document }) => accepts(document) || mentions(document))
    const rival = offered[0]
    const isPeer = rival && rival.distance === first?.distance && rival.own === first.own
    const withheld = first?.whole && first.own && !isPeer ? first.document : undefined
    const hits = offered.slice(offset, offset + limit).map(({ document, word, own, whole }) => {
      let entry = entryStarts[document]!
      while (wordOf(entryWords[entry]!) !== word) entry++
      const place = entryPlaces[entry]!
      const match: TextMatch = { text: textOf(place), ranges: [[0, endOf(place)]] }
      // Many organisations on one host: the address does not say which of them is meant.
      const isShared = whole && !own && all.length > 1
      return { document, match, close: withheld !== undefined || isShared }
    })
    return { total: offered.length, hits, withheld }
  }

  /** `guessed` says that the words were taken from an unknown domain, so no result is sure. */
  private byWords(query: Query, options: SearchOptions, guessed = false): Hits {
    const { limit, offset = 0, shownText, textAt } = options
    const shortlist = new Shortlist(query, this.gatherer.gather(query), options)
    const scorer = new Scorer(this.data, query)
    const rank = (documents: number[]): Scored[] =>
      documents.map((document) => scorer.score(document)).sort(byScore)
    const ranked = rank(shortlist.accepted)
    const [best] = ranked
    const withheld = guessed ? undefined : withheldOf(query, rank(shortlist.mentioned), ranked)

    // If the best result is not sure, all results are shown as close matches.
    const doubtful = guessed || withheld !== undefined || !best || !isSure(query, best)
    const sure: Scored[] = []
    let close: Scored[] = []
    for (const one of ranked) {
      if (!doubtful && isSure(query, one)) sure.push(one)
      else if (close.length < MOST_CLOSE && isClose(query, one, best!)) close.push(one)
    }
    if (doubtful) close = byResemblance(query, close, textAt)

    const further = doubtful ? 0 : shortlist.furtherCount
    const end = offset + limit
    const rest = further > 0 && end > sure.length ? shortlist.further() : []
    const hits = [...sure, ...rest, ...close].slice(offset, end).map((item, at) => {
      const one = typeof item === 'number' ? scorer.score(item) : item
      const match = explain(query, one, shownText?.(one.document) ?? 0)
      const isClose = offset + at >= sure.length && (doubtful || !isSure(query, one))
      return { document: one.document, match, close: isClose }
    })
    return { total: sure.length + further + close.length, hits, withheld }
  }
}
