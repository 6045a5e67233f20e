// How often the right IdP comes first. SEED draws other generated queries than those that CI holds.
import { visitor } from '../support/client.mjs'
import { serve } from '../support/processes.mjs'
import { everydayQueries, generateQueries, score } from '../support/queries.mjs'
import { readQueries, shared } from '../support/shared.mjs'
import { report, snapshot } from './common.mjs'

export const percentages = ({ first, top5 }) =>
  `${first.toFixed(1)}% first, ${top5.toFixed(1)}% in five`

export default async function () {
  const server = await serve(['--offline', await snapshot(1)])
  const { search } = visitor(server.url)
  const sets = {
    sample: readQueries(shared('search/queries.tsv')),
    generated: generateQueries(Number(process.env.SEED ?? 2026), 200),
  }
  for (const [name, rows] of Object.entries(sets)) {
    const { all, ...kinds } = await score(rows, search)
    const holds = all.first >= 97 && all.top5 >= 99.5
    report(`${all.queries} ${name} queries`, percentages(all), '≥ 97, 99.5', holds)
    const [[kind, worst]] = Object.entries(kinds).sort(([, a], [, b]) => a.first - b.first)
    report(`  the worst kind: ${kind}`, percentages(worst), '≥ 90', worst.first >= 90)
    if (process.env.VERBOSE) console.log(all.misses)
  }
  const { all } = await score(everydayQueries(), search)
  report(`${all.queries} everyday queries (model-labelled)`, percentages(all))
  await server.stop()
}
