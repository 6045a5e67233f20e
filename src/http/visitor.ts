import type { Visitor } from '../choice/decide.js'
import { choiceIn } from '../choice/hints.js'
import { forget, readMemory } from '../choice/memory.js'
import type { Selection } from '../choice/selection.js'
import { clientAddress } from './client.js'
import type { HttpRequest } from './request.js'

/** What a request, and the form that came with it, say about the person who sent it. */
export function visitorOf(
  http: HttpRequest,
  { offer }: Selection,
  form?: URLSearchParams,
): Visitor {
  const { context, site, params, cookies } = http
  const wantsPicker = params.has('q') || params.has('page') || form !== undefined
  // A link that names an IdP which is not on offer has merely gone stale, so it is no choice.
  const named = wantsPicker ? undefined : choiceIn(params)
  const linked = named && offer.find(named)?.entityID
  const removed = form?.get('forget') || undefined
  const memory = readMemory(cookies)
  return {
    choice: form ? form.get('idp') || choiceIn(form) : linked || undefined,
    remember: form?.has('always') ? 'always' : form?.has('remember') ? 'offer' : undefined,
    wantsPicker,
    removed,
    memory: removed ? forget(memory, removed) : memory,
    address: offer.catalog.sections.networks.length > 0 ? clientAddress(context, site) : undefined,
    location: site.location?.(context),
  }
}
