// A feed's list of IdPs as bytes. A whole list has megabytes, so it is made once, kept, and made in
// small steps between which other requests are answered.
import { Buffer } from 'node:buffer'
import { createHash } from 'node:crypto'
import { ReadableStream as Stream } from 'node:stream/web'
import { setImmediate as letOthersRun } from 'node:timers/promises'
import { LRUCache } from 'lru-cache'
import { collect } from '../../base/bytes.js'
import { memoizeFor } from '../../base/data.js'
import type { Catalog } from '../../catalog/catalog.js'
import { logoReader, type ReadLogo } from '../../catalog/query/logo-reader.js'
import type { Offer } from '../../catalog/query/offer.js'
import type { ListedIdp } from '../../catalog/snapshot/format.js'
import { Refusal } from '../../choice/refusal.js'

/** An isolate has 128 MB, and its requests cannot share a promise: one is abandoned when its request ends. */
const ON_WORKER = globalThis.navigator?.userAgent === 'Cloudflare-Workers'
const KEPT_BYTES = ON_WORKER ? 20_000_000 : 128_000_000
/** A larger list is streamed, and not kept. */
const LARGEST_KEPT = ON_WORKER ? KEPT_BYTES / 2 : KEPT_BYTES
const ABANDONED_MS = 30_000
const CHUNK_SIZE = 65_536

export type ToRecord = (idp: ListedIdp, readLogo: ReadLogo) => Promise<unknown>

/** The text around and of the records, for a list that is not a plain JSON array. */
export interface Shape {
  open: string
  close: string
  entry(idp: ListedIdp, json: string): string
}

export const ARRAY: Shape = { open: '[', close: ']', entry: (_, json) => json }

export interface WholeList {
  /** Equal for equal bytes, whichever catalog, request or machine they come from. */
  digest: string
  body(): Promise<Uint8Array | ReadableStream<Uint8Array>>
}

interface Outline {
  digest: string
  /** About how many bytes the list has. */
  size: number
}

const storeOf = memoizeFor((_: Catalog) => ({
  outlines: new LRUCache<string, Outline>({ max: 1000 }),
  bodies: new LRUCache<string, Uint8Array>({
    maxSize: KEPT_BYTES,
    sizeCalculation: ({ length }) => length,
  }),
  outlining: new Map<string, Promise<Outline>>(),
  making: new Map<string, Promise<Uint8Array>>(),
  /** On a Worker, one request at a time makes a list to keep, and the others stream theirs. */
  busyUntil: 0,
}))

/** Lets concurrent requests wait for the same work, where the platform allows it. */
function shared<T>(
  under: Map<string, Promise<T>>,
  key: string,
  work: () => Promise<T>,
): Promise<T> {
  if (ON_WORKER) return work()
  const promise = under.get(key) ?? work().finally(() => under.delete(key))
  under.set(key, promise)
  return promise
}

export async function* listOf(
  idps: Iterable<ListedIdp>,
  toRecord: ToRecord,
  readLogo: ReadLogo,
  shape = ARRAY,
): AsyncGenerator<Uint8Array> {
  let [text, separator] = [shape.open, '']
  for (const idp of idps) {
    text += separator + shape.entry(idp, JSON.stringify(await toRecord(idp, readLogo)))
    separator = ',\n'
    if (text.length < CHUNK_SIZE) continue
    yield Buffer.from(text)
    text = ''
    await letOthersRun()
  }
  yield Buffer.from(text + shape.close)
}

function* idpsOf(offer: Offer): Generator<ListedIdp> {
  for (const position of offer.positions('en')) yield offer.catalog.idps.get(position)
}

/** Hashes the list with each inline logo's own hash in place of its bytes, so that no logo is loaded. */
async function outlineOf(offer: Offer, toRecord: ToRecord, shape: Shape): Promise<Outline> {
  const hash = createHash('sha256')
  let size = 0
  const standIn: ReadLogo = async (key) => {
    const logo = offer.catalog.logoRecord(key)
    if (!logo || 'url' in logo) return undefined
    size += (logo.length * 4) / 3
    return { type: logo.type, bytes: Buffer.from(key) }
  }
  for await (const chunk of listOf(idpsOf(offer), toRecord, standIn, shape)) {
    hash.update(chunk)
    size += chunk.length
  }
  return { digest: hash.digest('hex').slice(0, 20), size }
}

/** Fails if a logo cannot be loaded, because the digest promises a list that has it. */
function chunksOf(offer: Offer, toRecord: ToRecord, shape: Shape): AsyncGenerator<Uint8Array> {
  const idps = [...idpsOf(offer)]
  const readLogo = logoReader(offer.catalog, idps)
  const readOrFail: ReadLogo = async (key) => {
    const image = await readLogo(key)
    if (image || !offer.catalog.logoRecord(key)) return image
    throw new Refusal('errorUnavailable', 'no-catalog', 'A logo could not be loaded.', 503)
  }
  return listOf(idps, toRecord, readOrFail, shape)
}

/** `form` must differ wherever `toRecord` or `shape` gives different text. */
export async function wholeList(
  offered: Offer,
  form: string,
  toRecord: ToRecord,
  shape = ARRAY,
): Promise<WholeList> {
  // Clients take an entityID for the key of a record, so members are left out.
  const offer = offered.with({ withoutMembers: true })
  const store = storeOf(offer.catalog)
  const { outlines, bodies, outlining, making } = store
  const key = `${form} ${offer.key}`
  const outline =
    outlines.get(key) ?? (await shared(outlining, key, () => outlineOf(offer, toRecord, shape)))
  outlines.set(key, outline)
  const { digest, size } = outline

  async function make(): Promise<Uint8Array> {
    if (ON_WORKER) store.busyUntil = Date.now() + ABANDONED_MS
    try {
      const bytes = await collect(chunksOf(offer, toRecord, shape))
      bodies.set(digest, bytes)
      return bytes
    } finally {
      store.busyUntil = 0
    }
  }

  async function body(): ReturnType<WholeList['body']> {
    const kept = bodies.get(digest)
    if (kept) return kept
    return size > LARGEST_KEPT || Date.now() < store.busyUntil
      ? (Stream.from(chunksOf(offer, toRecord, shape)) as ReadableStream)
      : shared(making, digest, make)
  }
  return { digest, body }
}
