// saxes notices many faults long after they begin, and words them for programmers. This tells the
// line on which a fault begins, and what to do. It leans on internals, so the version is pinned.
import { lookalikeIn } from '../base/characters.js'
import { countLines } from '../base/data.js'
import { InputError, quote } from '../base/errors.js'

/** The internal state of a saxes parser. The last three fields are added by us. */
export interface ParserState {
  chunk: string
  i: number
  prevI: number
  line: number
  name: string
  /** The quote that an attribute's value is in. */
  q: number | null
  openWakaBang: string
  tags: { name: string }[]
  ENTITIES: Record<string, string | undefined>
  /** Where each open element began. */
  openLines: number[]
  /** Where the latest attribute value, comment, CDATA section or instruction began. */
  begunAt: number
  unclosed: keyof typeof CLOSERS | undefined
}

const CLOSERS = { comment: '-->', 'CDATA section': ']]>', 'processing instruction': '?>' }
const BARE_AMPERSAND = 'there is a bare &; write it as &amp;'
const BARE_BRACKET = 'there is a bare <; write it as &lt;'
const REFERENCE = /[#\w.:-]*/y
const SPACE = /[\s\x85]*/y

function syntaxError(reason: string, line: number): InputError {
  return new InputError('xml-syntax', `not well-formed XML: ${reason}`, { line })
}

/** Where the run that `pattern` matches at the parser's position ends. */
function endOf(pattern: RegExp, { chunk, i }: ParserState): number {
  pattern.lastIndex = i
  return pattern.test(chunk) ? pattern.lastIndex : i
}

/** Turns one of saxes's messages into an error that names the cause and its line. */
export function faultOf(message: string, state: ParserState): InputError {
  const { line, begunAt } = state
  const last = state.chunk.charAt(state.prevI)
  // The character that saxes stumbled on may have ended the line.
  const here = last === '\n' || last === '\r' ? line - 1 : line
  const lookalike = message !== 'malformed comment.' && lookalikeIn(last)
  if (lookalike) return syntaxError(`there is ${lookalike}`, line)
  if (message === 'empty entity name.') return syntaxError(BARE_AMPERSAND, line)
  if (message === 'disallowed character in tag name') return syntaxError(BARE_BRACKET, here)
  if (message === 'malformed comment.') {
    return syntaxError('the comment that begins here has -- in it, or lacks its -->', begunAt)
  }
  if (message === 'disallowed character.') {
    return state.q && last === '<'
      ? syntaxError('an attribute lacks its closing quote, or has a < that must be &lt;', begunAt)
      : syntaxError('there is a control character that XML does not allow; remove it', line)
  }
  return syntaxError(quote(message).slice(1, -1), line)
}

/** The error for input that has ended too early, if it has. */
export function faultAtEnd({ unclosed, begunAt, tags, line }: ParserState): InputError | undefined {
  if (unclosed) {
    const message = `the ${unclosed} that begins here lacks its ${CLOSERS[unclosed]}, or the XML was cut short`
    return new InputError('xml-truncated', message, { line: begunAt })
  }
  if (tags.length === 0) return undefined
  return new InputError('xml-truncated', 'the XML ends inside an element: it was cut short', {
    line,
  })
}

/** Extra checks, each of which runs before the saxes method of the same name. */
export const CHECKS: Record<string, (state: ParserState, argument?: string) => void> = {
  // saxes takes everything up to the next semicolon as the entity's name, so it would report a bare
  // ampersand far too late.
  sEntity(state) {
    const next = state.chunk[endOf(REFERENCE, state)]
    if (next !== undefined && next !== ';') throw syntaxError(BARE_AMPERSAND, state.line)
  },
  parseEntity({ ENTITIES, line }, name = '') {
    if (name.startsWith('#') || ENTITIES[name] !== undefined) return
    throw syntaxError(`XML has no ${quote(`&${name};`)}; write the character itself`, line)
  },
  sAttribValue(state) {
    state.begunAt = state.line
  },
  sOpenWakaBang(state) {
    if (state.openWakaBang === '') state.begunAt = state.line
    if (state.openWakaBang === '-') state.unclosed = 'comment'
    if (state.openWakaBang === '[') state.unclosed = 'CDATA section'
  },
  sPIFirstChar(state) {
    state.begunAt = state.line
  },
  sPIBody(state) {
    state.unclosed = 'processing instruction'
  },
  closeTag({ tags, name, openLines, line }) {
    const open = tags[tags.length - 1]
    if (!open || open.name === name) return
    const element = `the element ${quote(open.name)} of line ${openLines.at(-1)}`
    throw syntaxError(`${element} must be closed before the end tag ${quote(name)}`, line)
  },
  handleTextOutsideRoot(state) {
    const end = endOf(SPACE, state)
    for (const [below, text] of state.chunk
      .slice(state.i, end + 1)
      .split('\n')
      .entries()) {
      const lookalike = lookalikeIn(text)
      if (lookalike) throw syntaxError(`there is ${lookalike}`, state.line + below)
    }
    if (end >= state.chunk.length || state.chunk[end] === '<') return
    const line = state.line + countLines(state.chunk.slice(state.i, end))
    throw syntaxError('there is text outside the root element; remove it', line)
  },
}
