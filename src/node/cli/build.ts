// `build`: runs the pipeline once, and publishes the catalog as files.
import { count, InputError, type Problem, toProblem } from '../../base/errors.js'
import { Catalog } from '../../catalog/catalog.js'
import { snapshotFile, turnoverOf } from '../../catalog/snapshot/snapshot.js'
import { diagnose } from '../../diagnostics/diagnose.js'
import type { Assembled } from '../../refresh/assemble.js'
import type { Inputs } from '../../refresh/state.js'
import { catalogEntries } from '../../worker/store.js'
import { machineFor, readKeys } from '../files/config.js'
import { writeAtomically } from '../files/disk.js'
import { cachedMatches, withDumpCache } from '../files/dump-cache.js'
import { LastGood } from '../files/last-good.js'
import { type Call, idleFlags, settingsOf, usage } from './arguments.js'
import { bulkFile, workerSettings, writeAssets, writeBundleFile } from './deployment.js'
import { readAll } from './read-all.js'
import {
  describeAdvice,
  describeProblem,
  megabytes,
  print,
  printError,
  progress,
} from './terminal.js'

const MOST_WARNINGS = 10

function refuse(errors: Problem[]): number {
  for (const problem of errors) printError(describeProblem(problem))
  printError('Nothing was written.')
  return 1
}

function warn(problems: Problem[]): void {
  for (const problem of problems.slice(0, MOST_WARNINGS)) printError(describeProblem(problem))
  if (problems.length > MOST_WARNINGS) {
    printError(`… ${count(problems.length, 'warning')} in all; \`idp-picker check\` lists them`)
  }
}

function unusedFlags(call: Call): Problem[] {
  const ofSettings = call.flags.assets ? [] : (['sp', 'trust-origin'] as const)
  return [
    ...idleFlags(call, ['port', 'host'], 'only serve listens'),
    ...idleFlags(call, call.flags.bundle ? [] : ['bundle-limit'], 'there is no --bundle'),
    ...idleFlags(call, ['key'], 'no key is written, and a Worker takes its own from keyEnv'),
    ...idleFlags(call, [...ofSettings], 'only --assets writes settings'),
  ]
}

/** A Worker does not compile while it serves, so it cannot change to an entity's next copy. */
function turnoverProblems({ meta }: Catalog): Problem[] {
  if (!Number.isFinite(turnoverOf(meta))) return []
  const message = `at ${new Date(turnoverOf(meta)).toISOString()} an entity expires that a later source has for longer; a Worker offers that copy only once its cron trigger has run or you have built again`
  return [{ severity: 'warning', code: 'copy-expires', message }]
}

export async function run(call: Call): Promise<number> {
  const { out, assets, kv, bundle } = call.flags
  const limit = call.flags['bundle-limit'] ? Number(call.flags['bundle-limit']) : undefined
  if (limit !== undefined && !(limit > 0))
    throw usage('--bundle-limit must be a number of megabytes')
  if (bundle && !assets) throw usage('--bundle needs --assets, where the logos go')
  if (!out && !assets && !kv) throw usage('build needs --out FILE, --assets DIR or --kv FILE')
  const { settings, demo, notices } = settingsOf(call)
  // Only the assets hold settings, so only for them must the keys in the settings be good.
  if (assets) readKeys(settings)
  const isForWorker = Boolean(assets || kv)
  const warnOfCache = (text: string): void => printError(`warning: ${text}`)
  // What is built for a Worker takes the place of something that works, so it has the guards of `serve`.
  const lastGood = isForWorker
    ? new LastGood(settings, (_level, _event, text) => warnOfCache(text))
    : undefined
  const ror = cachedMatches(settings)
  const { pipeline, problems } = await readAll(settings, {
    purpose: 'build',
    demo,
    // A Worker serves the catalog with the later date, so an old snapshot must get today's.
    anew: isForWorker,
    store: withDumpCache(settings, warnOfCache, lastGood),
    rorMatches: ror?.matches,
    publish,
  })

  async function publish({ snapshot, disagreements }: Assembled, inputs: Inputs): Promise<void> {
    progress()
    const catalog = Catalog.of(snapshot)
    const findings = { entries: pipeline.sources, catalog, disagreements }
    const { warnings, advice } = diagnose(settings, findings, machineFor(settings))
    warn([...(isForWorker ? turnoverProblems(catalog) : []), ...warnings])
    if (out) await writeAtomically(out, snapshotFile(snapshot))
    if (kv) await writeAtomically(kv, bulkFile(catalogEntries(snapshot)))
    if (assets) {
      // Advice is about the settings, which only the assets hold.
      for (const one of advice) printError(describeAdvice(one))
      const deployed = workerSettings(settings, inputs)
      await writeAssets(assets, snapshot, deployed, inputs)
      if (bundle) warn(await writeBundleFile(bundle, snapshot, deployed, limit))
    }
    const size = snapshotFile(snapshot).reduce((sum, part) => sum + part.length, 0)
    const content = `${count(catalog.idps.length, 'IdP')}, ${count(catalog.services.length, 'service')}`
    const targets = [out, kv, assets, bundle].filter(Boolean).join(', ')
    print(`Wrote ${demo ? 'the demo to ' : ''}${targets}: ${content}, ${megabytes(size)}`)
  }

  const errors = problems.filter(({ severity }) => severity === 'error')
  if (errors.length > 0) return refuse(errors)
  warn([...notices, ...unusedFlags(call), ...problems])
  progress('Compiling the search index')
  try {
    // A snapshot file may well hold services alone, but a Worker must have something on offer.
    await pipeline.publish(isForWorker)
    await ror?.keep()
    return 0
  } catch (error) {
    if (!(error instanceof InputError) || error.code !== 'nothing-offered') throw error
    warn(diagnose(settings, { entries: pipeline.sources }, machineFor(settings)).warnings)
    return refuse([toProblem(error)])
  }
}
