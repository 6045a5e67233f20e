// Says when usage counts are written and read on Node: every few seconds and at a stop, and for the ranking every few minutes.
import { setTimeout as sleep } from 'node:timers/promises'
import type { Logger } from '../../base/log.js'
import { clockOf } from '../../settings/parse.js'
import type { Settings, UsageSettings } from '../../settings/schema.js'
import type { UsageStore } from '../../usage/model.js'
import {
  lifeOf,
  type Popularity,
  popularityOf,
  type Recent,
  readRecent,
} from '../../usage/recent.js'
import { Tally } from '../../usage/tally.js'
import { Task } from '../tasks.js'
import { openUsageStore } from './open.js'
import { MOST_PAIRS } from './popularity.js'

const WRITE_MS = 2000
/** With nothing to write, the store is still tried this often, so that /health knows how it is. */
const PROBE_MS = 10_000
/** The shortest and the longest time between two readings of the recent choices. */
const READ_MS = { least: 10_000, most: 15 * 60_000 }
/** How long a start, a reload or a stop waits for the store. */
const PATIENCE_MS = 4000

async function atMost(milliseconds: number, work: Promise<unknown>): Promise<void> {
  const done = new AbortController()
  await Promise.race([work, sleep(milliseconds, 0, { signal: done.signal }).catch(() => {})])
  done.abort()
}

export class Counting {
  readonly tally: Tally
  popularity: Popularity | undefined
  private readonly store: UsageStore
  private settings: Settings
  private recent: Recent = []
  private readonly stopped = new AbortController()
  private readonly task = new Task(() => this.work(), this.stopped.signal)
  private probeAt = 0
  private readAt = 0

  /** Throws only for a setting that can never work. A store that is down does not stop the start. */
  constructor(usage: UsageSettings, settings: Settings, log: Logger) {
    this.store = openUsageStore(usage)
    this.tally = new Tally(usage, clockOf(settings), log)
    this.settings = settings
  }

  /** Goes by new settings, which may turn `popular` on or off for a service. */
  follow(settings: Settings): void {
    this.settings = settings
    this.popularity = popularityOf(this.recent, settings)
  }

  /** Writes what is waiting and reads the recent choices now. After the first call, both go on by themselves. */
  refresh(): Promise<void> {
    this.readAt = 0
    return atMost(PATIENCE_MS, this.task.run())
  }

  /** Writes what is still waiting, if the store allows it. */
  async close(): Promise<void> {
    this.readAt = Number.POSITIVE_INFINITY
    await atMost(PATIENCE_MS, this.task.run())
    this.stopped.abort()
    this.tally.abandon()
    await atMost(
      1000,
      this.store.close().catch(() => {}),
    )
  }

  private async work(): Promise<number> {
    const { tally } = this
    if (!tally.isEmpty || tally.fault || Date.now() >= this.probeAt) {
      this.probeAt = Date.now() + PROBE_MS
      await tally.flush(this.store)
    }
    if (Date.now() >= this.readAt) await this.read()
    return WRITE_MS
  }

  /** If the store fails, the counts that were last read stay, and the next write reports it. */
  private async read(): Promise<void> {
    const { store, settings } = this
    const recent = await readRecent(store, clockOf(settings)(), MOST_PAIRS).catch(() => undefined)
    this.recent = recent ?? this.recent
    if (recent) this.follow(this.settings)
    const wait = Math.min(Math.max(READ_MS.least, lifeOf(recent ?? [])), READ_MS.most)
    this.readAt = Date.now() + Math.min(wait, settings.refresh.intervalSeconds * 1000)
  }
}
