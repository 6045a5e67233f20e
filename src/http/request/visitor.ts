import type { Visitor } from '../../choice/decide.js'
import { choiceIn } from '../../choice/hints.js'
import { parseRemoval, serviceKey } from '../../choice/memory.js'
import { VIEW_PARAMS } from '../../choice/params.js'
import type { Selection } from '../../choice/selection.js'
import { actionsIn, choiceInForm } from './actions.js'
import { clientAddress } from './client.js'
import { memoryIn, SENT_COOKIE, UNDO_COOKIE } from './cookies.js'
import type { HttpRequest } from './request.js'

export const isNavigation = ({ context }: HttpRequest): boolean =>
  context.req.header('sec-fetch-mode') === 'navigate'

/** Without JavaScript, the language switch may send `remember` twice. The last is the box's state. */
export const isDeclinedIn = (params: URLSearchParams): boolean =>
  params.getAll('remember').at(-1) === 'off'

/** What a request, and the form that came with it, say about the person who sent it. */
export function visitorOf(
  http: HttpRequest,
  { offer, service }: Selection,
  form?: URLSearchParams,
): Visitor {
  const { context, site, params, cookies } = http
  const wantsPicker = VIEW_PARAMS.some((name) => params.has(name)) || form !== undefined
  // A link that names an IdP which is not on offer has merely gone stale, so it is no choice.
  const named = wantsPicker ? undefined : choiceIn(params)
  const linked = named && offer.find(named)?.entityID
  const memory = memoryIn(http)
  return {
    choice: form ? choiceInForm(form) : linked || undefined,
    query: form?.get('q') ?? undefined,
    actions: form && actionsIn(form, memory, service?.entityID, parseRemoval(cookies[UNDO_COOKIE])),
    declined: form ? !form.has('remember') : isDeclinedIn(params),
    // A browser marks a navigation that a click began. Back, and a script that Back restarts, have no mark.
    cameBack:
      SENT_COOKIE in cookies &&
      cookies[SENT_COOKIE] === serviceKey(service?.entityID) &&
      isNavigation(http) &&
      !context.req.header('sec-fetch-user'),
    wantsPicker,
    memory,
    address: offer.catalog.sections.networks.length > 0 ? clientAddress(context, site) : undefined,
    location: site.location?.(context),
  }
}
