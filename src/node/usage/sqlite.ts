// The driver for SQLite. `node:sqlite` blocks, so it runs in sqlite-thread.ts, and this side sends it calls.

import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import { Worker } from 'node:worker_threads'
import { InputError } from '../../base/errors.js'
import type { Driver, Row } from '../../usage/store/driver.js'
import { PORTION, SQLITE, sqliteFailure } from '../../usage/store/driver.js'
import type { Answer, Call, Setup } from './sqlite-thread.js'

/** A thread that keeps the process alive only while a call waits for it. */
class Thread {
  ended = false
  private readonly worker: Worker
  private readonly waiting: ((answer: Answer) => void)[] = []

  constructor(workerData: Setup) {
    const file = createRequire(import.meta.url).resolve('#sqlite-thread')
    // The flag keeps Node from printing that `node:sqlite` is experimental.
    this.worker = new Worker(file, { workerData, execArgv: ['--no-warnings'] })
    this.worker.on('message', (answer: Answer) => {
      // Under `node --watch`, Node sends messages of its own.
      if (!('rows' in answer || 'message' in answer)) return
      this.waiting.shift()?.(answer)
      if (!this.waiting.length) this.worker.unref()
    })
    this.worker.on('error', (error) => this.end(error.message))
    this.worker.on('exit', () => this.end('it was closed'))
  }

  private end(message: string): void {
    this.ended = true
    for (const answer of this.waiting.splice(0)) answer({ message })
  }

  async call(call: Call): Promise<Row[]> {
    if (this.ended) throw new Error('it was closed')
    const answer = await new Promise<Answer>((answered) => {
      this.worker.postMessage(call)
      this.waiting.push(answered)
      this.worker.ref()
    })
    if ('rows' in answer) return answer.rows
    throw answer.code ? new InputError(answer.code, answer.message) : new Error(answer.message)
  }

  async stop(): Promise<void> {
    this.worker.ref()
    await this.worker.terminate()
  }
}

export function sqliteDriver(label: string, onlyReads: boolean): Driver {
  const isDump = label.toLowerCase().endsWith('.sql')
  const setup = { path: resolve(label), label, isDump, readOnly: onlyReads || isDump }
  let running: Thread | undefined
  let sessions = 0
  let lastWrite: Promise<unknown> = Promise.resolve()

  function begin(): { thread: Thread; session: number } {
    if (!running || running.ended) running = new Thread(setup)
    return { thread: running, session: ++sessions }
  }

  const transact: Driver['write'] = async (statements) => {
    const { thread, session } = begin()
    try {
      const rows: Row[] = []
      await thread.call({ session, step: 'begin' })
      for (const statement of statements)
        rows.push(...(await thread.call({ session, step: 'run', statement })))
      await thread.call({ session, step: 'commit' })
      return rows
    } finally {
      await thread.call({ session, step: 'end' }).catch(() => {})
    }
  }

  return {
    label,
    dialect: SQLITE,
    readOnly: setup.readOnly,
    write(statements) {
      // A second transaction would block the thread on which the first has to end.
      const written = lastWrite.then(() => transact(statements))
      lastWrite = written.catch(() => {})
      return written
    },
    async *read(statement) {
      const { thread, session } = begin()
      try {
        let rows: Row[]
        do {
          rows = await thread.call({ session, step: 'fetch', statement })
          yield rows
        } while (rows.length === PORTION)
      } finally {
        await thread.call({ session, step: 'end' }).catch(() => {})
      }
    },
    failure: sqliteFailure,
    async close() {
      await lastWrite
      const closing = running
      running = undefined
      await closing?.stop()
    },
  }
}
