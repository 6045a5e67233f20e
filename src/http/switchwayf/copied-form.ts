// The form of SWITCHwayf's embedded picker, which some services have copied into their own pages.
import { parseWebUrl } from '../../base/urls.js'
import { isOriginOf } from '../../choice/addresses.js'
import { MEMORY_COOKIE, remember } from '../../choice/memory.js'
import type { PickerRequest } from '../../choice/request.js'
import { PROTOCOLS, type ProtocolName } from '../../protocols/index.js'
import type { Protocol } from '../../protocols/protocol.js'
import { postedChoice } from '../../protocols/switchwayf/cookies.js'
import { cookie, memoryCookies } from '../request/cookies.js'
import { type Outcome, withDecision } from '../request/decision.js'
import type { HttpRequest } from '../request/request.js'
import { visitorOf } from '../request/visitor.js'
import { refuse } from '../response/refuse.js'
import { addCookies, type Reply, redirect } from '../response/reply.js'
import { searchUrl, show } from '../routes/picker.js'

/** The value of the list's first line, which asks the visitor to choose. */
const NO_CHOICE = '-'

function isFromService({ context: { req } }: HttpRequest, request: PickerRequest): boolean {
  const { service, verified } = request
  const page = parseWebUrl(req.header('origin') ?? req.header('referer') ?? '')
  if (!page) return false
  // A service with no metadata is known only by the trusted origin that it is answered at.
  return service?.metadata ? isOriginOf(service, page) : page.origin === verified?.origin
}

function cookiesAfter(http: HttpRequest, form: URLSearchParams, outcome: Outcome): string[] {
  const { visitor, selection } = outcome
  const how = form.has('session') || form.has('permanent') ? 'everywhere' : 'offer'
  const memory = remember(visitor.memory, visitor.choice ?? '', selection.service?.entityID, how)
  return MEMORY_COOKIE in http.cookies
    ? memoryCookies(http, memory)
    : [cookie(http, ...postedChoice(memory))]
}

export function answerCopiedForm(
  http: HttpRequest,
  name: ProtocolName | undefined,
  form: URLSearchParams,
): Reply | Promise<Reply> {
  const pickerUrl = searchUrl(http, [['q', '']])
  const posted = form.get('user_idp')
  if ((name !== 'ds' && name !== 'wayf') || !posted || posted === NO_CHOICE)
    return redirect(pickerUrl)
  let choice: string | undefined
  const protocol: Protocol = {
    ...PROTOCOLS[name],
    verify(asker, message, setup) {
      const request = PROTOCOLS[name].verify(asker, message, setup)
      if (isFromService(http, { ...asker, ...request })) choice = posted
      return request
    },
  }
  return withDecision(http, protocol, {
    visitorOf: (selection) => ({ ...visitorOf(http, selection), choice, wantsPicker: true }),
    show: (outcome) =>
      choice
        ? addCookies(show(http, name, outcome), ...cookiesAfter(http, form, outcome))
        : redirect(pickerUrl),
    showError: (error) => refuse(http, error, { retryUrl: pickerUrl }),
  })
}
