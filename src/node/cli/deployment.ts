// What `build` writes for a Worker: its assets, the file for its bundle, and a file for KV.

import { Buffer } from 'node:buffer'
import { readdir, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { asBuffer } from '../../base/bytes.js'
import type { Problem } from '../../base/errors.js'
import type { Snapshot } from '../../catalog/snapshot/snapshot.js'
import { type Input, rorDumpOf, sourceOf } from '../../refresh/input.js'
import { allOf, dataOf, type InputState, type Inputs } from '../../refresh/state.js'
import type { Settings, SourceSettings } from '../../settings/schema.js'
import { type Bundle, writeBundle } from '../../worker/bundle.js'
import {
  catalogEntries,
  type Entries,
  entriesOf,
  SETTINGS_KEY,
  sourceKey,
} from '../../worker/store.js'
import { writeAtomically } from '../files/disk.js'
import { megabytes, printError } from './terminal.js'

/** Cloudflare's limit on the size of a Worker, and how much of that our own code may take. */
const WORKER_BYTES = { most: 64 * 2 ** 20, code: 4_000_000 }
/** The same code, gzipped, as --bundle-limit measures it. */
const GZIPPED_CODE_BYTES = 600_000

type Address = Pick<SourceSettings, 'location' | 'passwordEnv'>

/** Where the Worker finds an input: in an asset, or at a URL with no password in it. */
function deployed(input: Input, defaultSecret: string): Address {
  if (!input.remote) return { location: sourceKey(input), passwordEnv: input.passwordEnv }
  return withoutPassword(input.name, input, defaultSecret)
}

function withoutPassword(name: string, address: Address, defaultSecret: string): Address {
  const { location, passwordEnv } = address
  const url = new URL(location)
  if (!url.password) return { location, passwordEnv }
  url.password = ''
  const secret = passwordEnv ?? defaultSecret
  printError(
    `warning: the password in the URL of ${name} is not deployed; the Worker needs it from \`wrangler secret put ${secret}\``,
  )
  return { location: url.href, passwordEnv: secret }
}

/** The settings with nothing in them that lies on this machine, or is secret. */
export function workerSettings(settings: Settings, inputs: Inputs): Settings {
  const services = Object.entries(settings.services).map(([entityID, { keyFile, ...service }]) => {
    if (keyFile && !service.keyEnv) {
      printError(
        `warning: a Worker cannot read keyFile: give ${entityID} a keyEnv, and set that secret`,
      )
    }
    return [entityID, service]
  })
  const sources = inputs.sources.map(({ source }) => {
    const { name, include, exclude, baseUrl, certs, dangerouslyAcceptUnsigned } = source
    const labels = { name, partOf: source.partOf, weight: source.weight, tags: source.tags }
    // A folder is several sources by now, so the number in a secret's name is looked up in the settings.
    const number = settings.sources.findIndex(({ location }) => location === source.location) + 1
    const address = deployed(source, `SOURCE_${number}_PASSWORD`)
    return { ...labels, include, exclude, baseUrl, certs, dangerouslyAcceptUnsigned, ...address }
  })
  const mdq = settings.mdq.map((server, at) => ({
    ...server,
    ...withoutPassword(new URL(server.location).host, server, `MDQ_${at + 1}_PASSWORD`),
  }))
  const ror = inputs.ror && deployed(inputs.ror.source, 'ROR_PASSWORD')
  return {
    ...settings,
    cacheDir: undefined,
    usage: settings.usage && { ...settings.usage, store: 'USAGE', passwordEnv: undefined },
    ror: ror?.location,
    rorPasswordEnv: ror?.passwordEnv,
    services: Object.fromEntries(services),
    sources,
    mdq,
  }
}

/** `settings` are the Worker's. The last good data of each input is written too, as a cron trigger starts from it. */
export async function writeAssets(
  folder: string,
  snapshot: Snapshot,
  settings: Settings,
  inputs: Inputs,
): Promise<void> {
  const sources = [
    ...settings.sources.map((one) => sourceOf(one)),
    rorDumpOf(settings) ?? [],
  ].flat()
  const lastGood = (sources.some(({ remote }) => remote) ? sources : []).flatMap((source, at) => {
    const data = dataOf(allOf(inputs)[at] as InputState)
    return data ? entriesOf(source.remote ? sourceKey(source) : source.location, data) : []
  })
  const json = Buffer.from(JSON.stringify(settings))
  const entries: Entries = [...lastGood, [SETTINGS_KEY, json], ...catalogEntries(snapshot)]
  for (const [key, value] of entries) await writeAtomically(join(folder, key), [value])
  const keys = new Set(entries.map(([key]) => key))
  for (const name of await readdir(folder)) {
    if (/^(part|source|source-ror)-[0-9a-f]{20}$/.test(name) && !keys.has(name))
      await rm(join(folder, name))
  }
}

/** The form that `wrangler kv bulk put` takes. */
export function bulkFile(entries: Entries): string[] {
  const records = entries.map(([key, value], at) => {
    const record = { key, value: asBuffer(value).toString('base64'), base64: true }
    return `${at > 0 ? ',\n' : ''}${JSON.stringify(record)}`
  })
  return ['[', ...records, ']\n']
}

/** The bundle with its catalog, if a Worker has room for that. Brotli slows start-up, so only `limit` brings it in. */
function bundleWithin(bundle: Bundle, limit: number | undefined): Uint8Array | undefined {
  const plain = writeBundle(bundle)
  if (plain.length + WORKER_BYTES.code > WORKER_BYTES.most) return undefined
  const fits = (bytes: Uint8Array): boolean =>
    limit === undefined || gzipSync(bytes).length + GZIPPED_CODE_BYTES <= limit * 1_000_000
  return fits(plain) ? plain : [writeBundle(bundle, true)].find(fits)
}

/** Leaves the catalog out, with a warning, if it would take the Worker past Cloudflare's limit, or past `limit` megabytes gzipped. */
export async function writeBundleFile(
  file: string,
  { core }: Snapshot,
  settings: Settings,
  limit?: number,
): Promise<Problem[]> {
  const whole = bundleWithin({ settings, core }, limit)
  await writeAtomically(file, [whole ?? writeBundle({ settings })])
  if (whole) return []
  const worker = limit === undefined ? '64 MiB' : `${limit} MB gzipped (--bundle-limit)`
  const message = `the catalog takes ${megabytes(core.length)}, which is too much for a Worker of ${worker}, so it is read from assets: each new isolate's first request then takes more CPU than the free plan's 10 ms; narrow the sources with include`
  return [{ severity: 'warning', code: 'bundle-too-large', message }]
}
