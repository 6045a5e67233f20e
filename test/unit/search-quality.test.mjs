// The levels that the search holds on real names. docs/performance.md has the method.
import { readFileSync } from 'node:fs'
import { beforeAll, describe, expect, test } from 'vitest'
import { visitor } from '../support/client.mjs'
import { appOf } from '../support/inside.mjs'
import { spOf } from '../support/metadata.mjs'
import { HAS } from '../support/needs.mjs'
import {
  firstIsSure,
  harmedByCountry,
  namedUnavailable,
  nameOf,
  queriesIn,
  ROR_PART,
  takeOut,
} from '../support/outside.mjs'
import {
  everydayQueries,
  generateQueries,
  score,
  seededRandom,
  sureAbroad,
} from '../support/queries.mjs'
import { EDUGAIN } from '../support/shared.mjs'

describe.skipIf(!HAS.shared)('on the eduGAIN list', () => {
  let person
  let withRor
  let idps
  const siteOf = async (content, settings) => visitor(await appOf([content], settings))
  beforeAll(async () => {
    idps = takeOut(1)
    const exclude = { entityID: idps.taken.map(({ entityID }) => entityID) }
    person = await siteOf(readFileSync(EDUGAIN, 'utf8'), { services: { [spOf('a')]: { exclude } } })
    withRor = await siteOf(readFileSync(EDUGAIN, 'utf8'), { ror: readFileSync(ROR_PART) })
  })

  test.each([
    ['names from public lists', () => queriesIn('outside-lists'), 84.5, 92],
    ["ROR's names", () => queriesIn('outside-ror'), 73, 81],
    ['the sample queries', () => queriesIn('queries'), 99, 99.5],
    ['generated queries', () => generateQueries(1, 100), 98.5, 99.3],
    ['our everyday queries', everydayQueries, 92, 97.5],
  ])('%s hold their level', async (_, rows, first, top5) => {
    const { all } = await score(rows(), person.search)
    expect(all.first).toBeGreaterThanOrEqual(first)
    expect(all.top5).toBeGreaterThanOrEqual(top5)
  })

  test('with ROR, names from public lists reach a higher level', async () => {
    const { all } = await score(queriesIn('outside-lists'), withRor.search)
    expect(all.first).toBeGreaterThanOrEqual(89)
    expect(all.top5).toBeGreaterThanOrEqual(95)
  })

  test("the metadata's own words give a sure result", async () => {
    const queries = queriesIn('queries').map(({ query }) => query)
    expect(await firstIsSure(queries, person.ask)).toBeGreaterThanOrEqual(97)
  })

  test('the name of an absent IdP seldom gives another as sure', async () => {
    const site = await siteOf(JSON.stringify(idps.rest))
    expect(await firstIsSure(idps.taken.map(nameOf), site.ask)).toBeLessThanOrEqual(12)
  })

  test.each([
    ['without', () => person],
    ['with', () => withRor],
  ])('%s ROR, a university that has no IdP seldom gives a sure result abroad', async (_, site) => {
    const share = await sureAbroad(site().ask)
    expect(share).toBeGreaterThan(0)
    expect(share).toBeLessThanOrEqual(3.5)
  })

  test('an IdP that the service is not offered is named as such', async () => {
    const ask = (query) => person.ask(query, { entityID: spOf('a') })
    expect(await namedUnavailable(idps.taken, ask)).toBeGreaterThanOrEqual(97)
  })

  test('its country does a name no harm', async () => {
    expect(await harmedByCountry(idps.taken, person.ask)).toBeLessThanOrEqual(2)
  })

  test('random letters seldom find anything', async () => {
    const random = seededRandom(1)
    const word = () => String.fromCharCode(...Array.from({ length: 8 }, () => 97 + random(26)))
    const queries = Array.from({ length: 100 }, () => [word(), `${word()} university`]).flat()
    const answers = await Promise.all(queries.map((query) => person.search(query)))
    expect(answers.filter((found) => found.length > 0).length).toBeLessThanOrEqual(4)
  })

  test('runs of keys find nothing', async () => {
    for (const query of ['asdfgh', 'qwerty', 'xyzzy plugh', 'jkjkjk university', 'a@gmail.com']) {
      expect(await person.search(query), query).toEqual([])
    }
  })
})
