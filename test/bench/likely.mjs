// How soon a visitor finds their university, with and without the prior. SEED draws other sizes.
import { readFileSync } from 'node:fs'
import { createPicker } from '../../dist/index.js'
import { EDUGAIN } from '../support/shared.mjs'
import { build, inFolder, median, report, withQueries } from './common.mjs'

const SEED = Number(process.env.SEED ?? 2026)
const ZONES = {
  US: 'America/Chicago',
  GB: 'Europe/London',
  BR: 'America/Sao_Paulo',
  FR: 'Europe/Paris',
  JP: 'Asia/Tokyo',
}
/** The university of rank r has 1 / r ** exponent of the visitors. Real sizes are flatter than 1. */
const EXPONENTS = [1, 0.5]
const CHOICES = 50_000

function randomFrom(seed) {
  let state = seed
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0
    return state / 2 ** 32
  }
}

const ask = async (app, params) =>
  (await app.request(`/api/search?${new URLSearchParams(params)}`)).json()

async function universitiesIn(app, country) {
  const all = []
  for (let offset = 0, total = 1; offset < total; offset += 100) {
    const page = await ask(app, { country, limit: 100, offset })
    all.push(...page.results)
    total = page.total
  }
  return all.filter(({ name }) => /universi/i.test(name))
}

/** Gives the universities their shares of the visitors, in a seeded order. */
function sized(universities, exponent) {
  const random = randomFrom(SEED)
  const order = universities.map((one) => ({ ...one, lot: random() })).sort((a, b) => a.lot - b.lot)
  const sum = order.reduce((total, _, at) => total + (at + 1) ** -exponent, 0)
  return order.map((one, at) => ({ ...one, share: (at + 1) ** -exponent / sum }))
}

function choicesOf(universities) {
  const counts = universities.map(({ entityID, share }) => [entityID, Math.round(share * CHOICES)])
  return { all: { total: CHOICES, counts: new Map(counts) }, byService: new Map() }
}

/** Types each name letter by letter. One that is never among five costs all of its letters. */
async function typeAll(app, universities, params) {
  const answers = new Map()
  const typed = new Map()
  for (const { entityID, name } of universities) {
    const text = name.replace(/^(The )?University of /i, '').toLowerCase()
    const one = { letters: text.length, first: false }
    for (let length = 1; length <= Math.max(3, one.letters); length++) {
      const q = text.slice(0, length)
      if (!answers.has(q)) answers.set(q, (await ask(app, { q, limit: 5, ...params })).results)
      const place = answers.get(q).findIndex((result) => result.entityID === entityID)
      if (place >= 0) one.letters = Math.min(one.letters, length)
      if (place === 0 && length <= 3) one.first = true
    }
    typed.set(entityID, one)
  }
  return typed
}

function figures(universities, typed) {
  const mean = (value, weight = ({ share }) => share) =>
    universities.reduce((sum, one) => sum + weight(one) * value(typed.get(one.entityID)), 0)
  const percent = (value) => `${Math.round(100 * mean(value))}%`
  const letters = (one) => one.letters
  const unweighted = mean(letters, () => 1 / universities.length)
  return [
    `${mean(letters).toFixed(1)} letters (unweighted ${unweighted.toFixed(1)})`,
    `by three: ${percent((one) => one.letters <= 3)} in five, ${percent((one) => one.first)} first`,
  ].join('; ')
}

/** Times the sample queries with and without a prior, in short rounds that alternate. */
async function speed(plain, counted) {
  const paths = withQueries('/api/search?q=')
  const time = async (app, some, more = '') => {
    const before = performance.now()
    for (const path of some) await (await app.request(path + more)).text()
    return performance.now() - before
  }
  const ratios = []
  for (let round = 0; round < 200; round++) {
    // Each query has four paths in a row, for its beginnings and its whole.
    const some = paths.filter((_, at) => (at >> 2) % 40 === round % 40)
    ratios.push((await time(plain, some)) / (await time(counted, some, `&tz=${ZONES.US}`)))
  }
  const ratio = median(ratios)
  report(
    'searches a second with tz and counts / with no signal',
    ratio.toFixed(2),
    '≥ 0.9',
    ratio >= 0.9,
  )
}

export default async function () {
  const file = inFolder('edugain.snapshot')
  await build([EDUGAIN, '--out', file])
  const snapshot = readFileSync(file)
  let popularity
  const plain = createPicker({ snapshot })
  // createPicker hands this option on to the app, which saves the benchmark a store.
  const counted = createPicker({ snapshot, popularity: () => popularity })
  for (const [country, tz] of Object.entries(ZONES)) {
    const all = await universitiesIn(plain, country)
    const [without, withZone] = [await typeAll(plain, all), await typeAll(plain, all, { tz })]
    for (const exponent of EXPONENTS) {
      const universities = sized(all, exponent)
      popularity = choicesOf(universities)
      const line = (signal, typed) =>
        report(
          `${country}, ${all.length} universities, Zipf ${exponent}: ${signal}`,
          figures(universities, typed),
        )
      line('no signal', without)
      line('tz', withZone)
      line('counts', await typeAll(counted, all))
      line('tz and counts', await typeAll(counted, all, { tz }))
    }
  }
  const american = sized(await universitiesIn(plain, 'US'), 1)
  popularity = choicesOf(american)
  await speed(plain, counted)
}
