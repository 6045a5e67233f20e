// npm run fit: looks for better values of src/search/weights.ts, one weight at a time, and prints
// them. It sees only the queries for half of the organisations; `npm run bench` reports on the rest.
import { execFileSync } from 'node:child_process'
import { readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { buildSync } from 'esbuild'
import { isFitted, queriesIn, ROR_PART } from '../support/outside.mjs'
import { CLI } from '../support/processes.mjs'
import { everydayQueries, generateQueries } from '../support/queries.mjs'
import { EDUGAIN, ROOT } from '../support/shared.mjs'

/** A change must gain this many points, or it is taken for chance. */
const LEAST_GAIN = 0.12
const FACTORS = [0.5, 0.75, 0.9, 1.1, 1.3, 2]
/** These may pass 1. */
const UNBOUNDED = ['kindWord', 'unknownWord']
/** The queries have none of the kind that this one is for, so they cannot judge it. */
const FIXED = ['inside']

const outfile = join(ROOT, 'dist', 'fit.mjs')
const modules = ['catalog/catalog', 'catalog/query/find', 'catalog/query/offer', 'search/weights']
const contents = modules.map((name) => `export * from './src/${name}.ts'`).join('\n')
const options = { bundle: true, format: 'esm', platform: 'node', packages: 'external', outfile }
buildSync({ stdin: { contents, resolveDir: ROOT }, ...options })
const { Catalog, Offer, WEIGHTS, find } = await import(outfile)

function offerOf(...flags) {
  execFileSync(process.execPath, [CLI, 'build', '--offline', EDUGAIN, ...flags, '--out', outfile])
  return new Offer(new Catalog(readFileSync(outfile), async () => {}), { now: 0 })
}
const [plain, withRor] = [offerOf(), offerOf('--ror', ROR_PART)]
rmSync(outfile)

const sets = [
  [plain, queriesIn('outside-lists'), 1],
  [withRor, queriesIn('outside-lists'), 0.5],
  [plain, queriesIn('outside-ror'), 1],
  [plain, queriesIn('queries'), 2],
  [plain, generateQueries(1, 100), 1.5],
  [plain, everydayQueries(), 0.3],
].map(([offer, rows, importance]) => ({ offer, rows: rows.filter(isFitted), importance }))

/** The mean reciprocal rank of each set, in percent, times its importance. */
function merit() {
  let sum = 0
  for (const { offer, rows, importance } of sets) {
    for (const { query, accepted } of rows) {
      const { results } = find(offer, query, { language: 'en', limit: 5 })
      const rank = results.findIndex(({ idp }) => accepted.includes(idp.entityID)) + 1
      if (rank > 0) sum += (100 * importance) / rank / rows.length
    }
  }
  return sum
}

let best = merit()
for (let round = 0; round < Number(process.env.ROUNDS ?? 2); round++) {
  for (const [name, start] of Object.entries(WEIGHTS)) {
    if (FIXED.includes(name)) continue
    let kept = start
    for (const factor of FACTORS) {
      WEIGHTS[name] = Number((start * factor).toPrecision(2))
      if (WEIGHTS[name] >= 1 && !UNBOUNDED.includes(name)) continue
      const reached = merit()
      if (reached > best + LEAST_GAIN) [best, kept] = [reached, WEIGHTS[name]]
    }
    WEIGHTS[name] = kept
    if (kept !== start) console.log(`${name}: ${start} → ${kept} (${best.toFixed(2)})`)
  }
}
console.log(JSON.stringify(WEIGHTS))
