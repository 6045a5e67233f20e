import { Buffer } from 'node:buffer'

export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>

/** A Buffer over the same memory. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)
}

export function* slices(bytes: Uint8Array, size: number): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size)
}

export async function* limited(
  chunks: Chunks,
  limit: number,
  refusal: () => Error,
): AsyncGenerator<Uint8Array> {
  let size = 0
  for await (const chunk of chunks) {
    size += chunk.length
    if (size > limit) throw refusal()
    yield chunk
  }
}

export async function collect(chunks: Chunks): Promise<Buffer> {
  const all: Uint8Array[] = []
  for await (const chunk of chunks) all.push(chunk)
  return Buffer.concat(all)
}

/** Reads at least `size` bytes ahead, if there are that many. `chunks` still yields everything. */
export async function peek(
  source: AsyncGenerator<Uint8Array>,
  size: number,
): Promise<{ head: Buffer; chunks: AsyncGenerator<Uint8Array> }> {
  const read: Uint8Array[] = []
  for (let length = 0; length < size; ) {
    const next = await source.next()
    if (next.done) break
    read.push(next.value)
    length += next.value.length
  }
  async function* replay(): AsyncGenerator<Uint8Array> {
    try {
      yield* read
      yield* source
    } finally {
      await source.return(undefined)
    }
  }
  return { head: Buffer.concat(read).subarray(0, size), chunks: replay() }
}
