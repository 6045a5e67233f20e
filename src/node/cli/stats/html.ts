// `stats --html`: the report as one page.
import { clockOf } from '../../../settings/parse.js'
import type { Settings } from '../../../settings/schema.js'
import { dayOf, type Question, type UsageStore } from '../../../usage/model.js'
import { htmlReport } from '../../../usage/report/html.js'
import { writeAtomically } from '../../files/disk.js'
import { print } from '../terminal.js'
import { namesIn, offeredIn, readCatalog } from './names.js'

export async function writeHtml(
  file: string,
  store: UsageStore,
  scope: Omit<Question, 'by'>,
  settings: Settings,
): Promise<void> {
  // A chart needs both ends, so an open period begins with the first count or ends today.
  const today = dayOf(clockOf(settings)())
  const until = scope.until ?? (scope.from && scope.from > today ? scope.from : today)
  let { from, service } = scope
  if (!from) for await (const [first] of store.sum({ ...scope, by: ['day'] })) from ??= first?.day
  const catalog = await readCatalog(settings)
  const page = await htmlReport({
    store,
    from: from ?? until,
    until,
    service,
    nameOf: catalog ? namesIn(catalog, settings) : () => undefined,
    offered: catalog ? offeredIn(catalog, settings, service) : [],
  })
  await writeAtomically(file, [page])
  print(`Wrote ${file}`)
}
