// What the picker is given to show, on our own page and on a service's.

import { fill, isolated } from '../../../views/picker/text.js'
import {
  type Listing,
  type Organisation,
  type PickerProps,
  pageSize,
} from '../../../views/props.js'
import { parseWebUrl } from '../../base/urls.js'
import { displayName } from '../../catalog/naming.js'
import { type View, viewIn } from '../../catalog/query/browse.js'
import type { ListedIdp } from '../../catalog/snapshot/format.js'
import type { Shortcuts } from '../../choice/decide.js'
import type { Selection } from '../../choice/selection.js'
import { choose } from '../../i18n/choose.js'
import type { ProtocolName } from '../../protocols/index.js'
import { carriedBy } from '../request/page-params.js'
import type { HttpRequest } from '../request/request.js'
import { pairsOf } from './facets.js'
import { localProps } from './local.js'
import { helpUrlOf, presentIdp, presentResults, presentService } from './present.js'

const FEW = 5

function listingOf(http: HttpRequest, selection: Selection, view: View): Listing {
  const { offer } = selection
  const query = http.params.get('q')?.trim() ?? ''
  const limit = pageSize(query)
  const asked = Math.min(Math.floor(Number(http.params.get('page'))), 100_000)
  const narrowed = pairsOf(view)
  if (!query && !(asked > 0) && narrowed.length === 0 && offer.count(limit + 1) > limit) {
    return { query, page: 0, total: limit + 1, summary: '' }
  }
  const at = (page: number): Listing => {
    const results = presentResults(http, selection, query, {
      limit,
      offset: (page - 1) * limit,
      view,
    })
    return { ...results, query, page, view: narrowed }
  }
  const listing = at(asked > 0 ? asked : 1)
  const last = Math.ceil(listing.total / limit)
  return last > 0 && listing.page > last ? at(last) : listing
}

/** Why the visitor is asked, where they may not expect it. */
export function noticesOf(
  { site, language, alsoRead }: HttpRequest,
  { unusable }: Selection,
  { gone }: Shortcuts,
): string[] {
  const { strings } = site.languages.translation(language)
  const about = ({ idp }: { idp?: ListedIdp }, named: string, unnamed: string): string =>
    idp ? fill(named, { name: isolated(displayName(idp, language, alsoRead)) }) : unnamed
  if (unusable) return [about(unusable, strings.unavailable, strings.errorOrganisation)]
  return gone ? [about(gone, strings.goneNamed, strings.gone)] : []
}

/** The address comes from the service's metadata, and never from the request. */
function backOf(http: HttpRequest, { service }: Selection): PickerProps['back'] {
  const { site, language, alsoRead } = http
  const url = choose(service?.metadata?.informationUrls, language, alsoRead)
  const name = url && parseWebUrl(url) && presentService(http, service, undefined)?.name
  if (!name) return undefined
  const { backTo } = site.languages.translation(language).strings
  return { url, label: fill(backTo, { service: isolated(name) }) }
}

export function pickerProps(
  http: HttpRequest,
  protocol: ProtocolName | undefined,
  selection: Selection,
  shortcuts: Shortcuts,
): Omit<PickerProps, 'strings' | 'path' | 'action'> {
  const { site, params, base, language, alsoRead } = http
  const { offer, serviceSettings } = selection
  const { strings } = site.languages.translation(language)
  const present = (idp: ListedIdp): Organisation => presentIdp(http, selection, idp)
  const fallback = serviceSettings.fallbackIdp && offer.find(serviceSettings.fallbackIdp)
  // With `lang`, a search would name IdPs in the page's language even where this page does not.
  const lang = alsoRead[0] === language ? language : ''
  const listing = listingOf(http, selection, viewIn(params, language))
  const few = !listing.query && listing.view?.length === 0 && listing.total <= FEW
  return {
    carried: carriedBy(http),
    api: `${base}/api/search?${protocol ? `flow=${protocol}&` : ''}lang=${lang}`,
    remembered: shortcuts.remembered.map(present),
    pinned: shortcuts.pinned.map(present),
    suggested: shortcuts.suggested.map(({ idp, reason }) => ({
      ...present(idp),
      reason: strings[reason],
    })),
    guests: shortcuts.guests[0] && shortcuts.guests.map(present),
    listing,
    ...(few && { few, offered: listing.results }),
    ...(listing.page === 0 && localProps(http, offer, shortcuts)),
    fallback: fallback ? present(fallback) : undefined,
    helpUrl: helpUrlOf(http, selection),
    back: backOf(http, selection),
    narrowedByDomain: selection.narrowedByDomain || undefined,
  }
}
