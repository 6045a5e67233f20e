// Visitors choose the entityIDs that are looked up, so there is a limit on those that find nothing.
import { LRUCache } from 'lru-cache'

interface Bucket {
  tokens: number
  at: number
}

interface Rate {
  burst: number
  perSecond: number
}

const FOR_ALL: Rate = { burst: 60, perSecond: 10 }
/** So that one client cannot use up everyone's share. */
const FOR_ONE: Rate = { burst: 30, perSecond: 1 }

function filled({ burst, perSecond }: Rate, bucket: Bucket = { tokens: burst, at: 0 }): Bucket {
  const at = Date.now()
  return {
    tokens: Math.min(burst, bucket.tokens + (Math.max(0, at - bucket.at) * perSecond) / 1000),
    at,
  }
}

export class Budget {
  private all?: Bucket
  private readonly clients = new LRUCache<string, Bucket>({ max: 10_000 })

  /** Says whether `client` may cause a look-up. A negative `cost` gives a token back. */
  spend(client: string, cost = 1): boolean {
    const [all, own] = [filled(FOR_ALL, this.all), filled(FOR_ONE, this.clients.get(client))]
    if (all.tokens < cost || own.tokens < cost) return false
    this.all = { ...all, tokens: all.tokens - cost }
    this.clients.set(client, { ...own, tokens: own.tokens - cost })
    return true
  }
}
