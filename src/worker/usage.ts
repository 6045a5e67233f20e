// Says when usage counts are written on a Worker: after each answer, as an isolate may be dropped at any time.
import type { Context } from 'hono'
import { type Faults, InputError, publicError, toProblem } from '../base/errors.js'
import type { Logger } from '../base/log.js'
import type { UsageSettings } from '../settings/schema.js'
import type { Choice, UsageCounter, UsageStore } from '../usage/model.js'
import { d1Store } from '../usage/store/d1.js'
import { Tally } from '../usage/tally.js'
import type { Env } from './bindings.js'

/** How long /health waits for D1. */
const PATIENCE_MS = 2000

const unreachable = (why: string): Faults[string] =>
  publicError(toProblem(new InputError('usage-unreachable', why)))

export class WorkerUsage implements UsageCounter<Context> {
  private readonly tally: Tally
  private store?: UsageStore

  constructor(settings: UsageSettings, now: () => number, log: Logger) {
    this.tally = new Tally(settings, now, log)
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
