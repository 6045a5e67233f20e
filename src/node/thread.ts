// The entry of the threads that read and compile, so that the serving thread never waits for either.
import { parentPort, workerData } from 'node:worker_threads'
import type { Problem } from '../base/errors.js'
import type { Snapshot } from '../catalog/snapshot.js'
import { assemble, type Contribution, type RorContribution } from '../refresh/assemble.js'
import { updateRor } from '../refresh/ror.js'
import type { SourceSpec } from '../refresh/source.js'
import { type SourceState, type Update, updateSource } from '../refresh/update.js'
import type { Settings } from '../settings/schema.js'
import { nodeOpener } from './sources.js'

const jobs = {
  async update(
    sources: { source: SourceSpec; state: SourceState }[],
    settings: Settings,
  ): Promise<{ updates: Update[]; included: string[] }> {
    const included = new Set<string>()
    const open = nodeOpener(settings, (path) => included.add(path))
    const updates: Update[] = []
    for (const { source, state } of sources) {
      const update = source.isRor ? updateRor : updateSource
      updates.push(await update(source, state, settings, open))
    }
    return { updates, included: [...included] }
  },

  async assemble(
    contributions: Contribution[],
    settings: Settings,
    demo: boolean,
    ror?: RorContribution,
  ): Promise<{ snapshot: Snapshot; problems: Problem[] }> {
    const problems: Problem[] = []
    return { snapshot: assemble(contributions, settings, demo, ror, problems), problems }
  },
}

export type Jobs = typeof jobs

const { name, args } = workerData as { name: keyof Jobs; args: unknown[] }
parentPort?.postMessage(await (jobs[name] as (...args: unknown[]) => Promise<unknown>)(...args))
