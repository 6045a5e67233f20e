// Each source's last good data on disk, so that a restart during an outage still serves.
import { existsSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'
import { type Problem, toProblem } from '../../base/errors.js'
import type { Logger } from '../../base/log.js'
import type { Input } from '../../refresh/input.js'
import type { LastGoodStore } from '../../refresh/pipeline.js'
import { dataOf, type InputState, restore, unread } from '../../refresh/state.js'
import type { Settings } from '../../settings/schema.js'
import { readFile, writeAtomically } from './disk.js'

export function cacheFolder({ cacheDir }: Pick<Settings, 'cacheDir'>): string {
  return cacheDir ?? join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'idp-picker')
}

export class LastGood implements LastGoodStore {
  /** The data that could not be written, by the ID of its input, with the reason. */
  private readonly unsaved = new Map<string, { state: InputState; problem: Problem }>()
  private readonly cacheDir: string | undefined
  private readonly log: Logger

  constructor({ cacheDir }: Settings, log: Logger) {
    this.cacheDir = cacheDir
    this.log = log
  }

  async load(source: Input): Promise<InputState> {
    try {
      const path = this.pathOf(source)
      if (path && existsSync(path)) return restore(source, readFile(path))
    } catch (error) {
      this.warn(source, 'is not used', error)
    }
    return unread(source)
  }

  async save(state: InputState): Promise<void> {
    const { source } = state
    try {
      const path = this.pathOf(source)
      const data = path && dataOf(state)
      if (path && data) await writeAtomically(path, [data])
      this.unsaved.delete(source.id)
    } catch (error) {
      const what = 'will not outlast a restart (see cacheDir)'
      if (!this.unsaved.has(source.id)) this.warn(source, what, error)
      const problem = toProblem(error)
      problem.message = `the last good data of ${source.name} ${what}: ${problem.message}`
      this.unsaved.set(source.id, { state, problem })
    }
  }

  /** Tries again to write what could not be written. Resolves to the reason why some still cannot. */
  async retry(): Promise<Problem | undefined> {
    for (const { state } of [...this.unsaved.values()]) await this.save(state)
    return [...this.unsaved.values()][0]?.problem
  }

  /** A local file's data is kept only if cacheDir is set. Otherwise a broken file stops the start, and is noticed. */
  private pathOf({ id, remote }: Input): string | undefined {
    if (!remote && !this.cacheDir) return undefined
    return join(cacheFolder({ cacheDir: this.cacheDir }), `${id}.snapshot`)
  }

  private warn({ label }: Input, what: string, error: unknown): void {
    const { code, message } = toProblem(error)
    this.log('warning', 'cache', `the last good data ${what}: ${message}`, { code, source: label })
  }
}
