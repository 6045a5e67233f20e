// How likely each IdP is before the visitor has typed anything. See docs/ranking.md.
import { LRUCache } from 'lru-cache'
import { memoizeFor, sha1 } from '../base/data.js'
import type { Address } from '../base/network.js'
import type { Catalog } from '../catalog/catalog.js'
import type { Prior } from '../catalog/query/find.js'
import { idpsOnNetwork } from '../catalog/query/nearby.js'
import { USUAL_WEIGHT } from '../catalog/snapshot/format.js'
import type { ServiceSettings } from '../settings/schema.js'
import type { Popularity, RecentChoices } from './popularity.js'
import type { Selection } from './selection.js'

/**
 * What each signal adds, in the units of the search's score. Names that begin alike lie within
 * about 0.15 of each other, and an acronym is about 0.3 ahead of them.
 */
const WEIGHTS = {
  /** By where the country was learnt. A language says little about where its reader is. */
  country: { address: 0.3, zone: 0.3, language: 0.06 },
  /** Many services serve the whole world from one federation, so this is weak. */
  federation: 0.08,
  network: 0.5,
  pinned: 0.3,
  /** Added each time that an IdP's share of the choices doubles. */
  usage: 0.1,
  /** Added each time that an IdP's `weight` doubles, up to `mostByWeight` either way. */
  weight: 0.15,
  mostByWeight: 0.3,
  /** The most that all signals add together. */
  most: 1.2,
}

/** An IdP with less than this share of the choices is hardly likelier than one with none. */
const RARE_SHARE = 1 / 5000
/** A service's own counts weigh as much as those of all services once it has this many choices. */
const ENOUGH_CHOICES = 200
/** Only this many of the most chosen IdPs gain from usage. */
const MOST_COUNTED = 600
/** One search looks up the positions of at most this many, as a cold Worker has only 10 ms. */
const LOOK_UPS = 100
const MOST_POSITIONS = 20_000
/** Tables hold their parts as whole numbers of this step, in one byte for each IdP. */
const STEP = 0.01
const TABLE_BYTES = 4_000_000

export interface Signals {
  popularity?: Popularity
  /** The service's key in `popularity.byService`. */
  countedAs?: string
  countries?: { code: string; from: keyof typeof WEIGHTS.country }[]
  address?: Address
  /** How many counted IdPs may be looked up now. A command that runs once allows all. */
  lookUps?: number
}

export type Signal = 'usage' | 'country' | 'federation' | 'network' | 'pinned' | 'weight'

/** What each signal adds to an IdP, by its position. A signal that says nothing is absent. */
export type Parts = Partial<Record<Signal, Prior>>

/** The tables that were last used, by the counts or the registration authority they are made from. */
const tablesIn = memoizeFor(
  (_: Catalog | Popularity) =>
    new LRUCache<RecentChoices | string, { catalog: string; table: Uint8Array }>({
      maxSize: TABLE_BYTES,
      sizeCalculation: ({ table }) => 200 + table.length,
    }),
)

function tableFor(
  catalog: Catalog,
  owner: Catalog | Popularity,
  key: RecentChoices | string,
  make: () => Uint8Array,
): Uint8Array {
  const known = tablesIn(owner).get(key)
  if (known?.catalog === catalog.checksum) return known.table
  const table = make()
  tablesIn(owner).set(key, { catalog: catalog.checksum, table })
  return table
}

const positionsIn = memoizeFor((_: Catalog) => new Map<string, number | undefined>())

/** Gives the counts by position. Once `budget` is used up, the less chosen IdPs are left out. */
function countsIn(
  catalog: Catalog,
  { counts }: RecentChoices,
  budget: { lookUps: number },
): Map<number, number> {
  const positions = positionsIn(catalog)
  if (positions.size > MOST_POSITIONS) positions.clear()
  const byPosition = new Map<number, number>()
  let left = MOST_COUNTED
  for (const [entityID, count] of counts) {
    if (left-- === 0) break
    if (!positions.has(entityID)) {
      if (--budget.lookUps < 0) break
      positions.set(entityID, catalog.positionOfHash(sha1(entityID)))
    }
    const position = positions.get(entityID)
    if (position !== undefined) byPosition.set(position, count)
  }
  return byPosition
}

function usageTable(
  catalog: Catalog,
  all: RecentChoices,
  own: RecentChoices | undefined,
  budget: { lookUps: number },
): Uint8Array {
  const here = own && countsIn(catalog, own, budget)
  const everywhere = countsIn(catalog, all, budget)
  const table = new Uint8Array(catalog.idps.length)
  for (const position of [...everywhere.keys(), ...(here?.keys() ?? [])]) {
    // The service's counts are topped up with ENOUGH_CHOICES that are spread like everyone's.
    const general = (everywhere.get(position) ?? 0) / (all.total + ENOUGH_CHOICES)
    const count = (here?.get(position) ?? 0) + ENOUGH_CHOICES * general
    const share = count / ((own?.total ?? 0) + ENOUGH_CHOICES)
    table[position] = Math.round((WEIGHTS.usage * Math.log2(1 + share / RARE_SHARE)) / STEP)
  }
  return table
}

function byUsage(
  catalog: Catalog,
  popularity?: Popularity,
  service?: string,
  lookUps = LOOK_UPS,
): Prior | undefined {
  if (!popularity) return undefined
  const { all, byService } = popularity
  const own = service ? byService.get(service) : undefined
  if (all.counts.size === 0 && !own?.counts.size) return undefined
  const budget = { lookUps }
  const table = tableFor(catalog, popularity, own ?? all, () =>
    usageTable(catalog, all, own, budget),
  )
  // The table is unfinished, so the next search makes a fuller one.
  if (budget.lookUps < 0) tablesIn(popularity).delete(own ?? all)
  return (position) => (table[position] ?? 0) * STEP
}

function byCountry(catalog: Catalog, given: Signals['countries'] = []): Prior | undefined {
  if (given.length === 0) return undefined
  const { countries } = catalog.sections
  const codes = given.map(({ code }) => (code.charCodeAt(0) << 8) | code.charCodeAt(1))
  const weights = given.map(({ from }) => WEIGHTS.country[from])
  return (position) => {
    const code = ((countries[2 * position] ?? 0) << 8) | (countries[2 * position + 1] ?? 0)
    let best = 0
    for (let at = 0; at < codes.length; at++) {
      if (codes[at] === code) best = Math.max(best, weights[at] ?? 0)
    }
    return best
  }
}

const Membership = { notYetKnown: 0, inside: 1, outside: 2 } as const

function byFederation(catalog: Catalog, authority?: string): Prior | undefined {
  if (!authority) return undefined
  const { traitSets, sections } = catalog
  const table = tableFor(catalog, catalog, authority, () => new Uint8Array(traitSets.length))
  return (position) => {
    const traits = sections.traitIds[position] ?? 0
    if (table[traits] === Membership.notYetKnown) {
      const isInside = traitSets.get(traits).registrationAuthority?.includes(authority)
      table[traits] = isInside ? Membership.inside : Membership.outside
    }
    return table[traits] === Membership.inside ? WEIGHTS.federation : 0
  }
}

function forEachOf(positions: number[], part: number): Prior | undefined {
  if (positions.length === 0) return undefined
  const chosen = new Set(positions)
  return (position) => (chosen.has(position) ? part : 0)
}

const byPinned = memoizeFor((catalog: Catalog) =>
  memoizeFor((pinned: NonNullable<ServiceSettings['pinned']>) =>
    forEachOf(
      pinned.flatMap((entityID) => catalog.positionOf(entityID) ?? []),
      WEIGHTS.pinned,
    ),
  ),
)

/**
 * A catalog stores its IdPs in the order of their weights. So all IdPs between two that weigh alike
 * weigh the same, and only a few records need to be parsed.
 */
const byWeight = memoizeFor(({ idps }: Catalog): Prior | undefined => {
  const stepsAt = (position: number): number => {
    const ratio = Math.max(0, idps.get(position).weight ?? USUAL_WEIGHT) / USUAL_WEIGHT
    const part = WEIGHTS.weight * Math.log2(ratio)
    return Math.round(Math.max(-WEIGHTS.mostByWeight, Math.min(WEIGHTS.mostByWeight, part)) / STEP)
  }
  if (idps.length === 0 || (stepsAt(0) === 0 && stepsAt(idps.length - 1) === 0)) return undefined
  const table = new Int8Array(idps.length)
  const fill = (first: number, last: number): void => {
    if (stepsAt(first) === stepsAt(last)) table.fill(stepsAt(first), first, last + 1)
    else {
      const middle = (first + last) >> 1
      fill(first, middle)
      fill(middle + 1, last)
    }
  }
  fill(0, idps.length - 1)
  return (position) => (table[position] ?? 0) * STEP
})

export function partsOf(
  catalog: Catalog,
  { service, serviceSettings }: Pick<Selection, 'service' | 'serviceSettings'>,
  { popularity, countedAs, countries, address, lookUps }: Signals,
): Parts {
  const { pinned, popular } = serviceSettings
  const onNetwork = address ? idpsOnNetwork(catalog.sections.networks, address) : []
  return {
    usage: byUsage(catalog, popularity, popular === false ? undefined : countedAs, lookUps),
    country: byCountry(catalog, countries),
    federation: byFederation(catalog, service?.metadata?.traits?.registrationAuthority?.[0]),
    network: forEachOf(onNetwork, WEIGHTS.network),
    pinned: pinned && byPinned(catalog)(pinned),
    weight: byWeight(catalog),
  }
}

/** The parts that say nothing about a visitor, for an answer that many people get. */
export function publicParts(
  catalog: Catalog,
  selection: Pick<Selection, 'service' | 'serviceSettings'>,
  popularity?: Popularity,
  lookUps?: number,
): Parts {
  const countedAs = selection.service?.known ? selection.service.entityID : undefined
  return partsOf(catalog, selection, { popularity, countedAs, lookUps })
}

/** Adds up the parts. With no signal it returns undefined, and a search does no further work. */
export function priorFrom(parts: Parts): Prior | undefined {
  const { usage, country, federation, network, pinned, weight } = parts
  if (!(usage || country || federation || network || pinned || weight)) return undefined
  return (at) => {
    const ofVisitor = (country?.(at) ?? 0) + (network?.(at) ?? 0)
    const ofService = (usage?.(at) ?? 0) + (federation?.(at) ?? 0) + (pinned?.(at) ?? 0)
    return Math.min(WEIGHTS.most, ofVisitor + ofService + (weight?.(at) ?? 0))
  }
}
