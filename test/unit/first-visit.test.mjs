// What a visitor with nothing remembered is offered: often chosen IdPs, or those of their country.
import { describe, expect, test } from 'vitest'
import { appOf } from '../support/inside.mjs'
import { aggregate, idOf, idpXml, numbered, spOf, spXml } from '../support/metadata.mjs'

const idpsIn = (code, count) =>
  numbered(code, count).map((slug) => idpXml(slug, { scope: `${slug}.${code}` }))
const XML = aggregate([
  ...Object.entries({ ch: 55, in: 2, us: 1, tw: 1 }).flatMap(([code, n]) => idpsIn(code, n)),
  spXml('shop'),
])
const SHOP = spOf('shop')
const EMBED = `/api/embed?entityID=${SHOP}`
const answerOf = async (app, more = '', headers = {}) =>
  (await app.request(EMBED + more, { headers })).json()

describe("the visitor's country", () => {
  const settings = { countryHeader: 'X-Country', trustedProxies: ['10.0.0.1'] }
  const appBehind = (peer) => appOf([XML], settings, { peerAddress: () => peer })

  test.each([
    ['a time zone', 'Europe/Zurich', {}, 'CH'],
    ['an old name of a zone', 'Asia/Calcutta', {}, 'IN'],
    ['the header before the zone', 'Europe/Zurich', { 'x-country': 'in' }, 'IN'],
    ['the zone after a bad header', 'Europe/Zurich', { 'x-country': 'IN, US' }, 'CH'],
    ['the zone before the language', 'Europe/Zurich', { 'accept-language': 'en-IN' }, 'CH'],
    ['a region after a script', 'constructor', { 'accept-language': 'zh-Hant-TW' }, 'TW'],
    ['nothing for en-US', 'No/Where', { 'accept-language': 'en-US,de-CH;q=0.8' }, undefined],
  ])('is taken from %s', async (_, tz, headers, country) => {
    const { local } = await answerOf(await appBehind('10.0.0.1'), `&tz=${tz}`, headers)
    expect(local?.country).toBe(country)
  })

  test('is not believed from a header that no trusted proxy sent', async () => {
    const { local } = await answerOf(await appBehind('10.0.0.2'), '', { 'x-country': 'IN' })
    expect(local).toBeUndefined()
  })

  test('is not offered to a visitor with a remembered IdP', async () => {
    const more = `&tz=Europe/Zurich&saved=${idOf('us1')}`
    expect((await answerOf(await appOf([XML]), more)).local).toBeUndefined()
  })

  test('does not repeat a pinned IdP', async () => {
    const app = await appOf([XML], { services: { [SHOP]: { pinned: [idOf('in1')] } } })
    const answer = await app.request(`/api/local?flow=ds&entityID=${SHOP}&tz=Asia/Kolkata`)
    expect((await answer.json()).local.rows.map(({ name }) => name)).toEqual(['in2'])
  })
})

describe('often chosen here', () => {
  function appWith(counts, total, service = {}, options = {}) {
    const recent = { total, counts: new Map(Object.entries(counts).map(([s, n]) => [idOf(s), n])) }
    const popularity = () => ({ all: recent, byService: new Map([[SHOP, recent]]) })
    return appOf([XML], { services: { [SHOP]: service } }, { popularity, ...options })
  }
  const MANY = { gone: 90, ch1: 80, ch2: 70, ch3: 60, ch4: 50, ch5: 40 }

  test.each([
    ['is the first four on offer', MANY, 400, {}, ['ch1', 'ch2', 'ch3', 'ch4']],
    ['needs 20 choices', { ch1: 20, ch2: 19 }, 39, {}, ['ch1']],
    ['needs a share of 5%', { ch1: 50, ch2: 49 }, 1000, {}, ['ch1']],
    ['repeats no pinned IdP', { ch1: 50, ch2: 49 }, 99, { pinned: [idOf('ch1')] }, ['ch2']],
    ['is off with popular = false', MANY, 400, { popular: false }, []],
  ])('%s', async (_, counts, total, service, names) => {
    const { suggested } = await answerOf(await appWith(counts, total, service))
    expect(suggested.map(({ name }) => name)).toEqual(names)
  })

  test('is not for a visitor with a remembered IdP', async () => {
    const { suggested } = await answerOf(await appWith(MANY, 400), `&saved=${idOf('us1')}`)
    expect(suggested).toEqual([])
  })

  test('takes the place of the country', async () => {
    expect((await answerOf(await appWith(MANY, 400), '&tz=Europe/Zurich')).local).toBeUndefined()
  })

  test('is on the page, where a choice of it counts as suggested', async () => {
    const heard = []
    const app = await appWith(MANY, 400, {}, { onChoice: ({ how }) => void heard.push(how) })
    const url = `/login?sp=${SHOP}`
    expect(await (await app.request(url)).text()).toContain('<strong>Often chosen here</strong>')
    for (const slug of ['ch1', 'ch5'])
      await app.request(url, { method: 'POST', body: new URLSearchParams({ idp: idOf(slug) }) })
    expect(heard).toEqual(['suggested', 'list'])
  })
})
