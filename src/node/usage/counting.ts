// Says when usage counts are written on Node: every few seconds, and at a stop.
import { setTimeout as sleep } from 'node:timers/promises'
import type { Logger } from '../../base/log.js'
import type { UsageSettings } from '../../settings/schema.js'
import { Tally } from '../../usage/tally.js'
import { Task } from '../tasks.js'
import { openUsageStore } from './open.js'

const WRITE_MS = 2000
/** With nothing to write, the store is still tried this often, so that /health knows how it is. */
const PROBE_MS = 10_000
/** How long a start waits to hear how the store is, and how long a stop waits for the last write. */
const PATIENCE_MS = { start: 1000, stop: 4000 }

export interface Counting {
  tally: Tally
  /** Writes what is still waiting, if the store allows it. */
  close(): Promise<void>
}

async function atMost(milliseconds: number, work: Promise<unknown>): Promise<void> {
  const done = new AbortController()
  await Promise.race([work, sleep(milliseconds, 0, { signal: done.signal }).catch(() => {})])
  done.abort()
}

/** Rejects only for a setting that can never work. A store that is down does not stop the start. */
export async function startCounting(
  settings: UsageSettings,
  now: () => number,
  log: Logger,
): Promise<Counting> {
  const store = openUsageStore(settings)
  const tally = new Tally(settings, now, log)
  const stopped = new AbortController()
  let triedAt = 0
  const writer = new Task(async () => {
    if (!tally.isEmpty || tally.fault || Date.now() - triedAt >= PROBE_MS) {
      triedAt = Date.now()
      await tally.flush(store)
    }
    return WRITE_MS
  }, stopped.signal)
  await atMost(PATIENCE_MS.start, writer.run())
  return {
    tally,
    async close() {
      await atMost(PATIENCE_MS.stop, writer.run())
      stopped.abort()
      tally.abandon()
      await atMost(
        PATIENCE_MS.start,
        store.close().catch(() => {}),
      )
    },
  }
}
