// Puts every filter that bears on a request into one Offer, and looks up its hints in that.

import { own } from '../base/data.js'
import { Offer } from '../catalog/query/offer.js'
import type { ListedIdp } from '../catalog/snapshot/format.js'
import { selectionFilter } from '../metadata/filters.js'
import type { Filter, Profile } from '../metadata/model.js'
import type { ServiceSettings } from '../settings/schema.js'
import { choiceIn, domainHintsIn, hintsIn, resolveDomain, resolveHints } from './hints.js'
import type { Asker, Setup } from './request.js'
import { type AskingService, defaultRules, findService } from './service.js'

export interface Selection {
  offer: Offer
  /** The offer before any hint has narrowed it. */
  whole: Offer
  /** The IdPs on offer that the link hints at. Only those that it names may be hidden ones. */
  hinted: ListedIdp[]
  /** Set if the link names an IdP, and none that it names is on offer. `idp` is one that we know. */
  unusable?: { idp?: ListedIdp }
  profile?: Profile
  /** The service that the visitor is logging in to: the one that asks, or the one behind a proxy. */
  service?: AskingService
  /** That service's settings, or the defaults. */
  wishes: ServiceSettings
}

const MOST_REQUESTERS = 8

const only = (entityID: string[]): Filter => selectionFilter({ entityID })

/** SimpleSAMLphp sends `IDPList[0]=`; `IDPList[]=` and a repeated `IDPList=` work too. */
function idpListIn(params: URLSearchParams): string[] {
  return [...params].flatMap(([name, value]) =>
    value && /^IDPList(\[\d*\])?$/.test(name) ? value : [],
  )
}

/** The services that a proxy asks for. Only a service that the operator trusts is believed. */
export function requestersOf(
  { service, requesterIds }: Asker,
  params: URLSearchParams,
  setup: Setup,
): AskingService[] {
  if (!service?.settings.proxy) return []
  return (requesterIds ?? params.getAll('RequesterID'))
    .slice(0, MOST_REQUESTERS)
    .map((entityID) => findService(setup, entityID))
}

function hintedIn(
  offer: Offer,
  params: URLSearchParams,
  subject?: string,
): Pick<Selection, 'hinted' | 'unusable'> {
  const hints = hintsIn(params)
  const hinted = resolveHints(hints, (entityID) => offer.find(entityID, true))
  if (hinted.length > 0) return { hinted }
  const linked = choiceIn(params) ?? ''
  if (!hints && (!linked || offer.find(linked))) {
    const owners = domainHintsIn(params, subject).map((hint) => resolveDomain(hint, offer))
    return { hinted: owners.find((idps) => idps.length > 0) ?? [] }
  }
  const [idp] = resolveHints(hints || linked, (entityID) => {
    const position = offer.catalog.positionOf(entityID)
    const isSecret = position === undefined || offer.obstacle(position) === 'only-for'
    return isSecret ? undefined : offer.catalog.idps.get(position)
  })
  // Only a hint may learn the name of a hidden IdP.
  return { hinted, unusable: { idp: hints || !idp?.hidden ? idp : undefined } }
}

export function select(asker: Asker, params: URLSearchParams, setup: Setup): Selection {
  const { protocols, service, idpList } = asker
  const requesters = requestersOf(asker, params, setup).filter(({ known }) => known)
  const services = service ? [service, ...requesters] : []
  const rules = service ?? defaultRules(setup.settings)
  const profileName = params.get('trustProfile') ?? params.get('trustprofile')
  const profile = profileName ? own(service?.metadata?.profiles, profileName) : undefined
  const filters = [...rules.filters, ...requesters.flatMap((one) => one.filters)]
  if (profile?.strict) filters.push(profile.filter)
  for (const list of [idpList, idpListIn(params)]) if (list?.length) filters.push(only(list))
  const terms = {
    now: setup.now,
    protocols,
    filters,
    services: services.map((one) => one.entityID),
  }
  const whole = new Offer(setup.catalog, terms)

  const { hinted, unusable } = hintedIn(whole, params, asker.subject)
  const hint = hinted.length > 1 && only(hinted.map(({ entityID }) => entityID))
  const offer = hint ? whole.with({ filters: [...filters, hint], hint }) : whole
  const [requester] = requesters
  // The proxy's name must not stand for the requester's.
  const wishes = requester
    ? { ...rules.settings, name: undefined, ...requester.settings }
    : rules.settings
  return { offer, whole, hinted, unusable, profile, service: requester ?? service, wishes }
}
