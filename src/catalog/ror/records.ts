// Reads the dump's list of records many at a time, which is far quicker than finding the end of
// each. Whatever is unusual or faulty is left to MemberReader, which can name the line.
import { Buffer, isUtf8 } from 'node:buffer'
import { asBuffer, type Chunks, slices } from '../../base/bytes.js'
import type { Fields } from '../../base/data.js'
import { createDecoder } from '../../base/decode.js'
import { InputError } from '../../base/errors.js'
import { LIMITS } from '../../base/limits.js'
import { MemberReader } from '../../metadata/json/members.js'

export interface RecordSink {
  /** Takes all of these records, or returns false and takes none. They then come one by one. */
  takeAll(values: unknown[]): boolean
  take(value: unknown, line: number): void
  /** Once this is true, the rest of the input is passed over. */
  isDone(): boolean
}

const PIECE_SIZE = 8192
const BATCH_SIZE = 32_768
const LARGEST_BATCH = 1024 ** 2
/** The start of the list, and the first record up to the end of its first key. */
const OPENING = /^([ \t\r\n]*\[[ \t\r\n]*)(\{[ \t\r\n]*"\w+")/
const [NEWLINE, COMMA, SPACE] = [10, 44, 32]

/** Counts four bytes at a time, since an indented dump has some ten million lines. */
function countNewlines(bytes: Buffer): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  const { length } = bytes
  let count = 0
  let at = 0
  while (at + 4 <= length) {
    // Each byte of `sums` counts the newlines in one of the four places, up to 63.
    let sums = 0
    for (const last = Math.min(length - 4, at + 62 * 4); at <= last; at += 4) {
      const word = view.getInt32(at, true) ^ 0x0a0a0a0a
      sums = (sums + (~(((word & 0x7f7f7f7f) + 0x7f7f7f7f) | word | 0x7f7f7f7f) >>> 7)) | 0
    }
    count += Math.imul(sums, 0x01010101) >>> 24
  }
  for (; at < length; at++) if (bytes[at] === NEWLINE) count++
  return count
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

/**
 * Parses bytes that begin with a record and are guessed to end with the comma after one. If the
 * guess is wrong, a bracket or a quote is left open, and so nothing is returned.
 */
function parseBatch(bytes: Buffer): unknown[] | undefined {
  let end = bytes.length - 1
  while ((bytes[end] as number) <= SPACE) end--
  if (bytes[end] !== COMMA || !isUtf8(bytes)) return undefined
  try {
    const values: unknown[] = JSON.parse(`[${bytes.toString()}0]`)
    values.pop()
    return fitsIn(values, LIMITS.nesting) ? values : undefined
  } catch {
    return undefined
  }
}

/** Reads a list whose first bytes are `head`. */
export async function readRecords(
  head: Uint8Array,
  chunks: Chunks,
  sink: RecordSink,
): Promise<void> {
  const [, before = '', opening = ''] = OPENING.exec(asBuffer(head).toString('latin1')) ?? []
  const decoder = createDecoder(head)
  const reader = new MemberReader((_key, value, line) => sink.take(value, line))
  let isQuick = opening !== ''
  let held: Buffer = Buffer.alloc(0)
  /** How many bytes of `held` come before its first record. */
  let start = before.length
  let linesTaken = 0

  function readSlowly(bytes: Uint8Array): void {
    for (const piece of slices(bytes, PIECE_SIZE)) reader.write(decoder.decode(piece))
  }

  function slowDown(): void {
    isQuick = false
    if (start === 0) reader.write('[')
    readSlowly(held)
  }

  function readQuickly(bytes: Uint8Array): void {
    held = Buffer.concat([held, bytes])
    if (held.length < BATCH_SIZE) return
    // Records begin alike, so the last such beginning is likely to follow a whole record.
    const end = held.lastIndexOf(opening)
    if (end <= start && held.length < LARGEST_BATCH) return
    const values = end > start && parseBatch(held.subarray(start, end))
    if (values && sink.takeAll(values)) {
      linesTaken += countNewlines(held.subarray(0, end))
      held = held.subarray(end)
      start = 0
    } else slowDown()
  }

  /** The reader's lines are counted from where it took over. */
  function withLines(work: () => void): void {
    try {
      work()
    } catch (error) {
      if (!(error instanceof InputError) || !error.place.line) throw error
      const place = { ...error.place, line: error.place.line + linesTaken }
      throw new InputError(error.code, error.message, place)
    }
  }

  for await (const chunk of chunks) {
    if (sink.isDone()) continue
    withLines(() => {
      for (const piece of slices(chunk, 2 * BATCH_SIZE)) (isQuick ? readQuickly : readSlowly)(piece)
    })
  }
  withLines(() => {
    if (isQuick) slowDown()
    if (sink.isDone()) return
    reader.write(decoder.decode())
    reader.end()
  })
}
