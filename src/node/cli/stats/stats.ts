// `idp-picker stats`: who chose which IdP for which service.
import { quote, withCommas } from '../../../base/errors.js'
import { didYouMean } from '../../../base/suggest.js'
import { clockOf } from '../../../settings/parse.js'
import type { Question, UsageStore } from '../../../usage/model.js'
import { csvOf } from '../../../usage/report/csv.js'
import { jsonOf } from '../../../usage/report/json.js'
import { namedAmong, searchTable, sumTable, type Table } from '../../../usage/report/table.js'
import { describeScope, summaryOf, textOf } from '../../../usage/report/text.js'
import { openUsageStore } from '../../usage/open.js'
import { type Call, type Flags, usage } from '../arguments.js'
import { describeProblem, printError, printStream } from '../terminal.js'
import { writeHtml } from './html.js'
import { runImport } from './import.js'
import { namesIn, readCatalog } from './names.js'
import {
  dimensionsOf,
  periodOf,
  refuseBeside,
  type StatsSettings,
  statsSettings,
} from './options.js'

/** A text that was seen on fewer days may be one person's, so it is never shown. */
const LEAST_DAYS = 3

function checkCall({ flags, operands: [word, ...files] }: Call): void {
  if (word === 'import') {
    if (files.length === 0) throw usage('stats import needs a CSV file')
    refuseBeside(
      'stats import',
      ['by', 'from', 'until', 'sp', 'json', 'csv', 'html', 'searches'],
      flags,
    )
  } else if (word !== undefined) {
    const guess = didYouMean(word, ['import']) || ' It takes its sources from the settings.'
    throw usage(`stats does not take ${quote(word)}.${guess}`)
  }
  if (flags.html) refuseBeside('--html', ['by', 'json', 'csv', 'searches'], flags)
  if (flags.searches) refuseBeside('--searches', ['by', 'sp'], flags)
  if (flags.json) refuseBeside('--json', ['csv'], flags)
}

async function answer(
  store: UsageStore,
  question: Question,
  flags: Flags,
  settings: StatsSettings,
): Promise<AsyncIterable<string>> {
  const format = flags.json ? jsonOf : flags.csv ? csvOf : undefined
  const write = (table: Table, what: string): AsyncIterable<string> =>
    format
      ? format(table)
      : textOf(table, (total) => `${what} ${describeScope(question)}: ${withCommas(total)}`)
  if (flags.searches) {
    const searches = await store.searches(question, LEAST_DAYS)
    if (searches.length === 0) {
      const rule = `Only texts that were seen on at least ${LEAST_DAYS} days are listed`
      printError(`${rule}, and they are counted only with searches = true in [usage].`)
    }
    return write(searchTable(searches), 'Searches for these texts')
  }
  const by = question.by.length > 0 ? question.by : ['idp' as const]
  const catalog = namedAmong(by).length > 0 ? await readCatalog(settings) : undefined
  const nameOf = catalog && namesIn(catalog, settings)
  if (!format && question.by.length === 0) return summaryOf(store, question, nameOf)
  return write(sumTable(store, { ...question, by }, nameOf), 'Choices')
}

export async function run(call: Call): Promise<number> {
  checkCall(call)
  const { flags, operands, notices } = call
  const settings = statsSettings(flags, notices)
  for (const notice of notices) printError(describeProblem(notice))
  if (operands[0] === 'import') {
    await runImport(operands.slice(1), settings)
    return 0
  }
  // The setting `sp` names the service of /login, and does not narrow a report.
  const scope = { ...periodOf(flags, clockOf(settings)()), service: flags.sp }
  const question = { ...scope, by: dimensionsOf(flags) }
  const store = openUsageStore(settings.usage, { readOnly: true })
  try {
    if (flags.html) await writeHtml(flags.html, store, scope, settings)
    else await printStream(await answer(store, question, flags, settings))
  } finally {
    await store.close()
  }
  return 0
}
