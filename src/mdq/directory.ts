// Looks up services on MDQ servers and caches the answers. A cached service stays in use during an
// outage, until its metadata expires.

import { LRUCache } from 'lru-cache'
import { type Fields, sha1 } from '../base/data.js'
import { publicError, toProblem } from '../base/errors.js'
import type { Logger } from '../base/log.js'
import { earliest } from '../metadata/model.js'
import { clockOf } from '../settings/parse.js'
import type { Settings } from '../settings/schema.js'
import { Budget } from './budget.js'
import { currentOf, type MdqAnswer, MdqServer } from './server.js'

const HITS_BYTES = 16_000_000
const MOST_MISSES = 5000
const MISS_MS = 60_000
const SHORTEST_MS = 1000
/**
 * After a failed look-up, the cached copy is used for this long before the servers are asked again.
 */
const RETRY_MS = 10_000
/** How long a visitor waits for a fresh copy, where an older one is still valid or its last look-up timed out. */
const PATIENCE_MS = 250
const POLL_MS = 10

export interface LookUp extends Pick<MdqAnswer, 'service' | 'images'> {
  /** The look-up failed or was over the budget, so it is not known whether the service exists. */
  failed?: boolean
  /** The last answer that the servers did give was that the service does not exist. */
  wasMissing?: boolean
}
export type MdqOutcome = 'found' | 'missing' | 'failed' | 'limited'

export interface MdqStatus {
  name: string
  /** Why the last request to this server failed, if it did. */
  error?: ReturnType<typeof publicError>
}

/** The client that causes a look-up, and a way to keep the look-up running after the response. */
export interface Caller {
  client: string
  /** Where a server's `passwordEnv` is read. By default, the process's environment. */
  secrets?: Fields
  keepAlive(work: Promise<unknown>): void
}

interface Copy extends MdqAnswer {
  server?: MdqServer
  freshUntil: number
}

const sleep = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms))

export class Directory {
  readonly outcomes = new Map<MdqOutcome, number>()
  private readonly servers: Map<MdqServer, MdqStatus>
  // Hits and misses are cached apart, so that made-up entityIDs cannot push out real services.
  private readonly hits = new LRUCache<string, Copy>({
    maxSize: HITS_BYTES,
    sizeCalculation: ({ service, images = [] }) =>
      [...images].reduce(
        (sum, [, { bytes }]) => sum + bytes.length,
        500 + 2 * JSON.stringify(service).length,
      ),
  })
  private readonly misses = new LRUCache<string, Copy>({ max: MOST_MISSES })
  /**
   * The look-ups under way, each with its deadline. Other requests poll this and do not await a
   * shared promise, because on a Worker a promise is abandoned when the request that made it ends.
   */
  private readonly pending = new LRUCache<string, number>({ max: MOST_MISSES })
  /** The services whose last look-up timed out. That says nothing of how long others take. */
  private readonly hanging = new LRUCache<string, true>({ max: MOST_MISSES })
  /** The services in the settings, whose look-ups the budget does not limit. */
  private readonly named: Set<string>
  private readonly budget = new Budget()
  private readonly settings: Settings
  private readonly log: Logger

  constructor(settings: Settings, fetcher: typeof fetch, log: Logger) {
    const servers = settings.mdq.map((one) => new MdqServer(one, fetcher))
    this.servers = new Map(servers.map((server) => [server, { name: server.name }]))
    this.named = new Set([...Object.keys(settings.services), settings.sp ?? []].flat().map(sha1))
    this.settings = settings
    this.log = log
  }

  get statuses(): MdqStatus[] {
    return [...this.servers.values()]
  }

  get size(): number {
    return this.hits.size
  }

  /**
   * Finds a service in the cache or on the servers. It never rejects: see `failed` in the result.
   */
  async find(entityID: string, caller: Caller): Promise<LookUp> {
    return entityID.length > 1024 ? {} : this.findByHash(sha1(entityID), caller)
  }

  /** As `find`, by the SHA-1 of the entityID in lower-case hex, which is the key of every cache here. */
  async findByHash(
    hash: string,
    { client, secrets = process.env, keepAlive }: Caller,
  ): Promise<LookUp> {
    const copy = this.copyOf(hash)
    if (copy && copy.freshUntil > Date.now()) return copy
    const hangs = this.hanging.has(hash)
    const patience = Date.now() + (copy?.service || hangs ? PATIENCE_MS : Number.POSITIVE_INFINITY)
    if (!this.isPending(hash)) {
      const isFree = this.hits.has(hash) || this.named.has(hash)
      if (!isFree && !this.budget.spend(client)) {
        this.count('limited')
        return this.resultOf(hash)
      }
      keepAlive(
        this.refresh(hash, secrets, copy).then(
          (found) => found && !isFree && this.budget.spend(client, -1),
        ),
      )
    }
    while (this.isPending(hash) && Date.now() < patience) await sleep(POLL_MS)
    return this.resultOf(hash)
  }

  /**
   * Returns what the cache says. A stale service is still used until it expires. A stale miss
   * counts as a failure, as the service may have been registered since.
   */
  private resultOf(hash: string): LookUp {
    const copy = this.copyOf(hash)
    return copy && (copy.service || copy.freshUntil > Date.now())
      ? copy
      : { failed: true, wasMissing: Boolean(copy) }
  }

  private isPending(hash: string): boolean {
    return (this.pending.get(hash) ?? 0) > Date.now()
  }

  /** Returns the cached hit or miss, or undefined if there is none or the service has expired. */
  private copyOf(hash: string): Copy | undefined {
    const hit = this.hits.get(hash)
    if (!hit) return this.misses.get(hash)
    const service = currentOf(hit.service, clockOf(this.settings)())
    return service && { ...hit, service }
  }

  private count(outcome: MdqOutcome): void {
    this.outcomes.set(outcome, (this.outcomes.get(outcome) ?? 0) + 1)
  }

  /** Resolves to undefined if the server fails. */
  private async ask(
    server: MdqServer,
    hash: string,
    secrets: Fields,
    copy?: Copy,
  ): Promise<MdqAnswer | undefined> {
    const { name } = server
    try {
      const answer = await server.ask(
        hash,
        secrets,
        clockOf(this.settings)(),
        copy?.server === server ? copy : undefined,
      )
      this.servers.set(server, { name })
      return answer
    } catch (error) {
      const problem = toProblem(error)
      const { code, message } = problem
      if (this.servers.get(server)?.error?.code !== code)
        this.log('error', 'mdq-failed', message, { code, source: name })
      this.servers.set(server, { name, error: publicError(problem) })
      return undefined
    }
  }

  /** Asks the servers in turn. Resolves to whether one has the service. */
  private async refresh(hash: string, secrets: Fields, copy?: Copy): Promise<boolean> {
    const { mdq, refresh } = this.settings
    const longest = mdq.reduce((sum, { timeoutSeconds }) => sum + timeoutSeconds * 1000, 500)
    this.pending.set(hash, Date.now() + longest)
    const until = (age: number): number =>
      Date.now() + Math.max(SHORTEST_MS, Math.min(age, refresh.intervalSeconds * 1000))
    let outcome: MdqOutcome = 'missing'
    let timedOut = false
    let missAge = Number.POSITIVE_INFINITY
    for (const server of this.servers.keys()) {
      const answer = await this.ask(server, hash, secrets, copy)
      if (answer?.service) {
        this.hits.set(hash, {
          ...answer,
          server,
          freshUntil: until(
            earliest(answer.maxAge, answer.cacheDuration) ?? Number.POSITIVE_INFINITY,
          ),
        })
        this.misses.delete(hash)
        outcome = 'found'
        break
      }
      timedOut ||= this.servers.get(server)?.error?.code === 'timeout'
      if (!answer) outcome = 'failed'
      // The server that supplied the copy no longer has it, so it is dropped even if others fail.
      else if (copy?.server === server) this.hits.delete(hash)
      missAge = Math.min(missAge, answer?.maxAge ?? MISS_MS)
    }
    if (outcome === 'missing') {
      this.hits.delete(hash)
      this.misses.set(hash, { freshUntil: until(missAge) })
    }
    const kept = outcome === 'failed' && this.hits.get(hash)
    if (kept) kept.freshUntil = until(RETRY_MS)
    if (outcome === 'failed' && timedOut) this.hanging.set(hash, true)
    else this.hanging.delete(hash)
    this.pending.delete(hash)
    this.count(outcome)
    return outcome === 'found'
  }
}
