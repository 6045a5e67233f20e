// Whether the visitor must be asked, and what to put before them if so.
import type { Address } from '../base/network.js'
import type { ListedIdp } from '../catalog/format.js'
import { idpsNear, idpsOnNetwork } from '../catalog/hints.js'
import type { Offer } from '../catalog/offer.js'
import { type Idp, isExpired } from '../metadata/model.js'
import { inOrderFor, type Remembered, remember } from './memory.js'
import { cite, Refusal } from './refusal.js'
import type { PickerRequest } from './request.js'
import type { Selection } from './selection.js'

export interface Visitor {
  /** The entityID that they submitted. */
  choice?: string
  /** Whether to offer their choice again next time, or to go there without asking. */
  remember?: 'offer' | 'always'
  /** The entityID that they have just taken out of `memory`. */
  removed?: string
  /** They are searching or browsing, so nothing is chosen for them. */
  wantsPicker: boolean
  memory: Remembered[]
  address?: Address
  location?: [latitude: number, longitude: number]
}

export interface Suggestion {
  idp: ListedIdp
  reason: 'onYourNetwork' | 'nearYou'
}

export interface Shortcuts {
  remembered: ListedIdp[]
  pinned: ListedIdp[]
  suggested: Suggestion[]
}

export type Decision =
  | { kind: 'proceed'; idp: Idp }
  | { kind: 'return-empty'; idp?: never }
  | ({ kind: 'ask' } & Shortcuts)

const MOST_SUGGESTIONS = 3

function chosen({ offer, hinted }: Selection, entityID: string): Idp {
  const idp = offer.find(entityID) ?? hinted.find((one) => one.entityID === entityID)
  if (idp) return idp
  const position = offer.catalog.positionOf(entityID)
  const known = position === undefined ? undefined : offer.catalog.idps.get(position)
  if (known && !known.hidden && isExpired(known, offer.now)) {
    const date = new Date(known.expires ?? 0).toISOString()
    const message = `The metadata of the IdP ${cite(entityID)} expired at ${date}.`
    throw new Refusal('errorExpired', 'idp-expired', message)
  }
  const message = `The IdP ${cite(entityID)} is not on offer: it is not in the metadata, is hidden, is outside this service's filter, or has no endpoint for this protocol.`
  throw new Refusal('errorOrganisation', 'idp-not-offered', message)
}

function suggestions(offer: Offer, { address, location }: Visitor, shown: Set<Idp>): Suggestion[] {
  const { networks, locations } = offer.catalog.sections
  const found: Suggestion[] = []
  const suggest = (positions: number[], reason: Suggestion['reason']): void => {
    for (const position of positions) {
      const idp = found.length < MOST_SUGGESTIONS ? offer.at(position) : undefined
      if (!idp || shown.has(idp)) continue
      shown.add(idp)
      found.push({ idp, reason })
    }
  }
  if (address) suggest(idpsOnNetwork(networks, address), 'onYourNetwork')
  if (location) suggest(idpsNear(locations, location), 'nearYou')
  return found
}

export function decide(request: PickerRequest, selection: Selection, visitor: Visitor): Decision {
  const { service, passive, skipsLoneIdp } = request
  const { offer, hinted, unusable } = selection
  const proceed = (idp: Idp): Decision => ({ kind: 'proceed', idp })
  if (visitor.choice !== undefined) return proceed(chosen(selection, visitor.choice))

  const saved = inOrderFor(visitor.memory, service?.entityID).flatMap(({ idp, always }) => {
    const offered = offer.at(offer.catalog.positionOfHash(idp))
    return offered ? { idp: offered, always } : []
  })
  // A link that asks for one organisation is never answered with another.
  if (!unusable && (passive || !visitor.wantsPicker)) {
    const [hint, ...moreHints] = hinted
    if (hint && moreHints.length === 0) return proceed(hint)
    const standing = saved.find(({ always }) => always) ?? (passive ? saved[0] : undefined)
    if (standing) return proceed(standing.idp)
  }
  const [lone] = !unusable && skipsLoneIdp && offer.count(2) === 1 ? offer.list('en', 0, 1) : []
  if (lone) return proceed(lone)
  if (passive) return { kind: 'return-empty' }

  const remembered = saved.map(({ idp }) => idp)
  const pinned = (service?.settings.pinned ?? [])
    .flatMap((entityID) => offer.find(entityID) ?? [])
    .filter((idp) => !remembered.includes(idp))
  const suggested = suggestions(offer, visitor, new Set([...remembered, ...pinned]))
  return { kind: 'ask', remembered, pinned, suggested }
}

/** What the browser is to remember from now on, or undefined if that does not change. */
export function memoryAfter(
  { service }: PickerRequest,
  visitor: Visitor,
): Remembered[] | undefined {
  const { choice: idp, memory, removed } = visitor
  if (!idp || !visitor.remember) return removed ? memory : undefined
  return remember(memory, {
    idp,
    service: service?.entityID,
    always: visitor.remember === 'always',
  })
}
