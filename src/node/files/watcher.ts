import { unwatchFile, watchFile } from 'node:fs'

const POLL_MS = 250
/** Longer than a poll, so that a file which is still being written is left alone. */
const QUIET_MS = 400

/** Polls, because events miss a file that is replaced by a rename or behind a link. */
export class Watcher {
  private readonly paths = new Set<string>()
  private readonly listener: () => void
  private timer?: NodeJS.Timeout

  constructor(onChange: () => void) {
    this.listener = () => {
      clearTimeout(this.timer)
      this.timer = setTimeout(onChange, QUIET_MS).unref()
    }
  }

  add(paths: string[]): void {
    for (const path of paths) {
      if (!this.paths.has(path))
        watchFile(path, { interval: POLL_MS, persistent: false }, this.listener)
      this.paths.add(path)
    }
  }

  close(): void {
    clearTimeout(this.timer)
    for (const path of this.paths) unwatchFile(path, this.listener)
  }
}
