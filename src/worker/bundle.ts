// What `build --bundle` writes: the settings and the catalog, as one file for the Worker to import.
// A Worker opens it while it starts, which has a second of CPU where a request may have 10 ms.
import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib'
import { readContainer, writeContainer } from '../catalog/snapshot/container.js'
import type { Settings } from '../settings/schema.js'

export interface Bundle {
  settings: Settings
  /** The core of the snapshot. Absent if it is too large, and then only among the assets. */
  core?: Uint8Array
}

interface Sections {
  core?: Uint8Array
  brotli?: Uint8Array
}

/**
 * With `squeezed`, the core is compressed with Brotli. That makes the Worker's gzipped size a fifth
 * smaller, and its start-up slower.
 */
export function writeBundle({ settings, core }: Bundle, squeezed = false): Uint8Array {
  const params = { [constants.BROTLI_PARAM_QUALITY]: 9, [constants.BROTLI_PARAM_LGWIN]: 24 }
  const sections = !core
    ? {}
    : squeezed
      ? { brotli: brotliCompressSync(core, { params }) }
      : { core }
  return writeContainer<Sections>({ settings }, sections)
}

export function readBundle(bytes: ArrayBuffer): Bundle {
  const { meta, sections } = readContainer<Pick<Bundle, 'settings'>, Sections>(
    new Uint8Array(bytes),
  )
  const { core, brotli } = sections
  return { settings: meta.settings, core: brotli ? brotliDecompressSync(brotli) : core }
}
