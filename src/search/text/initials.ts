// The initials by which a name may be known.
import type { Word } from './fold.js'
import { MINOR } from './lexicon.js'

export interface Initials {
  letters: string
  /** These are the initials that most people would form, from every word but the minor ones. */
  usual: boolean
  /** They stand for all of the name, and not for one of its parts. */
  whole: boolean
}

const LONGEST = 12

/** Lists the possible initials: first without minor words, then with combinations of them. */
function variantsOf(text: string, words: Word[]): string[] {
  if (words.length < 2 || words.length > 16) return []
  const capitalised = words.map(
    ({ start }) => text.charAt(start) !== text.charAt(start).toLowerCase(),
  )
  // In a name with capitalised words, a short word in lower case counts as minor.
  const titleCase = capitalised.indexOf(true) !== capitalised.lastIndexOf(true)
  /** For each word, its number among the minor words, or -1. */
  const minorAt: number[] = []
  let minors = 0
  // An acronym inside the name may stand whole: "ETH Zurich" is ETHZ.
  let withAcronyms = ''
  // Some initials use only the capitalised words, and count a hyphenated word as one.
  let capitals = ''
  words.forEach(({ text: word, start, end }, at) => {
    const isMinor = MINOR.has(word) || (titleCase && word.length < 5 && !capitalised[at])
    minorAt.push(isMinor ? minors++ : -1)
    if (capitalised[at] && text.charAt(start - 1) !== '-') capitals += word.charAt(0)
    if (isMinor) return
    const written = text.slice(start, end)
    withAcronyms += written.length <= 4 && written === written.toUpperCase() ? word : word.charAt(0)
  })
  /** `kept` has a bit for each minor word. */
  const spell = (kept: number): string => {
    let initials = ''
    for (let at = 0; at < words.length; at++) {
      if (minorAt[at]! < 0 || kept & (1 << minorAt[at]!)) initials += words[at]!.text.charAt(0)
    }
    return initials
  }
  const variants: string[] = []
  if (minors <= 3) for (let kept = 0; kept < 1 << minors; kept++) variants.push(spell(kept))
  else {
    variants.push(spell(0), spell(-1))
    for (let one = 0; one < minors; one++) variants.push(spell(1 << one))
  }
  variants.push(withAcronyms, capitals)
  return variants
}

export function initialsOf(text: string, words: Word[]): Initials[] {
  const spaced = words.filter((word) => !word.unspaced)
  // "DZNE - Deutsches Zentrum (Bonn)" has initials as a whole and in each of its parts.
  const segments: Word[][] = []
  spaced.forEach((word, at) => {
    const gap = text.slice(spaced[at - 1]?.end ?? 0, word.start)
    if (at === 0 || (gap !== ' ' && /[(),/:|–—]| -|- /.test(gap))) segments.push([])
    segments.at(-1)?.push(word)
  })
  const found: Initials[] = []
  for (const part of segments.length > 1 ? [spaced, ...segments] : [spaced]) {
    variantsOf(text, part).forEach((letters, variant) => {
      if (letters.length < 2 || letters.length > LONGEST) return
      found.push({ letters, usual: variant === 0 && letters.length > 2, whole: part === spaced })
    })
  }
  return found
}
