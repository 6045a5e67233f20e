import { LRUCache } from 'lru-cache'
import type { Address } from '../../base/network.js'

const MINUTE = 60_000

/** One IPv6 client has a whole /64 to itself. */
export const clientKey = (address: Address): string => address.toByteArray().slice(0, 8).join()

/** Counts each address's requests in the minute from its first one, within one process or isolate. */
export class RateLimit {
  private readonly perMinute: number
  private readonly counts = new LRUCache<string, { count: number }>({ max: 100_000, ttl: MINUTE })

  constructor(perMinute: number) {
    this.perMinute = perMinute
  }

  allows(address: Address | undefined): boolean {
    if (!address) return true
    const key = clientKey(address)
    const entry = this.counts.get(key)
    if (!entry) this.counts.set(key, { count: 1 })
    return !entry || ++entry.count <= this.perMinute
  }
}
