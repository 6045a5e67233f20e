// Searches by an e-mail address, a URL or a domain.
import type { Hit, Hits, SearchOptions } from './hits.js'
import {
  documentOf,
  endOf,
  type IndexData,
  Kind,
  kindOf,
  Mark,
  Standing,
  textOf,
  wordOf,
} from './index/layout.js'
import type { Vocabulary } from './index/vocabulary.js'
import {
  byDomain,
  type DomainHit,
  guessFrom,
  hostIn,
  looksFinished,
  type TypedHost,
} from './query/address.js'
import { abbreviates, mainLabel } from './query/labels.js'
import { type Query, readQuery } from './query/query.js'
import type { TextMatch } from './rank/explain.js'

/** Searches by words. `guessed` says that they were taken from a domain, so no result is sure. */
export type WordSearch = (query: Query, options: SearchOptions, guessed: boolean) => Hits

const MOST_GUESSED = 10
/** Names are compared with the domain only if it has no more owners than this. */
const MOST_COMPARED = 50

interface Claim extends DomainHit {
  /** How likely an owner of the domain is to be the organisation itself. Higher is likelier. */
  strength: number
}

/** What speaks for an owner of a domain. Each fact outweighs all of those after it. */
const STRENGTH = { noTwin: 4, named: 2, university: 1 }

/** Orders the documents of a domain so that the organisation comes before its parts and guests. */
function claimsOf(
  data: IndexData,
  vocabulary: Vocabulary,
  hits: DomainHit[],
  { textAt }: SearchOptions,
): Claim[] {
  const { entryStarts, entryPlaces, standings } = data
  const owners = hits.filter(({ own, whole }) => own && whole).length
  const isNamed = ({ document, word, own }: DomainHit): boolean => {
    if (!own || owners < 2 || owners > MOST_COMPARED) return false
    const domain = vocabulary.word(word).slice(Mark.domain.length)
    const label = mainLabel(domain)
    // Languages differ in where they put "university", so "mu" may be the University of Marlow.
    const labels = [label, label.replace(/^(.+)u$/, 'u$1')]
    const places = entryPlaces.subarray(entryStarts[document], entryStarts[document + 1])
    const texts = new Set(places.filter((place) => kindOf(place) === Kind.name).map(textOf))
    return [...texts].some((text) => {
      const name = textAt(document, text)
      return !name.endsWith(domain) && labels.some((one) => abbreviates(one, name))
    })
  }
  const claims = hits.map((hit) => {
    const standing = standings[hit.document]!
    const strength =
      (standing & Standing.twin ? 0 : STRENGTH.noTwin) +
      (isNamed(hit) ? STRENGTH.named : 0) +
      (standing & Standing.university ? STRENGTH.university : 0)
    return { ...hit, strength }
  })
  // Among equals, the one with fewer entries is more likely the whole than a department.
  const size = ({ document }: Claim): number => entryStarts[document + 1]! - entryStarts[document]!
  return claims.sort(
    (a, b) =>
      a.distance - b.distance ||
      Number(b.own) - Number(a.own) ||
      b.strength - a.strength ||
      size(a) - size(b),
  )
}

/** Only the owners with the strongest claim to the most specific domain are sure. */
function byHost(data: IndexData, all: Claim[], host: string, options: SearchOptions): Hits {
  const { accepts, mentions, limit, offset = 0 } = options
  const { entryStarts, entryWords, entryPlaces } = data
  const offered = all.filter(({ document }) => accepts(document))
  const first = all.find(({ document }) => accepts(document) || mentions(document))
  const isPeer = (one?: Claim): boolean =>
    one?.distance === first?.distance &&
    one?.own === first?.own &&
    one?.strength === first?.strength
  const withheld = first?.whole && first.own && !isPeer(offered[0]) ? first.document : undefined
  // Where other IdPs live under a domain too, an unknown subdomain may be yet another organisation.
  const isUmbrella = ({ distance, strength }: Claim): boolean =>
    distance > 0 &&
    !(strength & STRENGTH.university) &&
    all.some((other) => !other.own && other.distance === distance)
  const mayBeSure = first !== undefined && !isUmbrella(first)
  // A finished domain that begins a longer one, as x.edu begins x.edu.au, may be someone else's.
  const isSure = (one: Claim): boolean =>
    one.whole ? mayBeSure && one.own && isPeer(one) : !looksFinished(host)
  const hits = offered.slice(offset, offset + limit).map((one) => {
    let entry = entryStarts[one.document]!
    while (wordOf(entryWords[entry]!) !== one.word) entry++
    const place = entryPlaces[entry]!
    const match: TextMatch = { text: textOf(place), ranges: [[0, endOf(place)]] }
    return { document: one.document, match, close: !isSure(one) }
  })
  return { total: offered.length, hits, withheld }
}

/** Searches for the label of an unknown domain, in the domain's country. No result is sure. */
function byLabel(
  data: IndexData,
  vocabulary: Vocabulary,
  typed: TypedHost,
  options: SearchOptions,
  byWords: WordSearch,
): Hits {
  const { postings, postingStarts, standings } = data
  const { country, readings } = guessFrom(typed)
  const word = country ? vocabulary.find(Mark.country + country) : -1
  const inCountry = new Set(
    word < 0 ? [] : postings.subarray(postingStarts[word], postingStarts[word + 1]).map(documentOf),
  )
  const has = (document: number, standing: number): boolean =>
    (standings[document]! & standing) !== 0
  const found = new Map<number, Hit>()
  for (const { text, ways, universities } of readings) {
    const query = readQuery(vocabulary, text)
    query.clues = query.clues.filter(({ way }) => ways.includes(way))
    const accepts = (document: number): boolean =>
      (!country || inCountry.has(document) || has(document, Standing.stateless)) &&
      (!universities || has(document, Standing.university)) &&
      options.accepts(document)
    const { hits } = byWords(query, { ...options, accepts, offset: 0, limit: MOST_GUESSED }, true)
    for (const hit of hits) if (!found.has(hit.document)) found.set(hit.document, hit)
  }
  const isAbroad = ({ document }: Hit): number => Number(!inCountry.has(document))
  const hits = [...found.values()].sort((a, b) => isAbroad(a) - isAbroad(b)).slice(0, MOST_GUESSED)
  const { limit, offset = 0 } = options
  return { total: hits.length, hits: hits.slice(offset, offset + limit) }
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
  const claims = claimsOf(data, vocabulary, byDomain(data, vocabulary, typed.host), options)
  const found = byHost(data, claims, typed.host, options)
  if (found.total > 0 || found.withheld !== undefined) return found
  const guessed = byLabel(data, vocabulary, typed, options, byWords)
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
