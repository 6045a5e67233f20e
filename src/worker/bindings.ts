// The little that we use of Cloudflare's runtime.
import { Buffer } from 'node:buffer'
import type { D1 } from '../usage/store/d1.js'
import { HEAD_SIZE, type ReadValue } from './store.js'

export interface KvNamespace {
  get(key: string, type: 'arrayBuffer'): Promise<ArrayBuffer | null>
  get(key: string, type: 'stream'): Promise<ReadableStream<Uint8Array> | null>
  put(key: string, value: Uint8Array | string): Promise<void>
  delete(key: string): Promise<void>
}

/**
 * The bindings that the Worker reads. Extend it with those of your own.
 *
 * @example
 * import { createWorker, type Env } from 'idp-picker/worker'
 *
 * interface SiteEnv extends Env {
 *   CLOSED?: string
 * }
 * // With no bundle, the picker reads its settings and catalog from env.ASSETS.
 * const picker = createWorker()
 * export default {
 *   fetch: (request: Request, env: SiteEnv, context: { waitUntil(work: Promise<unknown>): void }) =>
 *     env.CLOSED ? new Response(env.CLOSED, { status: 503 }) : picker.fetch(request, env, context),
 * }
 * // GET /health answers 200
 */
export interface Env {
  /** What `idp-picker build --assets` wrote. */
  ASSETS?: { fetch(url: string): Promise<Response> }
  /** A catalog in it is served if it is newer than the deployed one. */
  CATALOG?: KvNamespace
  /** The D1 database for usage counts, if `[usage]` is set. */
  USAGE?: D1
}

export interface WorkerContext {
  waitUntil(work: Promise<unknown>): void
}

/** One of the two places where a Worker's values lie. */
export interface Store {
  name: 'kv' | 'assets'
  read: ReadValue
  /** The first bytes of a value, without the rest. */
  head: ReadValue
}

async function headOf(
  stream: ReadableStream<Uint8Array> | null | undefined,
): Promise<Uint8Array | undefined> {
  if (!stream) return undefined
  const chunks: Uint8Array[] = []
  const reader = stream.getReader()
  for (let size = 0; size < HEAD_SIZE; ) {
    const { value } = await reader.read()
    if (!value) break
    chunks.push(value.subarray(0, HEAD_SIZE))
    size += value.length
  }
  await reader.cancel()
  return Buffer.concat(chunks)
}

export function assetsOf({ ASSETS }: Env): Store {
  async function get(key: string): Promise<Response | undefined> {
    const response = await ASSETS?.fetch(`https://assets.invalid/${key}`)
    if (response?.ok) return response
    await response?.body?.cancel()
    if (!response || response.status === 404) return undefined
    throw new Error(`the asset ${key} was answered with HTTP ${response.status}`)
  }
  return {
    name: 'assets',
    async read(key) {
      const response = await get(key)
      return response && new Uint8Array(await response.arrayBuffer())
    },
    head: async (key) => headOf((await get(key))?.body),
  }
}

export function kvOf({ CATALOG }: Env): Store {
  return {
    name: 'kv',
    async read(key) {
      const value = await CATALOG?.get(key, 'arrayBuffer')
      return value ? new Uint8Array(value) : undefined
    },
    head: async (key) => headOf(await CATALOG?.get(key, 'stream')),
  }
}
