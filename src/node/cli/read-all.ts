// The pipeline as `check`, `find` and `build` run it: once, on this thread, with a progress line.

import type { Problem } from '../../base/errors.js'
import { type Assembled, type AssembleOptions, assemble } from '../../refresh/assemble.js'
import type { OpenInput } from '../../refresh/input.js'
import { type LastGoodStore, Pipeline, type Runtime } from '../../refresh/pipeline.js'
import { type InputState, unread } from '../../refresh/state.js'
import { updateAll } from '../../refresh/update.js'
import { clockOf } from '../../settings/parse.js'
import type { Settings } from '../../settings/schema.js'
import { expand, nodeOpener } from '../files/sources.js'
import { progress, withProgress } from './terminal.js'

interface Options extends AssembleOptions, Partial<Pick<Runtime<Assembled>, 'store' | 'publish'>> {
  purpose: 'build' | 'check'
}

const NO_STORE: LastGoodStore = { load: async (input) => unread(input), save: async () => {} }

/** A failed reading is only a warning while the last good data is still valid. */
function problemsOf({ outcome, data, status, problems }: InputState, now: number): Problem[] {
  const isValid = (status.validUntil ?? Number.POSITIVE_INFINITY) > now
  if (outcome !== 'failed' || !data || !isValid) return problems
  const note = `; its last good data, of ${new Date(status.updatedAt ?? 0).toISOString()}, is used instead`
  return problems.map((one) => ({ ...one, severity: 'warning', message: one.message + note }))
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
    return { ...opened, chunks: chunks && withProgress(chunks, input.name, opened.size) }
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
  const states = pipeline.entries.flatMap((entry) => entry.states)
  const problems = states.flatMap((state) => problemsOf(state, clockOf(settings)()))
  const isEmpty = ({ reading, status }: InputState) =>
    reading && status.idps + status.services === 0
  if (pipeline.inputs.sources.every(isEmpty))
    problems.push({ severity: 'error', code: 'no-entities', message: 'no source has any entity' })
  return { pipeline, problems }
}
