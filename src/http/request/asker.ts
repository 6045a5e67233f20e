// From what a request claims to who is asking. A service that is in no source is looked up by MDQ,
// which is the only time that a request reads metadata.

import { env } from 'hono/adapter'
import { hintsIn } from '../../choice/hints.js'
import { isIdpList } from '../../choice/params.js'
import type { Asker, Setup } from '../../choice/request.js'
import { findService, lookUpFailed, needsLookUp, serviceOrDefault } from '../../choice/service.js'
import type { Caller, Directory, LookUp } from '../../mdq/directory.js'
import type { Claims, Protocol } from '../../protocols/protocol.js'
import type { Reply } from '../response/reply.js'
import { setupOf } from '../site.js'
import { clientAddress } from './client.js'
import { clientKey } from './rate-limit.js'
import type { HttpRequest } from './request.js'

const MOST_REQUESTERS = 8

export function callerOf({ context, site }: HttpRequest): Caller {
  const address = clientAddress(context, site)
  return {
    client: address ? clientKey(address) : '',
    secrets: site.secrets ?? env(context) ?? {},
    keepAlive: (work) => site.keepAlive?.(context, work),
  }
}

export const lookUp = (http: HttpRequest, mdq: Directory, entityID: string): Promise<LookUp> =>
  mdq.find(entityID, callerOf(http))

function idpListIn(params: URLSearchParams): string[] {
  const list: string[] = []
  for (const [name, value] of params) if (value && isIdpList(name)) list.push(value)
  return list
}

/** Joins a message's claims with the URL parameters that work with every protocol. */
function askerOf(claims: Claims, params: URLSearchParams, setup: Setup): Asker {
  const { entityID = null, orDefault, idpList = [], requesterIds, subject } = claims
  const service =
    claims.service ?? (entityID || orDefault ? serviceOrDefault(setup, entityID) : undefined)
  // Only a service that the operator has marked as a proxy may ask on behalf of others.
  const behind = service?.settings.proxy ? (requesterIds ?? params.getAll('RequesterID')) : []
  return {
    service,
    requesters: behind.slice(0, MOST_REQUESTERS).map((id) => findService(setup, id)),
    idpLists: [idpList, idpListIn(params)],
    profileName: params.get('trustProfile') ?? params.get('trustprofile') ?? undefined,
    hints: hintsIn(params, subject),
  }
}

/** Reads the request once, and tells `answer` who is asking. It waits only if a service must be looked up. */
export function withAsker<Read extends Claims>(
  http: HttpRequest,
  { read, needs }: Pick<Protocol<Read>, 'read' | 'needs'>,
  answer: (asker: Asker & Read, setup: Setup) => Reply | Promise<Reply>,
): Reply | Promise<Reply> {
  const { site, params } = http
  const setup = setupOf(site)
  const claims = read(http, setup)
  const answerTo = (asker: Asker, known: Setup): Reply | Promise<Reply> =>
    answer(Object.assign(asker, claims, { protocols: needs?.(asker.service) }), known)
  const asker = askerOf(claims, params, setup)
  const { service, requesters = [], profileName } = asker
  const { mdq } = site
  if (!mdq || !service || site.isWarmingUp?.()) return answerTo(asker, setup)
  const missing = [service, ...requesters].filter((one) => needsLookUp(setup, one))
  if (missing.length === 0) return answerTo(asker, setup)
  const asked = missing.map(async ({ entityID: id }) => [id, await lookUp(http, mdq, id)] as const)
  return Promise.all(asked).then((results) => {
    const known = { ...setup, lookedUp: new Map(results) }
    const { failed, wasMissing } = known.lookedUp.get(service.entityID) ?? {}
    // /ds can do without the metadata if the operator trusts the origin of `return`. A request to an
    // IdP cannot, and neither can a trust profile.
    const needsMetadata = needs || profileName !== undefined
    if (needsMetadata && failed && !wasMissing) throw lookUpFailed(service.entityID)
    return answerTo(askerOf(claims, params, known), known)
  })
}
