// /login, /ds, /wayf, /sso and /. Each shows a Decision as the picker's page, or sends the visitor on.

import { createHash } from 'node:crypto'
import { ForwardPage, SUBMIT_SCRIPT } from '../../../views/pages/pages.js'
import { toSend } from '../../../views/picker/text.js'
import { memoryAfter } from '../../choice/decide.js'
import { choiceIn } from '../../choice/hints.js'
import { serviceKey } from '../../choice/memory.js'
import { Refusal } from '../../choice/refusal.js'
import type { Outgoing } from '../../choice/request.js'
import { PROTOCOLS, type ProtocolName, protocolIn } from '../../protocols/index.js'
import { queryForPosted } from '../../protocols/saml2-sso/incoming.js'
import type { Answer } from '../handler.js'
import { pickerPage } from '../presenters/picker-page.js'
import { cookie, memoryCookies, SENT_COOKIE, SENT_SECONDS } from '../request/cookies.js'
import { countChoice } from '../request/counting.js'
import { type Outcome, withDecision } from '../request/decision.js'
import { formOf, refuseCrossSite } from '../request/forms.js'
import { carriedBy, type Pairs } from '../request/page-params.js'
import type { HttpRequest } from '../request/request.js'
import { isNavigation, visitorOf } from '../request/visitor.js'
import { frameOf, page } from '../response/page.js'
import { refuse } from '../response/refuse.js'
import { addCookies, type Reply, redirect } from '../response/reply.js'
import { answerInDemo } from './demo.js'

const SUBMIT_HASH = createHash('sha256').update(SUBMIT_SCRIPT).digest('base64')

function send(http: HttpRequest, { location, fields }: Outgoing): Reply {
  if (!fields) return redirect(location)
  const frame = frameOf(http)
  const content = <ForwardPage frame={frame} action={location} fields={fields} />
  const reply = page(http, content, { title: frame.strings.redirecting, once: true })
  // The policy ends with script-src, so this allows the one script that posts the form.
  reply.headers['content-security-policy'] += ` 'sha256-${SUBMIT_HASH}'`
  return reply
}

function show(http: HttpRequest, name: ProtocolName, outcome: Outcome): Reply {
  const { request, selection, visitor, decision, setup } = outcome
  const protocol = setup.catalog.meta.demo ? answerInDemo(http, PROTOCOLS[name]) : PROTOCOLS[name]
  const reply =
    decision.kind === 'ask'
      ? pickerPage(http, name, outcome, decision)
      : send(http, protocol.answer(request, decision.idp, http.site.keys))
  if (decision.kind === 'proceed') http.site.metrics?.choice(name)
  const memory = memoryAfter(selection, visitor)
  if (memory) addCookies(reply, ...memoryCookies(http, memory))
  if (decision.kind === 'proceed' && decision.again && isNavigation(http)) {
    const key = serviceKey(selection.service?.entityID)
    addCookies(reply, cookie(http, SENT_COOKIE, key, SENT_SECONDS))
  }
  countChoice(http, name, outcome)
  return reply
}

/** With no `route`, the parameters tell the protocol. */
export function pick(
  http: HttpRequest,
  route?: ProtocolName,
  form?: URLSearchParams,
): ReturnType<Answer> {
  const name = route ?? protocolIn(http.params) ?? 'login'
  return withDecision(http, PROTOCOLS[name], {
    visitorOf: (selection) => visitorOf(http, selection, form),
    show: (outcome) => show(http, name, outcome),
    // The request itself is sound, so the error page links back to the picker for another choice.
    showError: (error) => refuse(http, error, { retryUrl: searchUrl(http, [['q', '']]) }),
  })
}

const searchUrl = (http: HttpRequest, view: Pairs): string =>
  `${http.path}?${new URLSearchParams([...carriedBy(http), ...view])}`

/** Without JavaScript a search is posted, as it shares its form with the box for remembering. */
function searchBy(http: HttpRequest, form: URLSearchParams): Reply {
  const view: Pairs = [['q', toSend(form.get('q') ?? '')]]
  if (!form.has('remember')) view.push(['remember', 'off'])
  if (form.has('standing') && !form.has('always')) view.push(['always', 'off'])
  return redirect(searchUrl(http, view))
}

export async function pickByForm(http: HttpRequest, route?: ProtocolName): Promise<Reply> {
  const form = await formOf(http)
  if (form.has('SAMLRequest') && (route ?? 'sso') === 'sso') {
    // A posted SAMLRequest is redirected to a GET, so that the page can be reloaded and searched, and so
    // that the browser sends our SameSite=Lax cookie.
    return redirect(`${http.path}?${queryForPosted(form)}${http.query && `&${http.query}`}`)
  }
  refuseCrossSite(http)
  if (form.get('idp') || choiceIn(form) || form.get('forget')) return pick(http, route, form)
  if (form.has('q')) return searchBy(http, form)
  throw new Refusal('errorRequest', 'no-choice', 'The form has no idp.')
}
