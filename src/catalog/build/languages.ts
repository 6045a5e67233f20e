// What depends on the visitor's language is worked out at compile time: sorting thousands of names
// would use up a cold isolate's CPU budget, and workerd lacks the data for several languages.

import { append, memoize, unique } from '../../base/data.js'
import { collatorFor } from '../../i18n/collation.js'
import { distance, UNRELATED } from '../../i18n/tags.js'
import type { Idp } from '../../metadata/model.js'
import { displayName } from '../naming.js'
import {
  type CatalogSections,
  type LanguageRecord,
  type ListedIdp,
  USUAL_WEIGHT,
} from '../snapshot/format.js'
import { writeRecords } from '../snapshot/tables.js'

// Each of these loads data from ICU, which is most of the work for a small catalog.
const letterOrderIn = memoize(
  (language: string) => new Intl.Collator([language, 'en'], { sensitivity: 'base' }),
)
const regionsIn = memoize(
  (language: string) => new Intl.DisplayNames([language, 'en'], { type: 'region' }),
)

/** Returns the name to sort an IdP by, which is without leading quotes and brackets. */
const sortName = (idp: Idp, language: string): string =>
  displayName(idp, language).replace(/^["'“„«([]+/, '')

/** The code of the character that a name is filed under. Thai writes five vowels before that consonant. */
const initialOf = (name: string): number =>
  name.charCodeAt(name.charCodeAt(0) >= 0xe40 && name.charCodeAt(0) <= 0xe44 ? 1 : 0) || 0

interface Sorted {
  order: number[]
  /** The `initialOf` each IdP's name in this language, by its position. */
  initials: Uint16Array
}

/** Gives the positions of `idps` in the order of a language: by discopower's weight, then by name. */
function sorter(idps: Idp[]): (language: string) => Sorted {
  const positions = idps.map((_, at) => at)
  const weights = idps.map((idp) => idp.weight ?? USUAL_WEIGHT)
  const english = idps.map((idp) => sortName(idp, 'en'))
  const englishInitials = Uint16Array.from(english, initialOf)
  const namedIn = new Map<string, number[]>()
  for (const at of positions) for (const tag in idps[at]!.names) append(namedIn, tag, at)
  return (language) => {
    const { compare } = collatorFor(language)
    const names = english.slice()
    const initials = englishInitials.slice()
    const related = [...namedIn].flatMap(([tag, named]) =>
      distance(language, tag) === UNRELATED ? [] : named,
    )
    for (const at of new Set(related)) {
      names[at] = sortName(idps[at]!, language)
      initials[at] = initialOf(names[at])
    }
    const order = positions.toSorted(
      (a, b) => weights[b]! - weights[a]! || compare(names[a]!, names[b]!),
    )
    return { order, initials }
  }
}

/**
 * Sorts IdPs in the English order, in which they are stored. Other languages differ little from it,
 * so their orders can be stored as runs of consecutive positions.
 */
export function inEnglishOrder<T extends Idp>(idps: T[]): T[] {
  return sorter(idps)('en').order.map((at) => idps[at]!)
}

/** The letter that a name is filed under: Ö is O in German, and a letter of its own in Swedish. */
function letterIn(language: string): (initial: number) => string {
  return memoize((initial: number) => {
    const [letter = ''] = String.fromCharCode(initial).toLocaleUpperCase(language)
    const [base = ''] = letter.normalize('NFD')
    // Digits, and scripts with thousands of signs, share one heading.
    if (!/\p{L}/u.test(letter) || /[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}]/u.test(letter)) return '#'
    if (base === letter || /\p{sc=Hangul}/u.test(letter)) return base
    const { compare } = letterOrderIn(language)
    return [base, ...'DLO'].find((plain) => compare(plain, letter) === 0) ?? letter
  })
}

function languageRecords(idps: ListedIdp[], languages: string[]): LanguageRecord[] {
  const countries = unique(idps.flatMap((idp) => idp.country ?? []))
  const orderIn = sorter(idps)
  return languages.map((language) => {
    const runs: number[] = []
    let next = -1
    const letters: LanguageRecord['letters'] = []
    const letterOf = letterIn(language)
    const { order, initials } = orderIn(language)
    let [previous, letter] = [-1, '']
    for (let at = 0; at < order.length; at++) {
      const position = order[at]!
      if (initials[position] !== previous) letter = letterOf(initials[position]!)
      previous = initials[position]!
      const last = letters[letters.length - 1]
      if (last?.[0] === letter) last[1]++
      else letters.push([letter, 1])
      if (position === next) runs[runs.length - 1]!++
      else runs.push(position, 1)
      next = position + 1
    }
    const names = countries.map((code) => [code, regionsIn(language).of(code) ?? code])
    return { runs, letters, countries: Object.fromEntries(names) }
  })
}

export function browsingSections(
  idps: ListedIdp[],
  languages: string[],
): Pick<CatalogSections, 'languages' | 'countries'> {
  const codes = idps.map(({ country }) => (/^[A-Z]{2}$/.test(country ?? '') ? country : '\0\0'))
  return {
    languages: writeRecords(languageRecords(idps, languages)),
    countries: new TextEncoder().encode(codes.join('')),
  }
}
