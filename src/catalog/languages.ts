// What depends on the visitor's language is worked out at compile time: sorting thousands of names
// would use up a cold isolate's CPU budget, and workerd lacks the data for several languages.
import { append, unique } from '../base/data.js'
import { distance, UNRELATED } from '../i18n/tags.js'
import type { Idp } from '../metadata/model.js'
import type { LanguageRecord, ListedIdp } from './format.js'
import { displayName } from './naming.js'

const USUAL_WEIGHT = 100

/** Leading quotes and brackets do not count. */
const sortName = (idp: Idp, language: string): string =>
  displayName(idp, language).replace(/^["'“„«([]+/, '')

/** Gives the positions of `idps` in the order of a language: by discopower's weight, then by name. */
function sorter(idps: Idp[]): (language: string) => number[] {
  const positions = idps.map((_, at) => at)
  const weights = idps.map((idp) => idp.weight ?? USUAL_WEIGHT)
  const english = idps.map((idp) => sortName(idp, 'en'))
  const namedIn = new Map<string, number[]>()
  for (const at of positions) for (const tag in idps[at]!.names) append(namedIn, tag, at)
  return (language) => {
    const { compare } = new Intl.Collator([language, 'en'])
    const names = english.slice()
    const related = [...namedIn].flatMap(([tag, named]) =>
      distance(language, tag) === UNRELATED ? [] : named,
    )
    for (const at of new Set(related)) names[at] = sortName(idps[at]!, language)
    return positions.toSorted((a, b) => weights[b]! - weights[a]! || compare(names[a]!, names[b]!))
  }
}

/** IdPs are stored in this order, so every other language's order is a few long runs of it. */
export function inEnglishOrder<T extends Idp>(idps: T[]): T[] {
  return sorter(idps)('en').map((at) => idps[at]!)
}

export function languageRecords(idps: ListedIdp[], languages: string[]): LanguageRecord[] {
  const countries = unique(idps.flatMap((idp) => idp.country ?? []))
  const orderIn = sorter(idps)
  return languages.map((language) => {
    const runs: number[] = []
    let next = -1
    for (const position of orderIn(language)) {
      if (position === next) runs[runs.length - 1]!++
      else runs.push(position, 1)
      next = position + 1
    }
    const regions = new Intl.DisplayNames([language, 'en'], { type: 'region' })
    const names = countries.map((code) => [code, regions.of(code) ?? code])
    return { runs, countries: Object.fromEntries(names) }
  })
}
