// Adds up choices in memory, and writes them to the store when the runtime says so. A request never waits
// for the store, and never fails because of it.
import { randomUUID } from 'node:crypto'
import { count, type Faults, publicError, toProblem } from '../base/errors.js'
import type { Logger } from '../base/log.js'
import type { UsageSettings } from '../settings/schema.js'
import {
  type Batch,
  type Choice,
  type ChoiceCount,
  DAY_MS,
  dayOf,
  type SearchCount,
  type UsageCounter,
  type UsageStore,
} from './model.js'
import { Repeats } from './repeats.js'
import { textToKeep } from './search-text.js'

/** How many rows may wait for a store that does not work. A row that is there already goes on counting. */
export const MOST_WAITING = { choices: 50_000, searches: 2000 }

export class Tally implements UsageCounter {
  /** Why the last write failed, until one succeeds. */
  fault: Faults[string]
  private readonly choices = new Map<string, ChoiceCount>()
  private readonly searches = new Map<string, SearchCount>()
  /** Batches whose write failed. Each is sent again unchanged, so that its ID can keep it from counting twice. */
  private readonly unsent: Batch[] = []
  private readonly sending = new Set<Batch>()
  private readonly repeats = new Repeats()
  /** Choices that found no room since the store last worked. */
  private dropped = 0
  private today = { day: '', number: Number.NaN }
  private prunedOn = ''
  private readonly settings: UsageSettings
  private readonly now: () => number
  private readonly log: Logger

  constructor(settings: UsageSettings, now: () => number, log: Logger) {
    this.settings = settings
    this.now = now
    this.log = log
  }

  /** How many choices have been counted and not yet written. */
  get waiting(): number {
    const batches = [...this.unsent, ...this.sending]
    const rows = [...this.choices.values(), ...batches.flatMap(({ choices }) => choices)]
    return rows.reduce((sum, row) => sum + row.count, 0)
  }

  get isEmpty(): boolean {
    return this.choices.size + this.searches.size + this.unsent.length === 0
  }

  choice({ service, idp, route, how }: Choice, client: string | undefined): void {
    const day = this.day()
    const key = `${day} ${route} ${how} ${service.length} ${service}${idp}`
    const row = this.choices.get(key) ?? { day, service, idp, route, how, count: 0, repeats: 0 }
    if (row.count === 0) {
      if (this.choices.size >= MOST_WAITING.choices) {
        this.dropped++
        return
      }
      this.choices.set(key, row)
    }
    row.count++
    if (client !== undefined && this.repeats.isRepeat(day, client, idp)) row.repeats++
  }

  search(typed: string): void {
    const text = this.settings.searches && textToKeep(typed)
    if (!text) return
    const day = this.day()
    const row = this.searches.get(day + text)
    if (row) row.count++
    else if (this.searches.size < MOST_WAITING.searches)
      this.searches.set(day + text, { day, text, count: 1 })
  }

  /** Writes what is waiting. With nothing waiting, it still finds out whether the store works. It never rejects. */
  async flush(store: UsageStore): Promise<void> {
    try {
      // On a Worker several requests may be here at once, so each takes a batch for itself.
      for (let batch = this.unsent.shift(); batch; batch = this.unsent.shift())
        await this.send(batch, store)
      await this.send(this.takeBatch(), store)
      await this.prune(store)
      if (this.fault) this.log('info', 'usage', 'the usage store works again')
      this.reportLoss(this.dropped, 'found no room while the store did not work')
      this.dropped = 0
      this.fault = undefined
    } catch (error) {
      const problem = toProblem(error)
      const { code, message } = problem
      if (code !== this.fault?.code)
        this.log('error', 'usage-failed', `counts wait in memory: ${message}`, { code })
      const loss =
        this.dropped > 0 ? `; ${count(this.dropped, 'choice')} found no room in memory` : ''
      this.fault = publicError({ ...problem, message: message + loss })
    }
  }

  /** Says in the log what will never be written. */
  abandon(): void {
    this.reportLoss(this.waiting + this.dropped, 'could not be written before the stop')
  }

  private reportLoss(choices: number, why: string): void {
    if (choices > 0)
      this.log('warning', 'usage-lost', `${count(choices, 'choice')} ${why}`, { choices })
  }

  private takeBatch(): Batch {
    const [choices, searches] = [[...this.choices.values()], [...this.searches.values()]]
    this.choices.clear()
    this.searches.clear()
    return {
      id: choices.length + searches.length > 0 ? randomUUID() : undefined,
      choices,
      searches,
    }
  }

  private async send(batch: Batch, store: UsageStore): Promise<void> {
    // It counts as waiting until the store has answered, but no other flush must take it meanwhile.
    this.sending.add(batch)
    try {
      await store.add(batch)
    } catch (error) {
      if (batch.id) this.unsent.unshift(batch)
      throw error
    } finally {
      this.sending.delete(batch)
    }
  }

  /** Removes the days past `keepDays`, once a day. A `now` setting in the future removes nothing early. */
  private async prune(store: UsageStore): Promise<void> {
    const day = this.day()
    if (this.prunedOn === day) return
    await store.prune(dayOf(Math.min(this.now(), Date.now()), this.settings.keepDays))
    this.prunedOn = day
  }

  /** Writing a date takes longer than all the rest of counting, so it is done once a day. */
  private day(): string {
    const number = Math.floor(this.now() / DAY_MS)
    if (number !== this.today.number) this.today = { day: dayOf(this.now()), number }
    return this.today.day
  }
}
