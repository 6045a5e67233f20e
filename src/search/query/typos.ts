// Finds the few words that a mistyped one may stand for.
import { IN_NAME, letterMask } from '../index/layout.js'
import type { Vocabulary } from '../index/vocabulary.js'

export interface Correction {
  word: number
  /** 1 for one typo in a whole word, and less for two typos or for an unfinished word. */
  likeness: number
  /**
   * False for an unlikely correction, which gives no sure result. For example, people seldom get
   * the first letter wrong.
   */
  plain: boolean
  /** The correction could as well lead from one real name to another: Wako to Wake. */
  bold: boolean
}

const SHORTEST = 4
const SHORTEST_UNFINISHED = 5
const SHORTEST_WITH_TWO_SLIPS = 8
const LONGEST = 32
/** Below these lengths, it is bold to replace a letter, and to add or drop one. */
const SHORTEST_SAFE = { replaced: 7, addedOrDropped: 5 }
const LIKENESS = { unfinished: 0.8, twoSlips: 0.75, firstLetter: 0.85, wrongLetter: 0.95 }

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

/** `typed` is one slip away from `word`. Two swapped letters seldom make another name. */
function isBold(typed: string, word: string): boolean {
  if (typed.length !== word.length) {
    return Math.min(typed.length, word.length) < SHORTEST_SAFE.addedOrDropped
  }
  let differences = 0
  for (let at = 0; at < typed.length; at++) if (typed[at] !== word[at]) differences++
  return differences === 1 && typed.length < SHORTEST_SAFE.replaced
}

function withSameStart(
  vocabulary: Vocabulary,
  typed: string,
  typos: number,
  unfinished: boolean,
): number[] {
  const { first, end } = vocabulary.startingWith(typed.slice(0, unfinished ? 2 : 1))
  const { masks } = vocabulary
  const letters = letterMask(typed) | IN_NAME
  const found: number[] = []
  for (let id = first; id < end; id++) {
    const mask = masks[id]!
    if (!atMost(letters & ~mask, typos) || !(mask & IN_NAME)) continue
    const longer = vocabulary.lengthOf(id) - typed.length
    const fits = unfinished
      ? longer > 0
      : Math.abs(longer) <= typos && atMost(mask & ~letters, typos)
    if (fits && within(typed, 0, vocabulary.word(id), 0, typos, unfinished)) found.push(id)
  }
  return found
}

/**
 * Finds the words that `typed` may be a typo for. `inContext` says that the query has other words
 * to confirm a correction, and `unknown` that no name has `typed` itself.
 */
export function corrections(
  vocabulary: Vocabulary,
  typed: string,
  { inContext, unknown }: { inContext: boolean; unknown: boolean },
): Correction[] {
  if (typed.length < (inContext ? SHORTEST - 1 : SHORTEST) || typed.length > LONGEST) return []
  const letters = letterMask(typed)
  const found: Correction[] = []
  for (const word of withSameStart(vocabulary, typed, 1, false)) {
    const wrongLetter = (letters & ~vocabulary.masks[word]!) !== 0
    // Almost any four letters are one change away from some word. So a word this short may have
    // letters missing or swapped, but no wrong letter.
    if (wrongLetter && typed.length <= SHORTEST && !inContext) continue
    const bold = isBold(typed, vocabulary.word(word))
    found.push({ word, likeness: wrongLetter ? LIKENESS.wrongLetter : 1, plain: true, bold })
  }
  if (!unknown || (typed.length <= SHORTEST && !inContext)) return found
  const add = (words: number[], likeness: number, plain = true): void => {
    const bold = likeness < 1
    for (const word of words) {
      if (vocabulary.inName(word)) found.push({ word, likeness, plain, bold })
    }
  }
  add([vocabulary.find(typed.charAt(1) + typed.charAt(0) + typed.slice(2))], 1)
  add([vocabulary.find(typed.slice(1))], LIKENESS.firstLetter, false)
  if (found.length === 0 && typed.length >= SHORTEST_WITH_TWO_SLIPS) {
    add(withSameStart(vocabulary, typed, 2, false), LIKENESS.twoSlips)
  }
  if (typed.length >= SHORTEST_UNFINISHED && (inContext || found.length === 0)) {
    const plain = inContext || typed.length > SHORTEST_UNFINISHED
    add(withSameStart(vocabulary, typed, 1, true), LIKENESS.unfinished, plain)
  }
  return found
}
