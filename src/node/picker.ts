// A picker on Node that keeps its sources fresh, and takes new settings while it runs.

import { basename } from 'node:path'
import { InputError, type Problem, publicError, toProblem } from '../base/errors.js'
import type { Logger } from '../base/log.js'
import { adviser } from '../diagnostics/log.js'
import { Metrics } from '../http/metrics.js'
import { switchingApp } from '../http/switching.js'
import type { Settings } from '../settings/schema.js'
import type { OnChoice } from '../usage/model.js'
import { placeInSettings, readKeys } from './files/config.js'
import { notingReads } from './files/disk.js'
import { Watcher } from './files/watcher.js'
import {
  adviseOnCurrent,
  type Generation,
  type Loaded,
  prepare,
  retire,
  type Surroundings,
} from './generation.js'
import { Task } from './tasks.js'

export interface RunOptions {
  /** Reads the settings, and the files that they name. It is called again at each reload. */
  load(): Omit<Loaded, 'keys'>
  /** The settings file, if there is one. */
  file?: string
  log: Logger
  onChoice?: OnChoice
  /** Set if the caller listens where the first settings say, and so cannot follow a change of `host` or `port`. */
  listens?: boolean
}

/** Settings that were refused for want of a feed are tried again after this long. */
const RETRY_MS = 30_000

export class Picker {
  readonly app = switchingApp(() => this.current.app)
  private readonly options: RunOptions
  private readonly around: Surroundings
  private readonly stopped = new AbortController()
  private readonly reloader = new Task(() => this.takeSettings(), this.stopped.signal)
  private readonly watcher = new Watcher()
  /** A digest of each file that the settings in service were read from. */
  private inService = ''
  private address = ''

  constructor(options: RunOptions) {
    const { log, onChoice } = options
    this.options = options
    this.around = { log, onChoice, metrics: new Metrics(), faults: {}, advise: adviser(log) }
  }

  get current(): Generation {
    return this.around.current as Generation
  }

  /** Rejects if the settings are wrong, or if there is nothing to serve. */
  async start(): Promise<this> {
    const files = new Map<string, string>()
    const loaded = this.load(files)
    this.address = addressOf(loaded.settings)
    this.serve(await prepare(loaded, this.around), files)
    this.watcher.add([...files.keys()], this.reloader)
    // The settings may have changed while the sources were read.
    void this.reloader.run()
    return this
  }

  readonly reload = async (): Promise<void> => {
    const before = this.current
    await this.reloader.run()
    const { refresher, counting } = this.current
    // A new refresher has just read the files. New settings never make a feed be fetched again.
    const sources = refresher === before.refresher && refresher.reload(this.current === before)
    await Promise.all([sources, counting?.refresh()])
  }

  readonly close = async (): Promise<void> => {
    this.stopped.abort()
    this.watcher.close()
    await retire(this.current)
  }

  /** `files` hears of each file that is read, even if the reading fails. */
  private load(files: Map<string, string>): Loaded {
    return notingReads(files, () => {
      const loaded = this.options.load()
      return { ...loaded, keys: readKeys(loaded.settings) }
    })
  }

  private serve(next: Generation, files: Map<string, string>): void {
    this.around.current = next
    this.inService = JSON.stringify([...files])
    next.counting?.follow(next.settings)
    adviseOnCurrent(this.around)
  }

  /** Resolves to the time until it should be tried again, if it should. */
  private async takeSettings(): Promise<number | undefined> {
    const files = new Map<string, string>()
    const before = this.current
    try {
      const loaded = this.load(files)
      if (JSON.stringify([...files]) !== this.inService) {
        const next = await prepare(loaded, this.around)
        if (this.stopped.signal.aborted) return void (await retire(next, before))
        this.serve(next, files)
        this.options.log('info', 'reloaded', 'the new settings are in service')
        await retire(before, next)
      }
      this.report(this.restartProblem(loaded.settings), '')
      return undefined
    } catch (error) {
      const problem = toProblem(error)
      this.report(problem, '; the last good settings stay in service')
      return ['unreachable', 'timeout', 'truncated', 'http-status'].includes(problem.code)
        ? RETRY_MS
        : undefined
    } finally {
      if (!this.stopped.signal.aborted) this.watcher.add([...files.keys()], this.reloader)
    }
  }

  private restartProblem(settings: Settings): Problem | undefined {
    if (!this.options.listens || addressOf(settings) === this.address) return undefined
    const message = `a change of host or port needs a restart; the picker still listens on ${this.address}`
    return toProblem(new InputError('needs-restart', message))
  }

  /** Puts what is wrong with the settings on disk, or that nothing is, into the log and /health. */
  private report(problem: Problem | undefined, consequence: string): void {
    const { log, file } = this.options
    this.around.faults.settings = undefined
    if (!problem) return
    const { code, message, source, line } = placeInSettings(problem, file)
    log('error', 'reload-failed', message + consequence, { code, source, line })
    const where = source ? `${basename(source)}${line ? `:${line}` : ''}: ` : ''
    const error = publicError({ ...problem, line, message })
    this.around.faults.settings = { ...error, message: where + error.message }
  }
}

const addressOf = ({ host, port }: Settings): string => `${host}:${port}`
