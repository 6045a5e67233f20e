// What a cold isolate must do: open the snapshot and answer a first search.
import { join } from 'node:path'
import { buildSync } from 'esbuild'
import { run } from '../support/processes.mjs'
import { EDUGAIN, ROOT } from '../support/shared.mjs'
import { inFolder, median, report, snapshot } from './common.mjs'

const fill = (text) => text.repeat(256).slice(0, 256)
const ORDINARY = ['un', 'university of oslo', 'univrsity of michgan', 'ann@ox.ac.uk', '東京大学']
const HOSTILE = [
  fill('a'),
  fill('a b c d e f g h i j k l m n o p q r s t u v w x y z '),
  fill('university of the state college institute national de '),
  fill('univresity colege instiute natinal techology reserch scince '),
  fill('un co in st te na ma de sa ca '),
  fill('universitycollegeinstitute'),
  fill('qzxwvjk plmoknij uhbygv tfcrdx '),
  fill('大学国立研究所工業科技学院'),
  fill('a.b.c.d.'),
  fill('a.b.c.d.un.'),
  fill('s c u t m i n of '),
  fill('ﷺ'),
]

export default async function () {
  const module = inFolder('cold.mjs')
  const parts = ['offer', 'find', 'store']
  const contents = parts.map((name) => `export * from './src/catalog/${name}.ts'`).join('\n')
  const stdin = { contents, resolveDir: ROOT }
  buildSync({ stdin, bundle: true, format: 'esm', platform: 'node', outfile: module })
  const file = await snapshot(1)
  async function cost(what, input, query = '') {
    const times = []
    for (let round = 0; round < 7; round++) {
      const script = join(import.meta.dirname, 'cold-process.mjs')
      const { stdout, stderr } = await run(process.execPath, [
        '--expose-gc',
        script,
        what,
        input,
        module,
        query,
      ])
      if (stderr) throw new Error(stderr)
      times.push(Number(stdout))
    }
    return median(times)
  }
  const parse = await cost('parse', EDUGAIN)
  report('JSON.parse of the eduGAIN DiscoFeed', `${parse.toFixed(1)} ms`)
  for (const [name, queries] of Object.entries({ ordinary: ORDINARY, '256-character': HOSTILE })) {
    const costs = []
    for (const query of queries) costs.push(await cost('search', file, query))
    if (process.env.VERBOSE) console.log(costs)
    const worst = Math.max(...costs)
    const figure = `${worst.toFixed(1)} ms = ${(worst / parse).toFixed(2)}`
    report(`open, and the worst ${name} query / JSON.parse`, figure, '≤ 1', worst <= parse)
  }
}
