// The values of PHP's literals, from their source text. php-parser's own values get escapes wrong.
import { Buffer } from 'node:buffer'
import { utf8OrLegacy } from '../base/decode.js'
import type { NodeOf } from './ast.js'
import { LIFTED } from './batches.js'
import { phpError } from './values.js'

const SIMPLE: Record<string, string> = { n: '\n', t: '\t', r: '\r', v: '\v', e: '\x1b', f: '\f' }
const ESCAPE = /((?:\\(?:x[0-9A-Fa-f]{1,2}|[0-7]{1,3}))+)|\\u\{([0-9A-Fa-f]+)\}|\\([ntrvef\\$"])/g

export function unescapeInterpolated(raw: string, heredoc = false): string {
  return raw.replace(ESCAPE, (whole, bytes?: string, point?: string, letter: string = '') => {
    if (bytes) {
      const codes = bytes.split('\\').slice(1)
      const values = codes.map((code) => Number(code.startsWith('x') ? `0${code}` : `0o${code}`))
      return utf8OrLegacy(Buffer.from(values))
    }
    if (point) {
      if (Number(`0x${point}`) > 0x10ffff) throw phpError('a \\u{…} escape is out of range')
      return String.fromCodePoint(Number(`0x${point}`))
    }
    return heredoc && letter === '"' ? whole : (SIMPLE[letter] ?? letter)
  })
}

export function stringValue(node: NodeOf<'string'>, literals: string[]): string {
  const quoted = node.raw.replace(/^b/i, '')
  if (quoted.startsWith('"')) return unescapeInterpolated(quoted.slice(1, -1))
  const lifted = quoted[1] === LIFTED && literals[Number.parseInt(quoted.slice(2), 10)]
  const body = (lifted || quoted).slice(1, -1)
  return body.includes('\\') ? body.replace(/\\([\\'])/g, '$1') : body
}

/** php-parser's raw text of a heredoc goes on to the next token. This ends with the closing label. */
function upToLabel(raw: string): string {
  return (
    /^[^<]*<<<[ \t]*["']?([\w\x80-\uffff]+)(?=["'\r\n]).*?\n[ \t]*\1(?![\w\x80-\uffff])/s.exec(
      raw,
    )?.[0] ?? raw
  )
}

/** Takes the closing label's indentation, and the line break before it, out of a heredoc's part. */
export function dedenter(raw: string): (part: string, first: boolean, last: boolean) => string {
  const whole = upToLabel(raw)
  const closingLine = whole.slice(whole.lastIndexOf('\n') + 1)
  const width = closingLine.length - closingLine.trimStart().length
  return (part, first, last) => {
    const body = last ? part.replace(/(^|\r?\n)[ \t]*$/, '') : part
    return body.replace(new RegExp(`(${first ? '^|' : ''}\\n)[ \\t]{0,${width}}`, 'g'), '$1')
  }
}

export function nowdocValue(raw: string): string {
  const whole = upToLabel(raw)
  const body = whole.slice(whole.indexOf('\n') + 1, whole.lastIndexOf('\n') + 1)
  return dedenter(whole)(body, true, true)
}

export function numberValue(raw: string): number {
  const digits = raw.replaceAll('_', '')
  const value = Number(/^0[0-7]+$/.test(digits) ? `0o${digits}` : digits)
  if (!(Math.abs(value) <= Number.MAX_SAFE_INTEGER)) {
    throw phpError('a number is out of range: put it in quotes')
  }
  return value
}
