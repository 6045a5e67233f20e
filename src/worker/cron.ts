// The cron trigger: refreshes the sources that are URLs, and publishes a catalog in KV.

import { asBuffer } from '../base/bytes.js'
import { InputError, toProblem } from '../base/errors.js'
import type { Logger } from '../base/log.js'
import { Catalog } from '../catalog/catalog.js'
import type { SourceStatus } from '../catalog/format.js'
import { assemble } from '../refresh/assemble.js'
import { remoteOpener } from '../refresh/remote.js'
import { logUpdate } from '../refresh/report.js'
import { rorSource, type Source, sourceOf } from '../refresh/source.js'
import { failed, restore, type SourceState, unread } from '../refresh/state.js'
import { update } from '../refresh/update.js'
import type { Settings } from '../settings/schema.js'
import { assetReader, type Env, type KvNamespace, kvReader } from './bindings.js'
import {
  CATALOG_KEY,
  catalogEntries,
  type Entries,
  entriesOf,
  readWhole,
  sourceKey,
} from './store.js'

const JOURNAL_KEY = 'refresh'
/** The journal has a shape of its own, which does not change with the snapshot's. */
const JOURNAL_VERSION = 1

/** What one run tells the next, and /health. */
export interface Journal {
  format: number
  /** Of the catalog that it published. */
  checksum?: string
  sources: (SourceStatus & { id: string })[]
  /** For each key, the parts of its current value and of the one before. */
  parts: Record<string, string[][]>
}

export async function readJournal(env: Env): Promise<Journal> {
  const bytes = await kvReader(env)(JOURNAL_KEY)
  try {
    const journal: Journal | undefined = bytes && JSON.parse(asBuffer(bytes).toString())
    if (journal?.format === JOURNAL_VERSION) return journal
  } catch {
    // It holds nothing that the next run cannot do without.
  }
  return { format: JOURNAL_VERSION, sources: [], parts: {} }
}

/** Writes the parts first and the key that leads to them last. */
async function publish(
  kv: KvNamespace,
  journal: Journal,
  key: string,
  entries: Entries,
): Promise<void> {
  for (const [name, value] of new Map(entries)) await kv.put(name, value)
  const parts = entries.map(([name]) => name).filter((name) => name !== key)
  journal.parts[key] = [parts, journal.parts[key]?.[0] ?? []]
}

/** A source's last good data: from KV, or else as it was deployed. */
async function lastGood(source: Source, env: Env, log: Logger): Promise<SourceState> {
  const key = source.remote ? sourceKey(source) : source.location
  for (const read of source.remote ? [kvReader(env), assetReader(env)] : [assetReader(env)]) {
    try {
      const data = await readWhole(key, read)
      if (data) return restore(source, data)
    } catch (error) {
      // A store that does not answer is no reason to publish a catalog without this source.
      if (!(error instanceof InputError)) throw error
      const { code, message } = toProblem(error)
      log('warning', 'cache', `the last good data is not used: ${message}`, {
        code,
        source: source.name,
      })
    }
  }
  if (!source.isRor || source.remote) return unread(source)
  const message = 'a Worker reads no file: deploy the dump with `build --assets`, or name a URL'
  const state = failed(
    unread(source),
    toProblem(new InputError('unreadable', message), source.name),
  )
  logUpdate(log, state)
  return state
}

export async function refreshIntoKv(settings: Settings, env: Env, log: Logger): Promise<void> {
  const kv = env.CATALOG
  const sources = settings.sources.map((source) => sourceOf(source))
  const [dump] = rorSource(settings)
  if (!kv || ![...sources, dump].some((source) => source?.remote)) {
    throw new InputError(
      'bad-setting',
      'a cron trigger needs the KV binding CATALOG and a source or `ror` that is a URL',
    )
  }
  const read = kvReader(env)
  const open = remoteOpener(settings)
  const last = await readJournal(env)
  const journal: Journal = { ...last, sources: [], parts: { ...last.parts } }

  const refresh = async (source: Source): Promise<SourceState> => {
    let state = await lastGood(source, env, log)
    if (source.remote) {
      // The data knows when it was fetched, and the journal when it was last found unchanged.
      const confirmed = state.data && last.sources.find(({ id }) => id === source.id)?.updatedAt
      if (confirmed) state.status.updatedAt = confirmed
      state = await update(state, settings, open)
      logUpdate(log, state)
      const key = sourceKey(source)
      const fresh = state.outcome === 'updated' && state.data
      if (fresh) await publish(kv, journal, key, entriesOf(key, fresh, await read(key)))
    }
    journal.sources.push({ ...state.status, id: source.id })
    return state
  }
  // The dump comes first, while no source takes up memory.
  const ror = dump ? [await refresh(dump)] : []
  const states: SourceState[] = []
  for (const source of sources) states.push(await refresh(source))

  if (states.some(({ data }) => data)) {
    const snapshot = assemble([...states, ...ror], settings)
    await publish(kv, journal, CATALOG_KEY, catalogEntries(snapshot, await read(CATALOG_KEY)))
    journal.checksum = Catalog.of(snapshot).checksum
  }
  await kv.put(JOURNAL_KEY, JSON.stringify(journal))
  const partsOf = ({ parts }: Journal): Set<string> => new Set(Object.values(parts).flat(2))
  const live = partsOf(journal)
  for (const part of partsOf(last)) if (!live.has(part)) await kv.delete(part)
}
