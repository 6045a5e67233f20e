import { FACETS } from '../../catalog/query/browse.js'
import type { Visitor } from '../../choice/decide.js'
import { choiceIn } from '../../choice/hints.js'
import { forget, type Remembering, readMemory, serviceKey } from '../../choice/memory.js'
import type { Selection } from '../../choice/selection.js'
import { clientAddress } from './client.js'
import { SENT_COOKIE } from './cookies.js'
import type { HttpRequest } from './request.js'

/** The parameters that say what is in view. With any of them, the visitor wants to see the page. */
export const VIEW_PARAMS: string[] = ['q', 'page', ...FACETS]

export const isNavigation = ({ context }: HttpRequest): boolean =>
  context.req.header('sec-fetch-mode') === 'navigate'

function rememberingIn(form: URLSearchParams | undefined): Remembering | undefined {
  // The field `standing` names the IdP for which "always" was already ticked when the page was shown.
  // That tick does not carry over to another IdP.
  const isMeant = !form?.has('standing') || form.get('standing') === form.get('idp')
  if (form?.has('always') && isMeant) return form.get('always') === 'here' ? 'here' : 'everywhere'
  return form?.has('remember') ? 'offer' : undefined
}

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
  const removed = form?.get('forget') || undefined
  const memory = readMemory(cookies)
  return {
    choice: form ? form.get('idp') || choiceIn(form) : linked || undefined,
    query: form?.get('q') ?? undefined,
    remember: rememberingIn(form),
    declined: form ? !rememberingIn(form) : params.get('remember') === 'off',
    // A browser marks a navigation that a click began. Back, and a script that Back restarts, have no mark.
    cameBack:
      SENT_COOKIE in cookies &&
      cookies[SENT_COOKIE] === serviceKey(service?.entityID) &&
      isNavigation(http) &&
      !context.req.header('sec-fetch-user'),
    endsAlways: form?.has('standing') && form.has('idp') && !form.has('always'),
    wantsPicker,
    removed,
    memory: removed ? forget(memory, removed) : memory,
    address: offer.catalog.sections.networks.length > 0 ? clientAddress(context, site) : undefined,
    location: site.location?.(context),
  }
}
