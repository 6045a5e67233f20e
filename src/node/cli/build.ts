import { count, type Problem } from '../../base/errors.js'
import { Catalog } from '../../catalog/catalog.js'
import { offersAny } from '../../catalog/query/offer.js'
import { snapshotFile, turnoverOf } from '../../catalog/snapshot/snapshot.js'
import { NOTHING_OFFERED } from '../../diagnostics/services.js'
import { assemble, compileAll } from '../../refresh/assemble.js'
import { clockOf } from '../../settings/parse.js'
import { catalogEntries } from '../../worker/store.js'
import { writeAtomically } from '../files/disk.js'
import { LastGood } from '../files/last-good.js'
import { type Call, idleFlags, settingsOf, usage } from './arguments.js'
import { adviceFor } from './check.js'
import {
  BUNDLE_LIMIT_MB,
  bulkFile,
  workerSettings,
  writeAssets,
  writeBundleFile,
} from './deployment.js'
import { readAll } from './read-all.js'
import { describeProblem, megabytes, print, printError, progress } from './terminal.js'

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

export async function build(call: Call): Promise<number> {
  const { out, assets, kv, bundle } = call.flags
  const limit = Number(call.flags['bundle-limit'] ?? BUNDLE_LIMIT_MB)
  if (!(limit > 0)) throw usage('--bundle-limit must be a number of megabytes')
  if (bundle && !assets) throw usage('--bundle needs --assets, where the logos go')
  if (!out && !assets && !kv) throw usage('build needs --out FILE, --assets DIR or --kv FILE')
  const { settings, demo, notices } = settingsOf(call)
  const isForWorker = Boolean(assets || kv)
  // What is built for a Worker takes the place of something that works, so it has the guards of `serve`.
  const lastGood = isForWorker
    ? new LastGood(settings, (_level, _event, message) => printError(`warning: ${message}`))
    : undefined
  const { states, problems } = await readAll(settings, 'build', lastGood)
  const errors = problems.filter(({ severity }) => severity === 'error')
  if (errors.length > 0) return refuse(errors)
  warn([...notices, ...unusedFlags(call), ...problems])

  progress('Compiling the search index')
  const disagreements: Problem[] = []
  // A Worker goes by the date, so even a snapshot that is the only source is compiled anew.
  const snapshot = (isForWorker ? compileAll : assemble)(states, settings, demo, disagreements)
  const catalog = Catalog.of(snapshot)
  progress()
  warn([...(isForWorker ? turnoverProblems(catalog) : []), ...disagreements])
  // It would take the place of a catalog that works. A file may well hold services alone.
  if (isForWorker && !offersAny(catalog, clockOf(settings)())) {
    const [code, message] = NOTHING_OFFERED
    return refuse([{ severity: 'error', code, message }])
  }
  if (out) await writeAtomically(out, snapshotFile(snapshot))
  if (kv) await writeAtomically(kv, bulkFile(catalogEntries(snapshot)))
  if (assets) {
    // Assets hold the settings too, and a Worker has no start-up at which to speak of them.
    for (const problem of adviceFor(catalog, settings)) printError(describeProblem(problem))
    const deployed = workerSettings(settings, states)
    await writeAssets(assets, snapshot, deployed, states)
    if (bundle) warn(await writeBundleFile(bundle, snapshot, deployed, limit))
  }
  for (const state of states) if (state.outcome === 'updated') await lastGood?.save(state)
  const size = snapshotFile(snapshot).reduce((sum, part) => sum + part.length, 0)
  const content = `${count(catalog.idps.length, 'IdP')}, ${count(catalog.services.length, 'service')}`
  const targets = [out, kv, assets, bundle].filter(Boolean).join(', ')
  print(`Wrote ${demo ? 'the demo to ' : ''}${targets}: ${content}, ${megabytes(size)}`)
  return 0
}
