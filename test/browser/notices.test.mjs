// Notices, guest IdPs and folded pins, in the elements and on the picker's own page.
import { afterAll, beforeAll, expect, test } from 'vitest'
import { launch } from '../support/browser.mjs'
import { withQuery } from '../support/client.mjs'
import { aggregate, idOf, idpXml, spOf, spXml } from '../support/metadata.mjs'
import { listen, scratch, serve } from '../support/processes.mjs'
import { expectAccessible, row } from './stage.mjs'

const SLUGS = Array.from({ length: 59 }, (_, at) => `college${at}`)
const SETTINGS = `[[sources]]
location = "feed.xml"
[[notices]]
text = "New look on <b>Monday</b>."
[[notices]]
text = "This login is down until 14:00."
level = "warning"
url = "https://status.example/"
idps = ["${idOf('college0')}"]
[services."*"]
pinned = ${JSON.stringify(SLUGS.map(idOf))}
guests = ["${idOf('orcid')}"]
`
let browser, picker, host

beforeAll(async () => {
  const idps = [...SLUGS, 'orcid'].map((slug) => idpXml(slug))
  const feed = aggregate([...idps, spXml('wiki', { responses: [{ path: '/back' }] })])
  picker = await serve([], { cwd: scratch({ 'feed.xml': feed, 'idp-picker.toml': SETTINGS }) })
  const html = `<!doctype html><html lang="en"><title>Wiki</title><script src="${picker.url}/embed.js" defer></script><main><h1>Wiki</h1><idp-button service="${spOf('wiki')}" login="/login"></idp-button></main>`
  host = await listen((_, response) =>
    response.writeHead(200, { 'content-type': 'text/html' }).end(html),
  )
  browser = await launch()
})
afterAll(() => Promise.all([browser?.close(), picker?.stop(), host?.stop()]))

test('the button shows notices and guests in its dialog, and a warning under its one tap', async () => {
  const page = await browser.newPage({ locale: 'en' })
  await page.goto(host.url)
  await page.getByRole('button').click()
  await page.getByText('New look on <b>Monday</b>.').waitFor()
  await page.locator('#q').fill('zzzz')
  await page.locator('.status.loud').waitFor()
  expect(await row(page, 'orcid').isVisible()).toBe(true)
  await expectAccessible(page, 'notices')
  await row(page, 'college0').click()
  await page.waitForURL(/login/)
  await page.goto(host.url)
  const link = page.getByRole('link', { name: 'More information' })
  expect(await link.getAttribute('href')).toBe('https://status.example/')
  expect(await page.evaluate(() => JSON.stringify(localStorage))).not.toContain('14:00')
})

test('59 pins leave the search box on a small screen, and the arrows pass the folded ones', async () => {
  const page = await browser.newPage({ locale: 'en', viewport: { width: 375, height: 740 } })
  await page.goto(picker.url + withQuery('/ds', { entityID: spOf('wiki') }), {
    waitUntil: 'networkidle',
  })
  expect(await page.evaluate(() => scrollY)).toBe(0)
  await page.keyboard.press('ArrowUp')
  expect(await page.evaluate(() => document.activeElement.value)).toBe(idOf('college2'))
  await page.getByText('Show all (59)').click()
  expect(await row(page, 'college58').isVisible()).toBe(true)
})
