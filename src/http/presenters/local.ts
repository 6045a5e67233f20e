// The IdPs of the visitor's country, which a first visit to a long list is offered.
import { fill } from '../../../views/picker/text.js'
import type { PickerProps } from '../../../views/props.js'
import { own } from '../../base/data.js'
import { inView } from '../../catalog/query/browse.js'
import type { Offer } from '../../catalog/query/offer.js'
import type { Shortcuts } from '../../choice/decide.js'
import { visitorCountry } from '../request/country.js'
import type { HttpRequest } from '../request/request.js'
import { presentIdp } from './present.js'

const MOST_ROWS = 5

export function localProps(
  http: HttpRequest,
  offer: Offer,
  { remembered, pinned, suggested, guests, notices }: Shortcuts,
): Pick<PickerProps, 'local' | 'asksZone'> {
  if (remembered.length > 0 || suggested.some(({ reason }) => reason === 'oftenChosen')) return {}
  const { site, language } = http
  const { countries } = offer.catalog.language(language)
  const guesses = visitorCountry(http)
  for (const { code, from } of guesses) {
    const name = own(countries, code)
    const within = inView(offer.catalog, { country: code }, language)
    const count = name ? offer.count(undefined, within) : 0
    if (!name || count === 0) continue
    // The link to the full list does as well.
    if (count === offer.count()) return {}
    const asksZone = from === 'language' || undefined
    const label = fill(site.languages.translation(language).strings.inCountry, { country: name })
    if (count > MOST_ROWS)
      return { asksZone, local: { country: code, label: `${label} (${count})` } }
    const shown = [...pinned, ...guests, ...suggested.map(({ idp }) => idp)]
    const rest = offer.list(language, 0, count, within).filter((idp) => !shown.includes(idp))
    const rows = rest.map((idp) => presentIdp(http, { offer, notices }, idp))
    return { asksZone, local: { country: code, label, rows } }
  }
  return { asksZone: Object.keys(countries).length > 1 || undefined }
}
