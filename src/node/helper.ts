// A second thread that takes a share of reading one large input, so that a second core is of use.
import { availableParallelism } from 'node:os'
import { Worker } from 'node:worker_threads'
import type { HelperJobs } from './helper-thread.js'

type Job<Name extends keyof HelperJobs> = Awaited<ReturnType<HelperJobs[Name]>>

export interface Helper<Name extends keyof HelperJobs> {
  /** The answers come in the order of the requests. If the thread fails or is closed, they reject. */
  ask(request: Parameters<Job<Name>>[0]): Promise<ReturnType<Job<Name>>>
  close(): void
}

/** A thread must first start and load its code, which pays only for a large input. */
const SMALLEST_BYTES = 16 * 2 ** 20

export function deservesHelper(size = 0): boolean {
  return size >= SMALLEST_BYTES && availableParallelism() > 1
}

export function startHelper<Name extends keyof HelperJobs>(
  name: Name,
  setting: Parameters<HelperJobs[Name]>[0],
): Helper<Name> {
  // Under a heap limit, V8's usual young generation would turn every collection into a full one.
  const resourceLimits = { maxYoungGenerationSizeMb: 24 }
  // The process's own flags, such as --input-type, need not suit a thread.
  const options = { workerData: { name, setting }, execArgv: [], resourceLimits }
  const worker = new Worker(new URL('./helper-thread.js', import.meta.url), options)
  const waiting: { resolve(answer: ReturnType<Job<Name>>): void; reject(error: unknown): void }[] =
    []
  let failure: unknown

  function fail(error: unknown): void {
    failure ??= error
    for (const { reject } of waiting.splice(0)) reject(failure)
  }
  worker.on('error', fail)
  worker.on('exit', () => fail(new Error('the second thread was stopped')))
  worker.on('message', (message) => {
    // Under `node --watch`, Node sends messages of its own.
    if ('answer' in message) waiting.shift()?.resolve(message.answer)
  })

  return {
    ask(request) {
      const answer = new Promise<ReturnType<Job<Name>>>((resolve, reject) => {
        waiting.push({ resolve, reject })
      })
      if (failure) fail(failure)
      else worker.postMessage(request)
      // A reader that has met a fault does not wait for the answers that are still to come.
      answer.catch(() => {})
      return answer
    },
    close: () => void worker.terminate(),
  }
}
