// Keeps the table of ROR's dump between runs of `build`, so that an unchanged dump is not read again,
// and what each IdP was matched with, so that an unchanged IdP is not matched again.
// Unlike last good data, this copy never stands in for a dump that is missing or broken.
import { Buffer } from 'node:buffer'
import { statSync } from 'node:fs'
import { join } from 'node:path'
import { version } from '#release'
import { asBuffer } from '../../base/bytes.js'
import { toProblem } from '../../base/errors.js'
import type { Matches } from '../../catalog/ror/join.js'
import { readContainer, writeContainer } from '../../catalog/snapshot/container.js'
import { type Input, rorDumpOf } from '../../refresh/input.js'
import type { LastGoodStore } from '../../refresh/pipeline.js'
import { type InputState, restore, unread } from '../../refresh/state.js'
import type { Settings } from '../../settings/schema.js'
import { readFile, writeAtomically } from './disk.js'
import { cacheFolder } from './last-good.js'

/** Whether the next change to the file is sure to change its dates, which advance in steps. */
function hasSettled(path: string): boolean {
  const stats = statSync(path)
  const step = stats.ctimeMs % 1000 === 0 ? 2000 : 20
  return stats.isFile() && Date.now() - stats.ctimeMs > step
}

const pathOf = (settings: Settings, { id }: Input, kind: 'table' | 'matches'): string =>
  join(cacheFolder(settings), `${id}.${kind}`)

/** Gives nothing if the file is missing or damaged, or is from a release that may have made it otherwise. */
function readCached(path: string): Uint8Array | undefined {
  try {
    const { meta, sections } = readContainer<{ version: string }, { table: Uint8Array }>(
      readFile(path),
    )
    return meta.version === version ? sections.table : undefined
  } catch {
    return undefined
  }
}

const writeCached = (path: string, table: Uint8Array): Promise<void> =>
  writeAtomically(path, [writeContainer({ version }, { table })])

/** The matches of the last build with this dump, and a function that keeps them for the next. */
export function cachedMatches(
  settings: Settings,
): { matches: Matches; keep(): Promise<void> } | undefined {
  const dump = rorDumpOf(settings)
  if (!dump) return undefined
  const path = pathOf(settings, dump, 'matches')
  const bytes = readCached(path)
  const matches: Matches = new Map(bytes && JSON.parse(asBuffer(bytes).toString()))
  // If the folder cannot be written, the warning about the table says so.
  const keep = () => writeCached(path, Buffer.from(JSON.stringify([...matches]))).catch(() => {})
  return { matches, keep }
}

/** Adds the cache of the table to `store`, which keeps the last good data if the build has any use for that. */
export function withDumpCache(
  settings: Settings,
  warn: (text: string) => void,
  store?: LastGoodStore,
): LastGoodStore {
  let isCacheable = false
  let cached: InputState | undefined

  function loadTable(input: Input): InputState | undefined {
    try {
      isCacheable = input.remote || hasSettled(input.location)
      const table = isCacheable && readCached(pathOf(settings, input, 'table'))
      return table ? restore(input, table) : undefined
    } catch {
      return undefined
    }
  }

  return {
    async load(input) {
      const state = (await store?.load(input)) ?? unread(input)
      if (input.kind !== 'ror' || state.data) return state
      cached = loadTable(input)
      return { ...state, cached }
    },
    async save(state) {
      await store?.save(state)
      const { source, data: table, etag, lastModified } = state
      if (source.kind !== 'ror' || !table || table === cached?.data) return
      if (!isCacheable || !(etag || lastModified)) return
      try {
        await writeCached(pathOf(settings, source, 'table'), table)
      } catch (error) {
        const { message } = toProblem(error)
        warn(
          `the table of ${source.name} is not kept for the next build (see cacheDir): ${message}`,
        )
      }
    },
  }
}
