// /forget, and /forget?always, which ends every "always" and keeps the choices.

import { ForgetPage } from '../../../views/pages/pages.js'
import { parseUrl } from '../../base/urls.js'
import { verifyWayBack } from '../../choice/addresses.js'
import { withoutAnyAlways } from '../../choice/memory.js'
import { findService, refuseIfExpired } from '../../choice/service.js'
import { withAsker } from '../request/asker.js'
import { forgettingCookies, memoryIn } from '../request/cookies.js'
import { isCrossSite, refuseCrossSite } from '../request/forms.js'
import type { HttpRequest } from '../request/request.js'
import { frameOf, page } from '../response/page.js'
import { addCookies, type Reply, redirect } from '../response/reply.js'

/** Forgets at once. It asks for a click first if the request is a prefetch, or comes from a site other than ours or the service's. */
function forget(http: HttpRequest, back?: string): Reply {
  const { req } = http.context
  const isFromService =
    back && parseUrl(req.header('referer') ?? '')?.origin === parseUrl(back)?.origin
  const done = (!isCrossSite(http) || Boolean(isFromService)) && !req.header('sec-purpose')
  const frame = frameOf(http)
  const { strings } = frame
  const onlyAlways = http.params.has('always')
  const texts = onlyAlways
    ? {
        title: done ? strings.alwaysEnded : strings.askAgain,
        text: done ? strings.forgottenText : undefined,
      }
    : {
        title: done ? strings.forgotten : strings.forget,
        text: done ? strings.forgottenText : strings.forgetText,
      }
  if (!done) return page(http, <ForgetPage {...texts} asks />, { title: texts.title, once: true })
  const next =
    back ?? (req.method === 'POST' ? `${http.path}${http.query && `?${http.query}`}` : '')
  const reply = next
    ? redirect(next)
    : page(http, <ForgetPage {...texts} />, { title: texts.title })
  const memory = onlyAlways ? withoutAnyAlways(memoryIn(http)) : []
  return addCookies(reply, ...forgettingCookies(http, memory))
}

/** `return` is verified before anything is forgotten. */
export function forgetByLink(http: HttpRequest): Reply | Promise<Reply> {
  const { params, site } = http
  const back = params.get('return')
  if (!back) return forget(http)
  const entityID = params.get('entityID') || site.settings.sp || ''
  return withAsker(http, { read: () => ({ entityID }) }, (asker, setup) => {
    const service = asker.service ?? findService(setup, '')
    refuseIfExpired(service, setup.now)
    verifyWayBack(back, service, site.settings)
    return forget(http, back)
  })
}

export function forgetByForm(http: HttpRequest): Reply | Promise<Reply> {
  refuseCrossSite(http)
  return forgetByLink(http)
}
