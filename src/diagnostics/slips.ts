// Why filters leave no IdP: compares the values that they ask for with those that the IdPs have.
import { closest, distance } from 'fastest-levenshtein'
import { quote } from '../base/errors.js'
import { passes } from '../metadata/filters.js'
import type { Entity, Filter, Rule } from '../metadata/model.js'

type Field = Rule['field']
export type Candidate = Pick<Entity, 'entityID' | 'traits'>

/** How many values of one list are looked into, how long each may be, and how many are shown. */
const MOST_VALUES = 5
const LONGEST_VALUE = 256
const MOST_SHOWN = 3

/** Two values that are equal after the change differ only as the words say. */
const DIFFERENCES: [words: string, change: (value: string) => string][] = [
  ['by a trailing slash', (value) => value.replace(/\/$/, '')],
  ['in http and https', (value) => value.replace(/^https:/, 'http:')],
  ['in capital letters', (value) => value.toLowerCase()],
  ['by a space', (value) => value.trim()],
]

function valuesByField(idps: Candidate[]): Map<string, Set<string>> {
  const found = new Map<string, Set<string>>()
  for (const { entityID, traits } of idps) {
    for (const [field, values = []] of Object.entries({ ...traits, entityID: [entityID] })) {
      for (const value of values) found.set(field, (found.get(field) ?? new Set()).add(value))
    }
  }
  return found
}

/** The value among `known` that was most likely meant, in words. */
function nearTo(value: string, known: string[]): string | undefined {
  for (const [words, change] of DIFFERENCES) {
    const meant = known.find((one) => change(one) === change(value))
    if (meant) return `${quote(meant)}, which differs ${words}`
  }
  const plain = (text: string): string =>
    DIFFERENCES.reduceRight((changed, [, change]) => change(changed), text)
  const plains = known.map((one) => plain(one.slice(0, LONGEST_VALUE)))
  const nearest = closest(plain(value), plains)
  const meant = known[plains.indexOf(nearest)]
  const allowed = Math.min(3, Math.ceil(value.length / 4))
  return meant && distance(plain(value), nearest) <= allowed ? quote(meant) : undefined
}

/** Says what is wrong with a list of which no IdP has any value. */
function slipIn(field: Field, values: string[], had: Map<string, Set<string>>): string {
  const own = [...(had.get(field) ?? [])]
  for (const value of values.slice(0, MOST_VALUES).filter((one) => one.length <= LONGEST_VALUE)) {
    const lead = `no IdP has the ${field} ${quote(value)}`
    const others = [...had].filter(([other]) => other !== field)
    const [holder] = others.find(([, known]) => known.has(value)) ?? []
    if (holder) return `${lead}, but some have that value under ${holder}`
    const near = nearTo(value, own)
    if (near) return `${lead}; did you mean ${near}?`
    for (const [other, known] of others) {
      const elsewhere = nearTo(value, [...known])
      if (elsewhere) return `${lead}; did you mean the ${other} ${elsewhere}?`
    }
  }
  if (values.length === 0) return `the list under ${field} is empty`
  if (own.length === 0) return `no IdP has any ${field}`
  const shown = (list: string[]): string =>
    list.slice(0, MOST_SHOWN).map(quote).join(', ') + (list.length > MOST_SHOWN ? ', …' : '')
  return `no IdP has the ${field} ${shown(values)}; they have ${shown(own)}`
}

/** The likely reason why `filters` leave none of `idps` on offer. */
export function likelySlip(filters: Filter[], idps: Candidate[]): string {
  const passesAll = ({ entityID, traits }: Candidate, all: Filter[]): boolean =>
    all.every((filter) => passes(filter, entityID, traits))
  if (idps.some((idp) => passesAll(idp, filters)))
    return 'those that pass are hidden, have expired, or are only for other services'
  const had = valuesByField(idps)
  const isWanted = ({ offer, lacking }: Rule): boolean => offer || Boolean(lacking)
  const slips = filters
    .filter((filter) => !idps.some((idp) => passesAll(idp, [filter])))
    .flatMap(({ rules }) => rules)
    .filter((rule) => isWanted(rule) && (rule.lacking || rule.values.length > 0))
    .filter(({ field, values }) => !values.some((value) => had.get(field)?.has(value)))
    .slice(0, MOST_SHOWN)
    .map(({ field, values }) => slipIn(field, values, had))
  if (slips.length > 0) return slips.join('; also, ')
  const including = filters.map((filter) => ({ ...filter, rules: filter.rules.filter(isWanted) }))
  return idps.some((idp) => passesAll(idp, including))
    ? 'every IdP that would be included is also excluded'
    : 'an IdP must have a value from each list, and none does'
}
