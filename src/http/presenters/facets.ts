// The links by which a long list is browsed.
import { LRUCache } from 'lru-cache'
import type { FacetGroup } from '../../../views/pages/browse.js'
import { pageSize } from '../../../views/props.js'
import { memoizeFor, own } from '../../base/data.js'
import type { Catalog } from '../../catalog/catalog.js'
import { countBy, FACETS, type Facet, NO_COUNTRY, type View } from '../../catalog/query/browse.js'
import type { Offer } from '../../catalog/query/offer.js'
import { choose } from '../../i18n/choose.js'
import { collatorFor } from '../../i18n/collation.js'
import { asTranslated } from '../../settings/parse.js'
import type { Pairs } from '../request/page-params.js'
import type { HttpRequest } from '../request/request.js'
import type { Site } from '../site.js'

const HEADINGS = { tag: 'byTag', country: 'byCountry', letter: 'byLetter' } as const

/** These languages file a name by its reading, which metadata does not give. */
const WITHOUT_LETTERS = ['ja', 'zh']

/** Korean's initial consonants from U+1100 on, in the forms that stand alone. */
const HANGUL = 'ㄱㄲㄴㄷㄸㄹㅁㅂㅃㅅㅆㅇㅈㅉㅊㅋㅌㅍㅎ'

const categoriesOf = memoizeFor(
  ({ meta }: Catalog) => new Map(meta.categories?.map(({ tag, names }) => [tag, names])),
)

export const pairsOf = (view: View): Pairs =>
  FACETS.flatMap((facet): Pairs => (view[facet] ? [[facet, view[facet]]] : []))

/** Undefined for a value that is not to be shown. */
function labelOf(
  { site, language }: HttpRequest,
  offer: Offer,
  facet: Facet,
  value: string,
): string | undefined {
  if (facet === 'letter') return HANGUL[value.charCodeAt(0) - 0x1100] ?? value
  if (facet === 'country' && value === NO_COUNTRY)
    return site.languages.translation(language).strings.noCountry
  if (facet === 'country') return own(offer.catalog.language(language).countries, value)
  const { tags } = site.settings.look
  if (!tags) {
    const names = categoriesOf(offer.catalog).get(value)
    return (names && choose(names, language)) || value
  }
  const name = own(tags, value)
  return name && choose(asTranslated(name), language)
}

/** A value of a facet, with its name and the number of IdPs that have it. */
interface Choice {
  value: string
  label: string
  count: number
  /** The facet and the value as a URL's query. */
  query: string
}

const recentChoices = memoizeFor((_: Site) =>
  memoizeFor(
    (_: Catalog) =>
      new LRUCache<string, Choice[]>({
        maxSize: 2_000_000,
        sizeCalculation: (choices, key) => 100 + 150 * choices.length + 2 * key.length,
      }),
  ),
)

/** Returns a facet's values within the rest of the view, in the order in which they are shown. */
function choicesOf(http: HttpRequest, offer: Offer, facet: Facet, view: View): Choice[] {
  const { language, site } = http
  const rest = { ...view, [facet]: undefined }
  const recent = recentChoices(site)(offer.catalog)
  const key = `${facet} ${language} ${offer.key}${JSON.stringify(pairsOf(rest))}`
  const known = recent.get(key)
  if (known) return known
  const choices = [...countBy(offer, facet, rest, language)].flatMap(([value, count]) => {
    const label = labelOf(http, offer, facet, value)
    return label ? { value, label, count, query: `${new URLSearchParams({ [facet]: value })}` } : []
  })
  const { tags } = site.settings.look
  const tagOrder = tags ? Object.keys(tags) : [...categoriesOf(offer.catalog).keys()]
  const places = new Map(tagOrder.map((tag, at) => [tag, at]))
  const rank = (value: string): number =>
    facet === 'tag'
      ? (places.get(value) ?? places.size)
      : Number(value === '#' || value === NO_COUNTRY)
  const { compare } = collatorFor(language)
  choices.sort((a, b) => rank(a.value) - rank(b.value) || compare(a.label, b.label))
  recent.set(key, choices)
  return choices
}

/** `total` is how many are in view. A short list needs no help but for the operator's own tags. */
export function facetsOf(
  http: HttpRequest,
  offer: Offer,
  view: View,
  total: number,
  kept: Pairs,
): FacetGroup[] {
  const { language, path, site } = http
  const { strings } = site.languages.translation(language)
  const leading = (pairs: Pairs): string =>
    pairs.length > 0 ? `${new URLSearchParams(pairs)}&` : ''
  const queryOf = (facets: Facet[]): Pairs =>
    pairsOf(view).filter(([name]) => facets.some((facet) => facet === name))

  return FACETS.flatMap((facet, at) => {
    if (facet !== 'tag' && !view[facet] && total <= pageSize('')) return []
    if (
      facet === 'letter' &&
      !view.letter &&
      WITHOUT_LETTERS.includes(language.split('-')[0] ?? '')
    )
      return []
    const choices = choicesOf(http, offer, facet, view)
    const narrows = choices.some(({ count }) => count < total)
    if (!narrows && !view[facet]) return []
    // A group has up to a few hundred links, so what their URLs share is encoded once.
    const before = `${path}?${leading([...kept, ...queryOf(FACETS.slice(0, at))])}`
    const after = `${leading(queryOf(FACETS.slice(at + 1)))}page=1`
    const links = choices.map(({ value, label, count, query }) => ({
      label,
      count,
      current: value === view[facet],
      url: `${before}${query}&${after}`,
    }))
    const allUrl = view[facet] && before + after
    return { facet, heading: strings[HEADINGS[facet]], links, allUrl }
  })
}
