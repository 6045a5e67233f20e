// Tells when one client keeps choosing the same IdP, so that it cannot make that IdP look popular.
// It holds numbers made with a random key of the day, and no address. None of it is ever stored.
import { randomInt } from 'node:crypto'

/** A few people may share an address, so this many choices of one IdP a day count for each client. */
const FREE = 3
/** Past this many pairs of client and IdP, the older half is forgotten. */
const MOST_PAIRS = 200_000

/** FNV-1a, cut to the size of number that V8 keeps without allocating. A collision only damps a choice too many. */
function hashOf(seed: number, text: string): number {
  let hash = seed
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193)
  return hash >>> 2
}

export class Repeats {
  private day = ''
  private seed = 0
  private recent = new Map<number, number>()
  private older = new Map<number, number>()

  isRepeat(day: string, client: string, idp: string): boolean {
    if (day !== this.day) {
      this.day = day
      this.seed = randomInt(2 ** 31)
      this.recent.clear()
      this.older.clear()
    }
    if (this.recent.size >= MOST_PAIRS / 2) [this.older, this.recent] = [this.recent, new Map()]
    const key = hashOf(hashOf(this.seed, client), idp)
    const times = (this.recent.get(key) ?? this.older.get(key) ?? 0) + 1
    this.recent.set(key, times)
    return times > FREE
  }
}
