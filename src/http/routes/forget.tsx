// /forget
import { ForgetPage } from '../../../views/pages.js'
import { memoryCookies } from '../cookies.js'
import { isCrossSite, refuseCrossSite } from '../forms.js'
import { frameOf, page, type Reply } from '../reply.js'
import type { HttpRequest } from '../request.js'

/** Visiting the page is enough, unless another site or a prefetch may be behind the visit. */
export function forgetByLink(http: HttpRequest): Reply {
  const done = !isCrossSite(http) && !http.context.req.header('sec-purpose')
  const reply = page(http, <ForgetPage frame={frameOf(http)} done={done} />)
  return done ? { ...reply, cookies: memoryCookies(http, []) } : reply
}

export function forgetByForm(http: HttpRequest): Reply {
  refuseCrossSite(http)
  return forgetByLink(http)
}
