// Why a service is or is not offered an IdP, in words. The verdict is that of the Offer which serves.

import { own } from '../base/data.js'
import { quote } from '../base/errors.js'
import type { Catalog } from '../catalog/catalog.js'
import type { Prior } from '../catalog/query/find.js'
import type { Obstacle } from '../catalog/query/offer.js'
import { Flag, type ListedIdp, rowId } from '../catalog/snapshot/format.js'
import { priorFrom, publicParts, type Signal } from '../choice/prior.js'
import type { Setup } from '../choice/request.js'
import { select } from '../choice/selection.js'
import {
  type AskingService,
  EVERY_SERVICE,
  findService,
  needsLookUp,
  serviceOrDefault,
  unnamedApplication,
  wantsAlias,
} from '../choice/service.js'
import { pairsOf, ruleFor } from '../metadata/filters.js'
import { type Filter, type Idp, isExpired } from '../metadata/model.js'
import { PROTOCOL_NAMES, PROTOCOLS, type ProtocolName } from '../protocols/index.js'

export interface Explanation {
  /** On at least one route. */
  offered: boolean
  routes: ProtocolName[]
  reason:
    | 'offered'
    | 'hidden'
    | 'expired'
    | 'only-for'
    | 'filter'
    | 'no-endpoint'
    | 'other-protocol'
    | 'no-alias'
    | 'source-filter'
    | 'skipped'
    | 'service-expired'
  why: string
}

/** What about an IdP makes a filter leave it out. */
export function objectionOf(filter: Filter, { entityID, traits }: Idp): string {
  const rule = ruleFor(filter, entityID, traits)
  if (!rule) return 'it is not among those that are included'
  const { field, values, lacking, all } = rule
  if (all) {
    const pairs = pairsOf(all).map(([name, value]) => `${name} ${quote(value)}`)
    return `it has all of what is excluded together: ${pairs.join(', ')}`
  }
  if (field === 'entityID') return 'its entityID is excluded'
  const has = traits?.[field] ?? []
  if (!lacking)
    return `its ${field} ${quote(has.find((one) => values.includes(one)) ?? '')} is excluded`
  return `${field} must be ${values.map(quote).join(' or ')}, and it has ${has.map(quote).join(', ') || 'none'}`
}

function nameOf(filter: Filter, { settings }: Setup, service?: AskingService): string {
  if (service?.metadata?.filters?.includes(filter))
    return "IDPList or discopower.filter in the service's metadata"
  const given = service && own(settings.services, service.entityID)
  const tableOf = (key: 'include' | 'exclude'): string =>
    `${key} in [services.${quote(given?.[key] && service ? service.entityID : EVERY_SERVICE)}]`
  const { include, exclude } = service?.settings ?? settings.services[EVERY_SERVICE] ?? {}
  return [include && tableOf('include'), exclude && tableOf('exclude')]
    .filter(Boolean)
    .join(' and ')
}

function whyNot(
  obstacle: Obstacle,
  idp: ListedIdp,
  setup: Setup,
  service?: AskingService,
): Pick<Explanation, 'reason' | 'why'> {
  if (typeof obstacle === 'object') {
    const by = nameOf(obstacle, setup, service)
    return { reason: 'filter', why: `it is filtered out by ${by}: ${objectionOf(obstacle, idp)}` }
  }
  if (obstacle === 'other-protocol') {
    const why = service?.isApplication
      ? 'it is a SAML IdP, and the service is an OpenID application'
      : 'it is an OpenID provider, and the service has no redirectUris or initiateLoginUri'
    return { reason: obstacle, why }
  }
  if (obstacle === 'no-alias')
    return { reason: obstacle, why: 'it has no alias, and the service has answerWith = "alias"' }
  if (obstacle === 'expired') {
    const date = new Date(idp.expires ?? 0).toISOString()
    return { reason: obstacle, why: `its metadata expired at ${date}` }
  }
  if (obstacle === 'only-for') {
    const services = idp.onlyFor?.map(quote).join(', ')
    return { reason: obstacle, why: `onlyFor in the settings keeps it for ${services}` }
  }
  const by = own(setup.settings.idps, idp.entityID)?.hidden
    ? 'hidden = true in the settings'
    : 'its metadata'
  return { reason: 'hidden', why: `it is hidden by ${by}; only a link with idphint reaches it` }
}

/** Whether an application's settings let it use a route. */
function isOpenTo(service: AskingService, route: ProtocolName): boolean {
  const { known, settings } = service
  if (route === 'oidc') return !known || Boolean(settings.redirectUris?.length)
  if (route === 'login') return Boolean(settings.initiateLoginUri)
  return route === 'ds' && wantsAlias(service)
}

/** Undefined if the catalog does not have the IdP. With no `entityID`, for a service of which nothing is said. */
export function explain(setup: Setup, row: ListedIdp, entityID?: string): Explanation | undefined {
  const position = setup.catalog.positionOf(rowId(row))
  if (position === undefined) return undefined
  const isProvider = Boolean((setup.catalog.sections.flags[position] ?? 0) & Flag.oidc)
  const unnamed = isProvider ? unnamedApplication(setup.settings, '') : undefined
  const service = entityID ? findService(setup, entityID) : unnamed
  // With no service named, /login asks on behalf of the operator's own.
  const asking = serviceOrDefault(setup, entityID ?? null)
  const obstacleAt = (route: ProtocolName): Obstacle | undefined =>
    select({ service, protocols: PROTOCOLS[route].needs?.(asking) }, setup).offer.obstacle(position)
  const routes = PROTOCOL_NAMES.filter(
    (route) =>
      !obstacleAt(route) && (service?.isApplication ? isOpenTo(service, route) : route !== 'oidc'),
  )
  const obstacle = obstacleAt('ds')
  const idp = setup.catalog.idps.get(position)
  if (obstacle) return { offered: false, routes, ...whyNot(obstacle, idp, setup, service) }
  if (service?.metadata && isExpired(service.metadata, setup.now)) {
    const why = "the service's own metadata has expired"
    return { offered: false, routes: [], reason: 'service-expired', why }
  }
  const lacking = (['login', 'sso'] as const).filter((route) => !routes.includes(route))
  const where = `it is on offer at ${routes.map((route) => `/${route}`).join(', ')}`
  if (lacking.length === 0 || isProvider || service?.isApplication)
    return { offered: true, routes, reason: 'offered', why: where }
  const why = `${where}; it has no endpoint (SingleSignOnService) for ${lacking.map((route) => `/${route}`).join(' or ')}`
  return { offered: true, routes, reason: 'no-endpoint', why }
}

/** An IdP's prior, with what each signal adds to it. A signal that adds nothing is left out. */
export interface Likelihood {
  total: number
  parts: Partial<Record<Signal, number>>
}

/** The prior of the IdPs in `searched` at a service, for a visitor of whom nothing is known. */
export function explainPrior(
  setup: Setup,
  searched: Catalog,
  entityID?: string,
): { prior?: Prior; likelihoodOf(idp: ListedIdp): Likelihood } {
  const service = entityID ? findService(setup, entityID) : undefined
  const parts = publicParts(
    searched,
    select({ service }, setup),
    setup.popularity,
    Number.POSITIVE_INFINITY,
  )
  const prior = priorFrom(parts)
  function likelihoodOf(idp: ListedIdp): Likelihood {
    const position = searched.positionOf(rowId(idp))
    const rounded = (part?: Prior): number =>
      part && position !== undefined ? Math.round(part(position) * 100) / 100 : 0
    const added = Object.entries(parts).map(([signal, part]) => [signal, rounded(part)])
    return { total: rounded(prior), parts: Object.fromEntries(added.filter(([, part]) => part)) }
  }
  return { prior, likelihoodOf }
}

/** What is wrong with the service itself, if anything. */
export function aboutAsker(setup: Setup, entityID: string): string | undefined {
  const { metadata, byMdq, isApplication } = findService(setup, entityID)
  if (isApplication) return undefined
  if (byMdq === 'failed') return 'it is in no source, and the MDQ look-up failed'
  if (!metadata) return 'there is no metadata for it, so only trusted origins can be its addresses'
  return isExpired(metadata, setup.now)
    ? 'its metadata has expired, so all its requests are refused'
    : undefined
}

export const isUnlisted = (setup: Setup, entityID: string): boolean =>
  needsLookUp(setup, findService(setup, entityID))
