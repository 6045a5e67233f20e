// The one exception to "a request never reads metadata": a service that is in no source is asked for by MDQ.
import type { Asker, Setup } from '../../choice/request.js'
import { requestersOf } from '../../choice/selection.js'
import { lookUpFailed, needsLookUp } from '../../choice/service.js'
import type { Directory, LookUp } from '../../mdq/directory.js'
import type { Reply } from '../response/reply.js'
import { setupOf } from '../site.js'
import { clientAddress } from './client.js'
import { clientKey } from './rate-limit.js'
import type { HttpRequest } from './request.js'

export function lookUp(
  { context, site }: HttpRequest,
  mdq: Directory,
  entityID: string,
): Promise<LookUp> {
  const address = clientAddress(context, site)
  return mdq.find(entityID, {
    client: address ? clientKey(address) : '',
    keepAlive: (work) => site.keepAlive?.(context, work),
  })
}

/** Gives `answer` the Setup of a request. It waits only if the request names a service that must be looked up. */
export function withSetup(
  http: HttpRequest,
  askerOf: (setup: Setup) => Asker,
  answer: (setup: Setup) => Reply | Promise<Reply>,
): Reply | Promise<Reply> {
  const { site, params } = http
  const setup = setupOf(site)
  const { mdq } = site
  if (!mdq || site.isWarmingUp?.()) return answer(setup)
  const asker = askerOf(setup)
  const named = asker.service ? [asker.service, ...requestersOf(asker, params, setup)] : []
  const missing = named
    .filter((service) => needsLookUp(setup, service))
    .map(({ entityID }) => entityID)
  if (missing.length === 0) return answer(setup)
  return Promise.all(missing.map(async (id) => [id, await lookUp(http, mdq, id)] as const)).then(
    (results) => {
      const lookedUp = new Map(results)
      // /ds on a trusted origin needs no metadata. A request to an IdP does, and so does a profile.
      const needsMetadata =
        asker.protocols || params.has('trustProfile') || params.has('trustprofile')
      const entityID = asker.service?.entityID ?? ''
      const { failed, wasMissing } = lookedUp.get(entityID) ?? {}
      if (needsMetadata && failed && !wasMissing) throw lookUpFailed(entityID)
      return answer({ ...setup, lookedUp })
    },
  )
}
