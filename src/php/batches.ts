// Cuts a PHP file into batches of whole statements, so that the parser never holds all of it.
// Long string literals are lifted out first: the parser is slow on them, and they are most of a file.

import { LOOKALIKES, lookalikeIn } from '../base/characters.js'
import { countLines } from '../base/data.js'
import { InputError } from '../base/errors.js'
import { LIMITS, overLimit } from '../base/limits.js'
import { type Node, parsePhp } from './ast.js'

export interface Batch {
  statements: Node[]
  firstLine: number
  /** The source text of lifted literals. In the code each is `LIFTED` and its index. */
  literals: string[]
}

export const LIFTED = '\uFFFF'

const BATCH_SIZE = 16_384
const LONG_LITERAL = 80
/** The parser's time grows with the square of the `{` and `$` in one string that may interpolate. */
const MOST_BRACES = 2000
const MARKS = new RegExp(`['"\`#;()[\\]{}${LOOKALIKES}]|/[/*]|<<<|\\?>`, 'g')
const HEREDOC = /<<<[ \t]*(["']?)([\w\x80-\uffff]+)\1\r?\n/y
const BEFORE_VARIABLE = /(?:\s|\/\*[^*]*\*+(?:[^*/][^*]*\*+)*\/|(?:\/\/|#)[^\n?]*\n){0,400}\$/y

/** The end of what `pattern` next matches, or -1. */
function endOfMatch(pattern: RegExp, text: string, from: number): number {
  pattern.lastIndex = from
  return pattern.test(text) ? pattern.lastIndex : -1
}

function endOfSingleQuoted(text: string, start: number): number {
  for (let at = text.indexOf("'", start + 1); at >= 0; at = text.indexOf("'", at + 1)) {
    let slashes = 0
    while (text[at - 1 - slashes] === '\\') slashes++
    if (slashes % 2 === 0) return at + 1
  }
  return -1
}

function endOfInterpolated(text: string, start: number): number {
  let braces = 0
  for (let at = start + 1; at < text.length; at++) {
    const character = text[at]
    if (character === '\\') at++
    else if (text.startsWith('{$', at) || text.startsWith('${', at)) {
      braces++
      at++
    } else if (character === '}' && braces > 0) braces--
    else if (character === text[start] && braces === 0) return at + 1
  }
  return -1
}

/** Where the token that begins with `mark` ends, or -1 if the text ends first. */
function endOfToken(mark: string, text: string, start: number): number {
  switch (mark) {
    case "'":
      return endOfSingleQuoted(text, start)
    case '"':
    case '`':
      return endOfInterpolated(text, start)
    case '#':
    case '//':
      return endOfMatch(/[\r\n]|(?=\?>)/g, text, start)
    case '/*':
      return endOfMatch(/\*\//g, text, start + 2)
    case '?>':
      return endOfMatch(/<\?/g, text, start + 2)
    case '<<<': {
      HEREDOC.lastIndex = start
      const label = HEREDOC.exec(text)?.[2]
      if (!label) return text.includes('\n', start) ? start + 3 : -1
      return endOfMatch(new RegExp(`\\n[ \\t]*${label}(?=[^\\w\\x80-\\uffff])`, 'g'), text, start)
    }
    default:
      return start + 1
  }
}

export class BatchReader {
  private readonly onBatch: (batch: Batch) => void
  private unread = '?>'
  /**
   * The length that unread text must reach before it is scanned again. It doubles each time, so
   * that a long token costs linear time.
   */
  private awaited = 0
  private code = ''
  private size = 0
  private literals: string[] = []
  private firstLine = 1
  private depth = 0
  private nextTry = BATCH_SIZE
  /** The batch's first lookalike character outside strings and comments. PHP takes it as a letter. */
  private lookalike: { name: string; line: number } | undefined

  constructor(onBatch: (batch: Batch) => void) {
    this.onBatch = onBatch
  }

  write(text: string): void {
    this.unread += text
    if (this.unread.length >= this.awaited) this.scan()
    if (this.size + this.unread.length > LIMITS.record) {
      throw overLimit('record', { line: this.firstLine })
    }
  }

  end(): void {
    this.unread += '\n'
    this.scan()
    this.take(this.unread)
    const open = /^(['"`]|\/\*|<<<)/.exec(this.unread)?.[0]
    if (open) {
      // The real fault may be a missing quote further up, which the parser reports better.
      if (open !== '/*') this.parseRest()
      const line = this.line - countLines(this.unread)
      throw this.explained(
        new InputError('php-syntax', `PHP syntax error: the ${open} here is never closed`, {
          line,
        }),
      )
    }
    this.code = `${this.code.trimEnd()} `
    this.emit(this.parseRest())
  }

  private get line(): number {
    return this.firstLine + countLines(this.code)
  }

  private take(text: string): void {
    this.code += text
    this.size += text.length
  }

  private scan(): void {
    const text = this.unread
    let taken = 0
    let at = 0
    for (;;) {
      MARKS.lastIndex = at
      const match = MARKS.exec(text)
      const end = match ? endOfToken(match[0], text, match.index) : -1
      if (!match || end < 0) {
        // The last two characters may be the start of a mark.
        at = match ? match.index : Math.max(at, text.length - 2)
        break
      }
      const { 0: mark, index: start } = match
      at = end
      const name = this.lookalike ? undefined : lookalikeIn(mark)
      if (name) this.lookalike = { name, line: this.line + countLines(text.slice(taken, start)) }
      if (/["`<]/.test(mark) && text.slice(start, end).split(/[{$]/).length > MOST_BRACES) {
        const message = `a string has more than ${MOST_BRACES} of { and $: put it in single quotes`
        const line = this.line + countLines(text.slice(taken, start))
        throw new InputError('php-error', message, { line })
      }
      if (mark === "'" && (end - start > LONG_LITERAL || text[start + 1] === LIFTED)) {
        this.take(text.slice(taken, start))
        this.lift(text.slice(start, end))
        taken = end
      } else if (mark === ';' && this.depth === 0 && this.size + end - taken >= this.nextTry) {
        // A batch ends only before a variable, as anything else (such as `else`) may continue the
        // statement.
        if (endOfMatch(BEFORE_VARIABLE, text, end) < 0) continue
        this.take(text.slice(taken, end))
        taken = end
        this.cut()
      } else if (')]}'.includes(mark)) this.depth--
      else if ('([{'.includes(mark) && ++this.depth > LIMITS.nesting) {
        throw overLimit('nesting', { line: this.line + countLines(text.slice(taken, start)) })
      }
    }
    this.take(text.slice(taken, at))
    this.unread = text.slice(at)
    this.awaited = this.unread.length * 2
  }

  private lift(literal: string): void {
    this.code += `'${LIFTED}${this.literals.length}${'\n'.repeat(countLines(literal))}'`
    this.size += literal.length
    this.literals.push(literal)
  }

  /** Adds the likely cause to a syntax error that follows a lookalike character. */
  private explained(error: unknown): unknown {
    const { lookalike } = this
    if (!(error instanceof InputError) || !lookalike) return error
    if (lookalike.line > (error.place.line ?? 0)) return error
    const message = `${error.message}. The line has ${lookalike.name}`
    return new InputError(error.code, message, { line: lookalike.line })
  }

  private parseRest(): Node[] {
    try {
      return this.parse()
    } catch (error) {
      throw this.explained(error)
    }
  }

  private parse(): Node[] {
    // The first batch begins with the `?>` that starts the scan outside PHP.
    const code = this.code.startsWith('?>') ? this.code.slice(2) : `<?php ${this.code}`
    return parsePhp(code, this.firstLine)
  }

  private cut(): void {
    let statements: Node[]
    try {
      statements = this.parse()
    } catch (error) {
      // `if (…):` and its kin have no braces. An error at the very end means that more is needed.
      if (!(error instanceof InputError) || error.place.line !== this.line)
        throw this.explained(error)
      this.nextTry = this.size * 2
      return
    }
    this.emit(statements)
  }

  private emit(statements: Node[]): void {
    const { firstLine, literals } = this
    this.firstLine = this.line
    this.code = ''
    this.size = 0
    this.literals = []
    this.lookalike = undefined
    this.nextTry = BATCH_SIZE
    this.onBatch({ statements, firstLine, literals })
  }
}
