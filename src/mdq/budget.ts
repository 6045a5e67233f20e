// Limits the MDQ look-ups that find nothing, because a visitor can ask for any made-up entityID.
// There is one token bucket for each client, and one for all of them together.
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
/** Each client has a lower rate, so that one cannot use up the budget of all. */
const FOR_ONE: Rate = { burst: 30, perSecond: 1 }

function refilled({ burst, perSecond }: Rate, bucket: Bucket = { tokens: burst, at: 0 }): Bucket {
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
    const [all, own] = [refilled(FOR_ALL, this.all), refilled(FOR_ONE, this.clients.get(client))]
    if (all.tokens < cost || own.tokens < cost) return false
    this.all = { ...all, tokens: all.tokens - cost }
    this.clients.set(client, { ...own, tokens: own.tokens - cost })
    return true
  }
}
