// Marks the clues that are too bold to make a result sure. Most names have one word of their own,
// as "Lee College" has. If that word is only guessed at, the visitor may well mean an organisation
// that has no IdP, so a guess needs another word of the query to confirm it.
import type { Clue } from './query.js'
import type { TypedWord } from './tokens.js'

/** Whether a correction or a beginning has too little in the rest of the query to confirm it. */
function isTooBold({ way, tokens, bold }: Clue, words: TypedWord[], country: number): boolean {
  const others = words.filter((word) => !(word.tokens & (tokens | country)))
  if (way === 'typo') return bold === true && !others.some(({ token }) => token.proper)
  if (way !== 'beginning') return false
  // Someone who spells out the kind of organisation has finished the words before it, too.
  const isFinished = others.some((word) => word.tokens > tokens && word.token.role !== 'minor')
  return (
    isFinished &&
    others.some(({ token }) => token.role === 'kind' && !token.isShortened) &&
    others.every(({ token }) => token.role !== 'distinctive')
  )
}

/** Turns sure clues into doubted ones. `country` has a bit for each token that names a country. */
export function doubt(clues: Clue[], words: TypedWord[], country: number): void {
  let [major, proper, shortened] = [0, 0, 0]
  for (const { token, tokens } of words) {
    if (token.role !== 'minor') major++
    if (token.proper) proper |= tokens
    if (token.isShortened) shortened |= tokens
  }
  if (major < 2) return
  for (const clue of clues) {
    if (!clue.sure) continue
    // Every country has a "National Technical University", each in its own language.
    const isGeneral = clue.way === 'translation' && !proper && !(clue.tokens & shortened)
    const isGuess = clue.way === 'typo' || clue.way === 'beginning'
    if (isGeneral || (isGuess && clue.tokens & proper && isTooBold(clue, words, country))) {
      clue.sure = false
      clue.doubted = true
      if (isGeneral) clue.way = 'generalTranslation'
    }
  }
}
