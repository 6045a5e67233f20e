// Tells SWITCHwayf's lists from the PHP files beside them, such as config.php, which are not metadata.
import { Buffer } from 'node:buffer'
import { closeSync, openSync, readSync } from 'node:fs'
import { join } from 'node:path'
import { decodeAll } from '../../base/decode.js'
import { realFile } from './disk.js'

export const USUAL_LIST = /^IDProvider\.(conf|metadata)\.php(\.gz)?$/
const LIST = /(?:^|<\?php)[ \t]{0,80}\$(?:metadata)?IDProviders ?(?:\[ ?['"]|=)/m
const SIMPLESAMLPHP = /\$metadata ?[[=]/
const HEAD_SIZE = 65_536

/** A file that cannot be read gives no text. */
function headOf(path: string): string {
  if (!realFile(path)) return ''
  let file: number | undefined
  try {
    file = openSync(path, 'r')
    const head = Buffer.alloc(HEAD_SIZE)
    return decodeAll(head.subarray(0, readSync(file, head)))
  } catch {
    return ''
  } finally {
    if (file !== undefined) closeSync(file)
  }
}

/**
 * Which of these PHP files hold metadata, or undefined if none is a list of SWITCHwayf's. Beside a
 * list with its usual name, one with another name is a sample or a backup.
 */
export function besideLists(folder: string, names: string[]): string[] | undefined {
  const usual = names.filter((name) => USUAL_LIST.test(name))
  const having = (pattern: RegExp): string[] =>
    names.filter((name) => pattern.test(headOf(join(folder, name))))
  const lists = usual.length > 0 ? usual : having(LIST)
  return lists.length > 0 ? [...lists, ...having(SIMPLESAMLPHP)] : undefined
}
