// SWITCHwayf's path with no request, which shows what is remembered, and /deleteSettings, which clears it.
import { RememberedPage } from '../../../views/pages/remembered-page.js'
import { displayName } from '../../catalog/naming.js'
import { Offer } from '../../catalog/query/offer.js'
import { EVERY_KIND } from '../../catalog/query/offer-key.js'
import { Refusal } from '../../choice/refusal.js'
import { memoryIn } from '../request/cookies.js'
import type { HttpRequest } from '../request/request.js'
import { frameOf, page } from '../response/page.js'
import type { Reply } from '../response/reply.js'
import { forgetByForm, forgetByLink } from '../routes/forget.js'
import { setupOf } from '../site.js'

export function settingsPage(http: HttpRequest): Reply {
  const { base, language, alsoRead } = http
  const { catalog, now } = setupOf(http.site)
  const offer = new Offer(catalog, { now, kinds: EVERY_KIND })
  const frame = frameOf(http)
  const entries = memoryIn(http).map(({ idp: hash, always, alwaysAt }) => {
    const idp = offer.at(catalog.positionOfHash(hash))
    const name = idp ? displayName(idp, language, alsoRead) : frame.strings.gone
    return { name, skips: always || alwaysAt.length > 0 }
  })
  const forgetUrl = `${base}/forget?lang=${language}`
  const title = frame.strings.remembered
  return page(http, <RememberedPage {...{ frame, entries, forgetUrl }} />, { title })
}

/** As /forget, but a `return` that fails the check is left out, since these links seldom name their service. */
export async function deleteSettings(http: HttpRequest): Promise<Reply> {
  const forget = http.context.req.method === 'POST' ? forgetByForm : forgetByLink
  try {
    return await forget(http)
  } catch (error) {
    if (!(error instanceof Refusal) || !http.params.has('return')) throw error
    const params = new URLSearchParams([...http.params].filter(([name]) => name !== 'return'))
    return forget({ ...http, params, query: params.toString() })
  }
}
