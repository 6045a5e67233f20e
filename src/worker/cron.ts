// The cron trigger: refreshes the sources that are URLs, and publishes a catalog in KV.

import { Buffer } from 'node:buffer'
import type { Fields } from '../base/data.js'
import { InputError, publicError, toProblem } from '../base/errors.js'
import type { Logger } from '../base/log.js'
import { coreOf, type Draft, draftOf } from '../catalog/build/compile.js'
import { Catalog } from '../catalog/catalog.js'
import { offersAny } from '../catalog/query/offer.js'
import { logUpdate } from '../diagnostics/log.js'
import { NOTHING_OFFERED } from '../diagnostics/services.js'
import { mergeAll, metaOf } from '../refresh/assemble.js'
import { remoteOpener } from '../refresh/remote.js'
import { rorSource, type Source, sourceOf } from '../refresh/source.js'
import { failed, restore, type SourceState, unread } from '../refresh/state.js'
import { update } from '../refresh/update.js'
import { clockOf } from '../settings/parse.js'
import type { Settings } from '../settings/schema.js'
import { assetsOf, type Env, type KvNamespace, kvOf, type Store } from './bindings.js'
import { deployOf, JOURNAL_KEY, type Journal, readJournal, recipeOf } from './journal.js'
import {
  builtAtIn,
  CATALOG_KEY,
  catalogEntries,
  type Entries,
  entriesOf,
  LARGEST_VALUE,
  partKey,
  readWhole,
  sourceKey,
} from './store.js'

/** One run, with what it has to hand. */
interface Run {
  settings: Settings
  env: Env
  kv: KvNamespace
  log: Logger
  /** As the last run left it, and as this one will. */
  last: Journal
  journal: Journal
}

/** The journal's entry for logos that no catalog uses yet. */
const UNUSED = 'unused'

const partsOf = ({ parts }: Journal): Set<string> => new Set(Object.values(parts).flat(2))

/** Writes the parts first and the key that leads to them last. Parts that are there stay as they are. */
async function publish(
  { kv, env, journal }: Run,
  key: string,
  size: number,
  entriesFor: (replaced?: Uint8Array) => Entries,
): Promise<void> {
  const entries = entriesFor(size > LARGEST_VALUE ? await kvOf(env).read(key) : undefined)
  const written = partsOf(journal)
  for (const [name, value] of new Map(entries)) if (!written.has(name)) await kv.put(name, value)
  const parts = entries.map(([name]) => name).filter((name) => name.startsWith('part-'))
  journal.parts[key] = [parts, journal.parts[key]?.[0] ?? []]
}

/** The stores that may have a source's last good data, with the one whose data is newer first. */
async function storesFor(source: Source, env: Env): Promise<Store[]> {
  const [kv, assets] = [kvOf(env), assetsOf(env)]
  if (!source.remote) return [assets]
  const dateIn = async ({ head, read }: Store): Promise<number> => {
    const first = await head(sourceKey(source))
    // A value in parts has its date in the first of them.
    const whole =
      first && !builtAtIn(first)
        ? await readWhole(sourceKey(source), read).catch(() => first)
        : first
    return (whole && builtAtIn(whole)) ?? 0
  }
  return (await dateIn(kv)) >= (await dateIn(assets)) ? [kv, assets] : [assets, kv]
}

async function lastGood(source: Source, { env, log }: Run): Promise<SourceState> {
  const key = source.remote ? sourceKey(source) : source.location
  for (const { read } of await storesFor(source, env)) {
    try {
      const data = await readWhole(key, read)
      if (data) return restore(source, data)
    } catch (error) {
      // A store that does not answer is no reason to publish a catalog without this source.
      if (!(error instanceof InputError)) throw error
      const { code, message } = error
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

/** How a source stands, without its data. Under the same deploy, the journal knows. */
async function standing(source: Source, run: Run): Promise<SourceState> {
  const noted = run.last.sources.find(({ id }) => id === source.id)
  if (!noted || run.last.deploy !== run.journal.deploy)
    return { ...(await lastGood(source, run)), data: undefined }
  const { id: _, etag, lastModified, ...status } = noted
  return { ...unread(source), status, etag, lastModified }
}

async function refresh(source: Source, run: Run): Promise<SourceState> {
  const { settings, env, log, journal } = run
  let state = await standing(source, run)
  if (source.remote) {
    state = await update(state, settings, remoteOpener(settings, fetch, env as Fields))
    logUpdate(log, state)
    const [key, { data }] = [sourceKey(source), state]
    if (data) await publish(run, key, data.length, (replaced) => entriesOf(key, data, replaced))
  }
  const { status, etag, lastModified } = state
  journal.sources.push({ ...status, etag, lastModified, id: source.id })
  return state
}

/** Writes the logos, and then lets go of them and of the sources' data, before the index takes its room. */
async function publishLogos(states: SourceState[], run: Run): Promise<Draft> {
  const { settings, journal, kv } = run
  for (const state of states) {
    state.data ??= (await lastGood(state.source, run)).data
    if (state.data || !state.status.updatedAt) continue
    // The next run must not take a 304 for an answer, or trust what this one noted.
    journal.deploy = undefined
    throw new InputError(
      'snapshot-damaged',
      `the last good data of ${state.source.name} is gone from KV`,
    )
  }
  const draft = draftOf(mergeAll(states, settings))
  const written = partsOf(journal)
  for (const [hash, images] of draft.logos.packs) {
    if (!written.has(partKey(hash))) await kv.put(partKey(hash), Buffer.concat(images))
  }
  // Should no catalog follow, this is how a later run finds them and removes them.
  journal.parts[UNUSED] = [[...draft.logos.packs.keys()].map(partKey)]
  draft.logos.packs.clear()
  for (const state of states) state.data = undefined
  return draft
}

async function publishCatalog(states: SourceState[], run: Run): Promise<void> {
  const { settings, journal } = run
  const snapshot = {
    core: coreOf(await publishLogos(states, run), {
      ...metaOf(states, settings),
      recipe: recipeOf(settings),
    }),
    packs: new Map(),
  }
  const catalog = Catalog.of(snapshot)
  if (!offersAny(catalog, clockOf(settings)())) throw new InputError(...NOTHING_OFFERED)
  await publish(run, CATALOG_KEY, snapshot.core.length, (replaced) =>
    catalogEntries(snapshot, replaced),
  )
  journal.parts[CATALOG_KEY]?.[0]?.push(...(journal.parts[UNUSED]?.[0] ?? []))
  delete journal.parts[UNUSED]
  journal.checksum = catalog.checksum
  journal.dueAt = catalog.meta.turnover
}

/** Publishes what it can, and then rejects if anything has failed, so that Cloudflare shows the run as failed. `isDamaged`: the catalog in KV could not be opened. */
export async function refreshIntoKv(
  settings: Settings,
  env: Env,
  log: Logger,
  isDamaged: boolean,
): Promise<void> {
  const kv = env.CATALOG
  const sources = settings.sources.map((source) => sourceOf(source))
  const dump = rorSource(settings)
  if (!kv || ![...sources, ...dump].some(({ remote }) => remote)) {
    const message =
      'a cron trigger needs the KV binding CATALOG and a source or `ror` that is a URL'
    throw new InputError('bad-setting', message)
  }
  const last = await readJournal(env)
  const deploy = await deployOf(settings, env)
  const journal: Journal = {
    ...last,
    deploy,
    error: undefined,
    sources: [],
    parts: { ...last.parts },
  }
  const run = { settings, env, kv, log, last, journal }

  // The dump is read first, while no source takes up memory, and is the last to be merged.
  const states: SourceState[] = []
  for (const source of [...dump, ...sources]) states.push(await refresh(source, run))
  const isDue =
    isDamaged ||
    last.deploy !== deploy ||
    (last.dueAt ?? Number.POSITIVE_INFINITY) <= clockOf(settings)()
  let fault = states.find(({ outcome }) => outcome === 'failed')?.problems[0]
  if (isDue || states.some(({ outcome }) => outcome === 'updated')) {
    try {
      await publishCatalog([...states.slice(dump.length), ...states.slice(0, dump.length)], run)
    } catch (error) {
      fault = toProblem(error)
      log('error', 'compile-failed', `the catalog stays as it was: ${fault.message}`, {
        code: fault.code,
      })
      Object.assign(journal, { error: publicError(fault), dueAt: 0 })
    }
  }
  await kv.put(JOURNAL_KEY, JSON.stringify(journal))
  const live = partsOf(journal)
  for (const part of partsOf(last)) if (!live.has(part)) await kv.delete(part)
  if (fault)
    throw new InputError(fault.code, `${fault.source ? `${fault.source}: ` : ''}${fault.message}`)
}
