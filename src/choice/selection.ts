// Puts every filter that bears on a request into one Offer, and looks up its hints in that.

import { own } from '../base/data.js'
import { isSecret, Offer } from '../catalog/query/offer.js'
import type { ListedIdp } from '../catalog/snapshot/format.js'
import { selectionFilter } from '../metadata/filters.js'
import type { Filter, Profile } from '../metadata/model.js'
import type { ServiceSettings } from '../settings/schema.js'
import { type Hints, resolveDomain, resolveHints } from './hints.js'
import { currentNotices, type Notice } from './notices.js'
import type { Asker, Setup } from './request.js'
import { type AskingService, defaultRules, kindsFor } from './service.js'

export interface Selection {
  offer: Offer
  /** The offer before any hint has narrowed it. */
  whole: Offer
  /** The IdPs on offer that the link hints at. A hidden IdP is among them only if the link gives its entityID. */
  hinted: ListedIdp[]
  /** The visitor's domain matches several IdPs, and `offer` holds only those. The visitor may undo that. */
  narrowedByDomain: boolean
  /** Set if the link names an IdP, and none that it names is on offer. `idp` is given if the visitor may be told its name. */
  unusable?: { idp?: ListedIdp }
  profile?: Profile
  /** The service that the visitor is logging in to: the one that asks, or the one behind a proxy. */
  service?: AskingService
  /** That service's settings, or the defaults. */
  serviceSettings: ServiceSettings
  /** The operator's notices that hold now, at this service. */
  notices: Notice[]
}

const only = (entityID: string[]): Filter => selectionFilter({ entityID })

function hintedIn(offer: Offer, hints: Hints = {}): Pick<Selection, 'hinted' | 'unusable'> {
  const { idpHint = '', linked = '', domains = [] } = hints
  const hinted = resolveHints(idpHint, (entityID) => offer.find(entityID, true))
  if (hinted.length > 0) return { hinted }
  if (!idpHint && (!linked || offer.find(linked))) {
    const owners = domains.map((domain) => resolveDomain(domain, offer))
    return { hinted: owners.find((idps) => idps.length > 0) ?? [] }
  }
  const [idp] = resolveHints(idpHint || linked, (entityID) => {
    const position = offer.catalog.positionOf(entityID)
    return position === undefined || isSecret(offer.obstacle(position))
      ? undefined
      : offer.catalog.idps.get(position)
  })
  // A hidden IdP is named only to a link that has its entityID in `idphint`.
  return { hinted, unusable: { idp: idpHint || !idp?.hidden ? idp : undefined } }
}

export function select(asker: Asker, setup: Setup): Selection {
  const { protocols, service, idpLists = [], profileName, hints } = asker
  const requesters = asker.requesters?.filter(({ known }) => known) ?? []
  const services = service ? [service, ...requesters].map((one) => one.entityID) : []
  const rules = service ?? defaultRules(setup.settings)
  const profile = profileName ? own(service?.metadata?.profiles, profileName) : undefined
  const filters = [...rules.filters, ...requesters.flatMap((one) => one.filters)]
  if (profile?.strict) filters.push(profile.filter)
  for (const list of idpLists) if (list.length > 0) filters.push(only(list))
  const { kinds, needsAlias } = kindsFor(service, protocols)
  const terms = { now: setup.now, kinds, needsAlias, protocols, filters, services }
  const whole = new Offer(setup.catalog, terms)

  const { hinted, unusable } = hintedIn(whole, hints)
  const hint = hinted.length > 1 && only(hinted.map(({ entityID }) => entityID))
  const offer = hint ? whole.with({ filters: [...filters, hint], hint }) : whole
  const narrowedByDomain = hinted.length > 1 && !hints?.idpHint
  const [requester] = requesters
  // A service behind a proxy inherits the proxy's settings, except for its name.
  const serviceSettings = requester
    ? { ...rules.settings, name: undefined, ...requester.settings }
    : rules.settings
  const found = { offer, whole, hinted, narrowedByDomain, unusable, profile, serviceSettings }
  return Object.assign(found, {
    service: requester ?? service,
    notices: currentNotices(setup, services),
  })
}
