// Snapshots in a key-value store whose values are limited in size and whose reads may be stale:
// Workers KV, or a Worker's static assets.
//
// Something that fits is one value, and so changes at once. Something larger is cut into parts that
// are named by their content and never change, and its own key holds a pointer, written last. The
// pointer also names the previous parts, for a reader to whom the new ones are not yet visible.

import { Buffer } from 'node:buffer'
import { LRUCache } from 'lru-cache'
import { asBuffer, slices } from '../base/bytes.js'
import { contentKey, isFields, listOf, stringsOf } from '../base/data.js'
import { Catalog } from '../catalog/catalog.js'
import { damaged, FORMAT_VERSION, isContainer, newer } from '../catalog/snapshot/container.js'
import { type Snapshot, splitSnapshot } from '../catalog/snapshot/snapshot.js'

export type ReadValue = (key: string) => Promise<Uint8Array | undefined>
/** Keys with their values, in the order in which they must be written. */
export type Entries = [key: string, value: Uint8Array][]

export const CATALOG_KEY = 'catalog'
/**
 * Holds when the catalog was built, as JSON, so that a reader can skip an old catalog without
 * loading it. It is written after the catalog.
 */
export const STAMP_KEY = 'catalog-stamp'
/**
 * The asset that holds the settings as JSON. In it, local sources refer to other assets, and secret
 * keys are left out.
 */
export const SETTINGS_KEY = 'settings.json'
/** The key of a source's last good data, which the cron trigger uses until it has read newer. */
export const sourceKey = ({ id }: { id: string }): string => `source-${id}`
/** Cloudflare allows 25 MiB. */
export const LARGEST_VALUE = 24 * 1024 * 1024
/** `builtAt` lies within this many bytes of the start of a snapshot. */
export const HEAD_SIZE = 256
/**
 * How many logo packs stay in memory. A page asks for ten logos at once, often from the same packs.
 */
const PACKS_KEPT = 8

export const partKey = (hash: string): string => `part-${hash}`

function partsOf(bytes: Uint8Array): Entries {
  return [...slices(bytes, LARGEST_VALUE)].map((part) => [partKey(contentKey(part)), part])
}

/** The lists of parts that a pointer names, newest first. */
function versionsIn(pointer: Uint8Array): string[][] {
  let parsed: unknown
  try {
    parsed = JSON.parse(asBuffer(pointer).toString())
  } catch {
    throw damaged('the stored value is neither a snapshot nor a pointer to one')
  }
  const { format, versions } = isFields(parsed) ? parsed : { format: 0, versions: [] }
  if (Number(format) > FORMAT_VERSION) throw newer(Number(format))
  return listOf(versions).map(stringsOf)
}

/** What to write so that `key` holds `bytes`. `replaced` is the value that it holds now. */
export function entriesOf(key: string, bytes: Uint8Array, replaced?: Uint8Array): Entries {
  if (bytes.length <= LARGEST_VALUE) return [[key, bytes]]
  const parts = partsOf(bytes)
  const kept = replaced && isContainer(replaced) ? partsOf(replaced) : []
  let previous: string[] | undefined = kept.map(([k]) => k)
  try {
    if (replaced && kept.length === 0) [previous] = versionsIn(replaced)
  } catch {
    // The old pointer is unreadable, so the new one names no previous version.
  }
  const versions = [parts.map(([k]) => k), ...(previous?.length ? [previous] : [])]
  const pointer = Buffer.from(JSON.stringify({ format: FORMAT_VERSION, versions }))
  return [...kept, ...parts, [key, pointer]]
}

/** Reads the time from a stamp, or from the first bytes of a snapshot. */
export function builtAtIn(head: Uint8Array): number | undefined {
  const time = /"builtAt":(\d+)/.exec(asBuffer(head).toString('latin1', 0, HEAD_SIZE))?.[1]
  return time === undefined ? undefined : Number(time)
}

export function catalogEntries({ core, packs }: Snapshot, replaced?: Uint8Array): Entries {
  const logos: Entries = [...packs].map(([hash, pack]) => [partKey(hash), pack])
  const stamp = Buffer.from(JSON.stringify({ builtAt: builtAtIn(core) }))
  return [...logos, ...entriesOf(CATALOG_KEY, core, replaced), [STAMP_KEY, stamp]]
}

/**
 * Returns a snapshot as it is. For a pointer, joins the newest version whose parts can all be read.
 */
async function resolveValue(value: Uint8Array, read: ReadValue): Promise<Uint8Array> {
  if (isContainer(value)) return value
  for (const keys of versionsIn(value)) {
    const parts = await Promise.all(keys.map(read))
    if (parts.every((part) => part !== undefined)) return Buffer.concat(parts)
  }
  throw damaged('some of its parts are not in the store yet')
}

export async function readWhole(key: string, read: ReadValue): Promise<Uint8Array | undefined> {
  const value = await read(key)
  return value && resolveValue(value, read)
}

/** Opens what `catalogEntries` wrote, or a snapshot file that was stored as it is. */
export function openStored(bytes: Uint8Array, read: ReadValue): Catalog {
  // The cache holds bytes and not promises, as a promise is abandoned when its request ends.
  const packs = new LRUCache<string, Uint8Array>({ max: PACKS_KEPT })
  const catalog = new Catalog(bytes, async (hash) => {
    const pack = packs.get(hash) ?? (await read(partKey(hash)))
    if (pack) packs.set(hash, pack)
    return pack
  })
  return catalog.size < bytes.length ? Catalog.of(splitSnapshot(bytes)) : catalog
}
