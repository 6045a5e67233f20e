// Finds the few words that a mistyped one may stand for; Fuse then ranks them.
import Fuse from 'fuse.js/basic'
import { IN_NAME, letterMask } from './layout.js'
import type { Vocabulary } from './vocabulary.js'

const MOST_CORRECTIONS = 6
const SHORTEST = 4
const SHORTEST_UNFINISHED = 5
const SHORTEST_WITH_TWO_TYPOS = 8
const LONGEST = 32
const FUSE_OPTIONS = { threshold: 1, ignoreLocation: true, isCaseSensitive: true }

interface Candidate {
  id: number
  typos: number
}

/**
 * Whether `typed` from `a` on becomes `word` from `b` on with at most `typos` letters changed,
 * added, dropped or swapped. If `unfinished`, it need only become the beginning of the word.
 */
function within(
  typed: string,
  a: number,
  word: string,
  b: number,
  typos: number,
  unfinished: boolean,
): boolean {
  let i = a
  let j = b
  while (i < typed.length && typed.charCodeAt(i) === word.charCodeAt(j)) {
    i++
    j++
  }
  if (i === typed.length) return unfinished || word.length - j <= typos
  if (typos === 0) return false
  const swapped = typed[i] === word[j + 1] && typed[i + 1] === word[j]
  return (
    within(typed, i + 1, word, j, typos - 1, unfinished) ||
    (j < word.length &&
      (within(typed, i + 1, word, j + 1, typos - 1, unfinished) ||
        within(typed, i, word, j + 1, typos - 1, unfinished))) ||
    (swapped && within(typed, i + 2, word, j + 2, typos - 1, unfinished))
  )
}

/** Whether at most `count` (1 or 2) bits are set. */
function atMost(bits: number, count: number): boolean {
  const rest = bits & (bits - 1)
  return (count === 1 ? rest : rest & (rest - 1)) === 0
}

function withSameFirstLetter(
  vocabulary: Vocabulary,
  typed: string,
  typos: number,
  unfinished: boolean,
): Candidate[] {
  const { first, end } = vocabulary.startingWith(typed.slice(0, unfinished ? 2 : 1))
  const { masks } = vocabulary
  const letters = letterMask(typed) | IN_NAME
  const found: Candidate[] = []
  for (let id = first; id < end; id++) {
    const mask = masks[id]!
    if (!(mask & IN_NAME) || !atMost(letters & ~mask, typos)) continue
    const longer = vocabulary.lengthOf(id) - typed.length
    if (unfinished ? longer < 1 : Math.abs(longer) > typos || !atMost(mask & ~letters, typos))
      continue
    if (within(typed, 0, vocabulary.word(id), 0, typos, unfinished)) found.push({ id, typos })
  }
  return found
}

function withOtherFirstLetter(vocabulary: Vocabulary, typed: string): Candidate[] {
  const rest = typed.slice(1)
  const guesses = [rest, typed.charAt(1) + typed.charAt(0) + typed.slice(2)]
  // Walks the first letters that occur in the same script as the second letter.
  const script = typed.charCodeAt(1) >> 7
  let id = vocabulary.startingWith(script === 0 ? 'a' : String.fromCharCode(script << 7)).first
  while (id < vocabulary.size) {
    const letter = vocabulary.word(id).charAt(0)
    if (letter.charCodeAt(0) >> 7 !== script) break
    guesses.push(letter + rest, letter + typed)
    id = vocabulary.startingWith(letter).end
  }
  return [...new Set(guesses)]
    .map((guess) => ({ id: vocabulary.find(guess), typos: 1 }))
    .filter(({ id }) => id >= 0 && vocabulary.inName(id))
}

export interface CorrectionOptions {
  /** Other words of the query will tell right corrections from wrong ones. */
  inContext: boolean
  /** Nothing matches as typed, so even distant corrections are welcome. */
  unknown: boolean
}

function candidatesFor(
  vocabulary: Vocabulary,
  typed: string,
  { inContext, unknown }: CorrectionOptions,
): Candidate[] {
  if (typed.length < (inContext ? SHORTEST - 1 : SHORTEST) || typed.length > LONGEST) return []
  const near = withSameFirstLetter(vocabulary, typed, 1, false)
  if (typed.length <= SHORTEST) {
    // Almost any four letters are one change away from some word, so none may be wrong, only lost.
    const letters = letterMask(typed)
    if (!inContext) return near.filter(({ id }) => (letters & ~vocabulary.masks[id]!) === 0)
  }
  near.push(...withOtherFirstLetter(vocabulary, typed))
  if (!unknown || (near.length > 0 && !inContext)) return near
  const unfinished =
    typed.length >= SHORTEST_UNFINISHED ? withSameFirstLetter(vocabulary, typed, 1, true) : []
  const far =
    near.length === 0 && typed.length >= SHORTEST_WITH_TWO_TYPOS
      ? withSameFirstLetter(vocabulary, typed, 2, false)
      : []
  return [...near, ...unfinished.map(({ id }) => ({ id, typos: 1.5 })), ...far]
}

/** Word ids with their likeness to `typed`, from 0 to 1. */
export function corrections(
  vocabulary: Vocabulary,
  typed: string,
  options: CorrectionOptions,
): Map<number, number> {
  const candidates = candidatesFor(vocabulary, typed, options)
    .sort(
      (a, b) => a.typos - b.typos || vocabulary.occurrences(b.id) - vocabulary.occurrences(a.id),
    )
    .slice(0, options.inContext ? MOST_CORRECTIONS * 3 : MOST_CORRECTIONS)
  const likeness = new Map<number, number>()
  for (const { id, typos } of candidates) {
    if (likeness.has(id)) continue
    // Fuse counts a swap as two errors and a lost last letter as none; the typo count evens that out.
    const { score } = Fuse.match(typed, vocabulary.word(id), FUSE_OPTIONS)
    likeness.set(id, Math.max(0.1, 1 - score / 3 - (typos - 1) / 3))
  }
  return likeness
}
