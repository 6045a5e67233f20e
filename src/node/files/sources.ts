// Opens the inputs on Node: files and folders here, and URLs by way of an outbound proxy.

import { Buffer } from 'node:buffer'
import { closeSync, openSync, readSync, realpathSync, statSync } from 'node:fs'
import { basename, dirname, join, relative, resolve } from 'node:path'
import { InputError, quote } from '../../base/errors.js'
import { LIMITS, overLimit } from '../../base/limits.js'
import type { IncludedFile } from '../../php/machine.js'
import {
  isUrl,
  type Opened,
  type OpenInput,
  type RorDump,
  type Source,
  sourceOf,
  type Validators,
} from '../../refresh/input.js'
import type { Listing } from '../../refresh/pipeline.js'
import { remoteOpener } from '../../refresh/remote.js'
import type { Settings, SourceSettings } from '../../settings/schema.js'
import { proxiedFetch } from '../network/proxy.js'
import { fileError, isInside, readFile, readWithin, realFile } from './disk.js'
import { listFolder, PROVIDER_FILE } from './folders.js'

/** A folder stands for the files in it. One that has none stays, and fails when it is opened. */
export function expand(source: SourceSettings): Listing & { folders: string[] } {
  const { location, name } = source
  if (isUrl(location)) return { sources: [sourceOf(source)], folders: [] }
  const { files, ...rest } = listFolder(location)
  const folder = resolve(location)
  if (files.length === 0)
    return { ...rest, sources: [sourceOf({ ...source, location: folder }, location)] }
  const sources = files.map(({ path, role }) => {
    const member = {
      ...source,
      location: join(folder, path),
      name: name ? `${name}/${path}` : path,
      partOf: source.partOf ?? sourceOf(source).name,
    }
    return { ...sourceOf(member, join(location, path)), folder, role }
  })
  return { ...rest, sources }
}

function findInclude(source: Source, path: string, from: string): IncludedFile | undefined {
  const folder = source.folder ?? dirname(source.location)
  const outside = (): never => {
    throw new InputError('php-include', `${quote(path)} is outside the source's folder`)
  }
  const wanted = resolve(dirname(from), path)
  if (!isInside(folder, wanted)) outside()
  const found = [wanted, resolve(folder, path)].find(
    (one) => isInside(folder, one) && realFile(one),
  )
  if (!found) return undefined
  if (!isInside(realpathSync(folder), realpathSync(found))) outside()
  if (statSync(found).size > LIMITS.source) throw overLimit('source')
  const name = join(dirname(source.label), relative(dirname(source.location), found))
  return { path: found, name, read: () => readFile(found, name) }
}

/** Sources are read on a thread with nothing else to do, where waiting for a read is quickest. */
function* chunksOf(file: number): Generator<Uint8Array> {
  try {
    for (;;) {
      const chunk = Buffer.allocUnsafe(65_536)
      const length = readSync(file, chunk)
      if (length === 0) return
      yield chunk.subarray(0, length)
    }
  } finally {
    closeSync(file)
  }
}

/** PHP could include the files of secrets that lie beside a .provider file. */
function onlyJson(format: string): void {
  if (format === 'json') return
  const message = `a .provider file must be JSON, and this one is ${format}`
  throw new InputError('not-metadata', message, { line: 1 })
}

function openFile(source: Source, onInclude?: (path: string) => void): Opened {
  const { location, label } = source
  try {
    const stats = statSync(location)
    if (stats.isDirectory()) {
      throw new InputError(
        'no-entities',
        'the folder has no .php, .xml, .json, .gz, .snapshot or .provider file',
      )
    }
    if (stats.size > LIMITS.source) throw overLimit('source')
    const file = openSync(location, 'r')
    const php = {
      path: location,
      env: process.env,
      findInclude(path: string, from: string): IncludedFile | undefined {
        const included = findInclude(source, path, from)
        if (included) onInclude?.(included.path)
        return included
      },
    }
    const admit = PROVIDER_FILE.test(location) ? onlyJson : undefined
    return { chunks: chunksOf(file), size: stats.size, options: { php, admit } }
  } catch (error) {
    throw fileError(error, 'read', label)
  }
}

/** SimpleSAMLphp's icon paths begin with folders of its own, so the bare file name is tried too. */
function readIcon(folder: string, path: string): Uint8Array | undefined {
  return readWithin(folder, path) ?? readWithin(folder, basename(path))
}

/** Reading a dump takes seconds, so a file that has not been touched is left alone. */
function openDump({ location, label }: RorDump, known?: Validators): Opened {
  try {
    const stats = statSync(location)
    if (stats.isDirectory()) throw fileError({ code: 'EISDIR' }, 'read', label)
    const etag = [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join('-')
    if (etag === known?.etag) return {}
    return { chunks: chunksOf(openSync(location, 'r')), size: stats.size, etag }
  } catch (error) {
    throw fileError(error, 'read', label)
  }
}

export function nodeOpener(settings: Settings, onInclude?: (path: string) => void): OpenInput {
  const openRemote = remoteOpener(settings, proxiedFetch, process.env)
  return async (source, known) => {
    if (source.kind === 'ror') return (source.remote ? openRemote : openDump)(source, known)
    const opened = await (source.remote ? openRemote(source, known) : openFile(source, onInclude))
    const { iconDir, certDir } = source
    const options = {
      ...opened.options,
      readIcon: iconDir ? (path: string) => readIcon(iconDir, path) : undefined,
      readCertificate: certDir ? (path: string) => readWithin(certDir, path) : undefined,
    }
    return { ...opened, options }
  }
}
