// The one way from the inputs to a catalog in service: read, judge, compile, keep, publish.
// `serve`, the cron trigger and `build` only say when it runs, and where things are stored.
import { type Problem, toProblem } from '../base/errors.js'
import { clockOf } from '../settings/parse.js'
import type { Settings, SourceSettings } from '../settings/schema.js'
import { guardFolder } from './guards.js'
import { type Input, type RorDump, rorDumpOf, type Source, sourceOf } from './input.js'
import { failed, type InputState, type Inputs } from './state.js'

/** Where each input's last good data is kept between runs. */
export interface LastGoodStore {
  load(input: Input): Promise<InputState>
  save(state: InputState): Promise<void>
}

/** The files that one entry of the settings stands for. Only a folder stands for several. */
export interface Listing<I extends Input = Source> {
  sources: I[]
  /** Warnings about files that were passed over although they may hold metadata. */
  problems?: Problem[]
  /** The other files that were passed over. */
  others?: string[]
}

/** What differs between `serve`, the cron trigger and `build`. */
export interface Runtime<Compiled> {
  store: LastGoodStore
  /** Absent where there are no folders. */
  list?(source: SourceSettings): Listing
  /** Runs `updateAll`, on this thread or on another. */
  read(before: InputState[], settings: Settings): Promise<InputState[]>
  /** Runs `assemble` or its first half, `mergeAll`, on this thread or on another. */
  compile(inputs: Inputs, mustOffer: boolean): Promise<Compiled>
  publish(compiled: Compiled, inputs: Inputs): Promise<void> | void
}

/** One entry of the settings, which is refreshed as a whole. */
export interface Entry<I extends Input = Input> {
  list(): Listing<I>
  listing: Listing<I>
  /** The state of each file, as it was last read. */
  states: InputState<I>[]
  /** The same, as it was when a catalog was last compiled from it. A refusal goes back to these. */
  accepted: InputState<I>[]
}

export type SourceEntry = Entry<Source> & { settings: SourceSettings }

const contentOf = ({ data, reading }: InputState): unknown => data ?? reading

function entryOf<I extends Input>(list: () => Listing<I>): Entry<I> {
  return { list, listing: { sources: [] }, states: [], accepted: [] }
}

/** The states that have data which no catalog has been compiled from yet. */
function freshIn({ states, accepted }: Entry): InputState[] {
  const known = new Set(accepted.map(contentOf))
  return states.filter((state) => contentOf(state) && !known.has(contentOf(state)))
}

const hasChanged = (entry: Entry): boolean =>
  freshIn(entry).length > 0 || entry.states.length !== entry.accepted.length

export class Pipeline<Compiled> {
  readonly sources: SourceEntry[]
  readonly ror?: Entry<RorDump>
  /** All entries in the order of reading. ROR's dump is first, while no source takes up memory. */
  readonly entries: Entry[]
  private readonly settings: Settings
  private readonly runtime: Runtime<Compiled>

  constructor(settings: Settings, runtime: Runtime<Compiled>) {
    const { list = (source) => ({ sources: [sourceOf(source)] }) } = runtime
    const dump = rorDumpOf(settings)
    this.sources = settings.sources.map((one) => ({ ...entryOf(() => list(one)), settings: one }))
    this.ror = dump && entryOf(() => ({ sources: [dump] }))
    this.entries = this.ror ? [this.ror, ...this.sources] : this.sources
    this.settings = settings
    this.runtime = runtime
  }

  get inputs(): Inputs {
    return { sources: this.sources.flatMap(({ states }) => states), ror: this.ror?.states[0] }
  }

  /** Whether an input has changed since a catalog was last compiled. */
  get hasChanged(): boolean {
    return this.entries.some(hasChanged)
  }

  /** Starts from the last good data in the store. Call it once, before anything else. */
  async load(): Promise<void> {
    for (const entry of this.entries) entry.accepted = entry.states = await this.relist(entry)
  }

  /** Reads these entries, and judges each input against its last good data. */
  async read(entries = this.entries, settings = this.settings): Promise<void> {
    const before: InputState[][] = []
    for (const entry of entries) before.push(await this.relist(entry))
    const after = await this.runtime.read(before.flat(), settings)
    for (const [at, entry] of entries.entries()) {
      const states = after.splice(0, before[at]?.length ?? 0)
      entry.states = guardFolder(entry.states, states, settings, clockOf(settings)())
    }
  }

  /**
   * Compiles what has been read, keeps it as the last good data, and publishes the catalog. If no
   * catalog comes of it, each changed entry goes back to its last good data, and this rejects.
   * With `mustOffer`, a catalog that has no IdP on offer is refused.
   */
  async publish(mustOffer: boolean): Promise<void> {
    const { inputs, runtime } = this
    // On Node, other entries may be read while this compiles, so the work goes by a copy.
    const round = this.entries.filter(hasChanged).map((entry) => ({ entry, ...entry }))
    const fresh = round.flatMap(freshIn)
    let compiled: Compiled
    try {
      compiled = await runtime.compile(inputs, mustOffer)
      for (const state of fresh) await runtime.store.save(state)
    } catch (error) {
      for (const { entry, states, accepted } of round) {
        if (entry.states !== states) continue
        entry.states = accepted.map((last) => failed(last, toProblem(error, last.source.label)))
      }
      throw error
    }
    for (const { entry, states } of round) entry.accepted = states
    await runtime.publish(compiled, inputs)
  }

  /** The last states of the files that an entry stands for now: a folder may have gained or lost some. */
  private async relist(entry: Entry): Promise<InputState[]> {
    entry.listing = entry.list()
    const isInFolder = (input?: Input): boolean => Boolean(input && 'folder' in input)
    const { sources } = entry.listing
    // A folder that is gone or empty keeps the last good data of its files.
    if (isInFolder(entry.states[0]?.source) && !isInFolder(sources[0])) return entry.states
    const known = new Map(entry.states.map((state) => [state.source.id, state]))
    const states: InputState[] = []
    for (const one of sources)
      states.push(known.get(one.id) ?? (await this.runtime.store.load(one)))
    return states
  }
}
