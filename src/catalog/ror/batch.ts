// Turns many of the dump's records at once into rows of the table, which is far quicker than finding
// the end of each. It takes and gives plain data, so that a second thread can share the work.
import { Buffer, isUtf8 } from 'node:buffer'
import { asBuffer } from '../../base/bytes.js'
import { countLines, type Fields } from '../../base/data.js'
import { LIMITS } from '../../base/limits.js'
import { isRecord, organisationOf } from './organisation.js'
import { type Rows, rowsOf } from './table.js'

export interface Batch {
  /** How many records, and how many line breaks, the bytes had. */
  records: number
  lines: number
  rows: Rows
}

const [NEWLINE, SPACE, COMMA, BACKSLASH] = [10, 32, 44, 92]
const FOUR_SPACES = 0x20202020
const HEX = Buffer.from('0123456789abcdef')

let scratch = Buffer.alloc(0)

function writeEscape(unit: number, at: number): number {
  scratch[at] = BACKSLASH
  scratch[at + 1] = 0x75
  for (let digit = 0; digit < 4; digit++) {
    scratch[at + 2 + digit] = HEX[(unit >> (12 - 4 * digit)) & 15] as number
  }
  return at + 6
}

/**
 * Rewrites JSON in valid UTF-8 as ASCII with \u escapes, without its indents. V8 decodes and parses
 * that in half the time.
 */
function compacted(bytes: Buffer): { text: string; lines: number } {
  const { length } = bytes
  if (scratch.length < 3 * length) scratch = Buffer.allocUnsafeSlow(4 * length)
  const output = scratch
  const view = new DataView(bytes.buffer, bytes.byteOffset, length)
  let [end, lines] = [0, 0]
  for (let at = 0; at < length; ) {
    const byte = bytes[at++] as number
    if (byte < 0x80) {
      output[end++] = byte
      if (byte !== NEWLINE) continue
      // No string may have a line break in it, so the spaces after one are in none.
      lines++
      while (at + 4 <= length && view.getInt32(at) === FOUR_SPACES) at += 4
    } else if (bytes[at - 2] === BACKSLASH) {
      // After a backslash, an escape of ours could mend a fault in the JSON.
      const text = bytes.toString()
      return { text, lines: countLines(text) }
    } else {
      const more = byte < 0xe0 ? 1 : byte < 0xf0 ? 2 : 3
      let point = byte & (0x3f >> more)
      for (const last = at + more; at < last; at++)
        point = (point << 6) | ((bytes[at] as number) & 0x3f)
      if (point > 0xffff) end = writeEscape(0xd7c0 + (point >> 10), end)
      end = writeEscape(point > 0xffff ? 0xdc00 | (point & 0x3ff) : point, end)
    }
  }
  return { text: output.toString('latin1', 0, end), lines }
}

const isNested = (value: unknown): boolean => typeof value === 'object' && value !== null

function fitsIn(value: unknown, levels: number): boolean {
  if (levels === 0) return false
  if (Array.isArray(value)) {
    for (let at = 0; at < value.length; at++) {
      if (isNested(value[at]) && !fitsIn(value[at], levels - 1)) return false
    }
    return true
  }
  for (const key in value as Fields) {
    const inner = (value as Fields)[key]
    if (isNested(inner) && !fitsIn(inner, levels - 1)) return false
  }
  return true
}

function parsedList(items: string): unknown[] | undefined {
  try {
    return JSON.parse(`[${items}0]`).slice(0, -1)
  } catch {
    return undefined
  }
}

/**
 * Reads bytes that begin with a record and are guessed to end with the comma after one. If the guess
 * is wrong, a bracket or a quote is left open. Then, and at any other fault, nothing is returned.
 */
export function readBatch(input: Uint8Array): Batch | undefined {
  const bytes = asBuffer(input)
  let end = bytes.length - 1
  while ((bytes[end] as number) <= SPACE) end--
  if (bytes[end] !== COMMA || !isUtf8(bytes)) return undefined
  const { text, lines } = compacted(bytes)
  const values = parsedList(text)
  if (!values || !fitsIn(values, LIMITS.nesting) || !values.every(isRecord)) return undefined
  return { records: values.length, lines, rows: rowsOf(values.map(organisationOf)) }
}
