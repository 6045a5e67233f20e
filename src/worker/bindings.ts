// The little that we use of Cloudflare's runtime.
import type { ReadValue } from './store.js'

export interface KvNamespace {
  get(key: string, type: 'arrayBuffer'): Promise<ArrayBuffer | null>
  put(key: string, value: Uint8Array | string): Promise<void>
  delete(key: string): Promise<void>
}

export interface Env {
  /** What `idp-picker build --assets` wrote. */
  ASSETS?: { fetch(url: string): Promise<Response> }
  /** If it holds a catalog, that one is served. */
  CATALOG?: KvNamespace
}

export interface WorkerContext {
  waitUntil(work: Promise<unknown>): void
}

export function assetReader({ ASSETS }: Env): ReadValue {
  return async (key) => {
    const response = await ASSETS?.fetch(`https://assets.invalid/${key}`)
    if (response?.ok) return new Uint8Array(await response.arrayBuffer())
    await response?.body?.cancel()
    if (!response || response.status === 404) return undefined
    throw new Error(`the asset ${key} was answered with HTTP ${response.status}`)
  }
}

export function kvReader({ CATALOG }: Env): ReadValue {
  return async (key) => {
    const value = await CATALOG?.get(key, 'arrayBuffer')
    return value ? new Uint8Array(value) : undefined
  }
}
