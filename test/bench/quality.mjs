// How often the right IdP comes first. SEED draws other generated queries than those that CI holds.
import { stringify } from 'smol-toml'
import { visitor } from '../support/client.mjs'
import {
  firstIsSure,
  harmedByCountry,
  isFitted,
  namedUnavailable,
  nameOf,
  queriesIn,
  ROR_PART,
  takeOut,
} from '../support/outside.mjs'
import { scratch, serve } from '../support/processes.mjs'
import { everydayQueries, generateQueries, score, sureAbroad } from '../support/queries.mjs'
import { EDUGAIN } from '../support/shared.mjs'
import { report } from './common.mjs'

const SEED = Number(process.env.SEED ?? 2026)
const SP = 'https://sp.example/sp'

export const percentages = ({ first, top5 }) =>
  `${first.toFixed(1)}% first, ${top5.toFixed(1)}% in five`

async function withSite(args, files, work) {
  const server = await serve(['--offline', ...args], { cwd: scratch(files) })
  await work(visitor(server.url))
  await server.stop()
}

async function ranks(name, rows, { search }, first, top5) {
  for (const [half, some] of [
    ['fitted on', rows.filter(isFitted)],
    ['held out', rows.filter((row) => !isFitted(row))],
    ['in all', rows],
  ]) {
    const { all } = await score(some, search)
    const target = first && half === 'in all'
    const holds = target ? all.first >= first && all.top5 >= top5 : undefined
    report(
      `${name}: ${some.length} ${half}`,
      percentages(all),
      target ? `≥ ${first}, ${top5}` : '',
      holds,
    )
    if (process.env.VERBOSE && half === 'fitted on') console.log(all.misses)
  }
}

const atLeast = (what, share, least) =>
  report(what, `${share.toFixed(1)}%`, `≥ ${least}`, share >= least)
const atMost = (what, share, most) =>
  report(what, `${share.toFixed(1)}%`, `≤ ${most}`, share <= most)

export default async function () {
  const { taken, rest } = takeOut(SEED)
  const services = { [SP]: { exclude: { entityID: taken.map(({ entityID }) => entityID) } } }
  await withSite([EDUGAIN], { 'idp-picker.toml': stringify({ services }) }, async (site) => {
    await ranks('outside-lists', queriesIn('outside-lists'), site, 80, 90)
    await ranks('outside-ror', queriesIn('outside-ror'), site, 68, 77)
    await ranks('sample queries', queriesIn('queries'), site, 99, 99.5)
    await ranks('generated queries', generateQueries(SEED, 200), site)
    await ranks('everyday queries (model-labelled)', everydayQueries(), site)
    const sample = queriesIn('queries').map(({ query }) => query)
    atLeast('sample queries whose first result is sure', await firstIsSure(sample, site.ask), 97)
    atMost('absent universities: sure in another country', await sureAbroad(site.ask), 3.5)
    const forService = (query) => site.ask(query, { entityID: SP })
    atLeast(
      '400 excluded IdPs: named as unavailable',
      await namedUnavailable(taken, forService),
      97,
    )
    atMost(
      'names that their country takes from first place',
      await harmedByCountry(rest, site.ask),
      2,
    )
  })
  await withSite([EDUGAIN, '--ror', ROR_PART], {}, async (site) => {
    await ranks('outside-lists with ROR', queriesIn('outside-lists'), site, 86, 94)
    atMost('absent universities with ROR: sure in another country', await sureAbroad(site.ask), 3.5)
  })
  await withSite(['rest.json'], { 'rest.json': JSON.stringify(rest) }, async ({ ask }) =>
    atMost(
      '400 absent IdPs: another is first and sure',
      await firstIsSure(taken.map(nameOf), ask),
      12,
    ),
  )
}
