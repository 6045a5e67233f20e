// The entry of the threads that read and compile, so that the serving thread never waits for either.

import { parentPort, workerData } from 'node:worker_threads'
import type { Problem } from '../base/errors.js'
import type { Snapshot } from '../catalog/snapshot/snapshot.js'
import { assemble } from '../refresh/assemble.js'
import type { SourceState } from '../refresh/state.js'
import { update } from '../refresh/update.js'
import type { Settings } from '../settings/schema.js'
import { nodeOpener } from './files/sources.js'

const jobs = {
  async update(
    before: SourceState[],
    settings: Settings,
  ): Promise<{ states: SourceState[]; included: string[] }> {
    const included = new Set<string>()
    const open = nodeOpener(settings, (path) => included.add(path))
    const states: SourceState[] = []
    for (const state of before) states.push(await update(state, settings, open))
    return { states, included: [...included] }
  },

  async assemble(
    states: SourceState[],
    settings: Settings,
    demo: boolean,
  ): Promise<{ snapshot: Snapshot; problems: Problem[] }> {
    const problems: Problem[] = []
    return { snapshot: assemble(states, settings, demo, problems), problems }
  },
}

export type Jobs = typeof jobs

const { name, args } = workerData as { name: keyof Jobs; args: unknown[] }
const result = await (jobs[name] as (...args: unknown[]) => Promise<unknown>)(...args)
parentPort?.postMessage({ result })
