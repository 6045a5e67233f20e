// Time grows no faster than the input. Each case runs at one and at ten times the size, so a ratio
// of up to 10 is linear, and one near 100 is quadratic.
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { buildSync } from 'esbuild'
import { ROOT } from '../support/shared.mjs'
import { report } from './common.mjs'
import { groupsOf } from './linear-cases.mjs'

/** Leaves room for the garbage collector and the processor's caches. */
const MOST_RATIO = 25
/** A ratio above this is measured again, and the quickest run of each size counts. */
const DOUBTFUL = 10
const REPEATS = 3
/** Milliseconds. Shorter times are mostly noise, and count as this. */
const SHORTEST = 0.2

async function loadProduct() {
  const outfile = join(ROOT, 'dist', 'linear.mjs')
  const contents = `export * from './test/support/inside.mjs'
    export * from './src/base/errors.ts'
    export * from './src/settings/parse.ts'
    export * from './src/xml/canonical.ts'
    export * from './src/xml/tree.ts'`
  const options = { bundle: true, format: 'esm', platform: 'node', packages: 'external', outfile }
  buildSync({ stdin: { contents, resolveDir: ROOT }, ...options })
  return import(outfile).finally(() => rmSync(outfile))
}

export default async function () {
  const product = await loadProduct()

  /** A refusal is as good an answer as any. A fault of our own ends the benchmark. */
  async function milliseconds(work) {
    const before = performance.now()
    try {
      await work()
    } catch (error) {
      if (!(error instanceof product.InputError)) throw error
    }
    return Math.max(SHORTEST, performance.now() - before)
  }

  async function ratioOf(prepare, size) {
    const [small, large] = [prepare(size), prepare(10 * size)]
    let [short, long] = [Infinity, Infinity]
    for (let round = 0; round < REPEATS; round++) {
      short = Math.min(short, await milliseconds(small))
      long = Math.min(long, await milliseconds(large))
      if (long / short <= DOUBTFUL) break
    }
    return long / short
  }

  for (const [group, size, cases] of await groupsOf(product)) {
    const results = []
    for (const [name, prepare] of cases) results.push({ name, ratio: await ratioOf(prepare, size) })
    results.sort((a, b) => b.ratio - a.ratio)
    const [{ ratio: worst }] = results
    const what = `${group}: the worst of ${results.length} cases`
    report(what, `${worst.toFixed(1)} ×`, `at most ${MOST_RATIO} ×`, worst <= MOST_RATIO)
    for (const { name, ratio } of results.filter((one) => one.ratio > MOST_RATIO)) {
      report(`  ${name}`, `${ratio.toFixed(1)} ×`)
    }
  }
}
