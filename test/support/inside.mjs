// The readers and the app in this process, for tests that need many small cases.
import { Catalog } from '../../src/catalog/catalog.ts'
import { readDump } from '../../src/catalog/ror/dump.ts'
import { diagnose } from '../../src/diagnostics/diagnose.ts'
import { createApp } from '../../src/http/app.ts'
import { assemble } from '../../src/refresh/assemble.ts'
import { rorDumpOf, sourceOf } from '../../src/refresh/input.ts'
import { readSource } from '../../src/refresh/source.ts'
import { restore } from '../../src/refresh/state.ts'
import { parseSettings } from '../../src/settings/parse.ts'

const NOW = Date.parse('2024-01-01')

function* inPieces(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size)
}

export function read(
  content,
  { name = 'source', certs = [], now = NOW, inspect, size = 65_536, ...options } = {},
) {
  const chunks = inPieces(Buffer.from(content), size)
  return readSource(sourceOf({ location: name, certs }), { chunks, options }, { now, inspect })
}

/** The code and line of the error that reading ends in. */
export const refusal = (content, options) =>
  read(content, options).then(
    () => 'accepted',
    ({ code, place, message }) => ({ code, line: place?.line, message }),
  )

export const codesOf = ({ problems }) => problems.map(({ code }) => code)

/** The table of a ROR dump, given as records or as the bytes of a file. */
export async function tableOf(dump, size = 65_536) {
  const bytes = Buffer.from(Array.isArray(dump) ? JSON.stringify(dump) : dump)
  return (await readDump(inPieces(bytes, size))).finish({ builtAt: Date.now() })
}

/**
 * `contents` are texts, or `{ content, name }` with the settings of a source. The setting `ror` is
 * the dump itself here, as `tableOf` takes it.
 */
export async function snapshotOf(contents, { ror, ...settings } = {}) {
  const states = []
  for (const one of contents) {
    const { content, name = 'source', ...source } = one.content ? one : { content: one }
    const reading = await read(content, { name })
    const { idps, services, validUntil } = reading
    const counts = { idps: idps.length, services: services.length }
    states.push({ source, reading, status: { name, updatedAt: Date.now(), validUntil, ...counts } })
  }
  const dump = ror && restore(rorDumpOf({ ror: 'ror.json' }), await tableOf(ror))
  const parsed = parseSettings({ now: new Date(NOW).toISOString(), ...settings })
  return assemble({ sources: states, ror: dump }, parsed).snapshot
}

export async function appOf(contents, settings = {}, options = {}) {
  const catalog = Catalog.of(await snapshotOf(contents, settings))
  const parsed = parseSettings({ now: new Date(NOW).toISOString(), ...settings, ror: undefined })
  return createApp({ settings: parsed, catalog: () => catalog, ...options })
}

/** The warnings of start-up about a catalog, on a machine that has every key or none. */
export function warningsAbout(catalog, settings, hasKeys) {
  const machine = { isFolder: () => true, env: {}, hasKey: () => hasKeys }
  return diagnose(parseSettings(settings), { entries: [], catalog }, machine).warnings
}
