// Reads a zip from front to back, as it arrives. The zip libraries want the directory at its end,
// and so the whole file, for which a Worker has no room.
import { Buffer } from 'node:buffer'
import { crc32, createInflateRaw } from 'node:zlib'
import { asBuffer } from '../../base/bytes.js'
import { InputError } from '../../base/errors.js'

export interface ZipMember {
  name: string
  /** Read it to its end before asking for the next member. It throws if the checksum is wrong. */
  chunks: AsyncGenerator<Uint8Array>
}

const SIGNATURE = { member: 0x04034b50, descriptor: 0x08074b50, directory: 0x02014b50 }
const FLAG = { encrypted: 1, sizesFollow: 8 }
const METHOD = { stored: 0, deflated: 8 }
const HEADER_SIZE = 30
/** The extra field that holds sizes of 64 bits. */
const ZIP64 = 1
/** Deflate may expand a thousandfold, so it is fed this little at a time. */
const PIECE_SIZE = 8192

export function isZip(head: Uint8Array): boolean {
  return asBuffer(head).toString('latin1', 0, 2) === 'PK'
}

function damaged(how: string): InputError {
  return new InputError('zip', `the zip is damaged: ${how}; download it again`)
}

/** A stream of bytes that lets the reader put back what it has read too far. */
class Input {
  private readonly source: AsyncIterator<Uint8Array>
  private held: Buffer = Buffer.alloc(0)

  constructor(source: AsyncIterator<Uint8Array>) {
    this.source = source
  }

  async take(least: number, most = least): Promise<Buffer> {
    while (this.held.length < least) {
      const next = await this.source.next()
      if (next.done) throw damaged('it is cut short')
      this.held = Buffer.concat([this.held, next.value])
    }
    const taken = this.held.subarray(0, most)
    this.held = this.held.subarray(taken.length)
    return taken
  }

  putBack(bytes: Buffer): void {
    this.held = Buffer.concat([bytes, this.held])
  }
}

/** Deflated data marks its own end, at which zlib stops taking input. */
async function* inflated(input: Input): AsyncGenerator<Uint8Array> {
  const inflater = createInflateRaw({ chunkSize: 262_144 })
  const output: Uint8Array[] = []
  let fail: (error: InputError) => void
  inflater.on('data', (chunk) => output.push(chunk))
  inflater.on('error', () => fail(damaged('its data cannot be unpacked')))
  try {
    for (let fed = 0; fed === inflater.bytesWritten; ) {
      const piece = await input.take(1, PIECE_SIZE)
      await new Promise((resolve, reject) => {
        fail = reject
        inflater.write(piece, (error) => error || resolve(undefined))
      })
      while (inflater.read() !== null);
      fed += piece.length
      const unused = fed - inflater.bytesWritten
      if (unused > 0) input.putBack(piece.subarray(piece.length - unused))
      yield* output.splice(0)
    }
  } finally {
    inflater.destroy()
  }
}

async function* stored(input: Input, size: number): AsyncGenerator<Uint8Array> {
  for (let left = size; left > 0; ) {
    const piece = await input.take(1, Math.min(left, PIECE_SIZE))
    left -= piece.length
    yield piece
  }
}

/** Stored data of unknown size ends at the descriptor that gives the size so far. */
async function* storedUntilDescriptor(input: Input): AsyncGenerator<Uint8Array> {
  const [sizeAt, needed] = [8, 12]
  for (let size = 0; ; ) {
    const piece = await input.take(needed, PIECE_SIZE)
    const endsAt = (at: number): boolean =>
      piece.readUInt32LE(at) === SIGNATURE.descriptor &&
      piece.readUInt32LE(at + sizeAt) === size + at
    let at = 0
    while (at + needed <= piece.length && !endsAt(at)) at++
    input.putBack(piece.subarray(at))
    size += at
    yield piece.subarray(0, at)
    if (at + needed <= piece.length) return
  }
}

function zip64Field(extra: Buffer): Buffer | undefined {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) === ZIP64) return extra.subarray(at + 4)
  }
  return undefined
}

/** The checksum in the descriptor that follows a member's data. Its signature is optional. */
async function readDescriptor(input: Input, isZip64: boolean): Promise<number> {
  const first = (await input.take(4)).readUInt32LE()
  const checksum = first === SIGNATURE.descriptor ? (await input.take(4)).readUInt32LE() : first
  await input.take(isZip64 ? 16 : 8)
  return checksum
}

async function* contentOf(input: Input, header: Buffer, extra: Buffer): AsyncGenerator<Uint8Array> {
  const [flags, method] = [header.readUInt16LE(6), header.readUInt16LE(8)]
  if (flags & FLAG.encrypted || !Object.values(METHOD).includes(method)) {
    const message = 'the zip is encrypted or not packed with deflate: unpack it, and name the JSON'
    throw new InputError('zip', message)
  }
  const sizesFollow = (flags & FLAG.sizesFollow) !== 0
  const wide = zip64Field(extra)
  const size = wide && wide.length >= 8 ? wide.readUInt32LE() : header.readUInt32LE(18)
  const plain = sizesFollow ? storedUntilDescriptor(input) : stored(input, size)
  let checksum = 0
  for await (const chunk of method === METHOD.deflated ? inflated(input) : plain) {
    if (chunk.length === 0) continue
    checksum = crc32(chunk, checksum)
    yield chunk
  }
  const stated = sizesFollow ? await readDescriptor(input, !!wide) : header.readUInt32LE(14)
  if (checksum !== stated) throw damaged('a checksum does not match')
}

export async function* membersOf(zip: AsyncIterator<Uint8Array>): AsyncGenerator<ZipMember> {
  const input = new Input(zip)
  for (;;) {
    const header = await input.take(HEADER_SIZE)
    if (header.readUInt32LE() === SIGNATURE.directory) return
    if (header.readUInt32LE() !== SIGNATURE.member) throw damaged('a file in it has no header')
    const name = (await input.take(header.readUInt16LE(26))).toString()
    const extra = await input.take(header.readUInt16LE(28))
    yield { name, chunks: contentOf(input, header, extra) }
  }
}
