// Searches or lists the IdPs of an offer, and says which text of each result matched.
import { memoize, memoizeFor } from '../../base/data.js'
import { LIMITS, overLimit } from '../../base/limits.js'
import { LAST_TEXT } from '../../search/index/layout.js'
import { knownCountries } from '../../search/query/countries.js'
import type { TextMatch } from '../../search/rank/explain.js'
import type { Prior } from '../../search/rank/prior.js'
import type { Catalog } from '../catalog.js'
import { displayName, type IdpText, textsOf } from '../naming.js'
import type { ListedIdp } from '../snapshot/format.js'
import { inView, type View } from './browse.js'
import type { Offer } from './offer.js'

export type { Prior }

/** What a query matched. `ranges` are UTF-16 offsets into `text`. */
export interface Match {
  field: 'name' | 'otherName' | 'acronym' | 'keyword' | 'domain' | 'alias' | 'city'
  text: string
  lang?: string
  ranges: [start: number, end: number][]
}

export interface Found {
  total: number
  /** The sure results come first, and then those that are only `close` matches. */
  results: { idp: ListedIdp; match?: Match; close?: boolean }[]
  /** An IdP that the query clearly names, but that is not on offer for this request. */
  unavailable?: ListedIdp
}

export interface FindOptions {
  language: string
  /** Further languages that the visitor reads. */
  alsoRead?: string[]
  limit: number
  offset?: number
  view?: View
  /** Orders the results of a search. A list with no text stays alphabetical. */
  prior?: Prior
  /** The entityIDs of the whole offer, if a list with no text is to follow their order instead. */
  order?: string[]
}

const FIELDS = {
  alias: 'alias',
  keyword: 'keyword',
  domain: 'domain',
  looseDomain: 'domain',
  place: 'city',
} as const

/** Gives the texts of the IdP at a position. One search asks for them some fifty times. */
const textsIn = memoizeFor(({ idps }: Catalog) => {
  const known = new Array<IdpText[] | undefined>(idps.length)
  return (position: number): IdpText[] => {
    known[position] ??= textsOf(idps.get(position))
    return known[position]
  }
})

/** Countries are known by their names in the page's language and in English. */
const countriesFor = memoizeFor((catalog: Catalog) =>
  memoize((language: string) =>
    knownCountries([language, 'en'].map((tag) => catalog.language(tag).countries)),
  ),
)

/** Sorts the ranges, and joins those that touch or overlap. */
function merged(ranges: Match['ranges']): Match['ranges'] {
  if (ranges.length < 2) return ranges
  const result: Match['ranges'] = []
  for (const [start, end] of ranges.sort((a, b) => a[0] - b[0])) {
    const last = result.at(-1)
    if (last && start <= last[1]) last[1] = Math.max(last[1], end)
    else result.push([start, end])
  }
  return result
}

/** `shown` is the position of the text that the row shows as its name. */
function describe(texts: IdpText[], match: TextMatch, shown: number): Match | undefined {
  const matched = match.text < LAST_TEXT ? texts[match.text] : undefined
  if (!matched) return undefined
  const { kind, text, lang } = matched
  const ranges = merged(match.ranges)
  if (kind !== 'name') return { field: FIELDS[kind], text, lang, ranges }
  if (ranges.length === 0) return { field: 'acronym', text, lang, ranges }
  return match.text === shown
    ? { field: 'name', text, ranges }
    : { field: 'otherName', text, lang, ranges }
}

/** Searches what is on offer. With no text, lists it. */
export function find(
  offer: Offer,
  query: string,
  { language, alsoRead, limit, offset = 0, view, prior, order }: FindOptions,
): Found {
  if (query.length > LIMITS.searchText && [...query].length > LIMITS.searchText) {
    throw overLimit('searchText')
  }
  const text = query.trim()
  const within = view && inView(offer.catalog, view, language)
  if (!text) {
    const total = offer.count(undefined, within)
    const idps = order
      ? offer
          .list(language, 0, total, within)
          .sort((a, b) => order.indexOf(a.entityID) - order.indexOf(b.entityID))
          .slice(offset, offset + limit)
      : offer.list(language, offset, limit, within)
    return { total, results: idps.map((idp) => ({ idp })) }
  }
  const { catalog } = offer
  const { idps, searcher } = catalog
  const pasted = text.includes(':') ? catalog.positionOf(text) : undefined
  if (pasted !== undefined && offer.includes(pasted)) {
    return { total: 1, results: offset === 0 ? [{ idp: idps.get(pasted) }] : [] }
  }
  if (pasted !== undefined && offer.mayName(pasted)) {
    return { total: 0, results: [], unavailable: idps.get(pasted) }
  }

  const textsAt = textsIn(catalog)
  function shownText(position: number): number {
    const texts = textsAt(position)
    if (texts[1]?.kind !== 'name') return 0
    const name = displayName(idps.get(position), language, alsoRead)
    return texts.findIndex((candidate) => candidate.text === name)
  }
  const { total, hits, withheld } = searcher.search(text, {
    accepts: (position) => offer.includes(position) && within?.(position) !== false,
    mentions: (position) => offer.mayName(position) && within?.(position) !== false,
    limit,
    offset,
    prior,
    countries: countriesFor(catalog)(language),
    textAt: (position, text) => textsAt(position)[text]?.text ?? '',
    shownText,
  })
  const results: Found['results'] = []
  for (const { document, match, close } of hits) {
    const described = describe(textsAt(document), match, shownText(document))
    results.push({ idp: idps.get(document), match: described, close })
  }
  return { total, results, unavailable: withheld === undefined ? undefined : idps.get(withheld) }
}
