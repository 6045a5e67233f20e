// What the reader of any format hands to the import, and the limits that all formats share.
import { InputError, type Place, type Problem, withCommas } from '../../base/errors.js'
import type { ChoiceCount } from '../model.js'

/** A count as a file states it. Several rows may have the same key, and then add up. */
export interface ImportRow extends Omit<ChoiceCount, 'repeats'> {
  line: number
}

/** A file that has been read to its end, and added up by the keys of its counts. */
interface Checked {
  name: string
  origin: string
  /** The rows of CSV, or the lines of a log. */
  rows: number
  total: number
}

export interface CheckedCsv extends Checked {
  kind: 'csv'
  choices: Map<string, ChoiceCount>
}

export interface CheckedLog extends Checked {
  kind: 'log'
  /** It can be gone through more than once. */
  choices: Iterable<ChoiceCount>
  /** They tell of the lines that were left out. */
  warnings: Problem[]
}

export type CheckedFile = CheckedCsv | CheckedLog

export const IMPORT_LIMITS = {
  bytes: 128_000_000,
  rows: 1_000_000,
  columns: 256,
  entityID: 1024,
  count: 1_000_000_000,
  logBytes: 50_000_000_000,
  logRows: 10_000_000,
  names: 100_000,
  line: 65_536,
} as const

export const badRow = (message: string, line?: number): InputError =>
  new InputError('bad-import', message, { line })

export function overImportLimit(
  limit: Exclude<keyof typeof IMPORT_LIMITS, 'line'>,
  place: Place,
): InputError {
  const most = withCommas(IMPORT_LIMITS[limit])
  const messages = {
    bytes: `the file is larger than the limit of ${IMPORT_LIMITS.bytes / 1e6} MB; split it`,
    rows: `there are more rows than the limit of ${most} for one import; import them in parts`,
    logBytes: `the log is larger than the limit of ${IMPORT_LIMITS.logBytes / 1e9} GB; split it`,
    logRows: `the logs give more daily counts than the limit of ${most} for one import; import them in parts`,
    names: `the logs name more services and IdPs than the limit of ${most} for one import; import them in parts`,
    columns: `the row has more cells than the limit of ${most}`,
    entityID: `an entityID is longer than the limit of ${most} characters`,
    count: `the count is larger than the limit of ${most}`,
  }
  return new InputError('limit-import', messages[limit], place)
}
