// The catalog that one isolate serves: from KV if that has a good one, and else as it was deployed.

import { toProblem } from '../base/errors.js'
import type { Logger } from '../base/log.js'
import type { Catalog } from '../catalog/catalog.js'
import type { SourceStatus } from '../catalog/format.js'
import { publicError } from '../refresh/state.js'
import { assetReader, type Env, kvReader } from './bindings.js'
import { CATALOG_KEY, openStored, type ReadValue, readWhole } from './store.js'

export class Holder {
  catalog: Catalog | undefined
  /** What was refused at the last look, for /health. */
  faults: SourceStatus[] = []
  checkedAt = 0
  private readonly env: Env
  private readonly log: Logger

  constructor(env: Env, log: Logger) {
    this.env = env
    this.log = log
  }

  /** Never rejects, and never gives up a catalog without a good one to take its place. */
  async check(): Promise<void> {
    this.checkedAt = Date.now()
    const faults: SourceStatus[] = []
    const open = async (name: string, read: ReadValue): Promise<Catalog | undefined> => {
      try {
        const bytes = await readWhole(CATALOG_KEY, read)
        return bytes && openStored(bytes, read)
      } catch (error) {
        const problem = toProblem(error)
        this.log('error', 'catalog-refused', problem.message, { code: problem.code, source: name })
        faults.push({ name, idps: 0, services: 0, error: publicError(problem) })
        return undefined
      }
    }
    const found =
      (await open('KV', kvReader(this.env))) ??
      this.catalog ??
      (await open('assets', assetReader(this.env)))
    // The one in hand has its records parsed already.
    if (found?.checksum !== this.catalog?.checksum) this.catalog = found
    this.faults = faults
  }
}
