// The IdPs that make up a real share of one service's recent choices.
import { memoize, memoizeFor } from '../base/data.js'
import type { Catalog } from '../catalog/catalog.js'
import type { Offer } from '../catalog/query/offer.js'
import type { ListedIdp } from '../catalog/snapshot/format.js'
import type { Idp } from '../metadata/model.js'
import type { RecentChoices } from './popularity.js'

const MOST = 4
const LEAST_SHARE = 0.05
/** With fewer choices, the suggestion could tell of one person. */
const LEAST_CHOICES = 20

/** A look-up hashes the entityID, so it is done once. Few IdPs can have LEAST_SHARE, which bounds the memory. */
const positionsIn = memoizeFor((catalog: Catalog) =>
  memoizeFor((_: RecentChoices) => memoize((entityID: string) => catalog.positionOf(entityID))),
)

/** The most chosen comes first. Those in `shown` are left out. */
export function oftenChosen(offer: Offer, recent: RecentChoices, shown: Set<Idp>): ListedIdp[] {
  // So short a list is taken in at a glance, and would only be repeated.
  if (offer.count(MOST + 1) <= MOST) return []
  const found: ListedIdp[] = []
  const positionOf = positionsIn(offer.catalog)(recent)
  for (const [entityID, count] of recent.counts) {
    if (found.length === MOST || count < LEAST_CHOICES || count / recent.total < LEAST_SHARE) break
    const idp = offer.at(positionOf(entityID))
    if (idp && !shown.has(idp)) found.push(idp)
  }
  return found
}
