import { memoizeFor } from '../base/data.js'
import { LIMITS, overLimit } from '../base/limits.js'
import { LAST_TEXT } from '../search/layout.js'
import type { TextMatch } from '../search/rank.js'
import type { ListedIdp } from './format.js'
import { displayName, textsOf } from './naming.js'
import type { Offer } from './offer.js'

/** What a query matched. `ranges` are UTF-16 offsets into `text`. */
export interface Match {
  field: 'name' | 'otherName' | 'acronym' | 'keyword' | 'domain'
  text: string
  lang?: string
  ranges: [start: number, end: number][]
}

export interface Found {
  total: number
  results: { idp: ListedIdp; match?: Match }[]
}

export interface FindOptions {
  language: string
  limit: number
  offset?: number
}

const textsFor = memoizeFor(textsOf)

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

function describe(idp: ListedIdp, match: TextMatch, language: string): Match | undefined {
  const matched = match.text < LAST_TEXT ? textsFor(idp)[match.text] : undefined
  if (!matched) return undefined
  const { kind, text, lang } = matched
  const ranges = merged(match.ranges)
  if (kind !== 'name') return { field: kind === 'keyword' ? kind : 'domain', text, lang, ranges }
  if (ranges.length === 0) return { field: 'acronym', text, lang, ranges }
  return text === displayName(idp, language)
    ? { field: 'name', text, ranges }
    : { field: 'otherName', text, lang, ranges }
}

/** Searches what is on offer. With no text, lists it. */
export function find(
  offer: Offer,
  query: string,
  { language, limit, offset = 0 }: FindOptions,
): Found {
  if (query.length > LIMITS.searchText && [...query].length > LIMITS.searchText) {
    throw overLimit('searchText')
  }
  const text = query.trim()
  if (!text) {
    return {
      total: offer.count(),
      results: offer.list(language, offset, limit).map((idp) => ({ idp })),
    }
  }
  const pasted = text.includes(':') ? offer.find(text) : undefined
  if (pasted) return { total: 1, results: offset === 0 ? [{ idp: pasted }] : [] }

  const { idps, searcher } = offer.catalog
  const { total, hits } = searcher.search(text, {
    accept: (position) => offer.includes(position),
    limit,
    offset,
    shownText(position) {
      const idp = idps.get(position)
      const texts = textsFor(idp)
      if (texts[1]?.kind !== 'name') return 0
      const name = displayName(idp, language)
      return texts.findIndex((candidate) => candidate.text === name)
    },
  })
  const results = hits.map(({ document, match }) => {
    const idp = idps.get(document)
    return { idp, match: describe(idp, match, language) }
  })
  return { total, results }
}
