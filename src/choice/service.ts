import { memoize, memoizeFor, own } from '../base/data.js'
import { EVERY_KIND, type Kind, USUAL_KINDS } from '../catalog/query/offer-key.js'
import { Flag } from '../catalog/snapshot/format.js'
import { selectionFilter } from '../metadata/filters.js'
import { type Endpoint, type Filter, isExpired, type Service } from '../metadata/model.js'
import type { ServiceSettings, Settings } from '../settings/schema.js'
import { cite, Refusal } from './refusal.js'
import type { Setup } from './request.js'

/** The service on whose behalf the visitor is asked. */
export interface AskingService {
  entityID: string
  metadata?: Service
  /** Its own table of the settings, over the defaults. */
  settings: ServiceSettings
  /** The table whose key signs for it. */
  keyOwner: string
  /** Set if it is in no source, and has been looked up. */
  byMdq?: 'answered' | 'failed'
  /** Whether the metadata or the settings name it. Anyone can send any entityID. */
  known: boolean
  /** It speaks OpenID Connect, and not SAML. */
  isApplication?: boolean
  filters: Filter[]
}

/** The table of [services] that holds the defaults. */
export const EVERY_SERVICE = '*'
const NO_SETTINGS: ServiceSettings = {}
/** These change what kind of service it is, so they count only in a service's own table. */
export const NEVER_INHERITED = ['redirectUris', 'initiateLoginUri', 'answerWith'] as const

/** What the settings say of one service, or of any that has no table of its own. */
type Rules = Pick<AskingService, 'settings' | 'filters' | 'keyOwner'>

const rulesIn = memoizeFor(({ services }: Settings) =>
  memoize((name: string): Rules => {
    const given = own(services, name) ?? NO_SETTINGS
    const hasKey = Boolean(given.keyFile || given.keyEnv)
    // A key and its certificate belong together, so they come from one table.
    const key = hasKey ? { keyFile: given.keyFile, keyEnv: given.keyEnv, cert: given.cert } : {}
    const stated = Object.entries(given).filter(([, value]) => value !== undefined)
    const settings: ServiceSettings = {
      ...services[EVERY_SERVICE],
      ...Object.fromEntries(stated),
      ...key,
    }
    for (const one of NEVER_INHERITED)
      if (name === EVERY_SERVICE || given[one] === undefined) delete settings[one]
    const { include, exclude } = settings
    const filters = include || exclude ? [selectionFilter(include, exclude)] : []
    return { settings, filters, keyOwner: hasKey ? name : EVERY_SERVICE }
  }),
)

export const defaultRules = (settings: Settings): Rules => rulesIn(settings)(EVERY_SERVICE)

export function findService(
  { catalog, settings, lookedUp }: Setup,
  entityID: string,
): AskingService {
  const byMdq = lookedUp?.get(entityID)
  const listed = catalog.service(entityID)
  // thiss's trust file adds profiles to a service, wherever that is from.
  const profiles = listed?.profiles && { ...listed.profiles, ...byMdq?.service?.profiles }
  const metadata = byMdq?.service ? { ...byMdq.service, ...(profiles && { profiles }) } : listed
  const isNamed = entityID !== EVERY_SERVICE && Object.hasOwn(settings.services, entityID)
  const rules = rulesIn(settings)(isNamed ? entityID : EVERY_SERVICE)
  return {
    entityID,
    metadata,
    settings: rules.settings,
    keyOwner: rules.keyOwner,
    byMdq: byMdq && (byMdq.failed ? 'failed' : 'answered'),
    known: Boolean(metadata) || isNamed || entityID === settings.sp,
    isApplication: Boolean(rules.settings.redirectUris ?? rules.settings.initiateLoginUri),
    filters: metadata?.filters ? [...metadata.filters, ...rules.filters] : rules.filters,
  }
}

/** An application that has no table in the settings. Only the defaults apply to it. */
export const unnamedApplication = (settings: Settings, origin: string): AskingService => ({
  ...defaultRules(settings),
  entityID: origin,
  known: false,
  isApplication: true,
})

export const wantsAlias = (service: AskingService | undefined): boolean =>
  service?.settings.answerWith === 'alias'

/** Which IdPs a service can use. `protocols` are the bits of Flag that the route needs, if it needs any. */
export function kindsFor(
  service: AskingService | undefined,
  protocols = 0,
): { kinds: Kind[]; needsAlias: boolean } {
  const needsAlias = wantsAlias(service)
  const usable: Kind[] = needsAlias ? EVERY_KIND : service?.isApplication ? ['oidc'] : USUAL_KINDS
  const ofRoute = protocols & Flag.oidc ? 'oidc' : 'saml'
  return { kinds: protocols ? usable.filter((kind) => kind === ofRoute) : usable, needsAlias }
}

/** Whether no source has its addresses in a valid copy. One that a source excludes by name must not come back by MDQ. */
export function needsLookUp(
  { settings, now }: Setup,
  { entityID, metadata, isApplication }: AskingService,
): boolean {
  if (isApplication) return false
  const hasAddresses = metadata?.assertionConsumers.length || metadata?.discoveryResponses
  if (metadata && hasAddresses && !isExpired(metadata, now)) return false
  return !settings.sources.some(({ exclude }) => exclude?.entityID?.includes(entityID))
}

export const forcesAuthn = ({ settings, metadata }: AskingService): boolean =>
  settings.forceAuthn ?? metadata?.forceAuthn ?? false

/** The service that a request names, or else the operator's own. */
export function serviceOrDefault(setup: Setup, named: string | null): AskingService | undefined {
  const { catalog, settings } = setup
  const ofDemo = catalog.meta.demo ? catalog.services.get(0).entityID : undefined
  const entityID = named || settings.sp || ofDemo
  return entityID ? findService(setup, entityID) : undefined
}

export function refuseIfExpired({ entityID, metadata, byMdq }: AskingService, now: number): void {
  if (!metadata || !isExpired(metadata, now)) return
  if (byMdq === 'failed') throw lookUpFailed(entityID)
  const date = new Date(metadata.expires ?? 0).toISOString()
  const message = `The metadata of the service ${cite(entityID)} expired at ${date}.`
  throw new Refusal('errorExpired', 'service-expired', message)
}

export function lookUpFailed(entityID: string): Refusal {
  const message = `The service ${cite(entityID)} could not be looked up just now: an MDQ server fails, or too many look-ups have found nothing. See /health.`
  return new Refusal('errorUnavailable', 'mdq-unavailable', message, 503)
}

export function unknownService({ entityID, byMdq }: AskingService, remedy: string): Refusal {
  if (byMdq === 'failed') return lookUpFailed(entityID)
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
