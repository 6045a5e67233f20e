// What the four ways in have in common.
import { own, unique } from '../base/data.js'
import { Offer } from '../catalog/offer.js'
import { selectionFilter } from '../metadata/filters.js'
import type { Filter, Idp, Profile } from '../metadata/model.js'
import type { AskingService, World } from './service.js'

export type FlowName = 'login' | 'ds' | 'wayf' | 'sso'

/** How the browser is sent on: a redirect, or with `fields` a form that posts itself. */
export interface Outgoing {
  location: string
  fields?: Record<string, string>
}

/** The verified way out of a request. */
export interface Exit {
  to(idp: Idp): Outgoing
  /** The answer with no IdP. Only a passive request has one. */
  empty?: () => Outgoing
  /** Names a service that we know only by a trusted origin. */
  host?: string
}

/** What a protocol says about the IdPs that may be offered. */
export interface Scope {
  service?: AskingService
  /** The protocols that an IdP may speak, as bits of Flag; 0 if it needs no endpoint. */
  protocols: number
  idpList?: string[]
}

/** A request as its protocol reads it. */
export interface Flow extends Scope {
  name: FlowName
  /** Whether to go straight on when one IdP is on offer. */
  skipsLoneIdp: boolean
  /** Verifies the request's addresses, or throws a Refusal. */
  open(): Exit
}

export interface Selection {
  offer: Offer
  /** The IdPs on offer that the link names. These alone may be hidden ones. */
  hinted: Idp[]
  /** Set if the link names an IdP, and none that it names is on offer. `idp` is one that we know. */
  unusable?: { idp?: Idp }
  profile?: Profile
}

export interface PickerRequest extends Selection {
  flow: Flow
  exit: Exit
}

/** SimpleSAMLphp sends `IDPList[0]=`; `IDPList[]=` and a repeated `IDPList=` work too. */
function idpListIn(params: URLSearchParams): string[] {
  const list: string[] = []
  for (const [name, value] of params)
    if (value && /^IDPList(\[\d*\])?$/.test(name)) list.push(value)
  return list
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}

const hintsIn = (params: URLSearchParams): string | null =>
  params.get('aarc_idp_hint') || params.get('idphint')

/** An entityID may hold a comma or a question mark, so each hint is first tried as it stands. */
function hintedIn(params: URLSearchParams, lookUp: (entityID: string) => Idp | undefined): Idp[] {
  const find = (hint: string): Idp | undefined =>
    lookUp(hint) ??
    lookUp(decoded(hint)) ??
    lookUp(decoded(hint).replace(/[?&](aarc_idp_hint|idphint)=.*/s, ''))
  const hints = hintsIn(params)
  if (!hints) return []
  const whole = lookUp(hints)
  return whole ? [whole] : unique(hints.split(',', 50).flatMap((hint) => find(hint) ?? []))
}

const only = (entityID: string[]): Filter => selectionFilter({ entityID })

/** Puts every filter that bears on a request into one Offer. */
export function select(scope: Scope, params: URLSearchParams, { catalog, now }: World): Selection {
  const { protocols, service, idpList } = scope
  const profileName = params.get('trustProfile') ?? params.get('trustprofile')
  const profile = profileName ? own(service?.metadata?.profiles, profileName) : undefined
  const filters = [...(service?.filters ?? [])]
  if (profile?.strict) filters.push(profile.filter)
  for (const list of [idpList, idpListIn(params)]) if (list?.length) filters.push(only(list))

  let offer = new Offer(catalog, { now, protocols, filters })
  const hinted = hintedIn(params, (entityID) => offer.find(entityID, true))
  if (hinted.length > 1) {
    filters.push(only(hinted.map(({ entityID }) => entityID)))
    offer = new Offer(catalog, { now, protocols, filters })
  }
  const known = (entityID: string): Idp | undefined => {
    const position = catalog.positionOf(entityID)
    return position === undefined ? undefined : catalog.idps.get(position)
  }
  const linked = choiceIn(params)
  let unusable: Selection['unusable']
  if (hintsIn(params) && hinted.length === 0) unusable = { idp: hintedIn(params, known)[0] }
  else if (linked && !offer.find(linked) && hinted.length === 0) {
    unusable = { idp: known(linked)?.hidden ? undefined : known(linked) }
  }
  return { offer, hinted, unusable, profile }
}

/** A choice in the URL, as SimpleSAMLphp's pages make them. */
export function choiceIn(params: URLSearchParams): string | undefined {
  const named = params.get('IdPentityID') || params.get('idpentityid')
  if (named) return named
  for (const name of params.keys()) if (name.startsWith('idp_')) return name.slice(4)
  return undefined
}
