// Holds the catalog that one Worker isolate serves. That is the newer of the deployed catalog and
// the one in KV, provided that it has an IdP on offer.

import { publicError, toProblem } from '../base/errors.js'
import type { Logger } from '../base/log.js'
import type { Catalog } from '../catalog/catalog.js'
import { offersAny } from '../catalog/query/offer.js'
import type { SourceStatus } from '../catalog/snapshot/format.js'
import { EXAMPLE_IDP } from '../catalog/snapshot/format.js'
import { clockOf } from '../settings/parse.js'
import type { Settings } from '../settings/schema.js'
import { assetsOf, type Env, kvOf, type Store } from './bindings.js'
import { recipeOf } from './journal.js'
import { builtAtIn, CATALOG_KEY, openStored, readWhole, STAMP_KEY } from './store.js'

/** A read from KV may be this many seconds out of date, so checking more often gains little. */
const RECHECK_SECONDS = 60
/** While nothing is on offer, the stores are asked again after this long. */
const RETRY_MS = 1000
const NEVER = Number.NEGATIVE_INFINITY

/**
 * Whether a catalog is only the demo, or the example that `init` wrote. A project may deploy such a
 * placeholder and keep its real catalog in KV.
 */
const isPlaceholder = ({ meta, idps }: Catalog): boolean =>
  meta.demo || (idps.length === 1 && idps.get(0).entityID === EXAMPLE_IDP)

/**
 * Reads when a store's catalog was built. The first check trusts the small stamp beside the
 * catalog. Later checks read the catalog's own first bytes, as it may have been uploaded without a
 * stamp.
 */
async function builtAtOf(store: Store, isFirst: boolean): Promise<number> {
  const fromStamp = async (): Promise<number | undefined> => {
    const stamp = await store.read(STAMP_KEY)
    return stamp && builtAtIn(stamp)
  }
  const stamped = isFirst ? await fromStamp() : undefined
  if (stamped) return stamped
  const head = await store.head(CATALOG_KEY)
  if (!head) return NEVER
  // A catalog without a date counts as the newest, so that it is opened and any fault is reported.
  return builtAtIn(head) ?? (await fromStamp()) ?? Number.POSITIVE_INFINITY
}

/**
 * Keeps the catalog between requests. It stores no promise, because on a Worker a promise is
 * abandoned when the request that made it ends.
 */
export class Holder {
  catalog: Catalog | undefined
  /** The faults that the last check of the stores found, for /health. */
  faults: SourceStatus[] = []
  private readonly held: Partial<Record<Store['name'], Catalog>> = {}
  private readonly isBundled: boolean
  private deployedAt?: number
  /** When the last check of the stores ended, or when one in the background began. */
  private lookedAt = NEVER
  private readonly settings: Settings
  private readonly log: Logger

  constructor(settings: Settings, log: Logger, bundled?: Catalog) {
    this.settings = settings
    this.log = log
    this.catalog = bundled?.restrict(settings.idps)
    this.held.assets = this.catalog
    this.deployedAt = bundled?.meta.builtAt
    this.isBundled = bundled !== undefined
  }

  get store(): string | undefined {
    if (!this.catalog) return undefined
    return this.catalog === this.held.kv ? 'kv' : this.isBundled ? 'bundle' : 'assets'
  }

  /** Makes the next request check the stores before it answers. */
  expire(): void {
    this.lookedAt = NEVER
  }

  /**
   * Says whether a request must call `look` before it answers, may do so afterwards, or need not.
   */
  due(env: Env): 'before' | 'after' | undefined {
    if (this.isBundled && !env.CATALOG) return undefined
    const age = Date.now() - this.lookedAt
    if (this.lookedAt === NEVER || !this.catalog) return 'before'
    if (!env.CATALOG) return undefined
    if (age > RETRY_MS && !this.isGood(this.catalog)) return 'before'
    if (age <= Math.min(RECHECK_SECONDS, this.settings.refresh.intervalSeconds) * 1000)
      return undefined
    this.lookedAt = Date.now()
    return 'after'
  }

  /**
   * Checks KV and the assets for a newer catalog. It never rejects, and it replaces a catalog that
   * has IdPs on offer only with another that has.
   */
  async look(env: Env): Promise<void> {
    const faults: SourceStatus[] = []
    const attempt = async <T>({ name }: Store, work: Promise<T>): Promise<T | undefined> => {
      try {
        return await work
      } catch (error) {
        const problem = toProblem(error)
        const source = name === 'kv' ? 'KV' : name
        this.log('error', 'catalog-refused', problem.message, { code: problem.code, source })
        faults.push({ name: source, idps: 0, services: 0, error: publicError(problem) })
        return undefined
      }
    }
    const [kv, assets] = [kvOf(env), assetsOf(env)]
    const kvAt = env.CATALOG && (await attempt(kv, builtAtOf(kv, this.lookedAt === NEVER)))
    const hasNew = kvAt !== undefined && kvAt !== NEVER && kvAt !== this.held.kv?.meta.builtAt
    const newest = hasNew ? kvAt : (this.held.kv?.meta.builtAt ?? NEVER)
    if (newest > NEVER) this.deployedAt ??= await attempt(assets, builtAtOf(assets, true))

    const open = async (store: Store): Promise<Catalog | undefined> => {
      const held = this.held[store.name]
      if (store === kv ? !hasNew : held) return held
      const fresh = await attempt(store, this.open(store))
      if (fresh && (this.isGood(fresh) || !this.isGood(held))) this.held[store.name] = fresh
      return this.held[store.name]
    }
    const deployedAt = this.deployedAt ?? NEVER
    let fromKv = newest > deployedAt ? await open(kv) : undefined
    // The date is compared again on the opened catalog, because KV may show a new stamp before the
    // new catalog. The settings are compared too, because the previous deployment's cron trigger
    // may have written to KV after this deployment was built.
    const isOurs = !fromKv?.meta.recipe || fromKv.meta.recipe === recipeOf(this.settings)
    if (fromKv && isOurs && this.isGood(fromKv) && fromKv.meta.builtAt > deployedAt)
      this.catalog = fromKv
    else {
      const deployed = await open(assets)
      const isEnough = deployed && this.isGood(deployed) && !isPlaceholder(deployed)
      if (!isEnough && newest <= deployedAt) fromKv = await open(kv)
      this.catalog = !isEnough && this.isGood(fromKv) ? fromKv : (deployed ?? fromKv)
    }
    this.faults = faults
    this.lookedAt = Date.now()
  }

  private async open({ read }: Store): Promise<Catalog | undefined> {
    const bytes = await readWhole(CATALOG_KEY, read)
    return bytes && openStored(bytes, read).restrict(this.settings.idps)
  }

  private isGood(catalog: Catalog | undefined): boolean {
    return catalog !== undefined && offersAny(catalog, clockOf(this.settings)())
  }
}
