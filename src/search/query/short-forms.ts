// Finds the acronyms and domain labels that the words of a query spell out: DHBW for "Duale
// Hochschule Baden-Württemberg", or "unifor" for "Universidade de Fortaleza".
import { Mark } from '../index/layout.js'
import type { Range, Vocabulary } from '../index/vocabulary.js'
import type { TypedWord } from './tokens.js'

export interface ShortForm {
  word: number
  /** The tokens that it takes letters from. */
  tokens: number
  letters: number
  /** How many of the letters come from distinctive words. */
  telling: number
  /** How many words it passes over, or takes more than the initial of. */
  liberties: number
}

const MOST_STEPS = 400
const MOST_LIBERTIES = 3

/**
 * Builds short forms from the words letter by letter, and gives up on one as soon as no short form
 * in the vocabulary begins that way.
 */
export function shortFormsOf(vocabulary: Vocabulary, words: TypedWord[]): ShortForm[] {
  const found: ShortForm[] = []
  let steps = MOST_STEPS

  function take(at: number, from: Range, before: Omit<ShortForm, 'word'>): void {
    const { token, tokens: own } = words[at]!
    const tokens = before.tokens | own
    let range = from
    for (let length = 1; length <= token.text.length && steps-- > 0; length++) {
      const letters = before.letters + length
      range = vocabulary.narrow(range, letters, token.text.charCodeAt(length - 1))
      if (range.first === range.end) return
      const telling = before.telling + (token.role === 'distinctive' ? length : 0)
      let liberties = before.liberties + (length > 1 ? 1 : 0)
      const word = vocabulary.wholeIn(range, letters + 1)
      if (word >= 0 && before.tokens) found.push({ word, tokens, letters, telling, liberties })
      for (let next = at + 1; next < words.length && liberties <= MOST_LIBERTIES; next++) {
        take(next, range, { tokens, letters, telling, liberties })
        if (words[next]!.token.role !== 'minor') liberties++
      }
    }
  }

  const all = vocabulary.startingWith(Mark.shortForm)
  let liberties = 0
  for (let at = 0; at + 1 < words.length && liberties <= 1; at++) {
    if (words[at]!.token.role === 'minor') continue
    take(at, all, { tokens: 0, letters: 0, telling: 0, liberties })
    liberties++
  }
  return found
}
