// Requests a second, against an empty server in the same run.
import { queriesIn } from '../support/outside.mjs'
import { answers, freePort, serve, start, until } from '../support/processes.mjs'
import { median, report, snapshot, withQueries, wrk } from './common.mjs'

const LETTERS = [...'ABCDEFGHIKLMNOPRSTUW']
const COUNTRIES = ['US', 'GB', 'BR', 'FR', 'DE', 'IT', 'NL', 'SE', 'JP', 'CH']
const browsing = (path, facet, values) => values.map((value) => `${path}${facet}=${value}`)

export default async function () {
  const port = await freePort()
  const code = `require('node:http').createServer((_, response) => response.end()).listen(${port}, '127.0.0.1')`
  const empty = Object.assign(start(process.execPath, ['-e', code]), {
    url: `http://127.0.0.1:${port}`,
  })
  await until(() => answers(empty.url))
  const flags = ['--offline', '--sp', 'https://sp.example/sp']
  const one = await serve([await snapshot(1), ...flags])
  const ten = await serve([await snapshot(10), ...flags])
  const outsideNames = queriesIn('outside-lists').map(
    ({ query }) => `/api/search?q=${encodeURIComponent(query)}`,
  )
  const cases = {
    empty: [empty, ['/']],
    search: [one, withQueries('/api/search?q=')],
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
      const rate = await wrk(url, paths, 3)
      rates[name] = round === 0 ? [] : [...rates[name], rate]
    }
  }
  await Promise.all([empty, one, ten].map((server) => server.stop()))

  const rate = (name) => Math.round(median(rates[name]))
  const compare = (what, name, base, most) => {
    const ratio = rate(base) / rate(name)
    report(what, `${rate(name)}/s = 1/${ratio.toFixed(1)}`, `≥ 1/${most}`, ratio <= most)
  }
  report('empty node:http server', `${rate('empty')}/s`)
  compare('/api/search / empty server', 'search', 'empty', 6)
  compare('/api/search for whole outside names / empty server', 'outside', 'empty', 20)
  compare('picker page / empty server', 'page', 'empty', 8)
  compare('picker page with search results / empty server', 'results', 'empty', 8)
  compare('/api/search by letter / searches', 'letters', 'search', 3)
  compare('/api/search by country / searches', 'countries', 'search', 3)
  compare('page by letter / page with search results', 'letterPages', 'results', 3)
  compare('page by country / page with search results', 'countryPages', 'results', 3)
  compare('/DiscoFeed for 20 services in turn / for one', 'feeds', 'feed', 1.5)
  compare('/api/search at 10 × eduGAIN / at 1 ×', 'large', 'search', 3)
}
