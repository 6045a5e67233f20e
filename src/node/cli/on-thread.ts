// Runs the whole command again on a thread, because only a thread's young generation can be sized from inside Node.
// Node 24 lets the main thread's grow to 192 MB. A large build then takes more memory and more time, and under
// --max-old-space-size every garbage collection becomes a full one.
import { once } from 'node:events'
import { Worker } from 'node:worker_threads'
import { type Output, terminalWidth } from './terminal.js'

/** Resolves to the command's exit status. */
export async function run(): Promise<number> {
  const worker = new Worker(new URL('./cli.js', import.meta.url), {
    argv: process.argv.slice(2),
    workerData: { terminalWidth: terminalWidth() },
    resourceLimits: { maxYoungGenerationSizeMb: 48 },
  })
  worker.on('message', ({ stream, text }: Partial<Output>) => {
    // Under `node --watch`, Node sends messages of its own.
    if (stream && text) process[stream].write(text)
  })
  const [status] = await once(worker, 'exit')
  return status
}
