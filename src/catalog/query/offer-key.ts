// Names what an offer holds, so that a list or a count is worked out once for all requests with that offer.
import { contentKey, memoizeFor } from '../../base/data.js'
import type { Filter } from '../../metadata/model.js'
import type { Catalog } from '../catalog.js'
import { Flag } from '../snapshot/format.js'

/** A SAML IdP, or an OpenID provider. */
export type Kind = 'saml' | 'oidc'
export const EVERY_KIND: Kind[] = ['saml', 'oidc']
export const USUAL_KINDS: Kind[] = ['saml']

export interface OfferTerms {
  now: number
  /** The kinds of IdP that are on offer. By default, only SAML's are. */
  kinds?: Kind[]
  /** Only an IdP with an alias is on offer. */
  needsAlias?: boolean
  /** Bits of `Flag`. An IdP must have an endpoint for one of these protocols, unless this is 0. */
  protocols?: number
  filters?: Filter[]
  /** The services that ask. An IdP with `onlyFor` is on offer only if it names one of them. */
  services?: string[] | 'any'
  /**
   * The filter in `filters` that comes from a hint. An IdP that it hides is not called unavailable.
   */
  hint?: Filter
  /** Leaves out the rows of members, so that each entityID counts once. */
  withoutMembers?: boolean
}

export const filterKey = memoizeFor((filter: Filter) => contentKey(JSON.stringify(filter)))

const expiriesIn = memoizeFor(({ sections }: Catalog) => sections.expiries.toSorted())

/** The services that some IdP's `onlyFor` names. To the catalog, all others are alike. */
const favouredIn = memoizeFor(({ sections, idps }: Catalog) => {
  const services = new Set<string>()
  sections.flags.forEach((flags, position) => {
    if (flags & Flag.restricted) for (const id of idps.get(position).onlyFor ?? []) services.add(id)
  })
  return services
})

/** Counts the catalog's times of expiry that have passed. Between two of them, time changes no offer. */
function expiriesPassed(catalog: Catalog, now: number): number {
  const times = expiriesIn(catalog)
  let [low, high] = [0, times.length]
  while (low < high) {
    const middle = (low + high) >> 1
    if ((times[middle] ?? 0) <= now) low = middle + 1
    else high = middle
  }
  return low
}

/** Two offers of one catalog with equal keys hold the same IdPs. It covers all that `Offer.obstacle` reads. */
export function offerKey(catalog: Catalog, terms: OfferTerms): string {
  const { now, protocols = 0, filters = [], services = [], withoutMembers = false } = terms
  return JSON.stringify([
    expiriesPassed(catalog, now),
    terms.kinds ?? USUAL_KINDS,
    terms.needsAlias ?? false,
    protocols,
    withoutMembers,
    filters.map((filter) => filterKey(filter)),
    services === 'any' ? services : services.filter((id) => favouredIn(catalog).has(id)),
  ])
}
