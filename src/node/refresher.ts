// Says when the pipeline runs on Node. Each URL has a task of its own and the files share one, so a
// server that hangs holds up no other source. ROR's dump has its own too.

import { setTimeout as sleep } from 'node:timers/promises'
import { type Faults, InputError, publicError, toProblem } from '../base/errors.js'
import type { Logger } from '../base/log.js'
import { Catalog } from '../catalog/catalog.js'
import { offersAny } from '../catalog/query/offer.js'
import { turnoverOf } from '../catalog/snapshot/snapshot.js'
import type { Findings } from '../diagnostics/diagnose.js'
import { logRefusal, logUpdate } from '../diagnostics/log.js'
import type { Assembled } from '../refresh/assemble.js'
import { NOTHING_OFFERED } from '../refresh/guards.js'
import { carriedOver, refuseIfWorse } from '../refresh/handover.js'
import { isUrl } from '../refresh/input.js'
import { type Entry, type Listing, Pipeline } from '../refresh/pipeline.js'
import { nextDelay } from '../refresh/schedule.js'
import { allOf, failed, type InputState } from '../refresh/state.js'
import { clockOf, definesIdps } from '../settings/parse.js'
import type { Settings, SourceSettings } from '../settings/schema.js'
import { LastGood } from './files/last-good.js'
import { expand } from './files/sources.js'
import { untilSettled, Watcher } from './files/watcher.js'
import { runJob, Task } from './tasks.js'

export interface RefresherOptions {
  settings: Settings
  demo: boolean
  log: Logger
  onRefresh(outcome: string): void
  /** Is called when the catalog has been brought up to date. */
  onCompiled(): void
  /** The refresher that this one takes the place of. Its data is used again where the new settings allow it. */
  previous?: Refresher
}

/** How long start-up waits for a URL when there is something else to serve. */
const PATIENCE_MS = 4000
/** A catalog that is due and could not be compiled is tried again after this long. */
const RETRY_MS = 60_000
/** Faults of the settings, which no retry will mend. */
const HOPELESS = ['needs-certificate', 'needs-https', 'offline']

export class Refresher {
  catalog: Catalog | undefined
  /** For /health: why the last good data cannot be stored. */
  readonly faults: Faults = {}
  readonly pipeline: Pipeline<Assembled>
  private readonly options: RefresherOptions
  private readonly stopped = new AbortController()
  private readonly watcher = new Watcher()
  private readonly files: Task
  private readonly urls: Task[]
  private readonly ror?: Task
  private readonly compiler = new Task(() => this.keepCompiled(), this.stopped.signal)
  private readonly lastGood: LastGood
  /** Until the start: the states of the refresher that this one takes the place of. */
  private inherited?: InputState[]
  /** Whether that one had IdPs on offer. */
  private readonly mustOffer: boolean
  private started = false
  /** How many calls of `reload` are waiting. The operator then vouches that the files are whole. */
  private reloads = 0
  /** When a file that has shrunk is to be read again, in milliseconds from its last reading. */
  private settlesIn = Number.POSITIVE_INFINITY
  private disagreements: Assembled['disagreements'] = []

  constructor(options: RefresherOptions) {
    const { settings, demo, log, previous } = options
    const { signal } = this.stopped
    this.options = { ...options, previous: undefined }
    this.inherited = previous && allOf(previous.pipeline.inputs)
    this.mustOffer = Boolean(previous?.offersAny())
    this.lastGood = new LastGood(settings, log)
    this.pipeline = new Pipeline(settings, {
      store: {
        load: async (input) => carriedOver(input, this.inherited) ?? this.lastGood.load(input),
        save: (state) => this.lastGood.save(state),
      },
      list: (source) => this.list(source),
      read: (...work) => this.readOnThread(...work),
      compile: (inputs, mustOffer) =>
        runJob('assemble', [inputs, settings, { demo, mustOffer }], signal),
      publish: ({ snapshot, disagreements }) => {
        this.catalog = Catalog.of(snapshot)
        this.disagreements = disagreements
      },
    })
    const { sources, ror } = this.pipeline
    const task = (entries: Entry[]): Task => new Task(() => this.refresh(entries), signal)
    this.files = task(sources.filter((one) => !isUrl(one.settings.location)))
    this.urls = sources.filter((one) => isUrl(one.settings.location)).map((one) => task([one]))
    this.ror = ror && task([ror])
    if (this.ror && settings.ror && !isUrl(settings.ror)) this.watcher.add([settings.ror], this.ror)
  }

  /** Rejects if there is nothing to serve and waiting will not change that. */
  async start(): Promise<void> {
    const { pipeline } = this
    await pipeline.load()
    const fetched = Promise.all(this.urls.map((task) => task.run()))
    const named = this.ror?.run()
    await Promise.all([this.files.run(), pipeline.inputs.ror?.source.remote || named])
    const patience = sleep(PATIENCE_MS, 0, { ref: false })
    // After a change of the settings, the old ones serve for as long as a new feed takes.
    if (this.inherited || !pipeline.inputs.sources.some(({ data }) => data)) await fetched
    await Promise.race([Promise.all([fetched, named]), patience])
    this.started = true
    await this.compiler.run()
    const { inherited } = this
    this.inherited = undefined
    if (inherited) refuseIfWorse(inherited, allOf(pipeline.inputs))
    if (this.mustOffer && !this.offersAny())
      throw new InputError('nothing-offered', NOTHING_OFFERED)

    const lacking = pipeline.inputs.sources.filter(({ data }) => !data)
    const mistyped = allOf(pipeline.inputs).find(
      ({ data, problems }) => !data && problems[0]?.code === 'unreadable',
    )
    const mayRecover = ({ source, problems }: InputState): boolean =>
      source.remote && !HOPELESS.includes(problems[0]?.code ?? '')
    if (!mistyped && (this.catalog || lacking.some(mayRecover))) return
    const problem = (mistyped ?? lacking[0])?.problems[0]
    const { code = 'no-entities', message = 'no source has any entity' } = problem ?? {}
    throw new InputError(code, message, problem)
  }

  get findings(): Findings {
    const { pipeline, catalog, disagreements } = this
    return { entries: pipeline.sources, catalog, disagreements }
  }

  offersAny(): boolean {
    return this.catalog !== undefined && offersAny(this.catalog, clockOf(this.options.settings)())
  }

  /** Reads the files now, and with `alsoUrls` every other input too. */
  async reload(alsoUrls: boolean): Promise<void> {
    this.reloads++
    const files = this.files.run().then(() => this.reloads--)
    const others = alsoUrls ? [...this.urls, this.ror] : []
    await Promise.all([files, ...others.map((task) => task?.run())])
  }

  close(): void {
    this.stopped.abort()
    this.watcher.close()
  }

  /** Lists the files of a source, and watches them. */
  private list(source: SourceSettings): Listing {
    const listing = expand(source)
    const paths = [source.location, ...listing.folders, ...listing.sources.map((s) => s.location)]
    if (!isUrl(source.location)) this.watcher.add(paths, this.files)
    return listing
  }

  private async readOnThread(before: InputState[], settings: Settings): Promise<InputState[]> {
    // The thread needs no copy of the last good data, so that is taken out here and put back below.
    const light = before.map(({ data: _, ...state }) => state)
    try {
      const { states, included } = await runJob('update', [light, settings], this.stopped.signal)
      this.watcher.add(included, this.files)
      return before.map((last, at) => {
        const state = states[at] as InputState
        if (this.mayBeHalfWritten(last, state, included)) return { ...last, outcome: undefined }
        return { ...state, data: state.data ?? last.data }
      })
    } catch (error) {
      return before.map((state) => failed(state, toProblem(error, state.source.label)))
    }
  }

  /** PHP that is cut off after a whole entry is valid, so a file that has shrunk must first stand still. */
  private mayBeHalfWritten(last: InputState, next: InputState, included: string[]): boolean {
    const [{ source, status }, was] = [next, last.status]
    const hasShrunk = status.idps < was.idps || status.services < was.services
    if (!hasShrunk || source.remote || !this.started || this.reloads > 0) return false
    const wait = untilSettled([source.location, ...included])
    if (wait > 0) this.settlesIn = Math.min(this.settlesIn, wait + 50)
    return wait > 0
  }

  /** Resolves to the time until these entries are to be read again. */
  private async refresh(entries: Entry[]): Promise<number | undefined> {
    const { settings, log, onRefresh } = this.options
    if (entries.length === 0) return undefined
    const first = entries[0]?.states[0]
    const areFiles = !first?.source.remote
    const now = clockOf(settings)()
    if (
      !this.started &&
      first &&
      !areFiles &&
      carriedOver(first.source, this.inherited)?.failures === 0
    ) {
      const age = Date.now() - (first.status.updatedAt ?? 0)
      return Math.max(1000, nextDelay(first, settings.refresh, now) - age)
    }
    // Restarting is how an operator confirms that a file was meant to shrink, or to be an older one.
    const confirmed = areFiles &&
      !this.started &&
      !this.inherited && { keepShare: 0, acceptOlder: true }
    const refresh = { ...settings.refresh, ...confirmed }
    await this.pipeline.read(entries, { ...settings, refresh })
    if (this.started) await this.compiler.run()
    if (this.stopped.signal.aborted) return undefined
    const states = entries.flatMap((entry) => entry.states)
    for (const state of states) {
      if (!state.outcome) continue
      logUpdate(log, state)
      onRefresh(state.outcome)
    }
    const delays = states.map((one) => nextDelay(one, settings.refresh, now))
    if (states.some(({ outcome }) => !outcome)) {
      delays.push(this.settlesIn)
      this.settlesIn = Number.POSITIVE_INFINITY
    }
    return Math.min(...delays)
  }

  /** Resolves to the time until an entity's copy expires and another copy must take its place. */
  private async keepCompiled(): Promise<number> {
    const { settings, log, onCompiled } = this.options
    const { pipeline, catalog } = this
    const now = clockOf(settings)
    const untilTurnover = (): number =>
      this.catalog ? turnoverOf(this.catalog.meta) - now() : 1e12
    const hasEntities = pipeline.inputs.sources.some(({ status }) => status.idps + status.services)
    if (
      (hasEntities || definesIdps(settings)) &&
      (!catalog || pipeline.hasChanged || untilTurnover() <= 0)
    ) {
      await pipeline.publish(this.offersAny()).catch((error) => {
        if (!this.stopped.signal.aborted) logRefusal(log, toProblem(error))
      })
    }
    const unwritable = await this.lastGood.retry()
    this.faults.cache = unwritable && publicError(unwritable)
    onCompiled()
    const delay = untilTurnover() > 0 ? untilTurnover() : RETRY_MS
    return Math.min(delay, unwritable ? RETRY_MS : delay, settings.refresh.intervalSeconds * 1000)
  }
}
