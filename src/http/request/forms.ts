import { parseUrl } from '../../base/urls.js'
import { Refusal } from '../../choice/refusal.js'
import type { HttpRequest } from './request.js'

export const brokenForm = (): Refusal =>
  new Refusal('errorRequest', 'bad-form', 'The form did not arrive whole.')

/** The app has checked the body's size by now. */
export async function formOf({ context }: HttpRequest): Promise<URLSearchParams> {
  const text = await context.req.text().catch(() => {
    throw brokenForm()
  })
  return new URLSearchParams(text)
}

/** Hono's `csrf` is not used: it also refuses a POST with neither header, as older browsers send. */
export function isCrossSite({ context, origin }: HttpRequest): boolean {
  const site = context.req.header('sec-fetch-site')
  if (site) return site === 'cross-site'
  const sender = context.req.header('origin')
  return sender !== undefined && parseUrl(sender)?.host !== parseUrl(origin)?.host
}

/** Whether a link that changes the remembered choices was followed by the visitor, from no other site. */
export const isOwnVisit = (http: HttpRequest): boolean =>
  !isCrossSite(http) && !http.context.req.header('sec-purpose')

export function refuseCrossSite(http: HttpRequest): void {
  if (!isCrossSite(http)) return
  const message = 'The form was sent from another site. Behind a proxy, set publicUrl.'
  throw new Refusal('errorRequest', 'cross-site', message, 403)
}
