// Fetches remote logos, so that the visitor's browser contacts no third party.
import { LRUCache } from 'lru-cache'
import { collect, limited } from '../../base/bytes.js'
import { LIMITS, overLimit } from '../../base/limits.js'
import { isPublicAddress, parseAddress } from '../../base/network.js'
import { type Answer, followRedirects } from '../../base/redirects.js'
import { parseWebUrl } from '../../base/urls.js'
import { toImage } from '../../metadata/images.js'
import type { Image } from '../../metadata/model.js'

export interface Outbound {
  /** All the addresses of a host name. */
  resolve(host: string): Promise<string[]>
  /**
   * Must not follow redirects. `addresses` are the ones that were checked: where the runtime
   * allows it, connect to no other, or a second DNS answer could lead somewhere private.
   */
  fetch(
    url: string,
    init: { headers: Record<string, string>; signal: AbortSignal; redirect: 'manual' },
    addresses: string[],
  ): Promise<Answer>
}

const TIMEOUT_MS = 5000
const MOST_REDIRECTS = 3
const MOST_AT_ONCE = 64
const CACHE_BYTES = 24 * 1024 * 1024
const KEEP_MS = { image: 24 * 3600_000, failure: 10 * 60_000 }

async function publicAddresses({ hostname }: URL, outbound: Outbound): Promise<string[]> {
  const host = hostname.replace(/^\[|\]$/g, '')
  const addresses = parseAddress(host) ? [host] : await outbound.resolve(host)
  if (addresses.length > 0 && addresses.every(isPublicAddress)) return addresses
  throw new Error('not a public address')
}

async function download(address: string, outbound: Outbound, signal: AbortSignal): Promise<Image> {
  const headers = { accept: 'image/*', 'user-agent': 'idp-picker' }
  const { status, body } = await followRedirects(new URL(address), MOST_REDIRECTS, async (url) => {
    if (!parseWebUrl(url.href)) throw new Error('not a plain http(s) URL')
    const addresses = await publicAddresses(url, outbound)
    signal.throwIfAborted()
    return outbound.fetch(url.href, { headers, signal, redirect: 'manual' }, addresses)
  })
  if (status !== 200 || !body) {
    await body?.cancel()
    throw new Error('no image')
  }
  // The type of the image is told from its content alone.
  return toImage(new Uint8Array(await collect(limited(body, LIMITS.logo, () => overLimit('logo')))))
}

export class LogoProxy {
  private readonly outbound: Outbound
  private readonly cache = new LRUCache<string, { image?: Image }>({
    maxSize: CACHE_BYTES,
    sizeCalculation: ({ image }) => 1024 + (image?.bytes.length ?? 0),
    ttl: KEEP_MS.image,
  })
  /** Entries expire by themselves, as a Worker's cancelled request never reaches its `finally`. */
  private readonly running = new LRUCache<object, true>({ max: MOST_AT_ONCE, ttl: TIMEOUT_MS })

  constructor(outbound: Outbound) {
    this.outbound = outbound
  }

  /** `url` must come from the catalog. Resolves to undefined if there is no image to be had. */
  async get(url: string): Promise<Image | undefined> {
    const cached = this.cache.get(url)
    if (cached) return cached.image
    this.running.purgeStale()
    if (this.running.size >= MOST_AT_ONCE) return undefined

    const controller = new AbortController()
    this.running.set(controller, true)
    const timer = setTimeout(() => controller.abort(), TIMEOUT_MS)
    const image = await new Promise<Image | undefined>((settle) => {
      controller.signal.addEventListener('abort', () => settle(undefined))
      download(url, this.outbound, controller.signal).then(settle, () => controller.abort())
    })
    clearTimeout(timer)
    this.running.delete(controller)
    this.cache.set(url, { image }, { ttl: image ? KEEP_MS.image : KEEP_MS.failure })
    return image
  }
}
