// The one path from a request to a Decision. The page and /api/embed only show its outcome.
import { type Decision, decide, type Visitor } from '../../choice/decide.js'
import type { PickerRequest, Setup } from '../../choice/request.js'
import { type Selection, select } from '../../choice/selection.js'
import { refuseIfExpired } from '../../choice/service.js'
import type { Claims, Protocol } from '../../protocols/protocol.js'
import type { Reply } from '../response/reply.js'
import { withAsker } from './asker.js'
import { pageOf, serviceOf } from './counting.js'
import type { HttpRequest } from './request.js'

export interface Outcome<Kept = unknown> {
  request: PickerRequest & Kept
  selection: Selection
  visitor: Visitor
  decision: Decision
  setup: Setup
}

/** What differs between our own page and the elements on a service's page. */
interface Presentation<Kept> {
  /** The request comes from an element, so the page's origin may name the service. */
  embedded?: boolean
  visitorOf(selection: Selection): Visitor
  show(outcome: Outcome<Kept>): Reply
  /** Answers an error that is thrown after the request was verified. Without it, the error is thrown on. */
  showError?(error: unknown): Reply
}

export function withDecision<Kept>(
  http: HttpRequest,
  protocol: Pick<Protocol<Claims, Kept>, 'read' | 'needs' | 'verify'>,
  { embedded, visitorOf, show, showError }: Presentation<Kept>,
): Reply | Promise<Reply> {
  return withAsker(http, protocol, (asker, setup) => {
    if (asker.service) refuseIfExpired(asker.service, setup.now)
    const request = Object.assign(asker, protocol.verify(asker, http, setup))
    try {
      const selection = select(request, setup)
      const visitor = visitorOf(selection)
      if (setup.popularity) {
        const page = embedded ? pageOf(http, request.service) : undefined
        visitor.recent = setup.popularity.byService.get(
          serviceOf({ request, selection, setup }, page),
        )
      }
      const decision = decide(request, selection, visitor)
      return show({ request, selection, visitor, decision, setup })
    } catch (error) {
      if (!showError) throw error
      return showError(error)
    }
  })
}
