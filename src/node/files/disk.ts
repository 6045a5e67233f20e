import { readFileSync, realpathSync, statSync } from 'node:fs'
import { mkdir, open, rename, rm } from 'node:fs/promises'
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path'
import { contentKey, isFields, own } from '../../base/data.js'
import { InputError } from '../../base/errors.js'

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'a part of the path is not a folder',
  EEXIST: 'a part of the path is not a folder',
  EACCES: 'permission is denied',
  EISDIR: 'it is a folder',
  ENOSPC: 'the disk is full',
}

/** The message holds no path, so /health may show it. */
export function fileError(error: unknown, verb: 'read' | 'written', source: string): InputError {
  if (error instanceof InputError) return error
  const code = isFields(error) ? String(error.code) : ''
  const message = `it cannot be ${verb}: ${own(REASONS, code) ?? code}`
  return new InputError(verb === 'read' ? 'unreadable' : 'unwritable', message, { source })
}

let noted: Map<string, string> | undefined

/** Runs `work`, which must not be async, and puts each file that it tries to read into `files`, with a digest. */
export function notingReads<T>(files: Map<string, string>, work: () => T): T {
  noted = files
  try {
    return work()
  } finally {
    noted = undefined
  }
}

export function readFile(path: string, label = path): Uint8Array {
  try {
    noted?.set(path, '')
    const bytes = readFileSync(path)
    noted?.set(path, contentKey(bytes))
    return bytes
  } catch (error) {
    throw fileError(error, 'read', label)
  }
}

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path)
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way)
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory()
  } catch {
    return false
  }
}

/** The real path of an ordinary file, or undefined if there is none. */
export function realFile(path: string): string | undefined {
  try {
    return statSync(path).isFile() ? realpathSync(path) : undefined
  } catch {
    return undefined
  }
}

/** Reads a file that metadata names. No path and no link leads out of `folder`. */
export function readWithin(folder: string, path: string): Uint8Array | undefined {
  const file = realFile(resolve(folder, path.replace(/^\/+/, '')))
  return file && isInside(realpathSync(folder), file) ? readFile(file) : undefined
}

/** Whoever reads `path`, even after a crash, finds the old content or the new. */
export async function writeAtomically(path: string, parts: (Uint8Array | string)[]): Promise<void> {
  const temporary = `${path}.${process.pid}.tmp`
  try {
    await mkdir(dirname(path), { recursive: true })
    const file = await open(temporary, 'w')
    try {
      for (const part of parts) await file.writeFile(part)
      await file.sync()
    } finally {
      await file.close()
    }
    await rename(temporary, path)
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => {})
    throw fileError(error, 'written', path)
  }
}
