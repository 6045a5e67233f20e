import { memoizeFor } from '../base/data.js'
import { passes } from '../metadata/filters.js'
import type { Filter } from '../metadata/model.js'
import type { Catalog } from './catalog.js'
import { Flag, type ListedIdp } from './format.js'

export interface OfferTerms {
  now: number
  /** An IdP must have an endpoint for one of these protocols; 0 if it needs none. */
  protocols?: number
  filters?: Filter[]
}

type Test = (position: number) => boolean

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

/** The IdPs on offer for one request. Whatever lists, finds or accepts an IdP asks `includes`. */
export class Offer {
  readonly catalog: Catalog
  readonly now: number
  private readonly protocols: number
  private readonly tests: Test[]
  private readonly flags: Uint8Array
  private readonly expiries: Float64Array

  constructor(catalog: Catalog, { now, protocols = 0, filters = [] }: OfferTerms) {
    this.catalog = catalog
    this.now = now
    this.protocols = protocols
    this.tests = filters.map((filter) => compiled(catalog)(filter))
    this.flags = catalog.sections.flags
    this.expiries = catalog.sections.expiries
  }

  /** The one predicate. `evenHidden` is for a link that names the IdP. */
  includes(position: number, evenHidden = false): boolean {
    const flags = this.flags[position]!
    if (flags & Flag.hidden && !evenHidden) return false
    if (this.expiries[position]! <= this.now) return false
    if (this.protocols && !(flags & this.protocols)) return false
    for (let at = 0; at < this.tests.length; at++) if (!this.tests[at]!(position)) return false
    return true
  }

  /** Whether an IdP that is not on offer here may be named as such. A hidden one never is. */
  mayName(position: number): boolean {
    return !(this.flags[position]! & Flag.hidden) && this.expiries[position]! > this.now
  }

  at(position: number | undefined, evenHidden = false): ListedIdp | undefined {
    const offered = position !== undefined && this.includes(position, evenHidden)
    return offered ? this.catalog.idps.get(position) : undefined
  }

  find(entityID: string, evenHidden = false): ListedIdp | undefined {
    return this.at(this.catalog.positionOf(entityID), evenHidden)
  }

  /** How many are on offer, counting no further than `enough`. */
  count(enough = Number.POSITIVE_INFINITY): number {
    let count = 0
    for (let position = 0; position < this.flags.length && count < enough; position++) {
      if (this.includes(position)) count++
    }
    return count
  }

  /** A stretch of the offer in the alphabetical order of `language`. */
  list(language: string, offset: number, limit: number): ListedIdp[] {
    const { runs } = this.catalog.language(language)
    const idps: ListedIdp[] = []
    let skip = offset
    for (let run = 0; run < runs.length; run += 2) {
      for (let position = runs[run]!; position < runs[run]! + runs[run + 1]!; position++) {
        if (idps.length >= limit) return idps
        if (this.includes(position) && skip-- <= 0) idps.push(this.catalog.idps.get(position))
      }
    }
    return idps
  }
}
