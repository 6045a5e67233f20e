// /api/local: the IdPs of the visitor's country, for a page whose script knows the time zone.
import { decide } from '../../choice/decide.js'
import { select } from '../../choice/selection.js'
import { PROTOCOL_NAMES, PROTOCOLS } from '../../protocols/index.js'
import { localProps } from '../presenters/local.js'
import { withAsker } from '../request/asker.js'
import type { HttpRequest } from '../request/request.js'
import { visitorOf } from '../request/visitor.js'
import { json, type Reply } from '../response/reply.js'

export function localAnswer(http: HttpRequest): Reply | Promise<Reply> {
  const name = PROTOCOL_NAMES.find((one) => one === http.params.get('flow')) ?? 'login'
  return withAsker(http, PROTOCOLS[name], (asker, setup) => {
    const selection = select(asker, setup)
    // Any page can read the answer, so nothing in it may come from our cookie.
    const { address, location } = visitorOf(http, selection)
    const page = decide({}, selection, { address, location, memory: [], wantsPicker: true })
    const { local } = page.kind === 'ask' ? localProps(http, selection.offer, page) : {}
    return json({ local })
  })
}
