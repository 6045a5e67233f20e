// Tells the usage counter and `onChoice` of choices, and the counter of searches with no sure result.
import { toSend } from '../../../views/picker/text.js'
import { countsOf, type Listing, pageSize } from '../../../views/props.js'
import { LIMITS } from '../../base/limits.js'
import { parseUrl, parseWebUrl } from '../../base/urls.js'
import { find } from '../../catalog/query/find.js'
import type { Offer } from '../../catalog/query/offer.js'
import { isOriginOf, isTrustedOrigin } from '../../choice/addresses.js'
import type { AskingService } from '../../choice/service.js'
import type { Idp } from '../../metadata/model.js'
import { PROTOCOL_NAMES } from '../../protocols/index.js'
import { rootOf } from '../../protocols/switchwayf/path.js'
import type { Choice } from '../../usage/model.js'
import { rootsOf } from '../site.js'
import { clientAddress } from './client.js'
import type { Outcome } from './decision.js'
import { howChosen } from './how.js'
import { clientKey } from './rate-limit.js'
import type { HttpRequest } from './request.js'

/** With any of these headers, a browser says that it only fetches ahead. */
const PREFETCH_HEADERS = ['sec-purpose', 'purpose', 'x-purpose', 'x-moz']

/** Whether a person gets the answer. Nobody does after a HEAD, a prefetch or a Worker's warm-up. */
function isForPerson({ context: { req }, site }: HttpRequest): boolean {
  if (site.isWarmingUp?.()) return false
  if (req.method !== 'GET') return req.method === 'POST'
  return !PREFETCH_HEADERS.some((name) => req.header(name))
}

function sureResults({ language, alsoRead }: HttpRequest, offer: Offer, query: string): Idp[] {
  const { results } = find(offer, query, { language, alsoRead, limit: pageSize(query) })
  return results.flatMap(({ idp, close }) => (close ? [] : idp))
}

/** The origin of the page that sent a request, if it is ours, the service's own or a trusted one. */
export function pageOf(http: HttpRequest, service: AskingService | undefined): URL | undefined {
  const { context, site, origin } = http
  // A browser sends no Origin with a GET to the page's own origin.
  const isSameOrigin = context.req.header('sec-fetch-site') === 'same-origin'
  const page = parseWebUrl(isSameOrigin ? origin : (context.req.header('origin') ?? ''))
  if (!page) return undefined
  const isOurs = page.host === parseUrl(origin)?.host
  return isOurs || isOriginOf(service, page) || isTrustedOrigin(page, site.settings)
    ? page
    : undefined
}

/** Whether an address is one of our own routes, which will count the choice when it gets there. */
export function leadsToPicker({ site, origin, base }: HttpRequest, address: string): boolean {
  const url = parseUrl(address)
  if (!url || url.host !== parseUrl(origin)?.host) return false
  const mount = base.slice(0, base.length - site.base.length)
  const named = PROTOCOL_NAMES.flatMap((name) => [`${site.base}/${name}`, `${site.base}/${name}/`])
  const paths = [...named, ...rootsOf(site.base, site.settings)]
  const old = site.settings.switchwayf && mount + rootOf(site.settings.switchwayf)
  // A SWITCHwayf at the root may share its host with services, so there only the root itself counts.
  if (old && old !== mount && `${url.pathname}/`.startsWith(`${old}/`)) return true
  return paths.some((path) => mount + path === url.pathname)
}

/** Only the metadata and the settings give names, so that a request cannot invent one. */
export function serviceOf(
  { request, selection: { service }, setup }: Pick<Outcome, 'request' | 'selection' | 'setup'>,
  page?: URL,
): string {
  if (service?.known) return service.entityID
  const trusted = [page, request.verified].find(
    (url) => url && isTrustedOrigin(url, setup.settings),
  )
  return trusted?.origin ?? ''
}

function tellOperator({ context, site }: HttpRequest, choice: Choice): void {
  // The error's text may hold anything, such as a token for the operator's analytics.
  const failed = (): void => site.log('error', 'on-choice-failed', 'onChoice failed')
  try {
    const result = site.onChoice?.(choice)
    if (!result) return
    const work = Promise.resolve(result).catch(failed)
    site.keepAlive?.(context, work)
  } catch {
    failed()
  }
}

/** Call it once the answer is made. `page` is where an element stands, as `pageOf` gives it. */
export function countChoice(http: HttpRequest, route: string, outcome: Outcome, page?: URL): void {
  const { context, site } = http
  const { decision, selection, visitor } = outcome
  if (!site.countsChoices || decision.kind !== 'proceed' || !isForPerson(http)) return
  // A text that is too long to search for must not fail the login.
  const search = (query: string): Idp[] =>
    sureResults(http, selection.offer, toSend(query).slice(0, LIMITS.searchText))
  // A guest IdP is put forward by the operator as a pinned one is, and counts as one.
  const { pinned = [], guests = [] } = selection.serviceSettings
  const serviceSettings = { ...selection.serviceSettings, pinned: [...pinned, ...guests] }
  const how =
    decision.how ?? howChosen(decision.idp, { ...selection, serviceSettings }, visitor, search)
  const choice = { service: serviceOf(outcome, page), idp: decision.idp.entityID, route, how }
  if (site.usage) {
    const address = clientAddress(context, site)
    site.usage.choice(choice, address && clientKey(address), context)
  }
  if (site.onChoice) tellOperator(http, { ...choice })
}

/** Counts the search of a page that we render, unless the visitor is paging or has narrowed the list. */
export function countRenderedSearch(http: HttpRequest, listing: Listing): void {
  const { context, site, params } = http
  if (!site.countsSearches || !listing.query || params.has('page') || listing.view?.length) return
  if (!isForPerson(http)) return
  if (countsOf(listing).sure === 0) site.usage?.search(toSend(listing.query), context)
}

/** Counts a text that a browser reports as final, if it has no sure result. */
export function countReportedSearch(http: HttpRequest, offer: Offer, text: string): void {
  const query = toSend(text)
  if (!query || sureResults(http, offer, query).length > 0) return
  http.site.usage?.search(query, http.context)
}
