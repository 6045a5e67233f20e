// The cron trigger: runs the pipeline on the inputs that are URLs, with KV as its store.

import { Buffer } from 'node:buffer'
import type { Fields } from '../base/data.js'
import { InputError, type Problem, publicError, toProblem } from '../base/errors.js'
import type { Logger } from '../base/log.js'
import { coreOf, type Draft, draftOf } from '../catalog/build/compile.js'
import { Catalog } from '../catalog/catalog.js'
import { logRefusal, logUpdate } from '../diagnostics/log.js'
import { mergeAll, metaOf } from '../refresh/assemble.js'
import { type Input, isUrl } from '../refresh/input.js'
import { Pipeline } from '../refresh/pipeline.js'
import { remoteOpener } from '../refresh/remote.js'
import { allOf, failed, type InputState, type Inputs, restore, unread } from '../refresh/state.js'
import { updateAll } from '../refresh/update.js'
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
async function write(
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
async function storesFor(source: Input, env: Env): Promise<Store[]> {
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

async function lastGood(source: Input, { env, log }: Run): Promise<InputState> {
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
  if (source.kind !== 'ror' || source.remote) return unread(source)
  const message = 'a Worker reads no file: deploy the dump with `build --assets`, or name a URL'
  return failed(unread(source), toProblem(new InputError('unreadable', message), source.name))
}

/** An input's state without its data, which is loaded only to compile. Under the same deploy, the journal has it. */
async function lastState(source: Input, run: Run): Promise<InputState> {
  const noted = run.last.sources.find(({ id }) => id === source.id)
  if (!noted || run.last.deploy !== run.journal.deploy)
    return { ...(await lastGood(source, run)), data: undefined }
  const { id: _, etag, lastModified, ...status } = noted
  return { ...unread(source), status, etag, lastModified }
}

async function draft(inputs: Inputs, run: Run, mustOffer: boolean): Promise<Draft> {
  for (const state of allOf(inputs)) {
    state.data ??= (await lastGood(state.source, run)).data
    if (state.data || !state.status.updatedAt) continue
    // The next run must not take a 304 for an answer, or trust what this one noted.
    run.journal.deploy = undefined
    const message = `the last good data of ${state.source.name} is gone from KV`
    throw new InputError('snapshot-damaged', message)
  }
  return draftOf(mergeAll(inputs, run.settings, mustOffer))
}

/** Writes the logos first, and lets go of them and of the inputs' data before the index takes its room. */
async function publish(draft: Draft, inputs: Inputs, run: Run): Promise<void> {
  const { settings, journal, kv } = run
  const written = partsOf(journal)
  for (const [hash, images] of draft.logos.packs) {
    if (!written.has(partKey(hash))) await kv.put(partKey(hash), Buffer.concat(images))
  }
  const logos = [...draft.logos.packs.keys()].map(partKey)
  // Should no catalog follow, this is how a later run finds the logos and removes them.
  journal.parts[UNUSED] = [logos]
  draft.logos.packs.clear()
  for (const state of allOf(inputs)) state.data = undefined

  const core = coreOf(draft, { ...metaOf(inputs, settings), recipe: recipeOf(settings) })
  const snapshot = { core, packs: new Map() }
  await write(run, CATALOG_KEY, core.length, (replaced) => catalogEntries(snapshot, replaced))
  journal.parts[CATALOG_KEY]?.[0]?.push(...logos)
  delete journal.parts[UNUSED]
  const { checksum, meta } = Catalog.of(snapshot)
  Object.assign(journal, { checksum, dueAt: meta.turnover })
}

function pipelineOf(run: Run): Pipeline<Draft> {
  const { settings, env } = run
  return new Pipeline(settings, {
    store: {
      load: (input) => lastState(input, run),
      async save({ source, data = new Uint8Array() }) {
        const key = sourceKey(source)
        await write(run, key, data.length, (replaced) => entriesOf(key, data, replaced))
      },
    },
    read: (before) => updateAll(before, settings, remoteOpener(settings, fetch, env as Fields)),
    compile: (inputs, mustOffer) => draft(inputs, run, mustOffer),
    publish: (compiled, inputs) => publish(compiled, inputs, run),
  })
}

/**
 * Publishes what it can, and then rejects if anything has failed, so that Cloudflare shows the run as
 * failed. `isDamaged` says that the catalog in KV could not be opened, and must be written again.
 */
export async function refreshIntoKv(
  settings: Settings,
  env: Env,
  log: Logger,
  isDamaged: boolean,
): Promise<void> {
  const kv = env.CATALOG
  if (!kv || ![...settings.sources.map((one) => one.location), settings.ror ?? ''].some(isUrl)) {
    const message =
      'a cron trigger needs the KV binding CATALOG and a source or `ror` that is a URL'
    throw new InputError('bad-setting', message)
  }
  const last = await readJournal(env)
  const deploy = await deployOf(settings, env)
  const journal: Journal = { ...last, deploy, error: undefined, parts: { ...last.parts } }
  const pipeline = pipelineOf({ settings, env, kv, log, last, journal })
  await pipeline.load()
  await pipeline.read(pipeline.entries.filter(({ states }) => states[0]?.source.remote))

  const isDue = (last.dueAt ?? Number.POSITIVE_INFINITY) <= clockOf(settings)()
  let fault: Problem | undefined
  if (isDue || isDamaged || last.deploy !== deploy || pipeline.hasChanged) {
    await pipeline.publish(true).catch((error) => {
      fault = toProblem(error)
      logRefusal(log, fault)
      Object.assign(journal, { error: publicError(fault), dueAt: 0 })
    })
  }
  const states = pipeline.entries.flatMap((entry) => entry.states)
  for (const state of states) if (state.outcome) logUpdate(log, state)
  journal.sources = states.map(({ source: { id }, status, etag, lastModified }) => {
    return { ...status, etag, lastModified, id }
  })
  await kv.put(JOURNAL_KEY, JSON.stringify(journal))
  const live = partsOf(journal)
  for (const part of partsOf(last)) if (!live.has(part)) await kv.delete(part)
  fault ??= states.find(({ outcome }) => outcome === 'failed')?.problems[0]
  if (fault)
    throw new InputError(fault.code, `${fault.source ? `${fault.source}: ` : ''}${fault.message}`)
}
