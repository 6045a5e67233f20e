import { viewIn } from '../../catalog/query/browse.js'
import type { Asker } from '../../choice/request.js'
import { type Selection, select } from '../../choice/selection.js'
import { PROTOCOL_NAMES, PROTOCOLS, protocolIn } from '../../protocols/index.js'
import { presentResults } from '../presenters/present.js'
import { withAsker } from '../request/asker.js'
import type { HttpRequest } from '../request/request.js'
import { json, type Reply } from '../response/reply.js'

const LIMIT = { usual: 10, most: 100 }

function wholeNumber(text: string | null, usual: number, most: number): number {
  return text && /^\d+$/.test(text) ? Math.min(Number(text), most) : usual
}

/** Tells `answer` what the picker with this request's parameters offers. */
export function withOffer(
  http: HttpRequest,
  answer: (selection: Selection, asker: Asker) => Reply,
): Reply | Promise<Reply> {
  const { params } = http
  const name = PROTOCOL_NAMES.find((one) => one === params.get('flow')) ?? protocolIn(params)
  // A search that names no protocol has no service, so every visible IdP is searched.
  return withAsker(http, name ? PROTOCOLS[name] : { read: () => ({}) }, (asker, setup) =>
    answer(select(asker, setup), asker),
  )
}

export function search(http: HttpRequest): Reply | Promise<Reply> {
  const { params } = http
  return withOffer(http, (selection) => {
    const limit = wholeNumber(params.get('limit'), LIMIT.usual, LIMIT.most)
    const offset = wholeNumber(params.get('offset'), 0, 1_000_000)
    const view = viewIn(params, http.language)
    return json(presentResults(http, selection, params.get('q') ?? '', { limit, offset, view }))
  })
}
