// Names as other people write them; sure and close results; organisations that are not on offer.
import { beforeAll, describe, expect, test } from 'vitest'
import { visitor, withQuery } from '../support/client.mjs'
import { appOf } from '../support/inside.mjs'
import {
  aggregate,
  CATEGORY,
  HIDE,
  idOf,
  idpXml,
  numbered,
  spOf,
  spXml,
} from '../support/metadata.mjs'

const IDPS = {
  marlow: { name: 'University of Marlow', scope: 'marlow.ac.uk' },
  harlow: { name: 'University of Harlow', scope: 'harlow.ac.uk' },
  farlow: { name: 'University of Farlow', attributes: { [CATEGORY]: HIDE } },
  weissental: { name: { de: 'Universität Weißental' }, scope: 'uni-wt.de' },
  dhov: { name: 'DHOV Ravenau', scope: 'ravenau.de' },
  unival: { name: 'UniVal', scope: 'unival.br' },
  valdoria: { name: { it: 'Università degli Studi di Valdoriano' }, scope: 'uv.it' },
  yasnodol: { name: 'Yasnodol Observatory' },
  calmont: { name: 'University of Calmont, Riverside Campus' },
  southern: { name: 'University of Southern Calmont' },
  wickham: { name: 'Wickhampton Conservatory of Music and Dance' },
  aldwick: { name: 'Aldwick' },
  oldport: { name: 'Oldport University', scope: 'oldport.ac.uk' },
  oldportau: { name: 'University of Oldport', scope: 'oldport.edu.au' },
  hradiste: { name: 'Hradiste Library', scope: 'kh.cz' },
  ...Object.fromEntries(numbered('lyceum', 45).map((slug) => [slug, { name: `Lyceum ${slug}` }])),
  eastfield: { name: 'Union College', scope: 'eastfield.edu' },
  westfield: { name: 'Union College', scope: 'westfield.edu' },
}

const record = (domain, city, ...names) => ({
  id: `https://ror.org/0${domain.slice(0, 6)}00`,
  status: 'active',
  domains: [domain],
  names: names.map((value) => ({ value, types: ['alias'], lang: null })),
  locations: [{ geonames_details: { name: city, country_code: 'US' } }],
})
const ror = [
  record('eastfield.edu', 'Springvale', 'Union College', 'Teachers Seminary of Quillby'),
  record('westfield.edu', 'Dunmoor', 'Union College'),
]

describe('search', () => {
  let person
  const journal = { entityID: spOf('journal') }
  beforeAll(async () => {
    const idps = Object.entries(IDPS).map(([slug, options]) => idpXml(slug, options))
    const services = {
      [spOf('journal')]: {
        exclude: { entityID: [idOf('marlow')] },
        helpUrl: 'https://journal.example/help',
        fallbackIdp: idOf('aldwick'),
      },
    }
    person = visitor(await appOf([aggregate([...idps, spXml('journal')])], { services, ror }))
  })
  const page = (q, params) => person.get(withQuery('/login', { q, ...params }))

  test.each([
    ['Königliche Friedrich-August-Universität Weißental', 'weissental', 'close'],
    ['University of Weissental', 'weissental', 'sure'],
    ['Duale Hochschule Ost-Vogelsland Ravenau', 'dhov', 'sure'],
    ['Universidade de Valparaíba', 'unival', 'close'],
    ['University of Valdoria, Italy', 'valdoria', 'sure'],
    ['Valdoriana', 'valdoria', 'sure'],
    ['Яснодольська обсерваторія', 'yasnodol', 'close'],
    ['university of calm', 'calmont', 'sure'],
    ['univeristy of marlwo', 'marlow', 'sure'],
    ['Marlow College', 'marlow', 'close'],
    ['Oldport University Australia', 'oldportau', 'sure'],
    ['Oldport University UK', 'oldport', 'sure'],
    ['Hradiste Czechia', 'hradiste', 'sure'],
    ['Hradiste Czech Republic', 'hradiste', 'sure'],
    ['Czechia', 'hradiste', 'sure'],
    ['Hradiste Australia', 'hradiste', 'close'],
    ['Aldwick Australia', 'aldwick', 'sure'],
    ['Union College Dunmoor', 'westfield', 'sure'],
    ['Quillby seminary', 'eastfield', 'sure'],
    ['College of Dunmoor', 'westfield', 'close'],
    ['pat@aldwick.org', 'aldwick', 'close'],
  ])('%s puts %s first, as %s', async (query, slug, verdict) => {
    const [first] = (await person.ask(query)).results
    expect([first?.entityID, first?.close ? 'close' : 'sure']).toEqual([idOf(slug), verdict])
  })

  test('another first letter is no plain typo', async () => {
    const { results } = await person.ask('University of Barlow')
    expect(results.filter(({ close }) => !close)).toEqual([])
  })

  test('a word is found inside a name, after the names that begin with it', async () => {
    expect(await person.search('wick')).toEqual([idOf('wickham'), idOf('aldwick')])
  })

  test("a country is known in the page's language and in English", async () => {
    for (const query of ['Tschechien', 'Czechia']) {
      expect(await person.search(query, { lang: 'de' })).toEqual([idOf('hradiste')])
    }
  })

  test('pages of a long answer hold each result once', async () => {
    const pages = [0, 10, 20, 30, 40].map((offset) => person.search('lyceum', { offset }))
    const all = (await Promise.all(pages)).flat()
    expect(all).toEqual(await person.search('lyceum', { limit: 100 }))
    expect([new Set(all).size, (await person.ask('lyceum')).total]).toEqual([45, 45])
  })

  test('a row shows the alias that matched, and rows that look alike show their cities', async () => {
    expect((await page('quillby')).text).toContain('Teachers Seminary of Quillby')
    expect((await page('union college')).text).toMatch(
      /eastfield\.edu · Springvale · United States/,
    )
  })

  test('close results stand under a heading that says so', async () => {
    const { html, listed } = await page('Marlow College')
    expect(html).toMatch(/<h2[^>]*>No exact match/)
    expect(html).not.toContain('class="found"')
    expect(listed[0]).toBe(idOf('marlow'))
  })

  test('the thiss feed lists close results only when it has no others', async () => {
    const feed = async (q) =>
      (await person.get(withQuery('/entities/', { q }))).json().map(({ entityID }) => entityID)
    expect(await person.search('southern calmont')).toEqual([idOf('southern'), idOf('calmont')])
    expect(await feed('southern calmont')).toEqual([idOf('southern')])
    expect(await feed('royal wickhampton')).toEqual([idOf('wickham')])
  })

  test.each(['University of Marlow', 'marlow', 'marlwo', 'pat@marlow.ac.uk', idOf('marlow')])(
    '%s is named as not available for the service, and nothing else is sure',
    async (query) => {
      const { unavailable, results } = await person.ask(query, journal)
      expect(unavailable).toEqual({ entityID: idOf('marlow'), name: 'University of Marlow' })
      expect(results.filter(({ close }) => !close)).toEqual([])
    },
  )

  test('the page says so, with the help link and the fallback IdP', async () => {
    const { text, html, under } = await page('University of Marlow', { sp: spOf('journal') })
    expect(text).toMatch(/University of Marlow. is not available for this service/)
    expect(html).toContain('href="https://journal.example/help"')
    expect(under('Not listed\\? You can also log in with')).toEqual([idOf('aldwick')])
  })

  test.each(['university of', 'United Kingdom', 'University of Harlow'])(
    '%s names no unavailable organisation',
    async (query) => expect((await person.ask(query, journal)).unavailable).toBeUndefined(),
  )

  test.each(['University of Farlow', idOf('farlow'), 'a@farlow.example'])(
    '%s does not name the hidden IdP',
    async (query) => {
      expect(JSON.stringify(await person.ask(query, journal))).not.toMatch(/farlow/i)
    },
  )
})

describe('a name that only resembles that of an IdP', () => {
  const NAMES = {
    vust: 'Velmara University of Science and Technology (VUST)',
    tavo: 'Tavo Forest University',
    orbelta: 'University of Orbelta',
    brindles: 'Brindleswick College of Building',
    solibor: 'University of Solibor',
    sol: 'Sol Library',
    distance: 'National Distance Education University',
    kestrel: 'Kestrel Institute of Marine Geology',
    quarn: 'Quarn Institute of Marine Geology',
    museum: 'Kestrel Museum',
    split: { en: 'Ostrel Veterinary School', fr: 'Ostrel Nuclear Academy' },
  }
  let person
  beforeAll(async () => {
    const idps = Object.entries(NAMES).map(([slug, name]) => idpXml(slug, { name }))
    person = visitor(await appOf([aggregate(idps)]))
  })
  const firstFor = async (query) => {
    const [first] = (await person.ask(query)).results
    return { entityID: first?.entityID, close: first?.close === true }
  }

  test.each([
    ['shares only its initials', 'Vondiki University of Science and Technology', 'vust'],
    ['has another letter in a short word', 'Tavi University', 'tavo'],
    ['needs both a correction and an ending', 'University of Orgel', 'orbelta'],
    ['has a finished word that begins a longer one', 'Brindle College', 'brindles'],
    ['ends in such a word, in another language', 'Universidad del Sol', 'solibor'],
    ['has only general words, in translation', 'Universidad Pedagógica Nacional', 'distance'],
    ['has only general words, from two names', 'Veterinary Nuclear School', 'split'],
  ])('is close if it %s', async (_, query, slug) => {
    const { results } = await person.ask(query)
    expect(results.map(({ entityID }) => entityID)).toContain(idOf(slug))
    expect(results.filter(({ close }) => !close)).toEqual([])
  })

  test.each([
    ['swapped letters', 'Tvao University', 'tavo'],
    ['a wrong letter in a long word', 'University of Orbilta', 'orbelta'],
    ['shortened words', 'brindle coll', 'brindles'],
    ['a beginning that another word confirms', 'Brindle College of Building', 'brindles'],
    ['an unfinished last word', 'University of Sol', 'solibor'],
    ['general words as the name has them', 'National Education University', 'distance'],
    ['a translation beside a word of its own', 'Universidad de Solibor', 'solibor'],
  ])('is still sure with %s', async (_, query, slug) => {
    expect(await firstFor(query)).toEqual({ entityID: idOf(slug), close: false })
  })

  test('after a whole name, a close result must share more than general words', async () => {
    const found = await person.search(NAMES.kestrel)
    expect(found[0]).toBe(idOf('kestrel'))
    expect(found).not.toContain(idOf('quarn'))
    expect(await person.search('Institute of Marine Geology Kestrel Bay')).toContain(idOf('quarn'))
  })
})
