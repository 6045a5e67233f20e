// Recognises the names of countries in a query.
import { append } from '../../base/data.js'
import { splitWords } from '../text/fold.js'
import type { TypedWord } from './tokens.js'

/** Maps two letters to the country names that begin with them, each with its ISO 3166 code. */
export type Countries = Map<string, { words: string[]; code: string }[]>

const SHORTEST_BEGINNING = 4

/** English names that are in common use beside the ones that `Intl` gives. */
const ALSO_CALLED: Record<string, string[]> = {
  AE: ['UAE'],
  CI: ['Ivory Coast'],
  CZ: ['Czech Republic'],
  GB: ['UK', 'Great Britain', 'Britain'],
  HK: ['Hong Kong'],
  KR: ['Korea'],
  MO: ['Macao', 'Macau'],
  NL: ['Holland'],
  TR: ['Turkey'],
  US: ['USA', 'US', 'United States of America'],
}

const keyOf = (word: string): string => word.slice(0, 2)

/** Each record gives the countries' names in one language, by code. */
export function knownCountries(languages: Record<string, string>[]): Countries {
  const countries: Countries = new Map()
  for (const code of Object.keys(languages[0] ?? {})) {
    const names = new Set([
      ...languages.map((one) => one[code] ?? ''),
      ...(ALSO_CALLED[code] ?? []),
    ])
    for (const name of names) {
      const words = splitWords(name).flatMap(({ text, unspaced }) =>
        unspaced && text.length > 2
          ? Array.from({ length: text.length - 1 }, (_, at) => text.slice(at, at + 2))
          : text,
      )
      if (words[0]) append(countries, keyOf(words[0]), { words, code })
    }
  }
  return countries
}

/** The countries that runs of `words` name. The query's last word may be unfinished. */
export function countriesIn(
  words: TypedWord[],
  countries: Countries,
): { code: string; tokens: number; finished: boolean }[] {
  const found: ReturnType<typeof countriesIn> = []
  words.forEach(({ token }, start) => {
    for (const { words: name, code } of countries.get(keyOf(token.text)) ?? []) {
      let [tokens, same, letters] = [0, 0, 0]
      while (same < name.length && words[start + same]?.token.text === name[same]) {
        letters += name[same]!.length
        tokens |= words[start + same++]!.tokens
      }
      const next = words[start + same]
      const isBegun = next === words.at(-1) && name[same]?.startsWith(next!.token.text)
      if (same === name.length) found.push({ code, tokens, finished: true })
      else if (next ? isBegun && letters + next.token.text.length >= SHORTEST_BEGINNING : true) {
        found.push({ code, tokens: tokens | (next?.tokens ?? 0), finished: false })
      }
    }
  })
  return found
}
