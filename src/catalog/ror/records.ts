// Cuts the dump's list of records into batches, and reads them in order. From the first batch that is
// unusual or faulty, the rest is left to MemberReader, which can name the line.
import { Buffer } from 'node:buffer'
import { asBuffer, type Chunks, slices } from '../../base/bytes.js'
import { countLines } from '../../base/data.js'
import { createDecoder } from '../../base/decode.js'
import { InputError } from '../../base/errors.js'
import { MemberReader } from '../../metadata/json/members.js'
import { type Batch, readBatch } from './batch.js'

export interface RecordSink {
  takeBatch(batch: Batch): void
  take(value: unknown, line: number): void
  /** Once this is true, the rest of the input is passed over. */
  isDone(): boolean
}

/** Runs `readBatch` elsewhere, such as on another thread. */
export interface BatchHelper {
  ask(bytes: Uint8Array): Promise<Batch | undefined>
  close(): void
}

interface Queued {
  bytes: Buffer
  batch: Batch | undefined | Promise<Batch | undefined>
}

const PIECE_SIZE = 8192
const BATCH_SIZE = 32_768
const LARGEST_BATCH = 1024 ** 2
/** While the helper has this many batches to read, the next is read here. */
const MOST_ASKED = 6
/** How many batches may be waiting for their turn. */
const MOST_QUEUED = 16
/** The start of the list, and the first record up to the end of its first key. */
const OPENING = /^([ \t\r\n]*\[[ \t\r\n]*)(\{[ \t\r\n]*"\w+")/

/** Reads a list whose first bytes are `head`. */
export async function readRecords(
  head: Uint8Array,
  chunks: Chunks,
  sink: RecordSink,
  helper?: BatchHelper,
): Promise<void> {
  const [, before = '', opening = ''] = OPENING.exec(asBuffer(head).toString('latin1')) ?? []
  const decoder = createDecoder(head)
  const reader = new MemberReader((_key, value, line) => sink.take(value, line))
  const queue: Queued[] = []
  let isQuick = opening !== ''
  let held: Buffer = Buffer.alloc(0)
  /** How many bytes of `held` come before its first record. */
  let start = before.length
  let asked = 0
  /** The lines up to the end of the last batch that was taken, if any was. */
  let linesTaken: number | undefined

  function readSlowly(bytes: Uint8Array): void {
    for (const piece of slices(bytes, PIECE_SIZE)) reader.write(decoder.decode(piece))
  }

  function slowDown(): void {
    isQuick = false
    if (linesTaken !== undefined) reader.write('[')
    for (const { bytes } of queue.splice(0)) readSlowly(bytes)
    readSlowly(held)
  }

  function beginReading(bytes: Buffer): Queued['batch'] {
    if (!helper || asked === MOST_ASKED) return readBatch(bytes)
    asked++
    const answer = helper.ask(bytes)
    const release = (): number => asked--
    answer.then(release, release)
    return answer
  }

  /** Hands on the oldest batches, until only `most` are left. */
  async function takeBatches(most: number): Promise<void> {
    while (queue.length > most) {
      const batch = await queue[0]?.batch
      if (!batch) return slowDown()
      queue.shift()
      sink.takeBatch(batch)
      linesTaken = (linesTaken ?? countLines(before)) + batch.lines
    }
  }

  async function readQuickly(bytes: Uint8Array): Promise<void> {
    held = Buffer.concat([held, bytes])
    if (held.length < BATCH_SIZE) return
    // Records begin alike, so the last such beginning is likely to follow a whole record.
    const end = held.lastIndexOf(opening)
    if (end <= start) return held.length < LARGEST_BATCH ? undefined : slowDown()
    queue.push({ bytes: held.subarray(0, end), batch: beginReading(held.subarray(start, end)) })
    held = held.subarray(end)
    start = 0
    await takeBatches(helper ? MOST_QUEUED : 0)
  }

  try {
    for await (const chunk of chunks) {
      if (sink.isDone()) continue
      for (const piece of slices(chunk, 2 * BATCH_SIZE)) {
        if (isQuick) await readQuickly(piece)
        else readSlowly(piece)
      }
    }
    await takeBatches(0)
    if (isQuick) slowDown()
    if (sink.isDone()) return
    reader.write(decoder.decode())
    reader.end()
  } catch (error) {
    if (!(error instanceof InputError) || !error.place.line) throw error
    // The reader's lines are counted from where it took over.
    const place = { ...error.place, line: error.place.line + (linesTaken ?? 0) }
    throw new InputError(error.code, error.message, place)
  }
}
