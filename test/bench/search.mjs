// Requests a second, against an empty server in the same run.
import { writeFileSync } from 'node:fs'
import { queriesIn } from '../support/outside.mjs'
import { answers, cli, freePort, serve, start, until } from '../support/processes.mjs'
import { inFolder, median, report, snapshot, withQueries, wrk } from './common.mjs'

const LETTERS = [...'ABCDEFGHIKLMNOPRSTUW']
const COUNTRIES = ['US', 'GB', 'BR', 'FR', 'DE', 'IT', 'NL', 'SE', 'JP', 'CH']
const browsing = (path, facet, values) => values.map((value) => `${path}${facet}=${value}`)

const SERVICE = 'https://sp.example/sp'
const ZONE = 'America/Chicago'

/** Imports made-up counts for every seventh IdP of `server`, and returns the settings file that names their store. */
async function settingsWithCounts(server) {
  const idps = await (await fetch(`${server.url}/DiscoFeed`)).json()
  const day = new Date().toISOString().slice(0, 10)
  const rows = idps
    .filter((_, at) => at % 7 === 0)
    .map(({ entityID }, at) => `${day},${SERVICE},"${entityID}",${Math.ceil(10_000 / (at + 1))}`)
  const [counts, settings] = [inFolder('search-counts.csv'), inFolder('search-counts.toml')]
  writeFileSync(counts, ['day,service,idp,count', ...rows].join('\n'))
  writeFileSync(settings, `[usage]\nstore = ${JSON.stringify(inFolder('search-counts.sqlite'))}\n`)
  const { status, stderr } = await cli(['stats', 'import', counts, '--config', settings])
  if (status !== 0) throw new Error(`stats import failed: ${stderr}`)
  return settings
}

/** Throws unless the counts change the order of results, as the row would then measure too little. */
async function requireCounts(plain, counted) {
  const ask = async ({ url }) => (await fetch(`${url}/api/search?q=un`)).text()
  if ((await ask(plain)) === (await ask(counted))) throw new Error('the counts have no effect')
}

export default async function () {
  const port = await freePort()
  const code = `require('node:http').createServer((_, response) => response.end()).listen(${port}, '127.0.0.1')`
  const empty = Object.assign(start(process.execPath, ['-e', code]), {
    url: `http://127.0.0.1:${port}`,
  })
  await until(() => answers(empty.url))
  const flags = ['--offline', '--sp', SERVICE]
  const one = await serve([await snapshot(1), ...flags])
  const ten = await serve([await snapshot(10), ...flags])
  const counted = await serve([
    await snapshot(1),
    ...flags,
    '--config',
    await settingsWithCounts(one),
  ])
  await requireCounts(one, counted)
  const outsideNames = queriesIn('outside-lists').map(
    ({ query }) => `/api/search?q=${encodeURIComponent(query)}`,
  )
  const cases = {
    empty: [empty, ['/']],
    floor: [one, ['/api/search?limit=0']],
    search: [one, withQueries('/api/search?q=')],
    prior: [counted, withQueries(`/api/search?tz=${ZONE}&q=`)],
    outside: [one, outsideNames],
    page: [one, ['/login']],
    results: [one, withQueries('/login?q=')],
    letters: [one, browsing('/api/search?', 'letter', LETTERS)],
    countries: [one, browsing('/api/search?', 'country', COUNTRIES)],
    letterPages: [one, browsing('/login?', 'letter', LETTERS)],
    countryPages: [one, browsing('/login?', 'country', COUNTRIES)],
    feed: [one, ['/DiscoFeed']],
    feeds: [one, LETTERS.map((one) => `/DiscoFeed?entityID=https://${one}.example/sp&_=${one}`)],
    large: [ten, withQueries('/api/search?q=')],
  }
  const rates = {}
  // The first round warms up. Rounds are interleaved, so that a busy moment hits every case alike.
  for (let round = 0; round < 4; round++) {
    for (const [name, [{ url }, paths]] of Object.entries(cases)) {
      const rate = await wrk(url, paths, round === 0 ? 1 : 2)
      rates[name] = round === 0 ? [] : [...rates[name], rate]
    }
  }
  await Promise.all([empty, one, counted, ten].map((server) => server.stop()))

  const rate = (name) => Math.round(median(rates[name]))
  const compare = (what, name, base, most) => {
    const ratio = rate(base) / rate(name)
    report(what, `${rate(name)}/s = 1/${ratio.toFixed(1)}`, `≥ 1/${most}`, ratio <= most)
  }
  report('empty node:http server', `${rate('empty')}/s`)
  const floor = `${rate('floor')}/s = 1/${(rate('empty') / rate('floor')).toFixed(1)}`
  report('/api/search with no text and no results / empty server', floor)
  compare('/api/search / empty server', 'search', 'empty', 4)
  compare('/api/search with tz and usage counts / empty server', 'prior', 'empty', 4)
  compare('/api/search for whole outside names / empty server', 'outside', 'empty', 20)
  compare('picker page / empty server', 'page', 'empty', 8)
  compare('picker page with search results / empty server', 'results', 'empty', 6)
  compare('/api/search by letter / searches', 'letters', 'search', 3)
  compare('/api/search by country / searches', 'countries', 'search', 3)
  compare('page by letter / page with search results', 'letterPages', 'results', 3)
  compare('page by country / page with search results', 'countryPages', 'results', 3)
  compare('/DiscoFeed for 20 services in turn / for one', 'feeds', 'feed', 1.5)
  compare('/api/search at 10 × eduGAIN / at 1 ×', 'large', 'search', 3)
}
