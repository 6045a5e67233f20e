// What the operator should hear about the IdPs that the settings name.

import type { Code } from '../base/codes.js'
import { quote } from '../base/errors.js'
import { type Obstacle, Offer } from '../catalog/query/offer.js'
import type { Setup } from '../choice/request.js'
import { type AskingService, EVERY_SERVICE, findService } from '../choice/service.js'
import { looksUp } from '../settings/parse.js'

export type Advice = [code: Code, message: string]

const OBSTACLES: Partial<Record<Obstacle & string, string>> = {
  'only-for': 'its onlyFor leaves that service out',
  hidden: 'it is hidden',
  expired: 'its metadata has expired',
}

export function* aboutLists(
  { catalog, now, settings: all }: Setup,
  { entityID, settings, filters }: AskingService,
): Generator<Advice> {
  const name = quote(entityID)
  const given = all.services[entityID] ?? {}
  const selected = [given.include, given.exclude].flatMap((one) => one?.entityID ?? [])
  for (const idp of [...(given.pinned ?? []), given.fallbackIdp, ...selected]) {
    if (idp && catalog.positionOf(idp) === undefined) {
      yield [
        'unknown-idp',
        `the settings of ${name} name the IdP ${quote(idp)}, which no source has`,
      ]
    }
  }
  const services = entityID === EVERY_SERVICE ? 'any' : [entityID]
  const offer = new Offer(catalog, { now, filters, services })
  for (const idp of new Set([...(settings.pinned ?? []), settings.fallbackIdp ?? ''])) {
    const position = catalog.positionOf(idp)
    const obstacle = position === undefined ? undefined : offer.obstacle(position)
    if (!obstacle) continue
    const what = settings.pinned?.includes(idp) ? 'pinned' : 'fallback'
    const why =
      typeof obstacle === 'string' ? OBSTACLES[obstacle] : "the service's filters leave it out"
    yield [
      'never-offered',
      `the ${what} IdP ${quote(idp)} is never offered to the service ${name}, as ${why}`,
    ]
  }
}

export function* aboutIdps(setup: Setup): Generator<Advice> {
  const { catalog, settings, now } = setup
  for (const [entityID, { onlyFor = [], hidden }] of Object.entries(settings.idps)) {
    const name = quote(entityID)
    const position = catalog.positionOf(entityID)
    if (position === undefined) {
      yield ['unknown-idp', `[idps] names ${name}, which no source has`]
      continue
    }
    for (const service of onlyFor.map((id) => findService(setup, id))) {
      const at = quote(service.entityID)
      const offer = new Offer(catalog, { now, filters: service.filters, services: 'any' })
      const obstacle = offer.obstacle(position)
      if (!service.known && !settings.trustOrigins.length && !looksUp(settings)) {
        yield ['unknown-service', `onlyFor of ${name} names the service ${at}, which no source has`]
      } else if (obstacle === 'hidden' && !hidden) {
        yield [
          'never-offered',
          `${name} is only for ${at}, and its metadata hides it even there; add hidden = false`,
        ]
      } else if (typeof obstacle === 'object') {
        yield ['never-offered', `${name} is only for ${at}, whose filters leave it out`]
      }
    }
  }
}
