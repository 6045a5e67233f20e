// Which IdPs the prior puts first, and what it may never change.
import { describe, expect, test } from 'vitest'
import { visitor, withQuery } from '../support/client.mjs'
import { appOf } from '../support/inside.mjs'
import {
  aggregate,
  CATEGORY,
  HIDE,
  idOf,
  idpXml,
  phpFile,
  spOf,
  spXml,
} from '../support/metadata.mjs'
import { cli, scratch } from '../support/processes.mjs'

const SP = spOf('library')
const TRUSTED = 'https://trusted.example'
const FEDERATION = 'https://federation.example'
/** It has the longest name that begins with "mar", so the match alone puts it last. */
const LARGE = idOf('large')
const federation = aggregate([
  ...[...'bcdfghjklmnpqrstvw'].flatMap((letter) =>
    ['a', 'o'].map((vowel) =>
      idpXml(`x${letter}${vowel}`, { name: `Mar${letter}${vowel} University` }),
    ),
  ),
  idpXml('large', {
    name: 'Marzipan Valley Coastal University',
    scope: 'large.ch',
    authority: FEDERATION,
    hints: { IPHint: '192.0.2.0/24' },
  }),
  idpXml('initials', { name: 'Museum Archive Rotunda' }),
  idpXml('hidden', { name: 'Marsh University', attributes: { [CATEGORY]: HIDE } }),
  idpXml('short', { name: 'Ork', scope: 'ork.example' }),
  idpXml('longer', { name: 'Orkney University', scope: 'north.ork.example' }),
  idpXml('elm-first', { name: 'Elm University' }),
  idpXml('elm-last', { name: 'University of Elm' }),
  idpXml('elm-state', { name: 'Elm University Press' }),
  idpXml('opening', {
    name: 'University of Quenby Vale',
    scope: 'opening.ch',
    authority: FEDERATION,
  }),
  idpXml('inner', { name: 'Upper Quenton University', scope: 'inner.ch' }),
  spXml('library', { responses: [{ path: '/back' }] }),
  spXml('member', { responses: [{ path: '/back' }], authority: FEDERATION }),
])

const choices = (counts) => ({
  total: Object.values(counts).reduce((sum, count) => sum + count, 0),
  counts: new Map(Object.entries(counts)),
})
const counted = (all, byService = {}) => {
  const popularity = {
    all: choices(all),
    byService: new Map(Object.entries(byService).map(([key, own]) => [key, choices(own)])),
  }
  return { popularity: () => popularity }
}
const only = (slug) => counted({ [idOf(slug)]: 50_000 })
const site = async (options, settings, headers) =>
  visitor(await appOf([federation], settings, options), headers)
const first = async (person, q, params) => (await person.search(q, params))[0]
const atSp = { entityID: SP }
const ZURICH = { tz: 'Europe/Zurich' }
const plain = await site()

describe('an IdP that the match alone leaves out of the best 20', () => {
  test('is last with no signal', async () => {
    expect((await plain.search('ma', { limit: 100 })).indexOf(LARGE)).toBeGreaterThan(30)
  })

  test.each([
    ['usage', only('large'), {}, {}],
    ['the time zone', {}, {}, ZURICH],
    ['the country of the address', { country: () => 'CH' }, {}, {}],
    ['the network', { peerAddress: () => '192.0.2.7' }, {}, {}],
    ['being pinned', {}, { services: { [SP]: { pinned: [LARGE] } } }, atSp],
  ])('comes first by %s', async (_, options, settings, params) => {
    expect(await first(await site(options, settings), 'ma', params)).toBe(LARGE)
  })

  test('comes first on the page, in the elements and in the feed', async () => {
    const person = await site(only('large'))
    const get = (path) => person.get(withQuery(path, { ...atSp, q: 'ma' }))
    expect((await get('/ds')).listed[0]).toBe(LARGE)
    expect((await get('/api/embed')).json().listing.results[0].entityID).toBe(LARGE)
    expect((await get('/entities/')).json()[0].entityID).toBe(LARGE)
  })
})

test("the service's own federation settles a near tie", async () => {
  expect(await first(plain, 'que', atSp)).toBe(idOf('inner'))
  expect(await first(plain, 'que', { entityID: spOf('member') })).toBe(idOf('opening'))
})

test("a much chosen IdP passes another's initials", async () => {
  expect(await first(plain, 'mar')).toBe(idOf('initials'))
  expect(await first(await site(only('large')), 'mar')).toBe(LARGE)
})

test('of two likely IdPs, the one whose name begins so after "University of" is first', async () => {
  expect(await first(plain, 'que')).toBe(idOf('inner'))
  expect(await first(plain, 'que', ZURICH)).toBe(idOf('opening'))
})

test('long lists of counts are taken in over the first few searches', async () => {
  const gone = Array.from({ length: 250 }, (_, at) => [idOf(`gone${at}`), 1000])
  const person = await site(counted({ ...Object.fromEntries(gone), [LARGE]: 1000 }))
  expect(await first(person, 'ma')).not.toBe(LARGE)
  await person.search('ma')
  expect(await first(person, 'ma')).toBe(LARGE)
})

test('a weight above 100 lifts an IdP, and one below 100 lowers it', async () => {
  const weights = { a: 50, b: undefined, c: undefined, d: 400, e: 200 }
  const entries = Object.entries(weights).map(([slug, weight]) => [
    idOf(slug),
    { name: `Mar${slug}o College`, ...(weight && { 'discopower.weight': weight }) },
  ])
  // The short name matches best, so only its low weight can put it last.
  entries[0][1].name = 'Marao'
  entries[3][1].name = 'Mardo Valley Coastal College'
  const person = visitor(await appOf([phpFile(Object.fromEntries(entries))]))
  expect(await person.search('mar')).toEqual([...'debca'].map(idOf))
})

describe("a service's own counts", () => {
  const OTHER = idOf('xwo')
  const counts = (key, own) =>
    counted({ [OTHER]: 9000, [LARGE]: 1000 }, { [key]: { [LARGE]: own } })

  test('decide when it has many', async () => {
    expect(await first(await site(counts(SP, 1000)), 'ma', atSp)).toBe(LARGE)
  })

  test('lean on those of all services when it has few', async () => {
    expect(await first(await site(counts(SP, 10)), 'ma', atSp)).toBe(OTHER)
  })

  test('are not used with popular = false', async () => {
    const person = await site(counts(SP, 1000), { services: { [SP]: { popular: false } } })
    expect(await first(person, 'ma', atSp)).toBe(OTHER)
  })

  test('are found by its origin if it is only trusted', async () => {
    const person = await site(counts(TRUSTED, 1000), { trustOrigins: [TRUSTED] })
    expect(await first(person, 'ma', { entityID: 'urn:x', return: `${TRUSTED}/back` })).toBe(LARGE)
  })
})

describe('the prior', () => {
  test.each([
    ['a whole name of three letters', 'ork', 'longer', 'short'],
    ['a whole name', 'Elm University', 'elm-state', 'elm-first'],
    [
      'a whole name with the same words in another order',
      'Elm University',
      'elm-last',
      'elm-first',
    ],
    ['an exact domain', 'ork.example', 'longer', 'short'],
    ['an e-mail address', 'jane@ork.example', 'longer', 'short'],
    ['an entityID', idOf('short'), 'longer', 'short'],
  ])('never beats %s', async (_, q, likely, named) => {
    expect(await first(await site(only(likely)), q)).toBe(idOf(named))
  })

  test.each(['ma', 'mar', 'marzipan hills', 'marzipam', 'elm press', 'university', 'elm valley'])(
    'changes neither the results of "%s" nor which are sure',
    async (q) => {
      const verdicts = async (person, params) => {
        const { total, results } = await person.ask(q, { limit: 100, ...params })
        return {
          total,
          results: results.map(({ entityID, close }) => `${entityID} ${close}`).sort(),
        }
      }
      expect(await verdicts(await site(only('large')), ZURICH)).toEqual(await verdicts(plain))
    },
  )

  test('never shows a hidden or an excluded IdP', async () => {
    const options = counted({ [idOf('hidden')]: 9000, [LARGE]: 9000 })
    const person = await site(options, { services: { [SP]: { exclude: { entityID: [LARGE] } } } })
    const found = await person.search('ma', { ...atSp, limit: 100 })
    expect(found).toContain(idOf('xba'))
    expect(found).not.toContain(idOf('hidden'))
    expect(found).not.toContain(LARGE)
  })

  test('gives pages that add up to the whole list', async () => {
    const person = await site(only('large'))
    const pages = [0, 10, 20, 30].map((offset) => person.search('ma', { offset, limit: 10 }))
    expect((await Promise.all(pages)).flat()).toEqual(await person.search('ma', { limit: 40 }))
  })

  test('leaves the order alone when the counts are empty', async () => {
    const person = await site(counted({}))
    expect(await person.search('ma', { limit: 100 })).toEqual(
      await plain.search('ma', { limit: 100 }),
    )
  })

  test('uses nothing about the visitor in a feed that may be cached', async () => {
    const options = { country: () => 'CH', peerAddress: () => '192.0.2.7' }
    const person = await site(options, {}, { 'accept-language': 'de-CH' })
    const path = withQuery('/entities/', { q: 'ma', ...ZURICH })
    expect((await person.get(path)).html).toBe((await plain.get('/entities/?q=ma')).html)
  })
})

test.each([
  ['192.0.0.0/8', '192.77.0.1', '193.0.0.1'],
  ['192.0.2.128/25', '192.0.2.200', '192.0.2.1'],
  ['2001:db8:1::/48', '2001:db8:1::5', '2001:db8:2::5'],
  ['2001:db0::/28', '2001:db8::5', '2001:dc0::5'],
])('the network %s holds %s and not %s', async (IPHint, inside, outside) => {
  const idps = [idpXml('near', { name: 'Marlow Vale', hints: { IPHint } }), idpXml('marble')]
  const from = async (address) =>
    first(visitor(await appOf([aggregate(idps)], {}, { peerAddress: () => address })), 'ma')
  expect(await from(inside)).toBe(idOf('near'))
  expect(await from(outside)).toBe(idOf('marble'))
})

test('find shows the prior and its parts', async () => {
  const cwd = scratch({
    'idps.xml': federation,
    'counts.csv': `day,service,idp,count\n2026-03-30,${SP},${LARGE},50\n2026-03-30,${SP},${idOf('short')},5000\n`,
    'idp-picker.toml': `[usage]\n[[sources]]\nlocation = "idps.xml"\n[services."${SP}"]\npinned = ["${LARGE}"]\n`,
  })
  const run = (...args) => cli([...args, '--now', '2026-03-31', '--offline'], { cwd })
  await run('stats', 'import', 'counts.csv')
  const [json, text] = await Promise.all([
    run('find', 'ma', '--sp', SP, '--json'),
    run('find', 'ma', '--sp', SP),
  ])
  const [{ entityID, prior }] = JSON.parse(json.stdout).matches
  expect(entityID).toBe(LARGE)
  expect(prior).toEqual({ total: 0.87, parts: { usage: 0.57, pinned: 0.3 } })
  expect(text.stdout).toContain('  prior     +0.87: usage +0.57, pinned +0.30\n')
})
