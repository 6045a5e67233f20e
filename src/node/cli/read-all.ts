// The pipeline as `check`, `find` and `build` run it: once, on this thread, with a progress line.

import type { Problem } from '../../base/errors.js'
import { type Assembled, type AssembleOptions, assemble } from '../../refresh/assemble.js'
import type { OpenInput } from '../../refresh/input.js'
import { type Entry, type LastGoodStore, Pipeline, type Runtime } from '../../refresh/pipeline.js'
import { type InputState, isInService, unread } from '../../refresh/state.js'
import { updateAll } from '../../refresh/update.js'
import { clockOf, definesIdps } from '../../settings/parse.js'
import type { Settings } from '../../settings/schema.js'
import { expand, nodeOpener } from '../files/sources.js'
import { deservesHelper, startHelper } from '../helper.js'
import { startVerifier } from '../verifier.js'
import { progress, withProgress } from './terminal.js'

interface Options extends AssembleOptions, Partial<Pick<Runtime<Assembled>, 'store' | 'publish'>> {
  purpose: 'build' | 'check'
}

const NO_STORE: LastGoodStore = { load: async (input) => unread(input), save: async () => {} }

/** Says why the failure of an input is no reason to give up, if it is none. */
function excuseFor(state: InputState, { states }: Entry, now: number): string | undefined {
  if (state.outcome !== 'failed') return undefined
  if (state.data && isInService(state, now))
    return `its last good data, of ${new Date(state.status.updatedAt ?? 0).toISOString()}, is used instead`
  // In a folder with a file for each member, one member's expiry must not shut out the others.
  const isExpired = state.problems[0]?.code === 'source-expired'
  const hasOthers = isExpired && states.some(({ status }) => status.idps + status.services > 0)
  return hasOthers ? 'it is left out, and the rest of its folder is used' : undefined
}

function problemsOf(entry: Entry, now: number): Problem[] {
  return entry.states.flatMap((state) => {
    const excuse = excuseFor(state, entry, now)
    const asWarning = (one: Problem): Problem => ({
      ...one,
      severity: 'warning',
      message: `${one.message}; ${excuse}`,
    })
    return excuse ? state.problems.map(asWarning) : state.problems
  })
}

/** Reads every input. `problems` are those of the reading alone; `diagnose` finds the rest. */
export async function readAll(
  settings: Settings,
  { purpose, store = NO_STORE, publish = () => {}, ...options }: Options,
): Promise<{ pipeline: Pipeline<Assembled>; problems: Problem[] }> {
  const open: OpenInput = async (input, known) => {
    progress(`Reading ${input.name}`)
    // An answer of 304 would leave no metadata to inspect.
    const isInspected = purpose === 'check' && input.kind === 'metadata'
    const { chunks, ...opened } = await nodeOpener(settings)(input, isInspected ? undefined : known)
    const helpers = deservesHelper(opened.size) && {
      options: { ...opened.options, startVerifier },
      startRorHelper: () => startHelper('readRor', undefined),
    }
    return {
      ...opened,
      ...helpers,
      chunks: chunks && withProgress(chunks, input.name, opened.size),
    }
  }
  const pipeline = new Pipeline(settings, {
    store,
    list: expand,
    read: (before) => updateAll(before, settings, open, purpose),
    compile: async (inputs, mustOffer) => assemble(inputs, settings, { ...options, mustOffer }),
    publish,
  })
  await pipeline.load()
  await pipeline.read()
  progress()
  const problems = pipeline.entries.flatMap((entry) => problemsOf(entry, clockOf(settings)()))
  const isEmpty = ({ reading, status }: InputState) =>
    reading && status.idps + status.services === 0
  if (pipeline.inputs.sources.every(isEmpty) && !definesIdps(settings))
    problems.push({ severity: 'error', code: 'no-entities', message: 'no source has any entity' })
  return { pipeline, problems }
}
