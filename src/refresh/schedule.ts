import type { Settings } from '../settings/schema.js'
import type { SourceState } from './update.js'

const FIRST_RETRY_MS = 5000
const LONGEST_RETRY_MS = 15 * 60_000
/** Metadata cannot make us ask more often than this; the operator can. */
const SHORTEST_MS = 60_000

/** How long to wait before the next refresh, after this many failures in a row. */
export function nextDelay(
  { status, cacheDuration = Number.POSITIVE_INFINITY }: SourceState,
  failures: number,
  { intervalSeconds }: Settings['refresh'],
  now: number,
): number {
  const halfLife = ((status.validUntil ?? Number.POSITIVE_INFINITY) - now) / 2
  const wish =
    failures > 0
      ? Math.min(FIRST_RETRY_MS * 2 ** (failures - 1), LONGEST_RETRY_MS)
      : Math.max(Math.min(cacheDuration, halfLife), SHORTEST_MS)
  return Math.min(wish, intervalSeconds * 1000)
}
