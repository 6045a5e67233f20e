// How /HOST, /redirect/HOST and `origin` bear on the decision.
import type { Visitor } from '../../choice/decide.js'
import { select } from '../../choice/selection.js'
import { pointedTo } from '../../protocols/switchwayf/hosts.js'
import type { Steps } from '../../protocols/switchwayf/path.js'
import type { Steering } from '../routes/picker.js'

/** The result serves one request: what it finds while verifying, it then tells of the visitor. */
export function steeringFor(steps: Steps, origin: string | null): Steering | undefined {
  const name = origin || steps.host
  if (!name) return undefined
  const redirects = Boolean(origin) || steps.redirects
  let added: Partial<Visitor> = {}
  return {
    protocol: (usual) => ({
      ...usual,
      verify(asker, message, setup) {
        const request = usual.verify(asker, message, setup)
        const { offer } = select(redirects ? { ...asker, hints: undefined } : asker, setup)
        const { sure, proposed } = pointedTo(name, offer)
        added = { proposed }
        if (!redirects) return request
        if (sure) return { ...request, hints: { idpHint: sure.entityID } }
        // A link that asks for one organisation is never answered with another.
        added = { proposed, wantsPicker: true, ...(request.passive && { memory: [] }) }
        const hints = proposed.length > 0 ? {} : { linked: name }
        return { ...request, hints, skipsLoneIdp: false }
      },
    }),
    visitor: (usual) => ({ ...usual, ...added }),
  }
}
