// /api/choice and /api/searched: what a browser reports, where the server would not see it otherwise.
import { Refusal } from '../../choice/refusal.js'
import type { AskingService } from '../../choice/service.js'
import { countChoice, countReportedSearch, leadsToPicker, pageOf } from '../request/counting.js'
import { formOf } from '../request/forms.js'
import type { HttpRequest } from '../request/request.js'
import { PERSONAL, type Reply } from '../response/reply.js'
import { withEmbedDecision } from './embed.js'
import { withOffer } from './search.js'

const received = (): Reply => ({
  status: 204,
  headers: { 'cache-control': PERSONAL, 'access-control-allow-origin': '*' },
})

function verifiedPage(http: HttpRequest, service: AskingService | undefined): URL {
  const page = pageOf(http, service)
  if (page) return page
  const message =
    "The page is not on the origin of one of the service's endpoints. To count what happens there, trust its origin with --trust-origin."
  throw new Refusal('errorRequest', 'cross-site', message, 403)
}

/** The URL has the parameters of /api/embed, and the form has the choice. */
export async function choiceBeacon(http: HttpRequest): Promise<Reply> {
  const form = await formOf(http)
  const choice = form.get('idp')
  if (!choice) throw new Refusal('errorRequest', 'no-choice', 'The form has no idp.')
  return withEmbedDecision(http, { choice, query: form.get('q') ?? '' }, (outcome) => {
    const page = verifiedPage(http, outcome.request.service)
    if (!leadsToPicker(http, form.get('to') ?? '')) countChoice(http, 'embed', outcome, page)
    return received()
  })
}

/** The URL has the parameters of /api/search, and the form has the text. */
export async function searchBeacon(http: HttpRequest): Promise<Reply> {
  const form = await formOf(http)
  return withOffer(http, ({ offer }, { service }) => {
    verifiedPage(http, service)
    countReportedSearch(http, offer, form.get('q') ?? '')
    return received()
  })
}
