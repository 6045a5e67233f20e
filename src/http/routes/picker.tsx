// /login, /ds, /wayf, /sso and /. `pick` is the whole way of a request.

import { createHash } from 'node:crypto'
import { ForwardPage, SUBMIT_SCRIPT } from '../../../views/pages/pages.js'
import { toSend } from '../../../views/picker/text.js'
import { decide, memoryAfter } from '../../choice/decide.js'
import { choiceIn } from '../../choice/hints.js'
import { serviceKey } from '../../choice/memory.js'
import { Refusal } from '../../choice/refusal.js'
import type { Outgoing, Setup } from '../../choice/request.js'
import { select } from '../../choice/selection.js'
import { PROTOCOLS, type ProtocolName, protocolIn } from '../../protocols/index.js'
import { queryForPosted } from '../../protocols/saml2-sso/incoming.js'
import type { Answer } from '../handler.js'
import { pickerPage } from '../presenters/picker-page.js'
import { withSetup } from '../request/asker.js'
import { cookie, memoryCookies, SENT_COOKIE, SENT_SECONDS } from '../request/cookies.js'
import { formOf, refuseCrossSite } from '../request/forms.js'
import { carriedBy } from '../request/page-params.js'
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

function pick(http: HttpRequest, setup: Setup, name: ProtocolName, form?: URLSearchParams): Reply {
  const { site, params } = http
  const protocol = setup.catalog.meta.demo ? answerInDemo(http, PROTOCOLS[name]) : PROTOCOLS[name]
  const request = protocol.parse(http, setup)
  try {
    const selection = select(request, params, setup)
    const visitor = visitorOf(http, selection, form)
    const decision = decide(request, selection, visitor)
    const reply =
      decision.kind === 'ask'
        ? pickerPage(http, name, {
            request,
            selection,
            visitor,
            shortcuts: decision,
            declined: form ? !visitor.remember : params.get('remember') === 'off',
          })
        : send(http, protocol.answer(request, decision.idp, site.keys))
    if (decision.kind === 'proceed') site.metrics?.choice(name)
    const memory = memoryAfter(selection, visitor)
    if (memory) addCookies(reply, ...memoryCookies(http, memory))
    if (decision.kind === 'proceed' && decision.again && isNavigation(http)) {
      const key = serviceKey(selection.service?.entityID)
      addCookies(reply, cookie(http, SENT_COOKIE, key, SENT_SECONDS))
    }
    return reply
  } catch (error) {
    // The request itself is sound, so another choice or another search may do.
    const retry = new URLSearchParams([...carriedBy(http), ['q', '']])
    return refuse(http, error, { retryUrl: `${http.path}?${retry}` })
  }
}

/** With no `route`, the parameters tell the protocol. */
function start(
  http: HttpRequest,
  route?: ProtocolName,
  form?: URLSearchParams,
): ReturnType<Answer> {
  const name = route ?? protocolIn(http.params) ?? 'login'
  return withSetup(
    http,
    (setup) => PROTOCOLS[name].asker(http, setup),
    (setup) => pick(http, setup, name, form),
  )
}

/** Without JavaScript a search is posted, as it shares its form with the box for remembering. */
function searchBy(http: HttpRequest, form: URLSearchParams): Reply {
  const params = new URLSearchParams([...carriedBy(http), ['q', toSend(form.get('q') ?? '')]])
  if (!form.has('remember')) params.set('remember', 'off')
  if (form.has('standing') && !form.has('always')) params.set('always', 'off')
  return redirect(`${http.path}?${params}`)
}

export const pickByLink =
  (route?: ProtocolName): Answer =>
  (http) =>
    start(http, route)

export const pickByForm =
  (route?: ProtocolName): Answer =>
  async (http) => {
    const form = await formOf(http)
    if (form.has('SAMLRequest') && (route ?? 'sso') === 'sso') {
      // By way of a GET the page can be reloaded and searched, and the browser sends our cookie.
      return redirect(`${http.path}?${queryForPosted(form)}${http.query && `&${http.query}`}`)
    }
    refuseCrossSite(http)
    if (form.get('idp') || choiceIn(form) || form.get('forget')) return start(http, route, form)
    if (form.has('q')) return searchBy(http, form)
    throw new Refusal('errorRequest', 'no-choice', 'The form has no idp.')
  }
