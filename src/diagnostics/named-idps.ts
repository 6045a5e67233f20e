// What the operator should hear about the IdPs that the settings name.

import type { Code } from '../base/codes.js'
import { quote } from '../base/errors.js'
import { type Obstacle, Offer } from '../catalog/query/offer.js'
import { EVERY_KIND } from '../catalog/query/offer-key.js'
import type { Setup } from '../choice/request.js'
import { type AskingService, EVERY_SERVICE, findService, kindsFor } from '../choice/service.js'
import { looksUp } from '../settings/parse.js'
import type { Settings } from '../settings/schema.js'

export type Advice = [code: Code, message: string]

const OBSTACLES: Partial<Record<Obstacle & string, string>> = {
  'only-for': 'its onlyFor leaves that service out',
  'other-protocol': 'the two speak different protocols',
  'no-alias': 'it has no alias',
  hidden: 'it is hidden',
  expired: 'its metadata has expired',
}

/** What a service is offered. The defaults stand for any service. */
export function offerAt({ catalog, now }: Setup, service: AskingService): Offer {
  const { entityID, filters } = service
  return entityID === EVERY_SERVICE
    ? new Offer(catalog, { now, filters, services: 'any', kinds: EVERY_KIND })
    : new Offer(catalog, { now, filters, services: [entityID], ...kindsFor(service) })
}

/** Whether no request can come from this service. */
export const isUnknown = ({ known }: AskingService, settings: Settings): boolean =>
  !known && !settings.trustOrigins.length && !looksUp(settings)

/** About one list of IdPs. `inForce` may be inherited from the defaults, and `given` is in the service's own table. */
export function* aboutNamed(
  setup: Setup,
  service: AskingService,
  what: string,
  inForce: string[],
  given: string[],
): Generator<Advice> {
  const { catalog } = setup
  const name = quote(service.entityID)
  for (const idp of given.filter((one) => catalog.positionOf(one) === undefined))
    yield ['unknown-idp', `the settings of ${name} name the IdP ${quote(idp)}, which no source has`]
  const offer = offerAt(setup, service)
  const { pinned, guests, fallbackIdp } = setup.settings.services[service.entityID] ?? {}
  const ofItsOwn = [pinned, guests, fallbackIdp].flat()
  for (const idp of new Set(inForce)) {
    const position = catalog.positionOf(idp)
    const obstacle = position === undefined ? undefined : offer.obstacle(position)
    // The defaults may well name IdPs of both kinds, each for the services that can use it.
    if (!obstacle || (obstacle === 'other-protocol' && !ofItsOwn.includes(idp))) continue
    const why =
      typeof obstacle === 'string' ? OBSTACLES[obstacle] : "the service's filters leave it out"
    yield [
      'never-offered',
      `the ${what} IdP ${quote(idp)} is never offered to the service ${name}, as ${why}`,
    ]
  }
}

export function* aboutLists(setup: Setup, service: AskingService): Generator<Advice> {
  const given = setup.settings.services[service.entityID] ?? {}
  const selected = [given.include, given.exclude].flatMap((one) => one?.entityID ?? [])
  const named = [given.pinned ?? [], given.fallbackIdp ?? [], selected].flat()
  const { pinned = [], fallbackIdp } = service.settings
  yield* aboutNamed(setup, service, 'pinned', pinned, named)
  if (fallbackIdp && !pinned.includes(fallbackIdp))
    yield* aboutNamed(setup, service, 'fallback', [fallbackIdp], [])
}

export function* aboutIdps(setup: Setup): Generator<Advice> {
  const { catalog, settings } = setup
  for (const [entityID, { onlyFor = [], hidden, singleSignOnService, protocol }] of Object.entries(
    settings.idps,
  )) {
    const name = quote(entityID)
    const position = catalog.positionOf(entityID)
    if (position === undefined) {
      const remedy =
        singleSignOnService || protocol === 'oidc' ? '; to define it here, give it a name too' : ''
      yield ['unknown-idp', `[idps] names ${name}, which no source has${remedy}`]
      continue
    }
    for (const service of onlyFor.map((id) => findService(setup, id))) {
      const at = quote(service.entityID)
      const offer = offerAt(setup, service).with({ services: 'any' })
      const obstacle = offer.obstacle(position)
      if (isUnknown(service, settings)) {
        yield ['unknown-service', `onlyFor of ${name} names the service ${at}, which no source has`]
      } else if (obstacle === 'hidden' && !hidden) {
        yield [
          'never-offered',
          `${name} is only for ${at}, and its metadata hides it even there; add hidden = false`,
        ]
      } else if (service.known && (obstacle === 'other-protocol' || obstacle === 'no-alias')) {
        yield ['never-offered', `${name} is only for ${at}, and ${OBSTACLES[obstacle]}`]
      } else if (typeof obstacle === 'object') {
        yield ['never-offered', `${name} is only for ${at}, whose filters leave it out`]
      }
    }
  }
}
