// The two kinds of table in a snapshot: JSON records by position, and sorted hashes that lead to a
// position. Both are read in place, so opening them takes no work.
import { Buffer } from 'node:buffer'
import { asBuffer } from '../../base/bytes.js'
import { damaged } from './container.js'

const BATCH = 256

/** Lays values out as JSON, one after another, behind their count and offsets. */
export function writeRecords(values: unknown[]): Uint8Array {
  const chunks = [Buffer.alloc(4 * (values.length + 2))]
  const head = chunks[0] as Buffer
  let offset = head.length
  head.writeUInt32LE(values.length)
  head.writeUInt32LE(offset, 4)
  // A few hundred at a time, as all the text at once would take much of a Worker's heap.
  for (let first = 0; first < values.length; first += BATCH) {
    const texts = values.slice(first, first + BATCH).map((value) => JSON.stringify(value))
    const chunk = Buffer.allocUnsafe(texts.reduce((sum, text) => sum + Buffer.byteLength(text), 0))
    let end = 0
    texts.forEach((text, at) => {
      end += chunk.write(text, end)
      head.writeUInt32LE(offset + end, 8 + (first + at) * 4)
    })
    offset += end
    chunks.push(chunk)
  }
  return Buffer.concat(chunks)
}

/** Parses a record when it is first asked for. */
export class Records<T> {
  readonly length: number
  private readonly bytes: Buffer
  private readonly parsed: (T | undefined)[]

  constructor(bytes: Uint8Array) {
    this.bytes = asBuffer(bytes)
    this.length = this.bytes.readUInt32LE(0)
    if (this.length * 4 > bytes.length) throw damaged('a table is longer than its section')
    this.parsed = new Array(this.length)
  }

  get(at: number): T {
    this.parsed[at] ??= this.read(at)
    return this.parsed[at]
  }

  /** Parses a record anew, without caching it. */
  read(at: number): T {
    const [start, end] = [this.bytes.readUInt32LE(4 + at * 4), this.bytes.readUInt32LE(8 + at * 4)]
    return JSON.parse(this.bytes.toString('utf8', start, end)) as T
  }

  all(): T[] {
    return Array.from({ length: this.length }, (_, at) => this.read(at))
  }
}

/** How much of a hash is kept: 80 bits, as hex digits. */
export const KEY_DIGITS = 20
const KEY_BYTES = KEY_DIGITS / 2
const ROW = KEY_BYTES + 4

/** Sorts hashes (in hex), each with its position in `keys`. */
export function writeKeys(keys: string[]): Uint8Array {
  const order = keys.map((_, at) => at).sort((a, b) => ((keys[a] ?? '') < (keys[b] ?? '') ? -1 : 1))
  const bytes = Buffer.alloc(keys.length * ROW)
  order.forEach((at, row) => {
    bytes.write(keys[at] ?? '', row * ROW, KEY_BYTES, 'hex')
    bytes.writeUInt32LE(at, row * ROW + KEY_BYTES)
  })
  return bytes
}

/** The position that `key` had in the list given to writeKeys. */
export function findKey(table: Uint8Array, key: string): number | undefined {
  const wanted = Buffer.from(key.slice(0, KEY_DIGITS), 'hex')
  if (wanted.length < KEY_BYTES) return undefined
  let [low, high] = [0, table.length / ROW]
  while (low < high) {
    const middle = (low + high) >> 1
    let order = 0
    for (let at = 0; at < KEY_BYTES && order === 0; at++) {
      order = (table[middle * ROW + at] ?? 0) - (wanted[at] ?? 0)
    }
    if (order === 0) return asBuffer(table).readUInt32LE(middle * ROW + KEY_BYTES)
    if (order < 0) low = middle + 1
    else high = middle
  }
  return undefined
}
