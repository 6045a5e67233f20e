// Whether the visitor must be asked, and what to put before them if so.

import { unique } from '../base/data.js'
import type { Address } from '../base/network.js'
import { idpsNear, idpsOnNetwork } from '../catalog/query/nearby.js'
import { isSecret, type Offer } from '../catalog/query/offer.js'
import { EVERY_KIND } from '../catalog/query/offer-key.js'
import type { ListedIdp } from '../catalog/snapshot/format.js'
import { rowId } from '../catalog/snapshot/format.js'
import type { Idp } from '../metadata/model.js'
import { type Action, after } from './actions.js'
import { alwaysChosenAt, formatMemory, inOrderFor, type Remembered, serviceKey } from './memory.js'
import { type Notice, noticesOn } from './notices.js'
import { oftenChosen } from './often.js'
import type { RecentChoices } from './popularity.js'
import { cite, Refusal } from './refusal.js'
import type { PickerRequest } from './request.js'
import type { Selection } from './selection.js'
import { forcesAuthn } from './service.js'

export interface Visitor {
  /** The entityID, or a member's row ID, that they submitted. */
  choice?: string
  /** What was in the search box when they submitted it. */
  query?: string
  /** What they have asked to be done with `memory`, in order. */
  actions?: Action[]
  /** They have unticked "remember my choice", so the next page shows it unticked. */
  declined?: boolean
  /** They are searching or browsing, so nothing is chosen for them. */
  wantsPicker: boolean
  /** They seem to have pressed Back, just after a hint or their "always" took them on. */
  cameBack?: boolean
  memory: Remembered[]
  /** IdPs on offer that the service's link suggests. They never skip the page. */
  proposed?: ListedIdp[]
  address?: Address
  location?: [latitude: number, longitude: number]
  /** What others have lately chosen at the service that they are logging in to. */
  recent?: RecentChoices
}

export interface Suggestion {
  idp: ListedIdp
  reason: 'pinned' | 'onYourNetwork' | 'oftenChosen' | 'nearYou'
}

export interface Shortcuts {
  remembered: ListedIdp[]
  /** The one of `remembered` for which the visitor has ticked "always". */
  alwaysIdp?: ListedIdp
  /** A remembered IdP that is no longer on offer. `idp` is given if it may be named. */
  gone?: { idp?: ListedIdp }
  pinned: ListedIdp[]
  suggested: Suggestion[]
  /** For those who have no organisation. One may also be among the shortcuts above. */
  guests: ListedIdp[]
  /** The operator's notices, for the rows of the page. */
  notices: Notice[]
}

/** Why the visitor goes on without having been asked. `list` means that the list has only one IdP. */
type How = 'hint' | 'always' | 'passive' | 'list'

/**
 * `again` is set if repeating the request would skip the page again, which would trap the Back button.
 * `how` is absent for a choice that the visitor submitted. Only counting needs that, and asks `howChosen`.
 */
export type Decision =
  | { kind: 'proceed'; idp: Idp; how?: How; again?: boolean }
  | { kind: 'return-empty'; idp?: never }
  | ({ kind: 'ask' } & Shortcuts)

const MOST_SUGGESTIONS = 3

function chosen({ offer, hinted }: Selection, entityID: string): Idp {
  const idp = offer.find(entityID) ?? hinted.find((one) => rowId(one) === entityID)
  if (idp) return idp
  const position = offer.catalog.positionOf(entityID)
  if (position !== undefined && offer.obstacle(position) === 'expired') {
    const date = new Date(offer.catalog.idps.get(position).expires ?? 0).toISOString()
    const message = `The metadata of the IdP ${cite(entityID)} expired at ${date}.`
    throw new Refusal('errorExpired', 'idp-expired', message)
  }
  const message = `The IdP ${cite(entityID)} is not on offer: it is not in the metadata, is hidden, is outside this service's filter, or has no endpoint for this protocol.`
  throw new Refusal('errorOrganisation', 'idp-not-offered', message)
}

function suggestions(
  offer: Offer,
  { proposed = [], address, location, recent }: Visitor,
  shown: Set<Idp>,
): Suggestion[] {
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
  for (const idp of proposed.filter((one) => !shown.has(one))) {
    shown.add(idp)
    found.push({ idp, reason: 'pinned' })
  }
  if (address) suggest(idpsOnNetwork(networks, address), 'onYourNetwork')
  for (const idp of recent ? oftenChosen(offer, recent, shown) : []) {
    shown.add(idp)
    found.push({ idp, reason: 'oftenChosen' })
  }
  if (location) suggest(idpsNear(locations, location), 'nearYou')
  return found
}

/** Whether a remembered IdP is of no use at any service. */
function hasLeft({ whole }: Selection, { idp }: Remembered): boolean {
  const position = whole.catalog.positionOfHash(idp)
  return (
    position === undefined || !whole.with({ services: 'any', kinds: EVERY_KIND }).mayName(position)
  )
}

/**
 * The first remembered IdP that is not on offer, so that the page can say so. An IdP that still works
 * at other services and was never chosen at this one is mentioned only if no remembered IdP is on offer.
 */
function goneOf(selection: Selection, memory: Remembered[], hasOther: boolean): Shortcuts['gone'] {
  const { whole, service } = selection
  for (const entry of memory) {
    const position = whole.catalog.positionOfHash(entry.idp)
    if (position === undefined) return {}
    const obstacle = whole.obstacle(position)
    if (!obstacle) continue
    const wasUsedHere = entry.services.includes(serviceKey(service?.entityID))
    if (!wasUsedHere && obstacle === 'other-protocol') continue
    if (!wasUsedHere && !hasLeft(selection, entry) && (hasOther || obstacle === 'only-for'))
      continue
    return obstacle === 'hidden' || isSecret(obstacle)
      ? {}
      : { idp: whole.catalog.idps.get(position) }
  }
  return undefined
}

function loneIdp(offer: Offer): ListedIdp | undefined {
  const idps = offer.with({ withoutMembers: true })
  return idps.count(2) === 1 ? idps.list('en', 0, 1)[0] : undefined
}

export function decide(request: PickerRequest, selection: Selection, visitor: Visitor): Decision {
  const { passive, skipsLoneIdp } = request
  const { offer, hinted, unusable, service, serviceSettings, notices } = selection
  // A warning is of no use on a page that is skipped. A passive request may show no page.
  const mustWarnOf = (idp: ListedIdp): boolean =>
    !passive && noticesOn(notices, idp).some(({ level }) => level === 'warning')
  const proceed = (idp: Idp, how?: How, again?: boolean): Decision => ({
    kind: 'proceed',
    idp,
    how: passive ? 'passive' : how,
    again,
  })
  if (visitor.choice !== undefined) {
    const isAlways = visitor.actions?.some(
      (one) => one.kind === 'choose' && one.how && one.how !== 'offer',
    )
    // A choice that comes with no page before it was made by a link.
    const how = visitor.wantsPicker ? undefined : 'hint'
    return proceed(chosen(selection, visitor.choice), how, isAlways)
  }

  const memory = inOrderFor(visitor.memory, service?.entityID)
  const offered = (entry?: Remembered): ListedIdp[] => {
    const idp = entry && offer.at(offer.catalog.positionOfHash(entry.idp))
    return idp ? [idp] : []
  }
  const [alwaysIdp] = offered(alwaysChosenAt(memory, service?.entityID))
  const isForced =
    request.forceAuthn || [request.service, service].some((one) => one && forcesAuthn(one))
  const remembered = unique([
    ...(alwaysIdp && isForced ? [alwaysIdp] : []),
    ...memory.flatMap(offered),
  ])
  // A link that asks for one organisation is never answered with another.
  if (!unusable && (passive || !visitor.wantsPicker)) {
    const [hint] = hinted.length === 1 ? hinted : []
    // After Back the visitor gets the page, unless the hinted IdP is hidden and so cannot be on it.
    if (hint && (passive || hint.hidden || !visitor.cameBack))
      return proceed(hint, 'hint', !passive)
    const saved = passive && (alwaysIdp ?? remembered[0])
    if (saved) return proceed(saved)
    if (alwaysIdp && !isForced && !visitor.cameBack && !mustWarnOf(alwaysIdp))
      return proceed(alwaysIdp, 'always', true)
  }
  const lone = !unusable && skipsLoneIdp && loneIdp(offer)
  if (lone && !mustWarnOf(lone)) return proceed(lone, 'list')
  if (passive) return { kind: 'return-empty' }

  const onOffer = (ids: string[] = []): ListedIdp[] =>
    unique(ids).flatMap((id) => offer.find(id) ?? [])
  const pinned = onOffer(serviceSettings.pinned).filter((idp) => !remembered.includes(idp))
  const guests = onOffer(serviceSettings.guests)
  const recent =
    remembered.length > 0 || serviceSettings.popular === false ? undefined : visitor.recent
  const suggested = suggestions(
    offer,
    { ...visitor, recent },
    new Set([...remembered, ...pinned, ...guests]),
  )
  const gone = goneOf(selection, memory, remembered.length > 0)
  return { kind: 'ask', remembered, alwaysIdp, gone, pinned, suggested, guests, notices }
}

/** What the browser is to remember from now on, or undefined if that does not change. */
export function memoryAfter(selection: Selection, visitor: Visitor): Remembered[] | undefined {
  const { actions = [], memory } = visitor
  if (actions.length === 0) return undefined
  const isRemembering = actions.some((action) => action.kind === 'choose' && action.how)
  // The page has told the visitor of IdPs that no service offers any more, so a new choice drops them.
  const kept = isRemembering ? memory.filter((entry) => !hasLeft(selection, entry)) : memory
  const service = selection.service?.entityID
  const next = actions.reduce((now, action) => after(now, action, service), kept)
  return isRemembering || formatMemory(next) !== formatMemory(memory) ? next : undefined
}
