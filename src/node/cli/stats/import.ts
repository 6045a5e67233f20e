// `stats import`: counts from the files of another program.
import { createReadStream } from 'node:fs'
import { count, withCommas } from '../../../base/errors.js'
import { clockOf } from '../../../settings/parse.js'
import { checkFiles } from '../../../usage/import/files.js'
import { importFiles } from '../../../usage/import/import.js'
import { dayOf } from '../../../usage/model.js'
import { fileError } from '../../files/disk.js'
import { openUsageStore, storeLabel } from '../../usage/open.js'
import { describeProblem, print, printError } from '../terminal.js'
import type { StatsSettings } from './options.js'

async function* chunksOf(path: string): AsyncGenerator<Uint8Array> {
  try {
    yield* createReadStream(path)
  } catch (error) {
    throw fileError(error, 'read', path)
  }
}

export async function runImport(paths: string[], settings: StatsSettings): Promise<void> {
  const now = clockOf(settings)()
  const unread = paths.map((name) => ({ name, chunks: chunksOf(name) }))
  const files = await checkFiles(unread, dayOf(now))
  const store = openUsageStore(settings.usage, { readOnly: false })
  try {
    const { added, warnings } = await importFiles(store, files, dayOf(now, settings.usage.keepDays))
    for (const warning of warnings) printError(describeProblem(warning))
    for (const { kind, name, rows, total } of files)
      print(`${name}: ${count(total, 'choice')} in ${count(rows, kind === 'log' ? 'line' : 'row')}`)
    const label = storeLabel(settings.usage)
    const known = files.reduce((sum, { total }) => sum + total, 0) - added
    const rest = known > 0 ? `; ${withCommas(known)} had been counted already` : ''
    if (added < 0) print(`The total in ${label} fell by ${count(-added, 'choice')}.`)
    else print(`Added ${count(added, 'new choice')} to ${label}${rest}.`)
  } finally {
    await store.close()
  }
}
