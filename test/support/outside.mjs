// Measures of a search on names that other people wrote, and of how it behaves when the
// organisation is absent. `ask(query, params)` gives an answer of /api/search.
import { createHash } from 'node:crypto'
import { readEdugain, seededRandom } from './queries.mjs'
import { readQueries, shared } from './shared.mjs'

export const ROR_PART = shared('metadata/ror/ror-part.json.gz')

/** The weights are fitted on the queries for half of the organisations. */
export const isFitted = ({ accepted }) =>
  createHash('sha1').update(accepted[0]).digest()[0] % 2 === 0

export const queriesIn = (name) => readQueries(shared(`search/${name}.tsv`))

export const nameOf = ({ DisplayNames }) =>
  (DisplayNames.find(({ lang }) => lang === 'en') ?? DisplayNames[0]).value.trim()

/** 400 random IdPs of eduGAIN, and the others. */
export function takeOut(seed) {
  const random = seededRandom(seed)
  const all = readEdugain().filter(({ DisplayNames }) => DisplayNames.length > 0)
  const taken = new Set()
  while (taken.size < 400) taken.add(all[random(all.length)])
  return { taken: [...taken], rest: all.filter((idp) => !taken.has(idp)) }
}

async function percent(items, test) {
  const verdicts = []
  for (const item of items) verdicts.push(await test(item))
  const counted = verdicts.filter((verdict) => verdict !== undefined)
  return (100 * counted.filter(Boolean).length) / counted.length
}

const isSure = (result) => result !== undefined && !result.close

export const firstIsSure = (queries, ask) =>
  percent(queries, async (query) => isSure((await ask(query)).results[0]))

export const namedUnavailable = (idps, ask) =>
  percent(idps, async (idp) => (await ask(nameOf(idp))).unavailable?.entityID === idp.entityID)

/** Of the names that are first alone, those that are not once their country is added. */
export const harmedByCountry = (idps, ask) =>
  percent(idps, async (idp) => {
    const [alone] = (await ask(nameOf(idp))).results
    if (alone?.entityID !== idp.entityID || !alone.countryName) return undefined
    const [added] = (await ask(`${nameOf(idp)} ${alone.countryName}`)).results
    return added?.entityID !== idp.entityID
  })
