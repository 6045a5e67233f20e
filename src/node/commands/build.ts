import { Buffer } from 'node:buffer'
import { readdir, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { asBuffer } from '../../base/bytes.js'
import { count, type Problem } from '../../base/errors.js'
import { Catalog } from '../../catalog/catalog.js'
import { type Snapshot, snapshotFile, turnoverOf, writeEntities } from '../../catalog/snapshot.js'
import { NOTHING_OFFERED, offersNone } from '../../protocols/advice.js'
import { assemble } from '../../refresh/assemble.js'
import type { Source } from '../../refresh/source.js'
import type { SourceState } from '../../refresh/state.js'
import { clockOf } from '../../settings/parse.js'
import type { Settings } from '../../settings/schema.js'
import {
  catalogEntries,
  type Entries,
  entriesOf,
  SETTINGS_KEY,
  sourceKey,
} from '../../worker/store.js'
import { writeAtomically } from '../disk.js'
import { type Call, idleFlags, settingsOf, usage } from './arguments.js'
import { adviceFor } from './check.js'
import { readAll } from './read-all.js'
import { describeProblem, megabytes, print, printError, progress } from './terminal.js'

const MOST_WARNINGS = 10

function deployedLocation(source: Source): string {
  if (!source.remote) return sourceKey(source)
  if (new URL(source.location).password) {
    printError(`warning: the password in the URL of ${source.name} is deployed with the settings`)
  }
  return source.location
}

/** The settings with nothing in them that lies on this machine. */
function workerSettings(settings: Settings, states: SourceState[]): Settings {
  const ror = states.find(({ source }) => source.isRor)
  const services = Object.entries(settings.services).map(([entityID, { keyFile, ...service }]) => {
    if (keyFile && !service.keyEnv) {
      printError(
        `warning: a Worker cannot read keyFile: give ${entityID} a keyEnv, and set that secret`,
      )
    }
    return [entityID, service]
  })
  return {
    ...settings,
    cacheDir: undefined,
    ror: ror && deployedLocation(ror.source),
    services: Object.fromEntries(services),
    sources: states.flatMap(({ source }) => {
      if (source.isRor) return []
      const { name, include, exclude, baseUrl, certs, dangerouslyAcceptUnsigned } = source
      const location = deployedLocation(source)
      return { location, name, include, exclude, baseUrl, certs, dangerouslyAcceptUnsigned }
    }),
  }
}

function assetEntries(snapshot: Snapshot, settings: Settings, states: SourceState[]): Entries {
  const refreshable = states.some(({ source }) => source.remote)
  const lastGood = (refreshable ? states : []).flatMap(({ source, reading, data }) => {
    const bytes =
      data ?? (reading && writeEntities(reading, { builtAt: Date.now(), format: reading.format }))
    return bytes ? entriesOf(sourceKey(source), bytes) : []
  })
  const json = Buffer.from(JSON.stringify(workerSettings(settings, states)))
  return [...lastGood, [SETTINGS_KEY, json], ...catalogEntries(snapshot)]
}

async function writeAssets(folder: string, entries: Entries): Promise<void> {
  for (const [key, value] of entries) await writeAtomically(join(folder, key), [value])
  const keys = new Set(entries.map(([key]) => key))
  for (const name of await readdir(folder)) {
    if (/^(part|source|source-ror)-[0-9a-f]{20}$/.test(name) && !keys.has(name))
      await rm(join(folder, name))
  }
}

/** The form that `wrangler kv bulk put` takes. */
function bulkFile(entries: Entries): string[] {
  const records = entries.map(([key, value], at) => {
    const record = { key, value: asBuffer(value).toString('base64'), base64: true }
    return `${at > 0 ? ',\n' : ''}${JSON.stringify(record)}`
  })
  return ['[', ...records, ']\n']
}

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
  const { out, assets, kv } = call.flags
  if (!out && !assets && !kv) throw usage('build needs --out FILE, --assets DIR or --kv FILE')
  const { settings, demo, notices } = settingsOf(call)
  const { states, problems } = await readAll(settings, 'build')
  const errors = problems.filter(({ severity }) => severity === 'error')
  if (errors.length > 0) return refuse(errors)
  warn([...notices, ...unusedFlags(call), ...problems])

  progress('Compiling the search index')
  const disagreements: Problem[] = []
  const snapshot = assemble(states, settings, demo, disagreements)
  const catalog = Catalog.of(snapshot)
  progress()
  warn([...(assets || kv ? turnoverProblems(catalog) : []), ...disagreements])
  // It would take the place of a catalog that works. A file may well hold services alone.
  if ((assets || kv) && offersNone({ catalog, settings, now: clockOf(settings)() })) {
    const [code, message] = NOTHING_OFFERED
    return refuse([{ severity: 'error', code, message }])
  }
  if (out) await writeAtomically(out, snapshotFile(snapshot))
  if (kv) await writeAtomically(kv, bulkFile(catalogEntries(snapshot)))
  if (assets) {
    // Assets hold the settings too, and a Worker has no start-up at which to speak of them.
    for (const problem of adviceFor(catalog, settings)) printError(describeProblem(problem))
    await writeAssets(assets, assetEntries(snapshot, settings, states))
  }
  const size = snapshotFile(snapshot).reduce((sum, part) => sum + part.length, 0)
  const content = `${count(catalog.idps.length, 'IdP')}, ${count(catalog.services.length, 'service')}`
  const targets = [out, kv, assets].filter(Boolean).join(', ')
  print(`Wrote ${demo ? 'the demo to ' : ''}${targets}: ${content}, ${megabytes(size)}`)
  return 0
}
