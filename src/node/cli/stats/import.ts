// `stats import`: counts from the files of another program.
import { statSync } from 'node:fs'
import { count } from '../../../base/errors.js'
import { clockOf } from '../../../settings/parse.js'
import { readCsv } from '../../../usage/import/csv.js'
import { checkFiles, importFiles } from '../../../usage/import/import.js'
import { IMPORT_LIMITS, type ImportRow, overImportLimit } from '../../../usage/import/rows.js'
import { dayOf } from '../../../usage/model.js'
import { readFile, realFile } from '../../files/disk.js'
import { openUsageStore, storeLabel } from '../../usage/open.js'
import { describeProblem, print, printError } from '../terminal.js'
import type { StatsSettings } from './options.js'

function* rowsOf(path: string): Generator<ImportRow> {
  if (realFile(path) && statSync(path).size > IMPORT_LIMITS.bytes)
    throw overImportLimit('bytes', {})
  const bytes = readFile(path)
  // A pipe has no size until it has been read.
  if (bytes.length > IMPORT_LIMITS.bytes) throw overImportLimit('bytes', {})
  yield* readCsv(bytes)
}

export async function runImport(paths: string[], settings: StatsSettings): Promise<void> {
  const now = clockOf(settings)()
  const unread = paths.map((name) => ({ name, rows: rowsOf(name) }))
  const files = checkFiles(unread, dayOf(now))
  const store = openUsageStore(settings.usage, { readOnly: false })
  try {
    const { added, warnings } = await importFiles(store, files, dayOf(now, settings.usage.keepDays))
    for (const warning of warnings) printError(describeProblem(warning))
    for (const { name, rows, total } of files)
      print(`${name}: ${count(total, 'choice')} in ${count(rows, 'row')}`)
    const label = storeLabel(settings.usage)
    const known = files.reduce((sum, { total }) => sum + total, 0) - added
    const rest = known > 0 ? `; ${known.toLocaleString('en')} had been counted already` : ''
    if (added < 0) print(`The total in ${label} fell by ${count(-added, 'choice')}.`)
    else print(`Added ${count(added, 'new choice')} to ${label}${rest}.`)
  } finally {
    await store.close()
  }
}
