// The picker page.

import { EmptyPage, PickerPage, type ServiceProps } from '../../../views/pages/picker-page.js'
import { rowHtml, type Templates } from '../../../views/pages/prerendered.js'
import type { MemoryProps } from '../../../views/picker/memory-props.js'
import { MOST_PINNED, type PickerProps } from '../../../views/props.js'
import { memoizeFor } from '../../base/data.js'
import type { Catalog } from '../../catalog/catalog.js'
import { FACETS, viewIn } from '../../catalog/query/browse.js'
import { EVERY_KIND } from '../../catalog/query/offer-key.js'
import { Flag } from '../../catalog/snapshot/format.js'
import type { Shortcuts } from '../../choice/decide.js'
import { parseRemoval } from '../../choice/memory.js'
import type { Selection } from '../../choice/selection.js'
import type { ProtocolName } from '../../protocols/index.js'
import { UNDO_COOKIE } from '../request/cookies.js'
import { countRenderedSearch } from '../request/counting.js'
import type { Outcome } from '../request/decision.js'
import type { Pairs } from '../request/page-params.js'
import type { HttpRequest } from '../request/request.js'
import { frameOf, page } from '../response/page.js'
import type { Reply } from '../response/reply.js'
import { facetsOf } from './facets.js'
import { topNotices } from './notices.js'
import { noticesOf, pickerProps } from './picker-props.js'
import { helpUrlOf, presentIdp, presentService } from './present.js'

const templatesFor = memoizeFor(
  (_: Catalog): Templates => ({ byName: new Map(), byOtherText: new Map() }),
)

/** No search box is shown where there is nothing to find. */
function nothingToPick(http: HttpRequest, selection: Selection, service?: ServiceProps): Reply {
  const { offer } = selection
  const frame = frameOf(http)
  const { strings } = frame
  // IdPs with no endpoint can only be named to a service that asks at /ds, and providers to an application.
  const hasEndpoints = offer.catalog.sections.flags.some((f) => f & (Flag.saml2 | Flag.shibboleth))
  const kinds = selection.service ? offer.terms.kinds : EVERY_KIND
  const needsService = !hasEndpoints && offer.with({ protocols: 0, kinds }).count(1) > 0
  const text = needsService ? strings.needsService : strings.nothingOffered
  const helpUrl = helpUrlOf(http, selection)
  const notices = topNotices(http, selection.notices)
  return page(http, <EmptyPage {...{ frame, service, text, helpUrl, notices }} />, {
    title: strings.title,
  })
}

/** The entry that the visitor has just removed, if this is the page that follows the removal. */
function undoableOf(http: HttpRequest, { selection }: Outcome): MemoryProps['undoable'] {
  const { offer } = selection
  const removal = http.params.get('changed') === 'forget' && parseRemoval(http.cookies[UNDO_COOKIE])
  const idp = removal && offer.at(offer.catalog.positionOfHash(removal.entry.idp))
  return idp ? { idp: presentIdp(http, selection, idp), at: removal.at } : undefined
}

export function pickerPage(
  http: HttpRequest,
  name: ProtocolName,
  outcome: Outcome,
  shortcuts: Shortcuts,
): Reply {
  const { request, selection, visitor } = outcome
  const { declined } = visitor
  const { params, path, query, base, language } = http
  const { offer } = selection
  const service = presentService(http, selection.service, request.verified?.hostname)
  if (offer.count(1) === 0) return nothingToPick(http, selection, service)
  const frame = frameOf(http)
  const undoable = undoableOf(http, outcome)
  const picker: PickerProps = Object.assign(pickerProps(http, name, selection, shortcuts), {
    strings: frame.strings,
    path,
    action: query ? `${path}?${query}` : path,
    declined,
    undoable,
  })
  const { listing, carried } = picker
  countRenderedSearch(http, listing)
  const isBrowsing = listing.page > 0 && (!listing.query || listing.view?.length)
  const kept: Pairs = declined ? [...carried, ['remember', 'off']] : carried
  const wider = [...kept, ['hints', 'off'], ['q', '']]
  const isReturn = picker.remembered.length > 0 || undoable !== undefined
  const skipping = isReturn
    ? {
        holds: picker.remembered.find((_, at) => shortcuts.remembered[at] === shortcuts.alwaysIdp),
        undoUrl: `${path}?${new URLSearchParams([...kept, ['q', ''], ['always', 'end']])}`,
        undoAddress: `${new URL(http.origin).host}${base}/forget?always`,
      }
    : undefined
  const notices = noticesOf(http, selection, shortcuts)
  if (params.get('changed') === 'ask' && !shortcuts.alwaysIdp)
    notices.push(frame.strings.alwaysEnded)
  // Our own links and forms lead to a page with one of these parameters.
  const settles = ['changed', 'page', ...FACETS].some((name) => params.has(name))
  const facets = isBrowsing
    ? facetsOf(http, offer, viewIn(params, language), listing.total, kept)
    : []
  // A notice that has not begun yet may still come with the results of a search.
  const hasExtras = http.site.settings.notices?.length || picker.pinned.length > MOST_PINNED
  return page(
    http,
    <PickerPage
      frame={frame}
      service={service}
      notices={[...topNotices(http, selection.notices), ...notices.map((text) => ({ text }))]}
      skipping={skipping}
      settles={settles}
      widerUrl={selection.narrowedByDomain ? `${path}?${new URLSearchParams(wider)}` : undefined}
      facets={facets}
      rowHtml={(idp) => rowHtml(idp, templatesFor(offer.catalog))}
      picker={picker}
    />,
    {
      title: frame.strings.title,
      visit: isReturn ? 'return' : 'first',
      declined: Boolean(declined),
      plain: facets.length === 0 && !isReturn && !settles && !hasExtras,
    },
  )
}
