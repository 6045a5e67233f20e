// Gives each IdP what ROR knows of the organisation that has its domain.
import { LRUCache } from 'lru-cache'
import { contentKey, unique } from '../../base/data.js'
import { parseUrl } from '../../base/urls.js'
import type { Idp, RorFacts } from '../../metadata/model.js'
import { homeOf } from '../build/domains.js'
import {
  agreementOf,
  type OrganisationWording,
  wordingOfIdp,
  wordingOfOrganisation,
} from './agreement.js'
import { type Candidate, type Choice, chooseCandidate } from './choice.js'
import {
  enclosing,
  hostsOf,
  type RorOrganisation,
  registrable,
  withoutWww,
} from './organisation.js'
import { Excerpt, type OpenTable, openTable } from './table.js'

const MOST_HOSTS = 20
/** How many parsed organisations are cached, since the IdPs under one domain need the same ones. */
const MOST_KEPT = 1000

/** What the table has for one IdP. It depends on no other IdP. */
interface Match extends Choice {
  facts?: RorFacts
}

/**
 * The matches of a join, each by a digest of all that it depends on. A later join that is given them
 * has to work out only those of new and changed IdPs.
 */
export type Matches = Map<string, Match>

interface Known {
  position: number
  organisation: RorOrganisation
  wording: OrganisationWording
  /** Its registrable domains. */
  tops: string[]
}

interface Addresses {
  /** The domains that are taken to be the IdP's own. */
  own: string[]
  /** The IdP's scopes and domain hints, or else the host of its entityID. */
  hosts: string[]
  /**
   * `hosts`, with the hosts of the entityID, links and logos. These may be anybody's, so they lead
   * only to an organisation of the same name.
   */
  all: string[]
}

/**
 * Collects an IdP's hosts. Scopes and domain hints are preferred, as the entityID may be on the
 * domain of whoever runs the IdP.
 */
function addressesOf(idp: Idp): Addresses {
  const stated = unique([...(idp.scopes ?? []), ...(idp.domainHints ?? [])].map(withoutWww))
    .sort((a, b) => a.length - b.length)
    .slice(0, MOST_HOSTS)
  const home = homeOf(idp)
  const links = [
    ...Object.values(idp.organisationUrls ?? {}),
    ...Object.values(idp.informationUrls ?? {}),
    ...(idp.logos ?? []).flatMap(({ url }) => url ?? []),
  ].slice(0, MOST_HOSTS)
  const linked = links.flatMap((url) => parseUrl(url)?.hostname ?? [])
  const all = unique([...stated, ...(home ? [home.host] : []), ...linked])
  return stated.length > 0 || !home
    ? { own: stated, hosts: stated, all }
    : { own: [withoutWww(home.site)], hosts: [home.host], all }
}

function candidatesFor(idp: Idp, { own, hosts, all }: Addresses, around: Known[]): Candidate[] {
  const above = hosts.flatMap(enclosing)
  const reached = all.map(registrable)
  const names = wordingOfIdp(idp)
  return around
    .filter(({ tops }) => tops.some((top) => reached.includes(top)))
    .map(({ position, organisation, wording }) => {
      const { domains, sites, pages } = organisation
      const held = [...domains, ...sites].filter((domain) => above.includes(domain))
      const isBelow = (site: string): boolean => held.some((domain) => site.endsWith(`.${domain}`))
      return {
        ...agreementOf(names, wording),
        position,
        organisation,
        hold: Math.max(0, ...held.map(({ length }) => length)),
        stated: held.some((domain) => domains.includes(domain)),
        direct: held.some((domain) => own.includes(domain)),
        lodges: sites.length > 0 ? sites.every(isBelow) : pages.length > 0,
        inside: pages.some((host) => above.includes(host)),
      }
    })
}

/** Returns a function that matches one IdP. It may be asked about these hosts only. */
function matcher(table: OpenTable, hosts: string[]): (idp: Idp, addresses: Addresses) => Match {
  const excerpt = new Excerpt(table, hosts)
  const kept = new LRUCache<number, Known>({
    max: MOST_KEPT,
    memoMethod(position) {
      const organisation = excerpt.get(position)
      const tops = hostsOf(organisation).flatMap((host) => registrable(host) ?? [])
      return { position, organisation, tops, wording: wordingOfOrganisation(organisation) }
    },
  })
  return (idp, addresses) => {
    const positions = unique(addresses.all.flatMap((host) => excerpt.around(host)))
    const around = positions.map((position) => kept.memo(position))
    if (around.length === 0) return { holders: [] }
    const choice = chooseCandidate(candidatesFor(idp, addresses, around))
    const chosen = around.find(({ position }) => position === choice.position)
    if (!chosen) return choice
    const { id, aliases, city, country } = chosen.organisation
    return { ...choice, facts: { id, aliases, city, country } }
  }
}

/** `memory` gives the matches of an earlier join, and is left with those of this one. */
function matchAll(idps: Idp[], table: OpenTable, memory?: Matches): Match[] {
  const asked = idps.map((idp) => {
    const addresses = addressesOf(idp)
    const { names, otherNames } = idp
    const basis = [table.checksum, table.meta.builtAt, addresses, names, otherNames]
    const key = memory ? contentKey(JSON.stringify(basis)) : ''
    return { idp, addresses, key, known: memory?.get(key) }
  })
  const match = matcher(
    table,
    asked.flatMap(({ known, addresses }) => (known ? [] : addresses.all)),
  )
  memory?.clear()
  return asked.map(({ idp, addresses, key, known }) => {
    const found = known ?? match(idp, addresses)
    memory?.set(key, found)
    return found
  })
}

/** Returns the IdPs with `ror` set from the table. Any earlier `ror` is replaced or removed. */
export function joinRor(idps: Idp[], table: Uint8Array, memory?: Matches): Idp[] {
  const matches = matchAll(idps, openTable(table), memory)
  const sharers = new Map<number | undefined, number>()
  for (const position of matches.flatMap(({ holders }) => holders)) {
    sharers.set(position, (sharers.get(position) ?? 0) + 1)
  }
  return idps.map((idp, at) => {
    const { position, named, facts } = matches[at] as Match
    const ror = named || sharers.get(position) === 1 ? facts : undefined
    return ror || idp.ror ? { ...idp, ror } : idp
  })
}
