import { type Scope, select } from '../../choice/request.js'
import { FLOW_NAMES, flowNameIn, readFlow } from '../flows.js'
import { presentResults } from '../present.js'
import { json, type Reply } from '../reply.js'
import type { Visit } from '../visit.js'

const LIMIT = { usual: 10, most: 100 }
/** With no picker's parameters, every visible IdP is searched. */
const ANYONE: Scope = { protocols: 0 }

function wholeNumber(text: string | null, usual: number, most: number): number {
  return text && /^\d+$/.test(text) ? Math.min(Number(text), most) : usual
}

export function search(visit: Visit): Reply {
  const { params } = visit
  const world = visit.world()
  const name = FLOW_NAMES.find((one) => one === params.get('flow')) ?? flowNameIn(params)
  const { offer } = select(name ? readFlow(name, visit, world) : ANYONE, params, world)
  const limit = wholeNumber(params.get('limit'), LIMIT.usual, LIMIT.most)
  const offset = wholeNumber(params.get('offset'), 0, 1_000_000)
  return json(presentResults(visit, offer, params.get('q') ?? '', { limit, offset }))
}
