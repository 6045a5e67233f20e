// What depends on the visitor's language is worked out at compile time: sorting thousands of names
// would use up a cold isolate's CPU budget, and workerd lacks the data for several languages.
import { unique } from '../base/data.js'
import { chooseTag } from '../i18n/choose.js'
import type { Idp } from '../metadata/model.js'
import type { LanguageRecord, ListedIdp } from './format.js'
import { displayName } from './naming.js'

const USUAL_WEIGHT = 100

/** Orders by discopower's weight, then by name. Leading quotes and brackets do not count. */
function sorter(
  idps: Idp[],
  language: string,
  english?: string[],
): { names: string[]; order: number[] } {
  const { compare } = new Intl.Collator([language, 'en'], { numeric: true })
  const names = idps.map((idp, at) => {
    const same = english && chooseTag(idp.names, language) === chooseTag(idp.names, 'en')
    return (same && english[at]) || displayName(idp, language).replace(/^["'“„«([]+/, '')
  })
  const weights = idps.map((idp) => idp.weight ?? USUAL_WEIGHT)
  const order = idps
    .map((_, at) => at)
    .sort((a, b) => weights[b]! - weights[a]! || compare(names[a]!, names[b]!))
  return { names, order }
}

/** IdPs are stored in this order, so every other language's order is a few long runs of it. */
export function inEnglishOrder<T extends Idp>(idps: T[]): T[] {
  return sorter(idps, 'en').order.map((at) => idps[at]!)
}

export function languageRecords(idps: ListedIdp[], languages: string[]): LanguageRecord[] {
  const countries = unique(idps.flatMap((idp) => idp.country ?? []))
  const english = sorter(idps, 'en').names
  return languages.map((language) => {
    const runs: number[] = []
    let next = -1
    for (const position of sorter(idps, language, english).order) {
      if (position === next) runs[runs.length - 1]!++
      else runs.push(position, 1)
      next = position + 1
    }
    const regions = new Intl.DisplayNames([language, 'en'], { type: 'region' })
    const names = countries.map((code) => [code, regions.of(code) ?? code])
    return { runs, countries: Object.fromEntries(names) }
  })
}
