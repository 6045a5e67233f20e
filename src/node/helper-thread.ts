// The entry of a thread that takes a share of reading one large input. helper.ts starts it.
import { parentPort, workerData } from 'node:worker_threads'

/** Each job gives the function that answers its requests. A thread loads the code for its own job only. */
const jobs = {
  verify: async (keys: string[]) =>
    (await import('../metadata/remote-verifier.js')).batchVerifier(keys),
  readRor: async (_: undefined) => (await import('../catalog/ror/batch.js')).readBatch,
}

export type HelperJobs = typeof jobs

const { name, setting } = workerData as { name: keyof HelperJobs; setting: never }
const answerTo = await jobs[name](setting)
parentPort?.on('message', (request) =>
  parentPort?.postMessage({ answer: answerTo(request as never) }),
)
