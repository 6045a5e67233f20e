// Verifies a large document's signature on a second thread. The thread is sent the very text that
// the reader parses, so a file that changes meanwhile cannot give the two different content.
import { availableParallelism } from 'node:os'
import { Worker } from 'node:worker_threads'
import { InputError } from '../base/errors.js'
import type { Answer, Batch, RemoteVerifier } from '../metadata/remote-verifier.js'

/** The thread must start and parse the document too, which pays only for a large one. */
const SMALLEST_BYTES = 16 * 2 ** 20
const TEXTS_IN_BATCH = 32
/** With texts of 8 kB, this lets the thread fall 16 MB behind. */
const MOST_UNANSWERED = 64

export function deservesThread(size = 0): boolean {
  return size >= SMALLEST_BYTES && availableParallelism() > 1
}

export function startVerifier(keys: string[]): RemoteVerifier {
  // Under a heap limit, V8's usual young generation would turn every collection into a full one.
  const resourceLimits = { maxYoungGenerationSizeMb: 24 }
  // The process's own flags, such as --input-type, need not suit a thread.
  const options = { workerData: keys, execArgv: [], resourceLimits }
  const worker = new Worker(new URL('./verifier-thread.js', import.meta.url), options)
  let texts: string[] = []
  let unanswered = 0
  let verdict: Answer['verdict']
  let failure: unknown
  let wake = (): void => {}

  function fail(error: unknown): void {
    failure ??= error
    wake()
  }
  worker.on('error', fail)
  worker.on('exit', () => fail(new Error('the thread that verifies the signature was stopped')))
  worker.on('message', ({ answer }: { answer?: Answer }) => {
    // Under `node --watch`, Node sends messages of its own.
    if (!answer) return
    const { problem } = answer
    if (problem) return fail(new InputError(problem.code, problem.message, problem))
    unanswered--
    verdict = answer.verdict
    wake()
  })

  function send(isLast: boolean): void {
    worker.postMessage({ texts, isLast } satisfies Batch)
    texts = []
    unanswered++
  }

  async function until(isDone: () => boolean): Promise<void> {
    while (!failure && !isDone()) {
      await new Promise<void>((resolve) => {
        wake = resolve
      })
    }
    if (failure) throw failure
  }

  return {
    write(text) {
      if (texts.push(text) === TEXTS_IN_BATCH) send(false)
    },
    ready: () => until(() => unanswered < MOST_UNANSWERED),
    async verdict() {
      send(true)
      await until(() => verdict !== undefined)
      return verdict as NonNullable<typeof verdict>
    },
    close: () => void worker.terminate(),
  }
}
