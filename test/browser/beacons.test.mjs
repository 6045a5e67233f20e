// What the page's script and the elements report to a server that counts.
import { getRequestListener } from '@hono/node-server'
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest'
import { launch } from '../support/browser.mjs'
import { withQuery } from '../support/client.mjs'
import { appOf } from '../support/inside.mjs'
import { aggregate, idOf, idpXml, numbered, spOf, spXml } from '../support/metadata.mjs'
import { listen } from '../support/processes.mjs'
import { row } from './stage.mjs'

const SERVICE = spOf('journal')
let browser, context, host, picker, app, body, choices, searches, beacons

beforeAll(async () => {
  const toApp = getRequestListener((request) => app.fetch(request), {
    overrideGlobalObjects: false,
  })
  picker = await listen((request, response) => {
    const { method, url, headers } = request
    if (/^\/api\/(choice|searched)/.test(url)) beacons.push({ method, cookie: headers.cookie })
    toApp(request, response)
  })
  host = await listen(({ url }, response) => {
    const page = `<script src="${picker.url}/embed.js" defer></script>${body}`
    response.writeHead(200, { 'content-type': 'text/html' })
    response.end(url.startsWith('/page') ? page : 'Landed')
  }, 'localhost')
  browser = await launch()
})
afterEach(() => context?.close())
afterAll(() => Promise.all([browser?.close(), picker?.stop(), host?.stop()]))

async function open(url, usage = { searches: true }) {
  ;[choices, searches, beacons] = [[], [], []]
  const counter = {
    choice: ({ route, how }) => choices.push(`${route} ${how}`),
    search: (text) => searches.push(text),
  }
  const service = spXml('journal', { origin: host.url, responses: [{ path: '/back' }] })
  const federation = aggregate([
    ...['oslo', 'bergen', ...numbered('filler', 5)].map((slug) => idpXml(slug)),
    service,
  ])
  app = await appOf([federation], usage ? { usage } : {}, usage ? { usage: counter } : {})
  context = await browser.newContext({ locale: 'en' })
  await context.addCookies([{ name: 'any', value: '1', url: picker.url }])
  const page = await context.newPage()
  await page.goto(url)
  return page
}
const element = (name, more = 'login="/start"') =>
  `<${name} service="${SERVICE}" ${more}></${name}>`
function openHost(html, query = {}, usage = undefined) {
  body = html
  return open(withQuery(`${host.url}/page`, query), usage)
}
const ds = (more) => withQuery(`${picker.url}/ds`, { entityID: SERVICE, ...more })
const box = (page) => page.getByRole('searchbox')
/** Leaves time for a beacon that should not come. */
const quiet = (page) => page.waitForTimeout(300)

test('a search and then one tap are each reported once, with no cookie or preflight', async () => {
  const page = await openHost(element('idp-button'), {}, {})
  await page.getByRole('button').click()
  await box(page).fill('oslo')
  await page.keyboard.press('Enter')
  await page.waitForURL(/start/)
  await page.goto(`${host.url}/page`)
  await page.getByRole('link', { name: /oslo/ }).click()
  await expect.poll(() => choices).toEqual(['embed search', 'embed remembered'])
  expect(beacons).toEqual([{ method: 'POST' }, { method: 'POST' }])
})

test('a choice after a search by e-mail address sends only the domain', async () => {
  const page = await openHost(element('idp-picker'), {}, {})
  await page.evaluate(() => addEventListener('idp-choice', (event) => event.preventDefault()))
  await row(page, 'oslo').click()
  await page.reload()
  await box(page).fill('jo@qqqz.test')
  const [request] = await Promise.all([
    page.waitForRequest(/api\/choice/),
    row(page, 'oslo').click(),
  ])
  expect(new URLSearchParams(request.postData()).get('q')).toBe('@qqqz.test')
})

test('a choice whose event is cancelled counts', async () => {
  const page = await openHost(element('idp-picker'))
  await page.evaluate(() => addEventListener('idp-choice', (event) => event.preventDefault()))
  await row(page, 'oslo').click()
  await expect.poll(() => choices).toEqual(['embed list'])
})

test('an element sends no beacon to a server that does not count', async () => {
  const page = await openHost(element('idp-picker'), {}, null)
  await box(page).fill('qqqzzz')
  await box(page).fill('')
  await row(page, 'oslo').click()
  await quiet(page)
  expect(beacons).toEqual([])
})

test('an element that leads to our own /ds is counted once', async () => {
  const page = await openHost(element('idp-picker', `login="${ds()}" param="idphint"`))
  await row(page, 'oslo').click()
  await page.waitForURL(/back/)
  await quiet(page)
  expect(choices).toEqual(['ds hint'])
})

test('a hint on a discovery page with two elements is counted once', async () => {
  const query = { entityID: SERVICE, return: `${host.url}/back`, idphint: idOf('oslo') }
  const page = await openHost(element('idp-picker') + element('idp-button'), query)
  await page.waitForURL(/\/back\?/)
  expect(choices).toEqual(['embed hint'])
})

test.each([
  ['our page', () => open(ds())],
  ['an element', () => openHost(element('idp-picker'))],
])('%s reports only the final text of each search', async (_, start) => {
  const page = await start()
  const { keyboard } = page
  const erase = async (count) => {
    for (let done = 0; done < count; done++) await keyboard.press('Backspace')
  }
  await box(page).pressSequentially('qqqz')
  await keyboard.press('Enter')
  await keyboard.press('Enter')
  await erase(4)
  await keyboard.type('wwwx')
  await erase(4)
  await keyboard.type('jo@xxxy.test')
  await keyboard.press('ControlOrMeta+a')
  await keyboard.type('oslo')
  await keyboard.press('ControlOrMeta+a')
  await keyboard.type('zzzk')
  await page.goto(`${host.url}/elsewhere`)
  await expect.poll(() => searches.toSorted()).toEqual(['@xxxy.test', 'qqqz', 'wwwx', 'zzzk'])
  expect(beacons.filter(({ cookie }) => cookie)).toEqual([])
})

test('a change of language counts neither a rendered search nor a typed one twice', async () => {
  const page = await open(ds({ q: 'qqqz' }))
  async function switchTo(language) {
    await page.locator('.languages select').selectOption(language)
    await page.locator('.languages button').click()
    await page.waitForURL(new RegExp(`lang=${language}`))
  }
  await switchTo('de')
  await box(page).fill('wwwx')
  await switchTo('fr')
  await page.goto(`${host.url}/elsewhere`)
  await quiet(page)
  expect(searches).toEqual(['qqqz', 'wwwx'])
})

test("without the setting, the page's script has nothing of it", async () => {
  const page = await open(ds(), {})
  const script = await app.request(await page.locator('script[src]').getAttribute('src'))
  expect(await script.text()).not.toContain('/api/searched')
})
