// Browsing an offer by country, first letter and tag. This narrows what is in view, not what is on offer.
import { memoize, memoizeFor } from '../../base/data.js'
import type { Catalog } from '../catalog.js'
import type { Offer, Part, Test } from './offer.js'

export const FACETS = ['tag', 'letter', 'country'] as const
export type Facet = (typeof FACETS)[number]
export type View = Partial<Record<Facet, string>>

type ValuesAt = (position: number) => string[]

/** The `country` of a view that holds the IdPs with no country. It is Unicode's code for an unknown region. */
export const NO_COUNTRY = 'ZZ'

const NONE: string[] = []

const lettersIn = memoizeFor((catalog: Catalog) =>
  memoize((language: string) => {
    const { runs, letters } = catalog.language(language)
    const inOrder = letters.flatMap(([letter, count]) => new Array<string[]>(count).fill([letter]))
    const byPosition = new Array<string[]>(inOrder.length)
    for (let run = 0, next = 0; run < runs.length; run += 2) {
      for (let at = 0; at < runs[run + 1]!; at++) byPosition[runs[run]! + at] = inOrder[next++]!
    }
    return byPosition
  }),
)

const countryOf = memoize((pair: number) => [
  pair ? String.fromCharCode(pair >> 8, pair & 255) : NO_COUNTRY,
])

/** Returns a function that gives an IdP's values for a facet, without parsing the IdP's record. */
function valuesOf(catalog: Catalog, facet: Facet, language: string): ValuesAt {
  const { countries, traitIds } = catalog.sections
  if (facet === 'tag') return (at) => catalog.traitSets.get(traitIds[at]!).tag ?? NONE
  if (facet === 'country')
    return (at) => countryOf((countries[2 * at]! << 8) | countries[2 * at + 1]!)
  const letters = lettersIn(catalog)(language)
  return (at) => letters[at]!
}

export function viewIn(params: URLSearchParams, language: string): View {
  return {
    tag: params.get('tag') || undefined,
    country: params.get('country')?.toUpperCase() || undefined,
    letter: params.get('letter')?.toLocaleUpperCase(language) || undefined,
  }
}

/** A first page counts the IdPs of the visitor's country, so this test compares only bytes. */
function inCountry({ sections }: Catalog, code: string): Test {
  const { countries } = sections
  if (!/^[A-Z]{2}$/.test(code)) return () => false
  const [first, second] = [code.charCodeAt(0), code.charCodeAt(1)]
  return (at) => countries[2 * at] === first && countries[2 * at + 1] === second
}

/** Returns a test of whether an IdP is in the view, or undefined if the view includes every IdP. */
export function inView(catalog: Catalog, view: View, language: string): Part | undefined {
  const tests = FACETS.filter((facet) => view[facet]).map((facet): Test => {
    const value = view[facet] ?? ''
    if (facet === 'country' && value !== NO_COUNTRY) return inCountry(catalog, value)
    const valuesAt = valuesOf(catalog, facet, language)
    return (position) => valuesAt(position).includes(value)
  })
  if (tests.length === 0) return undefined
  const key = JSON.stringify([language, ...FACETS.map((facet) => view[facet])])
  const all = tests.reduce((one, other) => (position) => one(position) && other(position))
  return Object.assign(all, { key })
}

/** Counts, for each value of a facet, the IdPs that have it and are both on offer and in view. */
export function countBy(
  offer: Offer,
  facet: Facet,
  view: View,
  language: string,
): Map<string, number> {
  const { catalog } = offer
  const valuesAt = valuesOf(catalog, facet, language)
  const within = inView(catalog, view, language)
  const counts = new Map<string, number>()
  for (const position of offer.positions(language, within)) {
    for (const value of valuesAt(position)) counts.set(value, (counts.get(value) ?? 0) + 1)
  }
  return counts
}
