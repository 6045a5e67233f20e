import type { Settings } from '../settings/schema.js'
import type { SourceState } from './state.js'

const FIRST_RETRY_MS = 5000
const LONGEST_RETRY_MS = 15 * 60_000
/** Metadata cannot make us ask more often than this; the operator can. */
const SHORTEST_MS = 60_000

/** How long to wait before the next refresh. */
export function nextDelay(
  { source, status, failures, cacheDuration = Number.POSITIVE_INFINITY }: SourceState,
  { intervalSeconds }: Settings['refresh'],
  now: number,
): number {
  const halfLife = ((status.validUntil ?? Number.POSITIVE_INFINITY) - now) / 2
  const wish =
    // The watcher tells when a broken file is worth another try.
    failures > 0 && source.remote
      ? Math.min(FIRST_RETRY_MS * 2 ** (failures - 1), LONGEST_RETRY_MS)
      : Math.max(Math.min(cacheDuration, halfLife), SHORTEST_MS)
  return Math.min(wish, intervalSeconds * 1000)
}
