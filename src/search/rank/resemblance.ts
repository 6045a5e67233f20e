// Where no result is sure and the best few score nearly alike, fuse.js settles their order. It
// compares whole texts letter by letter, and so sees likeness that lies across the ends of words.
import Fuse from 'fuse.js/basic'
import type { Query } from '../query/query.js'
import { splitWords } from '../text/fold.js'
import { MINOR, meaningOf } from '../text/lexicon.js'
import { WEIGHTS } from '../weights.js'
import type { Scored } from './score.js'

const MOST_COMPARED = 4
/** Fuse takes this many letters in one pass. */
const LONGEST_PATTERN = 32
const FUSE_OPTIONS = { threshold: 0.6, ignoreLocation: true, isCaseSensitive: true }

/**
 * Joins the words of a name that tell it from others, leaving out "of", "university" and the like.
 */
const distinctivePart = (words: { text: string }[]): string =>
  words.map(({ text }) => (MINOR.has(text) || meaningOf(text)?.isKind ? '' : text)).join('')

/** How nearly the shorter text occurs in the longer one, from 0 to 1. */
function resemblance(a: string, b: string): number {
  const [shorter, longer] = a.length < b.length ? [a, b] : [b, a]
  if (!shorter) return 0
  const { isMatch, score } = Fuse.match(shorter.slice(0, LONGEST_PATTERN), longer, FUSE_OPTIONS)
  return isMatch ? 1 - score : 0
}

export function byResemblance(
  query: Query,
  ranked: Scored[],
  textAt: (document: number, text: number) => string,
): Scored[] {
  const tied = ranked
    .slice(0, MOST_COMPARED)
    .filter(({ score }) => score > ranked[0]!.score - WEIGHTS.resemblance)
  if (tied.length < 2) return ranked
  const typed = distinctivePart(query.tokens)
  const settled = tied.map((one) => {
    const name = distinctivePart(splitWords(textAt(one.document, one.text)))
    return { one, score: one.score + WEIGHTS.resemblance * resemblance(typed, name) }
  })
  settled.sort((a, b) => b.score - a.score)
  return [...settled.map(({ one }) => one), ...ranked.slice(tied.length)]
}
