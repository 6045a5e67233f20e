// Decides which of a catalog's IdPs one request may list, find or choose.
import { LRUCache } from 'lru-cache'
import { memoizeFor } from '../../base/data.js'
import { passes } from '../../metadata/filters.js'
import type { Filter } from '../../metadata/model.js'
import type { Catalog } from '../catalog.js'
import { Flag, type ListedIdp } from '../snapshot/format.js'
import { EVERY_KIND, type OfferTerms, offerKey, USUAL_KINDS } from './offer-key.js'

export type { OfferTerms }

/** Why an IdP is not on offer. */
export type Obstacle =
  | 'other-protocol'
  | 'only-for'
  | 'hidden'
  | 'expired'
  | 'no-alias'
  | 'no-endpoint'
  | 'member'
  | Filter

/** Whether an IdP with this obstacle must not be named even to a link that has its entityID. */
export const isSecret = (obstacle: Obstacle | undefined): boolean =>
  obstacle === 'other-protocol' || obstacle === 'only-for'

export type Test = (position: number) => boolean

/** A test for a part of an offer. Tests with equal keys pass the same IdPs. */
export type Part = Test & { key: string }

/** The lists and counts that were last asked for. A visitor can make up keys, so their size counts too. */
const recentIn = memoizeFor((_: Catalog) => ({
  lists: new LRUCache<string, Uint32Array>({
    maxSize: 4_000_000,
    sizeCalculation: (list, key) => 300 + list.byteLength + 2 * key.length,
  }),
  counts: new LRUCache<string, number>({
    maxSize: 500_000,
    sizeCalculation: (_, key) => 100 + 2 * key.length,
  }),
}))

/** Judges a filter once for each set of traits, and not once for each IdP. */
function compileFilter(catalog: Catalog, filter: Filter): Test {
  const { traitIds } = catalog.sections
  const traitsAt = (position: number) => catalog.traitSets.get(traitIds[position]!)
  const named = new Map<number | undefined, boolean>()
  for (const entityID of filter.rules.flatMap((rule) =>
    rule.field === 'entityID' ? rule.values : [],
  )) {
    const position = catalog.positionOf(entityID)
    if (position !== undefined) named.set(position, passes(filter, entityID, traitsAt(position)))
  }
  const verdicts: boolean[] = []
  return (position) => {
    const verdict = named.get(position) ?? verdicts[traitIds[position]!]
    if (verdict !== undefined) return verdict
    const passed = passes(filter, undefined, traitsAt(position))
    verdicts[traitIds[position]!] = passed
    return passed
  }
}

const compiled = memoizeFor((catalog: Catalog) =>
  memoizeFor((filter: Filter) => compileFilter(catalog, filter)),
)

/** The IdPs on offer for one request. Whatever lists, finds or accepts an IdP asks `obstacle`. */
export class Offer {
  readonly catalog: Catalog
  readonly now: number
  readonly terms: OfferTerms
  private readonly protocols: number
  private readonly hasSaml: boolean
  private readonly hasOidc: boolean
  private readonly tests: Test[]
  private readonly flags: Uint8Array
  private readonly expiries: Float64Array
  private readonly hosts: Uint32Array | undefined
  private knownKey?: string

  constructor(catalog: Catalog, terms: OfferTerms) {
    this.catalog = catalog
    this.terms = terms
    this.now = terms.now
    this.protocols = terms.protocols ?? 0
    const { kinds = USUAL_KINDS } = terms
    this.hasSaml = kinds.includes('saml')
    this.hasOidc = kinds.includes('oidc')
    this.tests = terms.filters?.map((filter) => compiled(catalog)(filter)) ?? []
    this.flags = catalog.sections.flags
    this.expiries = catalog.sections.expiries
    this.hosts = catalog.sections.hosts
  }

  /** Offers of one catalog with equal keys hold the same IdPs. */
  get key(): string {
    this.knownKey ??= offerKey(this.catalog, this.terms)
    return this.knownKey
  }

  with(terms: Partial<OfferTerms>): Offer {
    return new Offer(this.catalog, { ...this.terms, ...terms })
  }

  /**
   * Says why a row is not on offer, or returns undefined if it is. `evenHidden` admits a hidden
   * IdP, for a link that names it.
   */
  obstacle(row: number, evenHidden = false): Obstacle | undefined {
    // A member is on offer wherever its IdP is.
    const position = this.hosts ? this.hosts[row]! : row
    const flags = this.flags[position]!
    if (!(flags & Flag.oidc ? this.hasOidc : this.hasSaml)) return 'other-protocol'
    if (flags & Flag.restricted && !this.isAllowed(position)) return 'only-for'
    if (flags & Flag.hidden && !evenHidden) return 'hidden'
    if (this.expiries[position]! <= this.now) return 'expired'
    if (this.terms.needsAlias && !(flags & Flag.hasAlias)) return 'no-alias'
    if (this.protocols && !(flags & this.protocols)) return 'no-endpoint'
    for (let at = 0; at < this.tests.length; at++) {
      if (!this.tests[at]!(position)) return this.terms.filters?.[at]
    }
    return position !== row && this.terms.withoutMembers ? 'member' : undefined
  }

  includes(position: number, evenHidden = false): boolean {
    return this.obstacle(position, evenHidden) === undefined
  }

  /**
   * Whether the visitor may be told that an IdP is unavailable here. Hidden, expired and `onlyFor`
   * IdPs are never revealed, nor are those of another protocol.
   */
  mayName(position: number): boolean {
    const obstacle = this.obstacle(position)
    if (obstacle !== undefined && obstacle === this.terms.hint) return false
    return !isSecret(obstacle) && obstacle !== 'hidden' && obstacle !== 'expired'
  }

  private isAllowed(position: number): boolean {
    const { services = [] } = this.terms
    const { onlyFor = [] } = this.catalog.idps.get(position)
    return services === 'any' || services.some((service) => onlyFor.includes(service))
  }

  at(position: number | undefined, evenHidden = false): ListedIdp | undefined {
    const offered = position !== undefined && this.includes(position, evenHidden)
    return offered ? this.catalog.idps.get(position) : undefined
  }

  find(entityID: string, evenHidden = false): ListedIdp | undefined {
    return this.at(this.catalog.positionOf(entityID), evenHidden)
  }

  /** Counts the IdPs on offer, and stops at `enough`. */
  count(enough?: number, within?: Part): number {
    if (enough !== undefined) return this.countUpTo(enough, within)
    const { counts } = recentIn(this.catalog)
    const key = this.key + (within?.key ?? '')
    const count = counts.get(key) ?? this.countUpTo(Number.POSITIVE_INFINITY, within)
    counts.set(key, count)
    return count
  }

  private countUpTo(enough: number, within?: Test): number {
    let count = 0
    for (let position = 0; position < this.flags.length && count < enough; position++) {
      if (within?.(position) !== false && this.includes(position)) count++
    }
    return count
  }

  /** Returns the positions of the IdPs on offer, in the alphabetical order of `language`. */
  positions(language: string, within?: Part): Uint32Array {
    const { lists } = recentIn(this.catalog)
    const key = `${language} ${this.key}${within?.key ?? ''}`
    const known = lists.get(key)
    if (known) return known
    const { runs } = this.catalog.language(language)
    const found: number[] = []
    for (let run = 0; run < runs.length; run += 2) {
      for (let position = runs[run]!; position < runs[run]! + runs[run + 1]!; position++) {
        if (within?.(position) !== false && this.includes(position)) found.push(position)
      }
    }
    const list = Uint32Array.from(found)
    lists.set(key, list)
    return list
  }

  /** Returns one page of the IdPs on offer, in the alphabetical order of `language`. */
  list(language: string, offset: number, limit: number, within?: Part): ListedIdp[] {
    const page = this.positions(language, within).subarray(offset, offset + limit)
    return Array.from(page, (position) => this.catalog.idps.get(position))
  }
}

/**
 * Whether a catalog has an IdP on offer for any service. An empty offer must never replace a
 * working catalog.
 */
export const offersAny = (catalog: Catalog, now: number, terms?: Partial<OfferTerms>): boolean =>
  new Offer(catalog, { now, services: 'any', kinds: EVERY_KIND, ...terms }).count(1) > 0
