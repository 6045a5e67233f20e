// Says when usage counts are written and read on a Worker: always after an answer, so that no visitor waits for D1.
import type { Context } from 'hono'
import { type Faults, InputError, publicError, toProblem } from '../base/errors.js'
import type { Logger } from '../base/log.js'
import { clockOf } from '../settings/parse.js'
import type { Settings, UsageSettings } from '../settings/schema.js'
import type { Choice, UsageCounter, UsageStore } from '../usage/model.js'
import { type Popularity, popularityOf } from '../usage/recent.js'
import { d1Store } from '../usage/store/d1.js'
import { recentInD1 } from '../usage/store/d1-recent.js'
import { Tally } from '../usage/tally.js'
import type { Env, WorkerContext } from './bindings.js'

/** How long /health waits for D1. */
const PATIENCE_MS = 2000
const READ_MS = 60_000

const unreachable = (why: string): Faults[string] =>
  publicError(toProblem(new InputError('usage-unreachable', why)))

export class WorkerUsage implements UsageCounter<Context> {
  private readonly tally: Tally
  popularity: Popularity | undefined
  private store?: UsageStore
  private readAt = 0
  private readonly settings: Settings

  constructor(usage: UsageSettings, settings: Settings, log: Logger) {
    this.tally = new Tally(usage, clockOf(settings), log)
    this.settings = settings
  }

  /** Reads the recent choices in the background if that is due. Until they are there, results are ranked without. */
  readLater({ USAGE }: Env, context: WorkerContext): void {
    const { settings } = this
    if (!USAGE || Date.now() < this.readAt) return
    this.readAt = Date.now() + Math.min(READ_MS, settings.refresh.intervalSeconds * 1000)
    const read = async (): Promise<void> => {
      this.popularity = popularityOf(await recentInD1(USAGE, clockOf(settings)()), settings)
    }
    // If D1 fails, the counts that were last read stay, and /health reports it.
    context.waitUntil(read().catch(() => {}))
  }

  choice(choice: Choice, client: string | undefined, context: Context): void {
    this.tally.choice(choice, client)
    this.writeLater(context)
  }

  search(text: string, context: Context): void {
    this.tally.search(text)
    this.writeLater(context)
  }

  /** Tries the store, and writes whatever an earlier failure has left waiting. */
  async fault(env: Env): Promise<Faults[string]> {
    const store = this.storeIn(env)
    if (!store) return unreachable('[usage] is set, and the Worker has no D1 binding USAGE')
    const late = new Promise<Faults[string]>((resolve) =>
      setTimeout(() => resolve(unreachable('D1 is too slow')), PATIENCE_MS),
    )
    return Promise.race([this.tally.flush(store).then(() => this.tally.fault), late])
  }

  private storeIn({ USAGE }: Env): UsageStore | undefined {
    this.store ??= USAGE && d1Store(USAGE)
    return this.store
  }

  private writeLater({ env, executionCtx }: Context): void {
    const store = this.storeIn(env as Env)
    if (store && !this.tally.isEmpty) executionCtx.waitUntil(this.tally.flush(store))
  }
}
