// What the operator should hear at start-up: settings that do not fit the metadata.
import type { Code } from '../base/codes.js'
import { unique } from '../base/data.js'
import { type Problem, quote } from '../base/errors.js'
import { Flag } from '../catalog/format.js'
import { Offer } from '../catalog/offer.js'
import type { Setup } from '../choice/request.js'
import { type AskingService, findService, serviceOrDefault } from '../choice/service.js'
import { type Filter, isExpired } from '../metadata/model.js'
import { RSA_URI } from '../xml/algorithms.js'
import { signatureWish } from './saml2-sso/keys.js'

type Advice = [code: Code, message: string]

export const NOTHING_OFFERED: Advice = [
  'nothing-offered',
  'no IdP is on offer: there is none, or all are filtered out, hidden or expired (see --now)',
]

export function offersNone(
  { catalog, now }: Setup,
  narrowing?: { protocols?: number; filters?: Filter[] },
): boolean {
  return new Offer(catalog, { now, ...narrowing }).count(1) === 0
}

/** The IdPs on offer to `service` that must have signed requests, by position. */
function needingSignature({ catalog, now }: Setup, service: AskingService): number[] {
  const offer = new Offer(catalog, { now, protocols: Flag.saml2, filters: service.filters })
  const byDefault = signatureWish({}, service)
  const positions: number[] = []
  catalog.sections.flags.forEach((flags, position) => {
    if (!(byDefault || flags & Flag.wantsSignature) || !offer.includes(position)) return
    if (signatureWish(catalog.idps.read(position), service)) positions.push(position)
  })
  return positions
}

function* aboutService(setup: Setup, service: AskingService, hasKey: boolean): Generator<Advice> {
  const { entityID, metadata, settings } = service
  const name = quote(entityID)
  if (!metadata) {
    yield [
      'unknown-service',
      `no source has the service ${name}, so only trusted origins can be its addresses`,
    ]
  } else if (isExpired(metadata, setup.now)) {
    yield ['service-expired', `the metadata of the service ${name} has expired`]
  }
  if (service.filters.length > 0 && offersNone(setup, { filters: service.filters })) {
    yield ['filter-empty', `the filters of the service ${name} leave no IdP on offer`]
  }
  const [first, ...more] = hasKey ? [] : needingSignature(setup, service)
  if (first !== undefined) {
    const example = quote(setup.catalog.idps.read(first).entityID)
    const who =
      more.length > 0 ? `${example} and ${more.length} more IdPs need` : `${example} needs`
    const waiver = metadata?.promisesSignature ? ', or signRequests = false' : ''
    const remedy = `${settings.keyEnv ? `${settings.keyEnv} is set` : 'it has a keyFile or keyEnv'}${waiver}`
    yield [
      'signing-key-missing',
      `${who} signed requests, and the service ${name} has no key: /login and /sso refuse that choice until ${remedy}`,
    ]
  } else if (!hasKey && (settings.keyEnv || settings.keyFile)) {
    yield ['signing-key-missing', `the key of the service ${name} is not set in this environment`]
  }
  if (settings.signatureAlgorithm === RSA_URI.sha1) {
    yield ['sha1', `the service ${name} signs with SHA-1, which is weak`]
  }
  const selected = [settings.include, settings.exclude].flatMap((one) => one?.entityID ?? [])
  for (const idp of [...(settings.pinned ?? []), settings.fallbackIdp, ...selected]) {
    if (idp && setup.catalog.positionOf(idp) === undefined) {
      yield [
        'unknown-idp',
        `the settings of ${name} name the IdP ${quote(idp)}, which no source has`,
      ]
    }
  }
}

function* advice(setup: Setup, hasKey: (entityID: string) => boolean): Generator<Advice> {
  const { catalog, settings } = setup
  const own = serviceOrDefault(setup, null)?.entityID
  if (!own) {
    yield [
      'no-service',
      'no service is set, so /login redirects to the bare endpoint; most IdPs need --sp ENTITYID',
    ]
  }
  const named = unique([...(own ? [own] : []), ...Object.keys(settings.services)])
  for (const entityID of named) {
    yield* aboutService(setup, findService(setup, entityID), hasKey(entityID))
  }
  const [promising, ...more] = catalog.services
    .all()
    .filter((one) => (one.signRequests ?? one.promisesSignature) && !named.includes(one.entityID))
  if (promising) {
    const who = quote(promising.entityID) + (more.length > 0 ? ` and ${more.length} more` : '')
    yield [
      'signing-key-missing',
      `there is no key for services that promise signed requests (${who}): /ds works for them, and /login and /sso need keyFile, keyEnv or signRequests = false under [services]`,
    ]
  }
  if (!settings.publicUrl && named.some(hasKey)) {
    yield [
      'no-public-url',
      'a signing key is set, so set publicUrl too: without it, /sso takes our own address from the Host header',
    ]
  }
  for (const entityID of Object.keys(settings.idps)) {
    if (catalog.positionOf(entityID) === undefined) {
      yield ['unknown-idp', `[idps] names ${quote(entityID)}, which no source has`]
    }
  }
  if (offersNone(setup)) {
    yield NOTHING_OFFERED
  } else if (offersNone(setup, { protocols: Flag.saml2 | Flag.shibboleth })) {
    yield [
      'no-endpoints',
      'no IdP has a SingleSignOnService, so only /ds offers any: try /ds?entityID=…&return=…',
    ]
  }
}

export function adviseOn(setup: Setup, hasKey: (entityID: string) => boolean): Problem[] {
  return [...advice(setup, hasKey)].map(([code, message]) => ({
    severity: 'warning',
    code,
    message,
  }))
}
