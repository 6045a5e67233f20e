// Background work: a job on a thread of its own, and a task that repeats.
import { getHeapStatistics } from 'node:v8'
import { Worker } from 'node:worker_threads'
import { InputError } from '../base/errors.js'
import type { Jobs } from './thread.js'

/**
 * V8 lets a heap with a limit of 2 GB or more grow fourfold before it collects garbage, and a smaller one less than
 * twofold. 1.5 GB is still far more than the largest source needs. `--max-old-space-size` overrides it.
 */
const resourceLimits = {
  maxOldGenerationSizeMb: Math.min(1536, getHeapStatistics().heap_size_limit / 2 ** 20),
  maxYoungGenerationSizeMb: 12,
}

/** A fresh thread for each job hands all its memory back when it ends. */
export function runJob<Name extends keyof Jobs>(
  name: Name,
  args: Parameters<Jobs[Name]>,
  signal: AbortSignal,
): ReturnType<Jobs[Name]> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted()
    // The process's own flags, such as --input-type, need not suit a thread.
    const options = { workerData: { name, args }, execArgv: [], resourceLimits }
    const worker = new Worker(new URL('./thread.js', import.meta.url), options)
    const stop = (): void => void worker.terminate()
    signal.addEventListener('abort', stop)
    worker.on('message', (message) => {
      // Under `node --watch`, Node sends messages of its own.
      if (!('result' in message)) return
      const { result, problem } = message
      if (problem) reject(new InputError(problem.code, problem.message, problem))
      else resolve(result)
      stop()
    })
    worker.once('error', reject)
    worker.once('exit', () => {
      signal.removeEventListener('abort', stop)
      reject(new Error('the thread was stopped'))
    })
  }) as ReturnType<Jobs[Name]>
}

/** Runs one at a time. Whatever asks for it during a run gets one more run after that. */
export class Task {
  private readonly work: () => Promise<number | undefined>
  private readonly signal: AbortSignal
  private last: Promise<void> = Promise.resolve()
  private waiting = false
  private timer?: NodeJS.Timeout

  /** `work` never rejects, and resolves to the milliseconds until it should run by itself. */
  constructor(work: () => Promise<number | undefined>, signal: AbortSignal) {
    this.work = work
    this.signal = signal
  }

  /** Resolves when a run that began after this call has ended. */
  run(): Promise<void> {
    if (this.waiting) return this.last
    this.waiting = true
    this.last = this.last.then(async () => {
      this.waiting = false
      clearTimeout(this.timer)
      const delay = this.signal.aborted ? undefined : await this.work()
      if (delay !== undefined) this.timer = setTimeout(() => this.run(), delay).unref()
    })
    return this.last
  }
}
