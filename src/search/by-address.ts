// Searches by an e-mail address, a URL or a domain.
import type { Hits, SearchOptions } from './hits.js'
import { endOf, type IndexData, textOf, wordOf } from './index/layout.js'
import type { Vocabulary } from './index/vocabulary.js'
import { byDomain, type DomainHit, guessFrom, hostIn } from './query/address.js'
import { type Query, readQuery } from './query/query.js'
import type { TextMatch } from './rank/explain.js'

/** Searches by words. `guessed` says that they were taken from a domain, so no result is sure. */
export type WordSearch = (query: Query, options: SearchOptions, guessed: boolean) => Hits

function byHost(
  data: IndexData,
  all: DomainHit[],
  { accepts, mentions, limit, offset = 0 }: SearchOptions,
): Hits {
  const { entryStarts, entryWords, entryPlaces } = data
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

/** Returns nothing if the text is no address, and should be searched for as words. */
export function byAddress(
  data: IndexData,
  vocabulary: Vocabulary,
  text: string,
  options: SearchOptions,
  byWords: WordSearch,
): Hits | undefined {
  const typed = hostIn(text)
  if (!typed) return undefined
  const found = byHost(data, byDomain(data, vocabulary, typed.host), options)
  if (found.total > 0 || found.withheld !== undefined) return found
  const guess = readQuery(vocabulary, guessFrom(typed) ?? '')
  guess.clues = guess.clues.filter(({ way }) => way === 'whole')
  const guessed = byWords(guess, options, true)
  return guessed.total > 0 || typed.certain ? guessed : undefined
}

/**
 * Finds the documents that own the most specific domain in which an address lies. `isShared` says
 * that a document which does not own its domain matches the address at least as closely.
 */
export function ownersOf(
  data: IndexData,
  vocabulary: Vocabulary,
  address: string,
): { owners: number[]; isShared: boolean } {
  const hits = byDomain(data, vocabulary, hostIn(address)?.host ?? '').filter(({ whole }) => whole)
  const nearest = hits.find(({ own }) => own)?.distance ?? -1
  return {
    owners: hits.flatMap(({ document, distance, own }) =>
      own && distance === nearest ? document : [],
    ),
    isShared: hits.some(({ distance, own }) => !own && distance <= nearest),
  }
}
