// Runs a task when one of its files changes.
import { statSync, unwatchFile, watchFile } from 'node:fs'
import { memoize } from '../../base/data.js'
import type { Task } from '../tasks.js'

const POLL_MS = 250
/** This is longer than a poll, so that a file which is still being written is left alone. */
const QUIET_MS = 400

/** A program that rewrites a file in place may pause between two entries for this long. */
const SETTLE_MS = 8000

/** The milliseconds until files that were written in place have stood still for long enough to be taken as whole. */
export function untilSettled(paths: string[]): number {
  const waits = paths.map((path) => {
    const { mtimeMs = 0, ctimeMs = 0 } = statSync(path, { throwIfNoEntry: false }) ?? {}
    // A rename changes ctime and not mtime. A file that came by a rename is whole at once.
    return ctimeMs > mtimeMs ? 0 : Math.min(ctimeMs + SETTLE_MS - Date.now(), SETTLE_MS)
  })
  return Math.max(0, ...waits)
}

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
