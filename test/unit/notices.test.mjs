// What the operator puts before visitors: notices, guest IdPs, many pins and a random order.
import { afterEach, describe, expect, test, vi } from 'vitest'
import { visitor, withQuery } from '../support/client.mjs'
import { appOf } from '../support/inside.mjs'
import { aggregate, idOf, idpXml, spOf, spXml, svgUri } from '../support/metadata.mjs'

const SLUGS = ['alder', 'birch', 'cedar', 'elm', 'fir', 'hazel', 'oak', 'orcid']
const [ALDER, ORCID] = [idOf('alder'), idOf('orcid')]
const WARNING = { text: 'Down <b>now</b>', level: 'warning', idps: [ALDER] }
const SHOWN = 'Down &lt;b>now&lt;/b></bdi>'
const ds = (more, slug = 'wiki') => withQuery('/ds', { entityID: spOf(slug), ...more })
const all = (settings) => ({ services: { '*': settings } })

async function start(settings, slugs = SLUGS, options = {}) {
  const services = ['wiki', 'shop'].map((slug) => spXml(slug, { responses: [{ path: '/back' }] }))
  const feed = aggregate([...slugs.map((slug) => idpXml(slug)), ...services])
  const app = await appOf([feed], settings, options)
  const html = async (path = ds()) => (await app.request(path)).text()
  return { person: visitor(app), html }
}
const rowsIn = (html) => [...html.matchAll(/name="idp" value="([^"]*)"/g)].map(([, id]) => id)
const guestsIn = (html) => rowsIn(html.split('No organisation?')[1]?.split('</section>')[0] ?? '')

afterEach(() => vi.useRealTimers())

describe('a notice', () => {
  test.each([{}, { idps: [ALDER] }])('with %j begins and ends by the clock', async (where) => {
    const times = { from: '2027-01-10T06:00:00Z', until: '2027-01-10T14:00:00Z' }
    const notices = [{ text: WARNING.text, ...times, ...where }]
    const { html } = await start({ now: undefined, notices })
    vi.useFakeTimers({ toFake: ['Date'] })
    const at = (time) => vi.setSystemTime(`2027-01-10T${time}Z`) && html()
    expect(await at('05:59:59')).not.toContain(SHOWN)
    expect(await at('06:00:00')).toContain(SHOWN)
    expect(await at('14:00:00')).not.toContain(SHOWN)
  })

  test('shows only at its services', async () => {
    const { html } = await start({ notices: [{ ...WARNING, services: [spOf('wiki')] }] })
    expect(await html()).toContain(SHOWN)
    expect(await html(ds({}, 'shop'))).not.toContain(SHOWN)
  })

  test('is on the row of a member, translated, in search results', async () => {
    const { person } = await start({
      idps: { [ALDER]: { members: [{ name: 'Appleton' }] } },
      notices: [{ text: { en: 'Down', de: 'Gestört' }, idps: [ALDER] }],
    })
    const { results } = await person.ask('appleton', { lang: 'de' })
    expect(results[0].notices).toEqual([{ text: 'Gestört', level: 'info' }])
  })

  test('reaches released elements as plain text', async () => {
    const notices = [{ text: 'Hello', url: 'https://status.example/' }, WARNING]
    const { html } = await start({ notices })
    const answer = JSON.parse(await html(withQuery('/api/embed', { entityID: spOf('wiki') })))
    expect(answer.notices).toEqual([
      'Hello https://status.example/',
      `\u2068alder\u2069: ${WARNING.text}`,
    ])
  })
})

describe('a warning', () => {
  test('interrupts "always" while it lasts, but no passive request', async () => {
    const notices = [{ ...WARNING, until: '2027-01-10T14:00:00Z' }]
    const { person } = await start({ now: undefined, notices })
    vi.useFakeTimers({ toFake: ['Date'], now: Date.parse('2027-01-10T13:00:00Z') })
    await person.choose(ds(), ALDER, { alwaysFor: ALDER, always: 'here' })
    expect((await person.get(ds())).status).toBe(200)
    expect((await person.get(ds({ isPassive: 'true' }))).location).toContain('alder')
    expect((await person.choose(ds(), ALDER, { alwaysFor: ALDER })).location).toContain('alder')
    vi.setSystemTime('2027-01-10T14:00:00Z')
    expect((await person.get(ds())).location).toContain('alder')
  })

  test.each([
    ['warning', true],
    ['info', false],
  ])('a lone IdP with the level %s shows the page: %s', async (level, shows) => {
    const { person } = await start({ notices: [{ ...WARNING, level }] }, ['alder'])
    expect((await person.get(ds())).status === 200).toBe(shows)
  })
})

describe('guests', () => {
  const settings = all({ guests: [ORCID, ORCID, idOf('unknown')], fallbackIdp: ORCID })

  test.each([
    ['a list', SLUGS, {}],
    ['no result', SLUGS, { q: 'zzzz' }],
    ['few IdPs', ['alder', 'orcid'], {}],
  ])('are a group beside %s', async (_, slugs, params) => {
    expect(guestsIn(await (await start(settings, slugs)).html(ds(params)))).toEqual([ORCID])
  })

  test.each([
    ['no result', SLUGS, { q: 'zzzz' }],
    ['a result', SLUGS, { q: 'orcid' }],
    ['few IdPs', ['alder', 'orcid'], {}],
  ])('are shown once with %s', async (_, slugs, params) => {
    const rows = rowsIn(await (await start(settings, slugs)).html(ds(params)))
    expect(rows.filter((id) => id === ORCID)).toHaveLength(1)
  })

  test('count as suggested', async () => {
    const onChoice = vi.fn()
    await (await start(settings, SLUGS, { onChoice })).person.choose(ds(), ORCID)
    expect(onChoice.mock.calls[0][0].how).toBe('suggested')
  })
})

test('all but three of many pinned IdPs are folded', async () => {
  const { html } = await start(all({ pinned: SLUGS.map(idOf) }))
  const [open, folded] = (await html()).split('</details>')[0].split('<details>')
  expect(rowsIn(open)).toEqual(SLUGS.slice(0, 3).map(idOf))
  expect(rowsIn(folded)).toEqual(SLUGS.slice(3).map(idOf))
})

test('a random order differs between visits, and is the same for the script', async () => {
  const slugs = SLUGS.slice(0, 5)
  const { html } = await start(all({ order: 'random' }), slugs)
  const pages = await Promise.all(Array.from({ length: 10 }, () => html()))
  expect(new Set(pages.map((page) => `${rowsIn(page)}`)).size).toBeGreaterThan(1)
  for (const page of pages) {
    const { offered } = JSON.parse(page.split('application/json">')[1].split('</script>')[0])
    expect(offered.map(({ entityID }) => entityID)).toEqual(rowsIn(page))
    expect(rowsIn(page).sort()).toEqual(slugs.map(idOf))
  }
})

test("a service's logo in the settings stands beside its name", async () => {
  const { html } = await start({ services: { [spOf('wiki')]: { logo: svgUri() } } })
  expect((await html()).split('class="service"')[1].split('</p>')[0]).toContain('src="/assets/')
})
