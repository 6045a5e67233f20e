// The entry of the threads that read and compile, so that the serving thread never waits for either.

import { parentPort, workerData } from 'node:worker_threads'
import { toProblem } from '../base/errors.js'
import type { assemble } from '../refresh/assemble.js'
import type { InputState } from '../refresh/state.js'
import type { Settings } from '../settings/schema.js'

// A thread does one job, so it loads the code for that one only.
const jobs = {
  /** `included` are the files that PHP sources include, which must be watched too. */
  async update(before: InputState[], settings: Settings) {
    const { updateAll } = await import('../refresh/update.js')
    const { nodeOpener } = await import('./files/sources.js')
    const included = new Set<string>()
    const open = nodeOpener(settings, (path) => included.add(path))
    return { states: await updateAll(before, settings, open), included: [...included] }
  },
  async assemble(...work: Parameters<typeof assemble>) {
    return (await import('../refresh/assemble.js')).assemble(...work)
  },
}

export type Jobs = typeof jobs

const { name, args } = workerData as { name: keyof Jobs; args: unknown[] }
// An error would lose its code on the way to the other thread, so it travels as a Problem.
await (jobs[name] as (...args: unknown[]) => Promise<unknown>)(...args).then(
  (result) => parentPort?.postMessage({ result }),
  (error) => parentPort?.postMessage({ result: undefined, problem: toProblem(error) }),
)
