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
  const capitalised = (word: Word): boolean => {
    const first = text.charAt(word.start)
    return first !== first.toLowerCase()
  }
  // In a name with capitalised words, a short word in lower case counts as minor.
  const titleCase = words.filter(capitalised).length > 1
  const minors = words.filter(
    (word) => MINOR.has(word.text) || (titleCase && word.text.length < 5 && !capitalised(word)),
  )
  const spell = (kept: (minor: number) => boolean): string => {
    let initials = ''
    for (const word of words) {
      const minor = minors.indexOf(word)
      if (minor < 0 || kept(minor)) initials += word.text.charAt(0)
    }
    return initials
  }
  const choices =
    minors.length <= 3
      ? Array.from({ length: 1 << minors.length }, (_, bits) => spell((m) => (bits & (1 << m)) > 0))
      : [spell(() => false), spell(() => true), ...minors.map((_, one) => spell((m) => m === one))]
  // An acronym inside the name may stand whole: "ETH Zurich" is ETHZ.
  const withAcronyms = words.map((word) => {
    const written = text.slice(word.start, word.end)
    if (minors.includes(word)) return ''
    return written.length <= 4 && written === written.toUpperCase()
      ? word.text
      : word.text.charAt(0)
  })
  // Some initials use only the capitalised words, and count a hyphenated word as one.
  const capitals = words.map((word) =>
    capitalised(word) && text.charAt(word.start - 1) !== '-' ? word.text.charAt(0) : '',
  )
  return [...choices, withAcronyms.join(''), capitals.join('')]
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
  return (segments.length > 1 ? [spaced, ...segments] : [spaced]).flatMap((part) =>
    variantsOf(text, part)
      .map((letters, variant) => ({
        letters,
        usual: variant === 0 && letters.length > 2,
        whole: part === spaced,
      }))
      .filter(({ letters }) => letters.length > 1 && letters.length <= LONGEST),
  )
}
