// /login, /ds, /wayf, /sso, /oidc and /. Each shows a Decision as the picker's page, or sends the visitor on.

import { createHash } from 'node:crypto'
import { ForwardPage, SUBMIT_SCRIPT } from '../../../views/pages/pages.js'
import { toSend } from '../../../views/picker/text.js'
import { memoryAfter, type Visitor } from '../../choice/decide.js'
import { removalOf, serviceKey } from '../../choice/memory.js'
import { VIEW_PARAMS } from '../../choice/params.js'
import { Refusal } from '../../choice/refusal.js'
import type { Outgoing } from '../../choice/request.js'
import { PROTOCOLS, type ProtocolName, protocolIn } from '../../protocols/index.js'
import type { Protocol } from '../../protocols/protocol.js'
import { queryForPosted } from '../../protocols/saml2-sso/incoming.js'
import type { Answer } from '../handler.js'
import { pickerPage } from '../presenters/picker-page.js'
import { CHANGE_FIELDS, choiceInForm } from '../request/actions.js'
import { cookie, memoryCookies, SENT_COOKIE, SENT_SECONDS } from '../request/cookies.js'
import { countChoice } from '../request/counting.js'
import { type Outcome, withDecision } from '../request/decision.js'
import { formOf, isOwnVisit, refuseCrossSite } from '../request/forms.js'
import { carriedBy, type Pairs } from '../request/page-params.js'
import type { HttpRequest } from '../request/request.js'
import { isDeclinedIn, isNavigation, visitorOf } from '../request/visitor.js'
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

export function show(http: HttpRequest, name: ProtocolName, outcome: Outcome): Reply {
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
  // WebKit never marks a click, so there the next real login would look like Back too.
  if (decision.kind === 'ask' && visitor.cameBack) addCookies(reply, cookie(http, SENT_COOKIE))
  countChoice(http, name, outcome)
  return reply
}

/** The link that ends "always" stands for the form's button. From another site, it only shows the page. */
function changeByLink(http: HttpRequest): URLSearchParams | undefined {
  if (http.params.get('always') !== 'end' || !isOwnVisit(http)) return undefined
  const form = new URLSearchParams({ ask: 'on' })
  if (!isDeclinedIn(http.params)) form.set('remember', 'on')
  return form
}

/** Stores a change to the remembered choices, and redirects to the page, which then tells of it. */
function changed(http: HttpRequest, form: URLSearchParams, { selection, visitor }: Outcome): Reply {
  const view = viewAfter(http, form, true)
  // A search that names its page is not counted, so coming back to it does not count it again.
  if (view.get('q') && !view.has('page')) view.set('page', '1')
  view.set('changed', CHANGE_FIELDS.find((name) => form.get(name)) ?? '')
  const reply = redirect(searchUrl(http, [...view]))
  const memory = memoryAfter(selection, visitor)
  const removal = removalOf(visitor.memory, form.get('forget') ?? '')
  return memory ? addCookies(reply, ...memoryCookies(http, memory, removal)) : reply
}

/** How a route that says more than its parameters do changes the request and the visitor. */
export interface Steering {
  protocol(usual: Protocol): Protocol
  visitor(usual: Visitor): Visitor
}

/** With no `route`, the parameters tell the protocol. */
export function pick(
  http: HttpRequest,
  route?: ProtocolName,
  form?: URLSearchParams,
  steering?: Steering,
): ReturnType<Answer> {
  const name = route ?? protocolIn(http.params) ?? 'login'
  const change = form ? !choiceInForm(form) && form : changeByLink(http)
  return withDecision(http, steering?.protocol(PROTOCOLS[name]) ?? PROTOCOLS[name], {
    visitorOf(selection) {
      const visitor = visitorOf(http, selection, change || form)
      return steering?.visitor(visitor) ?? visitor
    },
    show: (outcome) => (change ? changed(http, change, outcome) : show(http, name, outcome)),
    // The request itself is sound, so the error page links back to the picker for another choice.
    showError: (error) => refuse(http, error, { retryUrl: searchUrl(http, [['q', '']]) }),
  })
}

export const searchUrl = (http: HttpRequest, view: Pairs): string =>
  `${http.path}?${new URLSearchParams([...carriedBy(http), ...view])}`

/**
 * The parameters of the page that follows a form. Another text searches the whole list. An empty box
 * keeps the country, letter or tag, and `stays` also keeps the page of the list.
 */
function viewAfter(
  { params }: HttpRequest,
  form: URLSearchParams,
  stays: boolean,
): URLSearchParams {
  const q = toSend(form.get('q') ?? '')
  const isSame = q === (params.get('q') ?? '')
  const keeps = (name: string): boolean =>
    name === 'page' ? isSame && (stays || !q) : !q || (isSame && stays)
  const view = new URLSearchParams(
    [...params].filter(([name]) => VIEW_PARAMS.includes(name) && keeps(name)),
  )
  view.set('q', q)
  if (!form.has('remember')) view.set('remember', 'off')
  return view
}

export async function pickByForm(
  http: HttpRequest,
  route?: ProtocolName,
  steering?: Steering,
): Promise<Reply> {
  const form = await formOf(http)
  if (form.has('SAMLRequest') && (route ?? 'sso') === 'sso') {
    // A posted SAMLRequest is redirected to a GET, so that the page can be reloaded and searched, and so
    // that the browser sends our SameSite=Lax cookie.
    return redirect(`${http.path}?${queryForPosted(form)}${http.query && `&${http.query}`}`)
  }
  refuseCrossSite(http)
  if (choiceInForm(form) || CHANGE_FIELDS.some((name) => form.get(name)))
    return pick(http, route, form, steering)
  // Without JavaScript a search is posted, as it shares its form with the box for remembering.
  if (form.has('q')) return redirect(searchUrl(http, [...viewAfter(http, form, false)]))
  throw new Refusal('errorRequest', 'no-choice', 'The form has no idp.')
}
