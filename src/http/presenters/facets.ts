// The links by which a long list is browsed.
import type { FacetGroup } from '../../../views/pages/browse.js'
import { pageSize } from '../../../views/props.js'
import { memoize, own } from '../../base/data.js'
import { countBy, FACETS, type Facet, type View } from '../../catalog/query/browse.js'
import type { Offer } from '../../catalog/query/offer.js'
import { choose } from '../../i18n/choose.js'
import { asTranslated } from '../../settings/parse.js'
import type { Pairs } from '../request/page-params.js'
import type { HttpRequest } from '../request/request.js'

const HEADINGS = { tag: 'byTag', country: 'byCountry', letter: 'byLetter' } as const

const collatorFor = memoize((language: string) => new Intl.Collator([language, 'en']))

export const pairsOf = (view: View): Pairs =>
  FACETS.flatMap((facet): Pairs => (view[facet] ? [[facet, view[facet]]] : []))

/** Undefined for a value that is not to be shown. */
function labelOf(
  { site, language }: HttpRequest,
  offer: Offer,
  facet: Facet,
  value: string,
): string | undefined {
  if (facet === 'country') return own(offer.catalog.language(language).countries, value)
  const { tags } = site.settings.look
  if (facet === 'letter' || !tags) return value
  const name = own(tags, value)
  return name && choose(asTranslated(name), language)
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
  const tagOrder = Object.keys(site.settings.look.tags ?? {})
  const urlOf = (changed: View): string =>
    `${path}?${new URLSearchParams([...kept, ...pairsOf({ ...view, ...changed }), ['page', '1']])}`

  return FACETS.flatMap((facet) => {
    if (facet !== 'tag' && !view[facet] && total <= pageSize('')) return []
    const counts = countBy(offer, facet, { ...view, [facet]: undefined }, language)
    const links = [...counts].flatMap(([value, count]) => {
      const label = labelOf(http, offer, facet, value)
      const current = value === view[facet]
      return label ? { value, label, count, current, url: urlOf({ [facet]: value }) } : []
    })
    const narrows = links.some(({ count }) => count < total)
    if (!narrows && !view[facet]) return []
    const rank = (value: string): number =>
      facet === 'tag' ? tagOrder.indexOf(value) : Number(value === '#')
    const { compare } = collatorFor(language)
    links.sort((a, b) => rank(a.value) - rank(b.value) || compare(a.label, b.label))
    const allUrl = view[facet] && urlOf({ [facet]: undefined })
    return { facet, heading: strings[HEADINGS[facet]], links, allUrl }
  })
}
