// Keeps a catalog up to date. Each URL has a task of its own and the files share one, so a server
// that hangs holds up no other source. ROR's dump has its own too.

import { setTimeout as sleep } from 'node:timers/promises'
import { InputError, type Problem, toProblem } from '../base/errors.js'
import type { Logger } from '../base/log.js'
import { Catalog } from '../catalog/catalog.js'
import type { SourceStatus } from '../catalog/snapshot/format.js'
import { turnoverOf } from '../catalog/snapshot/snapshot.js'
import { adviser, logUpdate } from '../diagnostics/log.js'
import { unusedBy } from '../diagnostics/no-effect.js'
import { nextDelay } from '../refresh/schedule.js'
import { isUrl, rorSource } from '../refresh/source.js'
import { failed, type SourceState } from '../refresh/state.js'
import { clockOf } from '../settings/parse.js'
import type { Settings, SourceSettings } from '../settings/schema.js'
import { LastGood } from './files/last-good.js'
import { expand } from './files/sources.js'
import { Watcher } from './files/watcher.js'
import { runJob, Task } from './tasks.js'

export interface RefresherOptions {
  settings: Settings
  demo: boolean
  log: Logger
  onRefresh(outcome: string): void
  onCatalog(catalog: Catalog): void
}

/** How long start-up waits for a URL when there is something else to serve. */
const PATIENCE_MS = 4000
/** A catalog that is due and could not be compiled is tried again after this long. */
const RETRY_MS = 60_000
/** Faults of the settings, which no retry will mend. */
const HOPELESS = ['needs-certificate', 'needs-https', 'offline']

export class Refresher {
  catalog: Catalog | undefined
  private readonly options: RefresherOptions
  private readonly stopped = new AbortController()
  /** Each state is changed in place by a refresh. */
  private readonly entries = new Map<SourceSettings, SourceState[]>()
  private readonly lastGood: LastGood
  private readonly watcher = new Watcher(() => this.files.run())
  private readonly files: Task
  private readonly urls: Task[]
  private readonly ror?: { entry: SourceState; task: Task; watcher: Watcher }
  private readonly compiler = new Task(() => this.keepCompiled(), this.stopped.signal)
  private started = false
  /** The catalog lags behind the entries. */
  private outdated = true
  /** What each folder holds and we do not read. */
  private readonly passedOver = new Map<SourceSettings, Problem[]>()
  private disagreements: Problem[] = []
  private readonly advise: (problems: Problem[]) => void

  constructor(options: RefresherOptions) {
    const { sources } = options.settings
    this.options = options
    this.advise = adviser(options.log)
    this.lastGood = new LastGood(options.settings, options.log)
    const task = (some: SourceSettings[]): Task =>
      new Task(() => this.refresh(some.flatMap((source) => this.list(source))), this.stopped.signal)
    this.files = task(sources.filter(({ location }) => !isUrl(location)))
    this.urls = sources.filter(({ location }) => isUrl(location)).map((source) => task([source]))
    for (const source of sources) this.list(source)
    const [dump] = rorSource(options.settings)
    if (!dump) return
    const entry = this.lastGood.load(dump)
    const reading = new Task(() => this.refresh([entry]), this.stopped.signal)
    this.ror = { entry, task: reading, watcher: new Watcher(() => reading.run()) }
    if (!dump.remote) this.ror.watcher.add([dump.location])
  }

  /** Rejects if there is nothing to serve and waiting will not change that. */
  async start(): Promise<void> {
    const fetched = Promise.all(this.urls.map((task) => task.run()))
    const named = this.ror?.task.run()
    await Promise.all([this.files.run(), this.ror?.entry.source.remote || named])
    const patience = sleep(PATIENCE_MS, 0, { ref: false })
    if (!this.all().some(({ data }) => data)) await fetched
    await Promise.race([Promise.all([fetched, named]), patience])
    this.started = true
    await this.compiler.run()

    const lacking = this.all().filter(({ data }) => !data)
    const mistyped = this.withRor().find(
      ({ data, problems }) => !data && problems[0]?.code === 'unreadable',
    )
    const hopeful = ({ source, problems }: SourceState): boolean =>
      source.remote && !HOPELESS.includes(problems[0]?.code ?? '')
    if (!mistyped && (this.catalog || lacking.some(hopeful))) return
    const problem = (mistyped ?? lacking[0])?.problems[0]
    const { code = 'no-entities', message = 'no source has any entity' } = problem ?? {}
    throw new InputError(code, message, problem)
  }

  /** Reads every source now. */
  async reload(): Promise<void> {
    await Promise.all([this.files, ...this.urls, this.ror?.task].map((task) => task?.run()))
  }

  statuses(): SourceStatus[] {
    return this.withRor().map(({ status }) => status)
  }

  close(): void {
    this.stopped.abort()
    this.watcher.close()
    this.ror?.watcher.close()
  }

  private all(): SourceState[] {
    return [...this.entries.values()].flat()
  }

  private withRor(): SourceState[] {
    return this.ror ? [...this.all(), this.ror.entry] : this.all()
  }

  /** Looks what a source stands for now: a folder may have gained or lost files. */
  private list(settings: SourceSettings): SourceState[] {
    const known = this.entries.get(settings) ?? []
    const { sources, folders, problems } = expand(settings)
    this.passedOver.set(settings, problems)
    this.watcher.add(folders)
    // A folder that is gone or empty keeps the last good data of its files.
    if (known[0]?.source.folder && !sources[0]?.folder) return known
    const byId = new Map(known.map((entry) => [entry.source.id, entry]))
    const entries = sources.map((source) => byId.get(source.id) ?? this.lastGood.load(source))
    const ids = new Set(sources.map(({ id }) => id))
    if (known.some(({ source }) => !ids.has(source.id))) this.outdated = true
    this.entries.set(settings, entries)
    if (!isUrl(settings.location)) {
      this.watcher.add([settings.location, ...sources.map(({ location }) => location)])
    }
    return entries
  }

  private async read(entries: SourceState[]): Promise<SourceState[]> {
    const { settings } = this.options
    // Restarting is how an operator confirms that a file was meant to shrink.
    const confirmed = !this.started && !entries[0]?.source.remote
    const refresh = confirmed ? { ...settings.refresh, keepShare: 0 } : settings.refresh
    // The thread needs no copy of the data.
    const before = entries.map(({ data: _, ...state }) => state)
    try {
      const result = await runJob('update', [before, { ...settings, refresh }], this.stopped.signal)
      this.watcher.add(result.included)
      return result.states
    } catch (error) {
      return before.map((state) => failed(state, toProblem(error, state.source.label)))
    }
  }

  private async refresh(entries: SourceState[]): Promise<number | undefined> {
    const { settings, log, onRefresh } = this.options
    if (entries.length === 0) return undefined
    const updates = await this.read(entries)
    if (this.stopped.signal.aborted) return undefined

    for (const [at, entry] of entries.entries()) {
      const { data } = updates[at] as SourceState
      Object.assign(entry, updates[at], { data: data ?? entry.data })
      if (data) await this.lastGood.save(entry)
      if (data) this.outdated = true
    }
    if (this.started) await this.compiler.run()
    for (const state of updates) {
      logUpdate(log, state)
      onRefresh(state.outcome ?? 'failed')
    }
    const now = clockOf(settings)()
    return Math.min(...entries.map((state) => nextDelay(state, settings.refresh, now)))
  }

  /** Resolves to the time until an entity's copy expires and another must take its place. */
  private async keepCompiled(): Promise<number> {
    const { settings } = this.options
    const untilTurnover = (): number =>
      this.catalog ? turnoverOf(this.catalog.meta) - clockOf(settings)() : Number.POSITIVE_INFINITY
    if (untilTurnover() <= 0) this.outdated = true
    await this.compile()
    const unused = [...this.entries].flatMap(([source, entries]) =>
      unusedBy(
        source,
        entries.map(({ unused }) => unused),
      ),
    )
    this.advise([...[...this.passedOver.values()].flat(), ...unused, ...this.disagreements])
    const delay = untilTurnover() <= 0 && this.outdated ? RETRY_MS : Math.max(0, untilTurnover())
    return Math.min(delay, settings.refresh.intervalSeconds * 1000)
  }

  private async compile(): Promise<void> {
    const { settings, demo, log, onCatalog } = this.options
    const hasEntities = this.all().some(({ status }) => status.idps + status.services > 0)
    if (!this.outdated || !hasEntities) return
    this.outdated = false
    try {
      const built = await runJob('assemble', [this.withRor(), settings, demo], this.stopped.signal)
      this.catalog = Catalog.of(built.snapshot)
      this.disagreements = built.problems
      onCatalog(this.catalog)
    } catch (error) {
      this.outdated = true
      if (this.stopped.signal.aborted) return
      const { code, message } = toProblem(error)
      log('error', 'compile-failed', `the catalog stays as it was: ${message}`, { code })
    }
  }
}
