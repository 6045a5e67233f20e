import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { visitor } from '../support/client.mjs'
import { appOf } from '../support/inside.mjs'
import { aggregate, idpXml, numbered, phpIdps } from '../support/metadata.mjs'
import { ROOT } from '../support/shared.mjs'

const PROMISED =
  `af ar bg ca cs cy da de el en es et eu fa fi fr ga gl he hi hr hu hy id is it ja ka ko lb lt lv mk ms
  nb nl nn pl pt pt-BR ro ru sk sl sq sr sv th tr uk vi zh-CN zh-TW`.split(/\s+/)
const tags = readdirSync(join(ROOT, 'locales')).map((file) => file.replace('.json', ''))
const stringsOf = (tag) => JSON.parse(readFileSync(join(ROOT, 'locales', `${tag}.json`), 'utf8'))
const placeholders = (strings) =>
  Object.fromEntries(
    Object.entries(strings).map(([key, text]) => [
      key,
      text ? (text.match(/\{\{.*?\}\}/g) ?? []).sort() : 'empty',
    ]),
  )
const federation = [aggregate([idpXml('one'), idpXml('two'), idpXml('three')])]
const app = await appOf(federation)

test('every promised language is there, each under a name of its own', () => {
  expect(tags).toEqual(expect.arrayContaining(PROMISED))
  expect(new Set(tags.map((tag) => stringsOf(tag).languageName)).size).toBe(tags.length)
})

describe.each(tags)('%s', (tag) => {
  const strings = stringsOf(tag)

  test('has the keys and placeholders of English, and its own plural forms', () => {
    const { found_one: _, found_other: count, ...expected } = placeholders(stringsOf('en'))
    for (const form of new Intl.PluralRules(tag).resolvedOptions().pluralCategories)
      expected[`found_${form}`] = count
    expect(placeholders(strings)).toEqual(expected)
  })

  test('is what pages, errors and counts are in', async () => {
    const person = visitor(app, { 'accept-language': tag })
    const page = await person.get('/login')
    expect(page.text).toContain(strings.heading)
    const script = await person.get(/src="([^"]*\.js)"/.exec(page.html)[1])
    expect(script.html.includes(stringsOf('fi').searchFailed)).toBe(tag === 'fi')
    expect((await person.get('/ds')).text).toContain(strings.errorRequest)
    const form = `found_${new Intl.PluralRules(tag).select(3)}`
    expect((await person.get('/api/search')).json().summary).toBe(
      strings[form].replace('{{count}}', 3),
    )
  })
})

test.each([
  ['no', 'nb'],
  ['nn-NO', 'nn'],
  ['pt-PT', 'pt'],
  ['PT-br', 'pt-BR'],
  ['zh-Hant', 'zh-TW'],
  ['zh-HK', 'zh-TW'],
  ['zh', 'zh-CN'],
  ['en-US,de', 'en'],
  ['xx,de;q=0.1', 'de'],
  ['de;q=0', 'en'],
  ['*', 'en'],
  ['iw', 'he'],
])('Accept-Language %s gets %s', async (header, tag) => {
  expect(
    (await visitor(app).get('/login', { 'accept-language': header })).headers.get(
      'content-language',
    ),
  ).toBe(tag)
})

test.each([
  ['nb', ['en', 'no'], 'no'],
  ['nb', ['en', 'nn'], 'nn'],
  ['nn', ['en', 'nb'], 'nb'],
  ['pt-BR', ['en', 'pt'], 'pt'],
  ['pt-BR', ['pt', 'pt-br'], 'pt-br'],
  ['pt', ['en', 'pt-BR'], 'pt-BR'],
  ['zh-TW', ['zh', 'zh-Hant'], 'zh-Hant'],
  ['zh-CN', ['zh-TW', 'zh'], 'zh'],
  ['de', ['fr', 'en-US'], 'en-US'],
  ['de', ['en', 'DE'], 'DE'],
  ['de', ['fr'], 'fr'],
])('a page in %s, of names in %j, shows the one in %s', async (lang, given, shown) => {
  const name = Object.fromEntries(given.map((tag) => [tag, tag]))
  const person = visitor(await appOf([aggregate([idpXml('a', { name })])]))
  expect((await person.get(`/api/search?lang=${lang}`)).json().results[0].name).toBe(shown)
})

test('the operator chooses the languages, changes any string, and can add a language', async () => {
  const strings = {
    de: { heading: 'Woher <denn>?' },
    mi: { languageName: 'Māori', search: 'Rapu' },
  }
  const person = visitor(
    await appOf([phpIdps(numbered('idp', 6))], {
      languages: ['mi', 'de'],
      defaultLanguage: 'de',
      strings,
    }),
  )
  const page = await person.get('/login', { 'accept-language': 'fr' })
  expect(page.text).toMatch(/DeutschMāori.*Woher <denn>\?/)
  expect((await person.get('/login?lang=mi')).html).toMatch(/Which organisation.*aria-label="Rapu"/)
  expect(
    (await visitor(await appOf(federation, { languages: ['sv'] })).get('/login')).html,
  ).not.toContain('<select')
})
