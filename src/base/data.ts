import { hash } from 'node:crypto'

export type Fields = Record<string, unknown>

export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

/** PHP, and so its JSON, writes a list with gaps in its keys as a record with numbers for keys. */
function isNumbered(value: unknown): boolean {
  if (!isFields(value)) return false
  for (const key in value) if (!/^-?\d+$/.test(key)) return false
  return Object.keys(value).length > 0
}

/** One value or a list of them, as a list. */
export function listOf<T>(value: T | T[] | null | undefined): T[] {
  if (value === undefined || value === null) return []
  if (Array.isArray(value)) return value
  return isNumbered(value) ? Object.values(value as Record<string, T>) : [value]
}

export function stringsOf(value: unknown): string[] {
  return listOf(value).filter((item) => typeof item === 'string')
}

export function stringOf(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined
}

export function unique<T>(items: Iterable<T>): T[] {
  return [...new Set(items)]
}

/** Looks up a key that came from outside, which may be "constructor" or "__proto__". */
export function own<T>(record: Record<string, T> | undefined, key: string): T | undefined {
  return record && Object.hasOwn(record, key) ? record[key] : undefined
}

export function append<K, V>(groups: Map<K, V[]>, key: K, value: V): void {
  const group = groups.get(key)
  if (group) group.push(value)
  else groups.set(key, [value])
}

/**
 * Sorts in place, and keeps equal items in order. For a handful of items this is several times as
 * quick as `Array.prototype.sort`, whose set-up costs more than the sorting.
 */
export function sortFew<T>(items: T[], compare: (a: T, b: T) => number): T[] {
  if (items.length > 32) return items.sort(compare)
  for (let next = 1; next < items.length; next++) {
    const item = items[next] as T
    let at = next
    for (; at > 0 && compare(items[at - 1] as T, item) > 0; at--) items[at] = items[at - 1] as T
    items[at] = item
  }
  return items
}

/** Computes a value once per key. The keys must come from a bounded set. */
export function memoize<K, V>(compute: (key: K) => V, known = new Map<K, V>()): (key: K) => V {
  return (key) => {
    const kept = known.get(key)
    if (kept !== undefined || known.has(key)) return kept as V
    const value = compute(key)
    known.set(key, value)
    return value
  }
}

/** As `memoize`, for keys from an open set: it forgets all values when it has `most` of them. */
export function memoizeRecent<K, V>(most: number, compute: (key: K) => V): (key: K) => V {
  let known = new Map<K, V>()
  return (key) => {
    const kept = known.get(key)
    if (kept !== undefined) return kept
    if (known.size >= most) known = new Map()
    const value = compute(key)
    known.set(key, value)
    return value
  }
}

/** Computes a value once per object, and lets go of it with the object. */
export const memoizeFor = <K extends object, V>(compute: (key: K) => V): ((key: K) => V) =>
  memoize(compute, new WeakMap() as Map<K, V>)

/** Makes a deep copy. In V8, a short substring would keep the whole chunk of input in memory. */
export function detached<T>(value: T): T {
  return JSON.parse(JSON.stringify(value)) as T
}

export function sha1(text: string): string {
  return hash('sha1', text)
}

/** A name for some content: 80 bits of its SHA-256, in hex. */
export function contentKey(content: string | Uint8Array): string {
  return hash('sha256', content).slice(0, 20)
}

export function countLines(text: string): number {
  let count = 0
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++
  return count
}
