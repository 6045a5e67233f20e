// The picker page.

import { EmptyPage, PickerPage, type ServiceProps } from '../../views/picker-page.js'
import { rowHtml } from '../../views/prerendered.js'
import { type Listing, type PickerProps, pageSize, type Strings } from '../../views/props.js'
import { fill, isolated } from '../../views/text.js'
import { memoizeFor } from '../base/data.js'
import { type View, viewIn } from '../catalog/browse.js'
import type { Catalog } from '../catalog/catalog.js'
import type { ListedIdp } from '../catalog/format.js'
import { Flag } from '../catalog/format.js'
import { displayName } from '../catalog/naming.js'
import type { Offer } from '../catalog/offer.js'
import type { Shortcuts, Visitor } from '../choice/decide.js'
import type { PickerRequest } from '../choice/request.js'
import type { Selection } from '../choice/selection.js'
import type { ProtocolName } from '../protocols/index.js'
import { carriedBy, type Pairs } from './carried.js'
import { facetsOf, pairsOf } from './facets.js'
import { frameOf, page } from './page.js'
import { helpUrlOf, presentIdp, presentResults, presentService } from './present.js'
import type { Reply } from './reply.js'
import type { HttpRequest } from './request.js'

const templatesFor = memoizeFor((_: Catalog) => new Map())

function listingOf(http: HttpRequest, offer: Offer, view: View): Listing {
  const query = http.params.get('q')?.trim() ?? ''
  const limit = pageSize(query)
  const asked = Math.min(Math.floor(Number(http.params.get('page'))), 100_000)
  const narrowed = pairsOf(view)
  if (!query && !(asked > 0) && narrowed.length === 0 && offer.count(limit + 1) > limit) {
    return { query, page: 0, total: limit + 1, summary: '' }
  }
  const at = (page: number): Listing => {
    const results = presentResults(http, offer, query, { limit, offset: (page - 1) * limit, view })
    return { ...results, query, page, view: narrowed }
  }
  const listing = at(asked > 0 ? asked : 1)
  const last = Math.ceil(listing.total / limit)
  return last > 0 && listing.page > last ? at(last) : listing
}

/** All that has been worked out about a request by the time that the visitor is to be asked. */
interface Question {
  request: PickerRequest
  selection: Selection
  visitor: Visitor
  shortcuts: Shortcuts
  /** They have unticked "remember my choice". */
  declined: boolean
}

/** Why the visitor is asked, where they may not expect it. */
function noticesOf(
  { language }: HttpRequest,
  strings: Strings,
  { selection: { unusable }, shortcuts: { gone } }: Question,
): string[] {
  const about = ({ idp }: { idp?: ListedIdp }, named: string, unnamed: string): string =>
    idp ? fill(named, { name: isolated(displayName(idp, language)) }) : unnamed
  if (unusable) return [about(unusable, strings.unavailable, strings.errorOrganisation)]
  return gone ? [about(gone, strings.goneNamed, strings.gone)] : []
}

/** No search box is shown where there is nothing to find. */
function nothingToPick(http: HttpRequest, selection: Selection, service?: ServiceProps): Reply {
  const { offer } = selection
  const frame = frameOf(http)
  const { strings } = frame
  // IdPs with no endpoint can only be named to a service that asks at /ds.
  const needsService = !hasEndpoints(offer) && offer.with({ protocols: 0 }).count(1) > 0
  const text = needsService ? strings.needsService : strings.nothingOffered
  const helpUrl = helpUrlOf(http, selection)
  return page(http, <EmptyPage {...{ frame, service, text, helpUrl }} />, { title: strings.title })
}

const hasEndpoints = ({ catalog }: Offer): boolean =>
  catalog.sections.flags.some((flags) => flags & (Flag.saml2 | Flag.shibboleth))

export function pickerPage(http: HttpRequest, protocol: ProtocolName, question: Question): Reply {
  const { params, path, query, base, language } = http
  const { selection, shortcuts, visitor, declined } = question
  const { offer, wishes } = selection
  const service = presentService(http, selection.service, question.request.host)
  if (offer.count(1) === 0) return nothingToPick(http, selection, service)
  const frame = frameOf(http)
  const removed = visitor.removed && offer.find(visitor.removed)
  const present = (idp: ListedIdp) => presentIdp(http, offer, idp)
  const fallback = wishes.fallbackIdp && offer.find(wishes.fallbackIdp)
  const view = viewIn(params, language)
  const listing = listingOf(http, offer, view)
  const carried = carriedBy(http)
  const picker: PickerProps = {
    strings: frame.strings,
    path,
    action: query ? `${path}?${query}` : path,
    carried,
    api: `${base}/api/search?flow=${protocol}&lang=${language}`,
    forgetUrl: `${http.origin}${base}/forget`,
    remembered: shortcuts.remembered.map(present),
    always: shortcuts.standing,
    declined,
    pinned: shortcuts.pinned.map(present),
    suggested: shortcuts.suggested.map(({ idp, reason }) => ({
      ...present(idp),
      reason: frame.strings[reason],
    })),
    listing,
    fallback: fallback ? present(fallback) : undefined,
    helpUrl: helpUrlOf(http, selection),
    removed: removed ? displayName(removed, language) : undefined,
  }
  const isBrowsing = listing.page > 0 && (!listing.query || listing.view?.length)
  const kept: Pairs = declined ? [...carried, ['remember', 'off']] : carried
  const facets = isBrowsing ? facetsOf(http, offer, view, listing.total, kept) : []
  return page(
    http,
    <PickerPage
      frame={frame}
      service={service}
      notices={noticesOf(http, frame.strings, question)}
      facets={facets}
      rowHtml={(idp) => rowHtml(idp, templatesFor(offer.catalog))}
      picker={picker}
    />,
    { title: frame.strings.title, scripted: true, plain: facets.length === 0 },
  )
}
