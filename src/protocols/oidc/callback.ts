// Which application asks at /oidc. The request has no client ID, so its callback alone tells.
import { memoizeFor } from '../../base/data.js'
import { parseWebUrl } from '../../base/urls.js'
import { isTrustedOrigin } from '../../choice/addresses.js'
import { cite, Refusal } from '../../choice/refusal.js'
import type { Setup } from '../../choice/request.js'
import {
  type AskingService,
  EVERY_SERVICE,
  findService,
  unnamedApplication,
} from '../../choice/service.js'
import type { Settings } from '../../settings/schema.js'

export interface Callback {
  service: AskingService
  callback: string
  verified: URL
}

/** The service of each redirect URI. If two services have the same one, the first gets it. */
export const callbackOwners = memoizeFor(({ services }: Settings) => {
  const owners = new Map<string, string>()
  for (const [entityID, { redirectUris = [] }] of Object.entries(services)) {
    if (entityID === EVERY_SERVICE) continue
    for (const uri of redirectUris) if (!owners.has(uri)) owners.set(uri, entityID)
  }
  return owners
})

const malformed = (problem: string): Refusal =>
  new Refusal('errorRequest', 'bad-callback', `oidc_callback ${problem}.`)

/** Throws a Refusal unless the callback is one of a service's `redirectUris`, or on a trusted origin. */
export function verifyCallback(params: URLSearchParams, setup: Setup): Callback {
  const callback = params.get('oidc_callback')
  if (!callback) throw malformed("is missing. It is the application's redirect URI")
  const verified = parseWebUrl(callback)
  if (!verified) throw malformed('is not a plain http(s) URL')
  if (verified.searchParams.has('iss'))
    throw malformed('already has a parameter "iss", which is the name for our answer')
  const owner = callbackOwners(setup.settings).get(callback)
  if (owner !== undefined) return { service: findService(setup, owner), callback, verified }
  if (isTrustedOrigin(verified, setup.settings))
    return { service: unnamedApplication(setup.settings, verified.origin), callback, verified }
  const message = `oidc_callback ${cite(callback)} is not exactly one of any service's redirectUris. Add it there, or trust the origin with --trust-origin.`
  throw new Refusal('errorService', 'bad-callback', message)
}
