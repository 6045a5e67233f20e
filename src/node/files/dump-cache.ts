// Keeps the table of ROR's dump between runs of `build`, so that an unchanged dump is not read again.
// Unlike last good data, this copy never stands in for a dump that is missing or broken.
import { statSync } from 'node:fs'
import { join } from 'node:path'
import { version } from '#release'
import { toProblem } from '../../base/errors.js'
import { readContainer, writeContainer } from '../../catalog/snapshot/container.js'
import type { Input } from '../../refresh/input.js'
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

/** Adds the cache to `store`, which keeps the last good data if the build has any use for that. */
export function withDumpCache(
  settings: Settings,
  warn: (text: string) => void,
  store?: LastGoodStore,
): LastGoodStore {
  const pathOf = ({ id }: Input): string => join(cacheFolder(settings), `${id}.table`)
  let isCacheable = false
  let cached: InputState | undefined

  function loadTable(input: Input): InputState | undefined {
    try {
      isCacheable = input.remote || hasSettled(input.location)
      if (!isCacheable) return undefined
      const file = readFile(pathOf(input))
      const { meta, sections } = readContainer<{ version: string }, { table: Uint8Array }>(file)
      // Another release may make another table of the same dump.
      return meta.version === version ? restore(input, sections.table) : undefined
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
        await writeAtomically(pathOf(source), [writeContainer({ version }, { table })])
      } catch (error) {
        const { message } = toProblem(error)
        warn(
          `the table of ${source.name} is not kept for the next build (see cacheDir): ${message}`,
        )
      }
    },
  }
}
