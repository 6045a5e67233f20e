// What one run of the cron trigger tells the next, and /health.
import { version } from '#release'
import { asBuffer } from '../base/bytes.js'
import { contentKey } from '../base/data.js'
import { selectsBySource } from '../catalog/build/labels.js'
import type { SourceStatus } from '../catalog/snapshot/format.js'
import type { Validators } from '../refresh/input.js'
import type { Settings } from '../settings/schema.js'
import { assetsOf, type Env, kvOf } from './bindings.js'
import { STAMP_KEY } from './store.js'

export const JOURNAL_KEY = 'refresh'
/** The journal has a shape of its own, which does not change with the snapshot's. */
const JOURNAL_VERSION = 1

export interface Journal {
  format: number
  /** Names the deploy under which it was written. The first release wrote none. */
  deploy?: string
  /** Of the catalog that it last published. */
  checksum?: string
  /** When the catalog must be compiled again although no source has changed. 0 if it is overdue. */
  dueAt?: number
  /** Why the last run published no catalog. */
  error?: SourceStatus['error']
  sources: (SourceStatus & Validators & { id: string })[]
  /** For each key, the parts of its current value and of the one before. */
  parts: Record<string, string[][]>
}

export async function readJournal(env: Env): Promise<Journal> {
  const bytes = await kvOf(env).read(JOURNAL_KEY)
  try {
    const journal: Journal | undefined = bytes && JSON.parse(asBuffer(bytes).toString())
    if (journal?.format === JOURNAL_VERSION) return journal
  } catch {
    // It holds nothing that the next run cannot do without.
  }
  return { format: JOURNAL_VERSION, sources: [], parts: {} }
}

/** Changes with the release, the settings and the deployed data. */
export async function deployOf(settings: Settings, env: Env): Promise<string> {
  const stamp = await assetsOf(env).read(STAMP_KEY)
  return contentKey(JSON.stringify([version, settings, stamp && asBuffer(stamp).toString()]))
}

/** Changes with the settings that go into a catalog. */
export function recipeOf(settings: Settings): string {
  const { sources, ror, idps } = settings
  const bySource = selectsBySource(settings) ? ['by source'] : []
  return contentKey(JSON.stringify([sources, ror, idps, ...bySource]))
}
