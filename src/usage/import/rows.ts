// What the reader of any format hands to the import, and the limits that all formats share.
import { InputError, type Place } from '../../base/errors.js'
import type { ChoiceCount } from '../model.js'

/** A count as a file states it. Several rows may have the same key, and then add up. */
export interface ImportRow extends Omit<ChoiceCount, 'repeats'> {
  line: number
}

export interface ImportFile {
  name: string
  /** In the order of the file. Iterating throws an InputError at a row that cannot be read. */
  rows: Iterable<ImportRow>
}

export const IMPORT_LIMITS = {
  bytes: 128_000_000,
  rows: 1_000_000,
  columns: 256,
  entityID: 1024,
  count: 1_000_000_000,
} as const

export const badRow = (message: string, line?: number): InputError =>
  new InputError('bad-import', message, { line })

export function overImportLimit(limit: keyof typeof IMPORT_LIMITS, place: Place): InputError {
  const most = IMPORT_LIMITS[limit].toLocaleString('en')
  const messages = {
    bytes: `the file is larger than the limit of ${IMPORT_LIMITS.bytes / 1e6} MB; split it`,
    rows: `there are more rows than the limit of ${most} for one import; import them in parts`,
    columns: `the row has more cells than the limit of ${most}`,
    entityID: `an entityID is longer than the limit of ${most} characters`,
    count: `the count is larger than the limit of ${most}`,
  }
  return new InputError('limit-import', messages[limit], place)
}
