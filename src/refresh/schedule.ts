// When an input is read next.
import type { Settings } from '../settings/schema.js'
import type { InputState } from './state.js'

const FIRST_RETRY_MS = 5000
const LONGEST_RETRY_MS = 15 * 60_000
/** Metadata cannot make us ask more often than this; the operator can. */
const SHORTEST_MS = 60_000

/** How long to wait before the next refresh. */
export function nextDelay(
  { source, status, failures, cacheDuration = Number.POSITIVE_INFINITY }: InputState,
  { intervalSeconds }: Settings['refresh'],
  now: number,
): number {
  const halfLife = ((status.validUntil ?? Number.POSITIVE_INFINITY) - now) / 2
  const wanted =
    // Only a URL is retried early. A broken file is read again when the watcher sees it change.
    failures > 0 && source.remote
      ? Math.min(FIRST_RETRY_MS * 2 ** (failures - 1), LONGEST_RETRY_MS)
      : Math.max(Math.min(cacheDuration, halfLife), SHORTEST_MS)
  return Math.min(wanted, intervalSeconds * 1000)
}
