// Streams the members of a top-level JSON array or object. It only finds where each one ends and
// leaves the rest to JSON.parse, which alone would need the whole file and could not name a line.

import { countLines } from '../../base/data.js'
import { InputError } from '../../base/errors.js'
import { LIMITS, overLimit } from '../../base/limits.js'
import type { TextReader } from '../collector.js'
import { strayIn } from './faults.js'

/** `key` is undefined in an array. */
export type OnMember = (key: string | undefined, value: unknown, line: number) => void

const MARKS = /["[\]{},]/g
const STRING_MARKS = /["\\]/g
const OUT_OF_PLACE = 'a comma, quote or bracket is missing or out of place'

function syntaxError(reason: string, line: number): InputError {
  return new InputError('json-syntax', `not valid JSON: ${reason}`, { line })
}

/** Throws if a comment or a lookalike character spoils `json`, which begins on `line`. */
function refuseStray(json: string, line: number): void {
  const stray = strayIn(json)
  if (stray) throw syntaxError(stray.reason, line + countLines(json.slice(0, stray.position)))
}

export class MemberReader implements TextReader {
  private readonly onMember: OnMember
  private opener = ''
  private depth = 0
  private inString = false
  /**
   * How many characters to skip in the next piece of text, if the last one ended in a backslash.
   */
  private skip = 0
  private member = ''
  private line = 1
  private count = 0

  constructor(onMember: OnMember) {
    this.onMember = onMember
  }

  write(text: string): void {
    let taken = 0
    let at = this.skip
    while (at < text.length) {
      const marks = this.inString ? STRING_MARKS : MARKS
      marks.lastIndex = at
      if (!marks.test(text)) break
      at = marks.lastIndex
      const mark = text.charAt(at - 1)
      if (mark === '\\') at++
      else if (mark === '"') this.inString = !this.inString
      else if (this.crossesTopLevel(mark)) {
        this.finish(this.member + text.slice(taken, at - 1), mark)
        taken = at
      } else if (this.depth > LIMITS.nesting) {
        const line = this.line + countLines(this.member + text.slice(taken, at))
        throw overLimit('nesting', { line })
      }
    }
    this.skip = Math.max(0, at - text.length)
    this.member += text.slice(taken)
    if (this.member.length > LIMITS.record) throw overLimit('record', { line: this.line })
  }

  end(): void {
    const line = this.line + countLines(this.member.trimEnd())
    if (this.member.trim()) refuseStray(this.member, this.line)
    if (this.depth > 0) {
      // One missing quote or bracket makes all the rest look like one unfinished member.
      const rest = this.opener + this.member.trimEnd()
      const position = faultIn(rest) ?? rest.length
      if (position >= rest.length) throw syntaxError('it ends too early, as if cut short', line)
      throw syntaxError(OUT_OF_PLACE, this.line + countLines(rest.slice(0, position)))
    }
    if (this.member.trim()) throw syntaxError('there is text after its end', line)
  }

  /** Follows the depth, and says whether `mark` opens, parts or closes the top-level members. */
  private crossesTopLevel(mark: string): boolean {
    if (mark === ',') return this.depth <= 1
    return mark === '[' || mark === '{' ? ++this.depth === 1 : --this.depth <= 0
  }

  private finish(text: string, mark: string): void {
    const body = text.trimStart()
    const line = this.line + countLines(text.slice(0, text.length - body.length))
    this.line += countLines(text)
    this.member = ''
    if (!this.opener) {
      this.opener = mark
      return
    }
    const closer = this.opener === '[' ? ']' : '}'
    const expected = mark === ',' ? this.depth === 1 : mark === closer && this.depth === 0
    if (!expected) refuseStray(body, line)
    if (!expected) throw syntaxError(`unexpected "${mark}"`, this.line)
    if (!body && mark === closer && this.count === 0) return
    if (!body) throw syntaxError('a comma too many', line)
    this.count++
    for (const [key, value] of Object.entries(parse(this.opener + body + closer, line))) {
      this.onMember(this.opener === '{' ? key : undefined, value, line)
    }
  }
}

/** The engine's message may quote the text, which may hold a secret. Only its position is used. */
function positionOf(error: unknown): number | undefined {
  const position = /at position (\d+)/.exec((error as Error).message)?.[1]
  return position ? Number(position) : undefined
}

function faultIn(json: string): number | undefined {
  try {
    JSON.parse(json)
    return undefined
  } catch (error) {
    return positionOf(error)
  }
}

function parse(json: string, line: number): object {
  try {
    return JSON.parse(json) as object
  } catch (error) {
    refuseStray(json, line)
    const position = positionOf(error)
    if (position === undefined)
      throw syntaxError('the entry that begins here has a syntax error', line)
    throw syntaxError(OUT_OF_PLACE, line + countLines(json.slice(0, position)))
  }
}
