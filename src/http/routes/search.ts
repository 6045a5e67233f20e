import { viewIn } from '../../catalog/query/browse.js'
import type { Asker, Setup } from '../../choice/request.js'
import { select } from '../../choice/selection.js'
import { PROTOCOL_NAMES, PROTOCOLS, protocolIn } from '../../protocols/index.js'
import { presentResults } from '../presenters/present.js'
import { withSetup } from '../request/asker.js'
import type { HttpRequest } from '../request/request.js'
import { json, type Reply } from '../response/reply.js'

const LIMIT = { usual: 10, most: 100 }

function wholeNumber(text: string | null, usual: number, most: number): number {
  return text && /^\d+$/.test(text) ? Math.min(Number(text), most) : usual
}

export function search(http: HttpRequest): Reply | Promise<Reply> {
  const { params } = http
  const name = PROTOCOL_NAMES.find((one) => one === params.get('flow')) ?? protocolIn(params)
  // With no picker's parameters, every visible IdP is searched.
  const askerOf = (setup: Setup): Asker => (name ? PROTOCOLS[name].asker(http, setup) : {})
  return withSetup(http, askerOf, (setup) => {
    const { offer } = select(askerOf(setup), params, setup)
    const limit = wholeNumber(params.get('limit'), LIMIT.usual, LIMIT.most)
    const offset = wholeNumber(params.get('offset'), 0, 1_000_000)
    const view = viewIn(params, http.language)
    return json(presentResults(http, offer, params.get('q') ?? '', { limit, offset, view }))
  })
}
