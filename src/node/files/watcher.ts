// Runs a task when one of its files changes.
import { unwatchFile, watchFile } from 'node:fs'
import { memoize } from '../../base/data.js'
import type { Task } from '../tasks.js'

const POLL_MS = 250
/** This is longer than a poll, so that a file which is still being written is left alone. */
const QUIET_MS = 400

/** It polls, because file events miss a file that is replaced by a rename or lies behind a link. */
export class Watcher {
  private readonly listeners = new Map<string, () => void>()
  private readonly listenerFor = memoize((task: Task) => {
    let timer: NodeJS.Timeout | undefined
    return () => {
      clearTimeout(timer)
      timer = setTimeout(() => task.run(), QUIET_MS).unref()
    }
  })

  add(paths: string[], task: Task): void {
    for (const path of paths.filter((one) => !this.listeners.has(one))) {
      this.listeners.set(path, this.listenerFor(task))
      watchFile(path, { interval: POLL_MS, persistent: false }, this.listenerFor(task))
    }
  }

  close(): void {
    for (const [path, listener] of this.listeners) unwatchFile(path, listener)
  }
}
