// What every route does around its own answer: limits, refusals, compression and metrics.
//
// These are not Hono middleware, and neither is the CORS header of a GET. A route with any
// middleware is run through promises and full Headers objects: on Node, `cors()` alone took a route
// that does nothing from about 90 to 200 µs of CPU, where the benchmark allows a search 360 in all.
import type { Context } from 'hono'
import { LIMITS, overLimit } from '../base/limits.js'
import { Refusal } from '../choice/refusal.js'
import { clientAddress } from './request/client.js'
import { type HttpRequest, readRequest } from './request/request.js'
import { refuse } from './response/refuse.js'
import { type Reply, toResponse } from './response/reply.js'
import type { Site } from './site.js'

export type Answer = (http: HttpRequest) => Reply | Promise<Reply>

export interface Route {
  /** Its label in /metrics. */
  name: string
  /** It refuses in JSON, and not with a page. */
  isData?: boolean
  /** It does not count towards the rate limit. */
  unlimited?: boolean
}

export function handler(
  site: Site,
  { name, isData, unlimited }: Route,
  answer: Answer,
): (context: Context) => Response | Promise<Response> {
  return (context) => {
    const start = performance.now()
    const http = readRequest(context, site)
    const finish = (reply: Reply): Response => {
      const response = toResponse(http, reply)
      site.metrics?.request(name, reply.status, (performance.now() - start) / 1000)
      return response
    }
    const fail = (error: unknown): Response => finish(refuse(http, error, { isData }))
    try {
      if (http.query.length > LIMITS.request) throw overLimit('request')
      if (!unlimited && site.rateLimit?.allows(clientAddress(context, site)) === false) {
        throw new Refusal('errorBusy', 'rate-limit', 'This address is over requestsPerMinute.', 429)
      }
      const reply = answer(http)
      return reply instanceof Promise ? reply.then(finish).catch(fail) : finish(reply)
    } catch (error) {
      return fail(error)
    }
  }
}
