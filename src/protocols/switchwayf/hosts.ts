// The IdPs that a host in SWITCHwayf's path, or its parameter `origin`, points to.
import { append, memoizeFor } from '../../base/data.js'
import { parseUrl } from '../../base/urls.js'
import type { Catalog } from '../../catalog/catalog.js'
import type { Offer } from '../../catalog/query/offer.js'
import type { ListedIdp } from '../../catalog/snapshot/format.js'
import { resolveDomain } from '../../choice/hints.js'

const MOST_PROPOSED = 10

/** The host of a URL, or the last part of a URN. */
const hostIn = (entityID: string): string =>
  (parseUrl(entityID)?.hostname || entityID.slice(entityID.lastIndexOf(':') + 1)).toLowerCase()

const positionsByHost = memoizeFor((catalog: Catalog) => {
  const positions = new Map<string, number[]>()
  for (let position = 0; position < catalog.sections.flags.length; position++)
    append(positions, hostIn(catalog.idps.get(position).entityID), position)
  return positions
})

export interface Pointed {
  /** The only IdP on offer that has this entityID, or this very host. */
  sure?: ListedIdp
  /** The IdPs on offer that have the host, or else those that have it as their domain. */
  proposed: ListedIdp[]
}

export function pointedTo(name: string, offer: Offer): Pointed {
  const idps = offer.with({ withoutMembers: true })
  const host = name.toLowerCase()
  const named = hostIn(name) === host ? undefined : idps.find(name)
  const positions = positionsByHost(offer.catalog).get(host) ?? []
  const found = named ? [named] : positions.flatMap((position) => idps.at(position) ?? [])
  const proposed = found.length > 0 ? found : resolveDomain(host, offer)
  return {
    sure: found.length === 1 ? found[0] : undefined,
    proposed: proposed.slice(0, MOST_PROPOSED),
  }
}
