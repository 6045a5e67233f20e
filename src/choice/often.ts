// The IdPs that make up a real share of one service's recent choices.
import type { Offer } from '../catalog/query/offer.js'
import type { ListedIdp } from '../catalog/snapshot/format.js'
import type { Idp } from '../metadata/model.js'
import type { RecentChoices } from './popularity.js'

const MOST = 4
const LEAST_SHARE = 0.05
/** With fewer choices, the suggestion could tell of one person. */
const LEAST_CHOICES = 20

/** The most chosen comes first. Those in `shown` are left out. */
export function oftenChosen(offer: Offer, recent: RecentChoices, shown: Set<Idp>): ListedIdp[] {
  // So short a list is taken in at a glance, and would only be repeated.
  if (offer.count(MOST + 1) <= MOST) return []
  const found: ListedIdp[] = []
  for (const [entityID, count] of recent.counts) {
    if (found.length === MOST || count < LEAST_CHOICES || count / recent.total < LEAST_SHARE) break
    const idp = offer.find(entityID)
    if (idp && !shown.has(idp)) found.push(idp)
  }
  return found
}
