// embedded-wayf.js on a service's page, on another site than the picker.
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest'
import { launch } from '../support/browser.mjs'
import { aggregate, idOf, idpXml, numbered, spOf, spXml } from '../support/metadata.mjs'
import { listen, scratch, serve } from '../support/processes.mjs'
import { namesOn, row } from './stage.mjs'

const SETTINGS = `offline = true
[switchwayf]
[[sources]]
location = "schools.xml"
tags = ["school"]
[[sources]]
location = "others.xml"
[idps."${idOf('secret')}"]
hidden = true`
const OWN = { name: 'Zürich Guests', entityID: 'urn:own' }
const ENDPOINT = /embedded-wayf\.json/
const named = (slugs) => slugs.map((slug) => idpXml(slug))

let browser, host, picker, page, variables, feed, warnings

beforeAll(async () => {
  host = await listen(({ url }, response) => {
    if (url === '/Shibboleth.sso/DiscoFeed') return response.end(JSON.stringify(feed))
    const set = Object.entries(variables).map(
      ([name, value]) => `var wayf_${name} = ${JSON.stringify(value)};`,
    )
    const body = `<h1>Journal</h1><script>${set.join('')}</script>
<script src="${picker.url}/SWITCHaai/WAYF/embedded-wayf.js"></script><p>After</p>`
    response.writeHead(200, { 'content-type': 'text/html; charset=utf-8' })
    response.end(`<!doctype html><html lang="en">${url.startsWith('/page') ? body : 'Landed'}`)
  }, 'localhost')
  const service = spXml('journal', { origin: host.url, responses: [{ path: '/back' }] })
  const cwd = scratch({
    'idp-picker.toml': SETTINGS,
    'schools.xml': aggregate(named(numbered('school', 60))),
    'others.xml': aggregate([...named(['alder', 'birch', 'cedar', 'secret']), service]),
  })
  picker = await serve([], { cwd })
  browser = await launch()
})
afterEach(() => page?.close())
afterAll(() => Promise.all([browser?.close(), picker?.stop(), host?.stop()]))

async function visit(more, query = '', before = () => {}) {
  variables = {
    URL: `${picker.url}/SWITCHaai/WAYF`,
    sp_entityID: spOf('journal'),
    sp_handlerURL: `${host.url}/Shibboleth.sso`,
    return_url: `${host.url}/a?b&c`,
    ...more,
  }
  if (!page || page.isClosed()) {
    page = await browser.newPage({ locale: 'en' })
    page.setDefaultTimeout(15_000)
    warnings = []
    page.on('console', (message) => message.type() === 'warning' && warnings.push(message.text()))
  }
  await before()
  await page.goto(`${host.url}/page${query}`)
}

const expectNames = (names, within = 'form') =>
  expect.poll(() => namesOn(page, within), { timeout: 15_000 }).toEqual(names)

async function choose(name) {
  await row(page, name).click()
  await page.getByText('Landed').waitFor()
  const { pathname, searchParams } = new URL(page.url())
  return { pathname, ...Object.fromEntries(searchParams) }
}

const discovery = (to) => `?${new URLSearchParams({ entityID: spOf('journal'), return: to })}`

test('hides by category and by IdP, and unhides only what the server offers', async () => {
  await visit({
    hide_categories: ['school'],
    hide_idps: [idOf('birch')],
    unhide_idps: [idOf('school7'), idOf('secret')],
  })
  await expectNames(['alder', 'cedar', 'school7'])
  expect(await choose('cedar')).toEqual({
    pathname: '/Shibboleth.sso/Login',
    SAMLDS: '1',
    target: `${host.url}/a?b&c`,
    entityID: idOf('cedar'),
  })
})

test('a remembered choice is not shown on a page that hides it', async () => {
  await visit({ hide_categories: ['school'] })
  await choose('alder')
  await visit({ hide_categories: ['all'], unhide_idps: [idOf('birch')] })
  await expectNames(['birch'])
  expect(await page.locator('.card').innerText()).not.toContain('alder')
})

test('shows the default and the most used first, in the look of the page', async () => {
  await visit({
    default_idp: idOf('cedar'),
    most_used_idps: ['birch', 'secret', 'alder', 'cedar'].map(idOf),
    hide_idps: [idOf('alder')],
    background_color: '#f0f0f0',
    border_color: '#848484',
    font_color: '#000000',
    width: 400,
    hide_logo: true,
  })
  await expectNames(['cedar', 'birch'])
  const card = page.locator('h1 ~ :has(+ p) .card')
  expect((await card.boundingBox()).width).toBe(400)
  const color = await card.evaluate((one) => getComputedStyle(one).backgroundColor)
  expect(color).toBe('rgb(240, 240, 240)')
  expect(warnings).toEqual(['idp-picker: these have no effect: wayf_hide_logo'])
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT })
})

test("finds and remembers the page's own IdP, whose choice goes to wayf_sp_samlDSURL", async () => {
  const more = { additional_idps: [OWN], sp_samlDSURL: `${host.url}/DS?x=1` }
  await visit(more)
  await page.locator('#q').fill('zurich gu')
  expect(await choose(OWN.name)).toMatchObject({ pathname: '/DS', x: '1', entityID: OWN.entityID })
  await visit(more)
  await expectNames([OWN.name])
})

test("offers only what the service's DiscoFeed has", async () => {
  feed = ['alder', 'secret', 'unknown'].map((slug) => ({ entityID: idOf(slug) }))
  await visit({ use_disco_feed: true, unhide_idps: [idOf('birch')] })
  await expectNames(['alder'])
})

test('searches within a DiscoFeed of thousands, which it sends only once', async () => {
  const slugs = [...numbered('unknown', 5000), ...numbered('school', 9), 'alder', 'secret']
  feed = slugs.map((slug) => ({ entityID: idOf(slug) }))
  await visit({ use_disco_feed: true, hide_idps: numbered('school', 3).map(idOf) })
  const schools = numbered('school', 9).slice(3)
  await expectNames(['alder', ...schools])
  const searching = page.waitForRequest(ENDPOINT)
  await page.locator('#q').fill('school')
  expect((await searching).postData()).toBeNull()
  await expect.poll(async () => (await namesOn(page, 'form')).sort()).toEqual(schools)
  // Another instance of the server has not seen the feed.
  await page.route(/rules=/, (route) =>
    route.continue({ url: route.request().url().replace('rules=', 'rules=x') }),
  )
  await page.locator('#q').fill('alder')
  await expectNames(['alder'])
})

test("the page's own request wins, and its IDPList narrows further", async () => {
  const list = ['alder', 'birch'].map((slug) => `&IDPList=${idOf(slug)}`).join('')
  const more = { sp_entityID: spOf('other'), hide_idps: [idOf('birch')], additional_idps: [OWN] }
  await visit(more, discovery(`${host.url}/back`) + list)
  await expectNames([OWN.name, 'alder'])
  expect(await choose('alder')).toEqual({ pathname: '/back', entityID: idOf('alder') })
})

test("offers nothing if the page's return address is not the service's", async () => {
  await visit({ additional_idps: [OWN] }, discovery('https://elsewhere.example/back'))
  await page.getByRole('alert').waitFor()
  expect(await namesOn(page, 'form')).toEqual([])
})

test.each([
  ["the picker's API", {}, ENDPOINT],
  ['the DiscoFeed', { use_disco_feed: true }, /DiscoFeed/],
])('leaves a plain link if %s fails', async (_, more, failing) => {
  await visit(more, '', () => page.route(failing, (route) => route.abort()))
  await expect.poll(() => warnings.join()).toContain('cannot be shown')
  const target = encodeURIComponent(`${host.url}/a?b&c`)
  expect(await page.locator('body > a').getAttribute('href')).toBe(
    `${host.url}/Shibboleth.sso/Login?target=${target}`,
  )
})

test.each([
  ['malformed', '{"hidden":1}', 400],
  ['too large', ' '.repeat(2 * 1024 * 1024 + 1), 413],
])('refuses rules that are %s', async (_, body, status) => {
  const url = `${picker.url}/SWITCHaai/WAYF/embedded-wayf.json?call=search`
  expect((await fetch(url, { method: 'POST', body })).status).toBe(status)
})
