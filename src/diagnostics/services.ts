// Warnings about services: where their settings do not fit the metadata, or leave them nothing to offer.

import { unique } from '../base/data.js'
import { quote } from '../base/errors.js'
import { Offer, offersAny } from '../catalog/query/offer.js'
import { Flag } from '../catalog/snapshot/format.js'
import type { Setup } from '../choice/request.js'
import {
  type AskingService,
  EVERY_SERVICE,
  findService,
  kindsFor,
  serviceOrDefault,
  wantsAlias,
} from '../choice/service.js'
import { asSaml, isExpired } from '../metadata/model.js'
import { signatureWish } from '../protocols/saml2-sso/keys.js'
import { NOTHING_OFFERED } from '../refresh/guards.js'
import { looksUp } from '../settings/parse.js'
import { RSA_URI } from '../xml/algorithms.js'
import { aboutApplications, isOpenIdOnly } from './applications.js'
import { aboutFederation } from './federation.js'
import { aboutProfiles, emptiedService } from './filters.js'
import { type Advice, aboutIdps, aboutLists } from './named-idps.js'

/** The IdPs on offer to `service` that must have signed requests, by position. */
function needingSignature({ catalog, now }: Setup, service: AskingService): number[] {
  const offer = new Offer(catalog, {
    now,
    ...kindsFor(service, Flag.saml2),
    protocols: Flag.saml2,
    filters: service.filters,
    services: [service.entityID],
    withoutMembers: true,
  })
  const byDefault = signatureWish({}, service)
  const positions: number[] = []
  catalog.sections.flags.forEach((flags, position) => {
    if (!(byDefault || flags & Flag.wantsSignature) || !offer.includes(position)) return
    if (signatureWish(asSaml(catalog.idps.read(position)), service)) positions.push(position)
  })
  return positions
}

function* aboutService(setup: Setup, service: AskingService, hasKey: boolean): Generator<Advice> {
  const { entityID, metadata, settings } = service
  const name = quote(entityID)
  // An application has no metadata, and a broker on a trusted origin needs none.
  const isTrustedBroker = wantsAlias(service) && setup.settings.trustOrigins.length > 0
  if (!metadata && !looksUp(setup.settings) && !service.isApplication && !isTrustedBroker) {
    yield [
      'unknown-service',
      `no source has the service ${name}, so only trusted origins can be its addresses`,
    ]
  } else if (metadata && isExpired(metadata, setup.now)) {
    yield ['service-expired', `the metadata of the service ${name} has expired`]
  }
  yield* emptiedService(setup, service)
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
}

/** For so many services that the settings do not name, an empty filter's likely slip is looked for. */
const MOST_EXPLAINED = 10

/** About the profiles and filters in the services' own metadata. `named` have had their filters judged. */
function* aboutListed(setup: Setup, named: string[]): Generator<Advice> {
  const { catalog, now } = setup
  if (!offersAny(catalog, now)) return
  let told = 0
  for (const service of catalog.services.all()) {
    yield* aboutProfiles(catalog, service)
    if (!service.filters?.length || named.includes(service.entityID)) continue
    const asking = findService(setup, service.entityID)
    for (const advice of emptiedService(setup, asking, told < MOST_EXPLAINED)) {
      told++
      yield advice
    }
  }
}

/** Advice for a set-up in which /ds can verify no return address at all. */
export function noServiceKnown(setup: Setup): Advice[] {
  const { catalog, settings } = setup
  if (settings.trustOrigins.length > 0 || looksUp(settings) || isOpenIdOnly(setup)) return []
  const hasAddress = catalog.services
    .all()
    .some((one) => one.assertionConsumers.length > 0 || one.discoveryResponses?.length)
  if (hasAddress) return []
  const message =
    "no service is known, so /ds must refuse every request; add your service's metadata to a source, or its origin to trustOrigins"
  return [['unknown-service', message]]
}

export function* aboutServices(
  setup: Setup,
  hasKey: (entityID: string) => boolean,
): Generator<Advice> {
  const { catalog, settings } = setup
  const own = serviceOrDefault(setup, null)?.entityID
  const hasSaml = !isOpenIdOnly(setup)
  if (!own && hasSaml) {
    yield [
      'no-service',
      'no service is set, so /login redirects to the bare endpoint; most IdPs need --sp ENTITYID',
    ]
  }
  const named = unique([...(own ? [own] : []), ...Object.keys(settings.services)]).filter(
    (name) => name !== EVERY_SERVICE,
  )
  if (settings.services[EVERY_SERVICE]) {
    const defaults = findService(setup, EVERY_SERVICE)
    yield* emptiedService(setup, defaults)
    yield* aboutLists(setup, defaults)
  }
  for (const entityID of named) {
    const service = findService(setup, entityID)
    yield* aboutService(setup, service, hasKey(service.keyOwner))
    yield* aboutLists(setup, service)
  }
  yield* aboutListed(setup, named)
  const [promising, ...more] = catalog.services
    .all()
    .filter((one) => (one.signRequests ?? one.promisesSignature) && !named.includes(one.entityID))
  if (
    promising &&
    hasSaml &&
    !hasKey(EVERY_SERVICE) &&
    settings.services[EVERY_SERVICE]?.signRequests !== false
  ) {
    const who = quote(promising.entityID) + (more.length > 0 ? ` and ${more.length} more` : '')
    yield [
      'signing-key-missing',
      `there is no key for services that promise signed requests (${who}): /ds works for them, and /login and /sso need keyFile, keyEnv or signRequests = false under [services]`,
    ]
  }
  if (hasSaml && !settings.publicUrl && [...named, EVERY_SERVICE].some(hasKey)) {
    yield [
      'no-public-url',
      'a signing key is set, so set publicUrl too: without it, /sso takes our own address from the Host header',
    ]
  }
  yield* aboutApplications(setup)
  yield* aboutIdps(setup)
  yield* aboutFederation(setup)
  if (!offersAny(setup.catalog, setup.now)) {
    yield ['nothing-offered', NOTHING_OFFERED]
  } else if (
    hasSaml &&
    !offersAny(setup.catalog, setup.now, { protocols: Flag.saml2 | Flag.shibboleth })
  ) {
    yield [
      'no-endpoints',
      'no IdP has a SingleSignOnService, so only /ds offers any: try /ds?entityID=…&return=…',
    ]
  }
}
