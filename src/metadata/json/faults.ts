// Finds the cause of a JSON syntax error where it is a comment, or a character that only looks right.
import { lookalikeIn } from '../../base/characters.js'

export const COMMENT = 'there is a comment, which JSON does not allow; remove it'
/** What may stand between JSON's strings. */
const PLAIN = new Set(' \t\r\n[]{},:+-.0123456789Etruefalsn')

/** Looks only as far as the first fault, as a missing quote turns all later text inside out. */
export function strayIn(json: string): { reason: string; position: number } | undefined {
  let inString = false
  /** A curly quote in the latest string, which may have been meant to close it. */
  let curly: number | undefined
  for (let at = 0; at < json.length; at++) {
    const character = json.charAt(at)
    if (character === '"') {
      inString = !inString
      if (inString) curly = undefined
    } else if (inString && character !== '\n') {
      if (character === '\\') at++
      else if (character === '“' || character === '”') curly = at
    } else if (inString || !PLAIN.has(character)) {
      const isComment = /^(\/[/*]|#)/.test(json.slice(at, at + 2))
      if (isComment && /^[\s,[\]{}]?$/.test(json.charAt(at - 1)))
        return { reason: COMMENT, position: at }
      const position = lookalikeIn(character) ? at : (curly ?? at)
      const lookalike = lookalikeIn(json.charAt(position))
      return lookalike ? { reason: `there is ${lookalike}`, position } : undefined
    }
  }
  return undefined
}
