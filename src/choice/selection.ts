// Puts every filter that bears on a request into one Offer, and looks up its hints in that.
import { own } from '../base/data.js'
import { Offer } from '../catalog/offer.js'
import { selectionFilter } from '../metadata/filters.js'
import type { Filter, Idp, Profile } from '../metadata/model.js'
import { choiceIn, hintsIn, resolveHints } from './hints.js'
import type { Asker, Setup } from './request.js'

export interface Selection {
  offer: Offer
  /** The IdPs on offer that the link names. These alone may be hidden ones. */
  hinted: Idp[]
  /** Set if the link names an IdP, and none that it names is on offer. `idp` is one that we know. */
  unusable?: { idp?: Idp }
  profile?: Profile
}

const only = (entityID: string[]): Filter => selectionFilter({ entityID })

/** SimpleSAMLphp sends `IDPList[0]=`; `IDPList[]=` and a repeated `IDPList=` work too. */
function idpListIn(params: URLSearchParams): string[] {
  return [...params].flatMap(([name, value]) =>
    value && /^IDPList(\[\d*\])?$/.test(name) ? value : [],
  )
}

export function select(asker: Asker, params: URLSearchParams, { catalog, now }: Setup): Selection {
  const { protocols, service, idpList } = asker
  const profileName = params.get('trustProfile') ?? params.get('trustprofile')
  const profile = profileName ? own(service?.metadata?.profiles, profileName) : undefined
  const filters = [...(service?.filters ?? [])]
  if (profile?.strict) filters.push(profile.filter)
  for (const list of [idpList, idpListIn(params)]) if (list?.length) filters.push(only(list))
  const offer = new Offer(catalog, { now, protocols, filters })

  const hints = hintsIn(params)
  const hinted = resolveHints(hints, (entityID) => offer.find(entityID, true))
  if (hinted.length === 1) return { offer, hinted, profile }
  if (hinted.length > 1) {
    filters.push(only(hinted.map(({ entityID }) => entityID)))
    return { offer: new Offer(catalog, { now, protocols, filters }), hinted, profile }
  }
  const linked = choiceIn(params) ?? ''
  if (!hints && (!linked || offer.find(linked))) return { offer, hinted, profile }
  const [idp] = resolveHints(hints || linked, (entityID) => {
    const position = catalog.positionOf(entityID)
    return position === undefined ? undefined : catalog.idps.get(position)
  })
  // Only a hint may learn the name of a hidden IdP.
  return { offer, hinted, profile, unusable: { idp: hints || !idp?.hidden ? idp : undefined } }
}
