import { memoizeFor, own } from '../base/data.js'
import { selectionFilter } from '../metadata/filters.js'
import { type Endpoint, type Filter, isExpired, type Service } from '../metadata/model.js'
import type { ServiceSettings } from '../settings/schema.js'
import { cite, Refusal } from './refusal.js'
import type { Setup } from './request.js'

/** The service on whose behalf the visitor is asked. */
export interface AskingService {
  entityID: string
  metadata?: Service
  settings: ServiceSettings
  /** Whether the metadata or the settings name it. Anyone can send any entityID. */
  known: boolean
  filters: Filter[]
}

const NO_SETTINGS: ServiceSettings = {}

const filtersOf = memoizeFor(({ include, exclude }: ServiceSettings) =>
  include || exclude ? [selectionFilter(include, exclude)] : [],
)

export function findService({ catalog, settings }: Setup, entityID: string): AskingService {
  const metadata = catalog.service(entityID)
  const given = own(settings.services, entityID)
  return {
    entityID,
    metadata,
    settings: given ?? NO_SETTINGS,
    known: Boolean(metadata || given) || entityID === settings.sp,
    filters: [...(metadata?.filters ?? []), ...filtersOf(given ?? NO_SETTINGS)],
  }
}

/** The service that a request names, or else the operator's own. */
export function serviceOrDefault(setup: Setup, named: string | null): AskingService | undefined {
  const { catalog, settings } = setup
  const ofDemo = catalog.meta.demo ? catalog.services.get(0).entityID : undefined
  const entityID = named || settings.sp || ofDemo
  return entityID ? findService(setup, entityID) : undefined
}

export function refuseIfExpired({ entityID, metadata }: AskingService, now: number): void {
  if (!metadata || !isExpired(metadata, now)) return
  const date = new Date(metadata.expires ?? 0).toISOString()
  const message = `The metadata of the service ${cite(entityID)} expired at ${date}.`
  throw new Refusal('errorExpired', 'service-expired', message)
}

export function unknownService({ entityID }: AskingService, remedy: string): Refusal {
  const message = `There is no metadata for the service ${cite(entityID)}. Add it to a source, or ${remedy}.`
  return new Refusal('errorService', 'unknown-service', message)
}

/** The default endpoint as SAML metadata defines it. `index` plays no part. */
export function defaultEndpoint(endpoints: Endpoint[]): Endpoint | undefined {
  return (
    endpoints.find(({ isDefault }) => isDefault) ??
    endpoints.find(({ isDefault }) => isDefault === undefined) ??
    endpoints[0]
  )
}

/** The service's default AssertionConsumerService among those with this binding. */
export function consumerOf(
  service: AskingService | undefined,
  binding: string,
): Endpoint | undefined {
  const consumers = service?.metadata?.assertionConsumers ?? []
  return defaultEndpoint(consumers.filter((endpoint) => endpoint.binding === binding))
}
