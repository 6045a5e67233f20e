// /forget
import { ForgetPage } from '../../../views/pages.js'
import { parseUrl } from '../../base/urls.js'
import { verifyReturn } from '../../choice/addresses.js'
import { findService, refuseIfExpired } from '../../choice/service.js'
import { memoryCookies } from '../cookies.js'
import { isCrossSite, refuseCrossSite } from '../forms.js'
import { frameOf, page } from '../page.js'
import { addCookies, type Reply, redirect } from '../reply.js'
import type { HttpRequest } from '../request.js'
import { setupOf } from '../site.js'

/** Where the visitor is to be sent back to, verified as at /ds. */
function returnOf({ params, site }: HttpRequest): string | undefined {
  const address = params.get('return')
  if (!address) return undefined
  const setup = setupOf(site)
  const service = findService(setup, params.get('entityID') || site.settings.sp || '')
  refuseIfExpired(service, setup.now)
  verifyReturn(address, service, site.settings)
  return address
}

/** Visiting the page is enough, unless a prefetch or a site other than the service may be behind it. */
export function forgetByLink(http: HttpRequest): Reply {
  const { req } = http.context
  const back = returnOf(http)
  const isFromService =
    back && parseUrl(req.header('referer') ?? '')?.origin === parseUrl(back)?.origin
  const done = (!isCrossSite(http) || Boolean(isFromService)) && !req.header('sec-purpose')
  const frame = frameOf(http)
  const options = { title: done ? frame.strings.forgotten : frame.strings.forget, once: !done }
  const reply =
    done && back ? redirect(back) : page(http, <ForgetPage frame={frame} done={done} />, options)
  return done ? addCookies(reply, ...memoryCookies(http, [])) : reply
}

export function forgetByForm(http: HttpRequest): Reply {
  refuseCrossSite(http)
  return forgetByLink(http)
}
