// The manual's snippets when the picker fails or the visitor slips, and the first released script.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { getRequestListener } from '@hono/node-server'
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest'
import { snippet } from '../interop/snippets.mjs'
import { launch } from '../support/browser.mjs'
import { withQuery } from '../support/client.mjs'
import { appOf } from '../support/inside.mjs'
import { aggregate, idOf, idpXml, spOf, spXml } from '../support/metadata.mjs'
import { listen, serve } from '../support/processes.mjs'
import { ROOT } from '../support/shared.mjs'
import { namesOn, row } from './stage.mjs'

const SERVICE = spOf('journal')
const KEY = `idp-picker:${SERVICE}`
const SLUGS = ['oslo', 'bergen', 'bodo', 'molde', 'narvik', 'alta', 'hamar', 'skien']
const [BUTTON, DISCOVERY] = ['Button for Shibboleth SP', 'A discovery page']
const PHONE = { viewport: { width: 360, height: 640 }, hasTouch: true, isMobile: true }
let browser, context, host, picker, html, health
let warnings = []
const errors = []

beforeAll(async () => {
  let app
  const toApp = getRequestListener((request) => app.fetch(request), {
    overrideGlobalObjects: false,
  })
  picker = await listen((request, response) => {
    if (health === 'up') toApp(request, response)
    else if (health === 'down') response.destroy()
  })
  host = await listen(async ({ url }, response) => {
    if (url === '/idp-picker.js') return response.end(await (await app.request('/embed.js')).text())
    response.writeHead(200, { 'content-type': 'text/html; charset=utf-8' })
    response.end(url.startsWith('/page') ? html : 'Landed')
  }, 'localhost')
  const service = spXml('journal', { origin: host.url, responses: [{ path: '/back' }] })
  app = await appOf([aggregate([...SLUGS.map((slug) => idpXml(slug)), service])])
  browser = await launch()
})
afterEach(async () => {
  await context?.close()
  expect(errors.splice(0)).toEqual([])
})
afterAll(() => Promise.all([browser?.close(), picker?.stop(), host?.stop()]))

const manual = (heading) =>
  snippet(heading, { picker: picker.url, sp: host.url }).replace(`${host.url}/sp`, SERVICE)
const inPlace = () => manual(BUTTON).replaceAll('idp-button', 'idp-picker')
const request = () => ({ entityID: SERVICE, return: `${host.url}/back` })

async function open(body, { lang = 'en', query = {}, saved = [], state = 'up', ...more } = {}) {
  const { wording, before, ...options } = more
  html = `<!doctype html><html lang="${lang}"><meta name="viewport" content="width=device-width">${body}`
  health = state
  warnings = []
  const choices = saved.map((name) => ({ entityID: idOf(name), name }))
  const value = JSON.stringify({ version: 1, choices, wording })
  const origins = [{ origin: host.url, localStorage: [{ name: KEY, value }] }]
  const storageState = saved.length > 0 ? { cookies: [], origins } : undefined
  context = await browser.newContext({ storageState, ...options })
  context.setDefaultTimeout(10_000)
  if (before) await context.addInitScript(before)
  const page = await context.newPage()
  page.on('pageerror', (error) => errors.push(error.message))
  page.on('console', (line) => line.type() === 'warning' && warnings.push(line.text()))
  await page.goto(withQuery(`${host.url}/page`, query), { waitUntil: 'domcontentloaded' })
  return page
}
const button = (page, name) => page.getByRole('button', { name })
const kept = (page) =>
  page.evaluate(
    (key) => JSON.parse(localStorage[key] ?? '{}').choices?.map((one) => one.entityID),
    KEY,
  )
const cancelChoices = (page) =>
  page.evaluate(() => addEventListener('idp-choice', (event) => event.preventDefault()))
async function answered(page) {
  await page.waitForURL(/\/(back|Login)\?/)
  return new URL(page.url()).searchParams.get('entityID')
}
async function twice(target, act) {
  const { x, y, width, height } = await target.boundingBox()
  await act(x + width / 2, y + height / 2)
  await new Promise((resolve) => setTimeout(resolve, 120))
  await act(x + width / 2, y + height / 2)
}

describe('with the picker down', () => {
  test.each([
    [BUTTON, 'down', 'Log in'],
    [DISCOVERY, 'down', 'Reload this page'],
    [DISCOVERY, 'hanging', 'Reload this page'],
  ])('"%s" has a link with a cold cache (%s)', async (heading, state, name) => {
    const page = await open(manual(heading), { state, query: request() })
    expect(await page.getByRole('link', { name }).isVisible()).toBe(true)
  })

  const outlasting = () => manual('A discovery page that outlasts the picker')
  test("the site's own copy of the script leads to a remembered choice", async () => {
    const page = await open(outlasting(), { state: 'down', query: request(), saved: ['oslo'] })
    await page.getByRole('link', { name: 'Access through oslo' }).click()
    expect(await answered(page)).toBe(idOf('oslo'))
  })

  test('wording that was stored in another language is not shown', async () => {
    const fixture = readFileSync(join(ROOT, 'test/fixtures/format-2/local-storage.json'), 'utf8')
    const { wording } = JSON.parse(fixture)
    const page = await open(outlasting(), { state: 'down', lang: 'ja', saved: ['oslo'], wording })
    await page.getByRole('alert').waitFor()
    expect(await page.locator('.root').textContent()).toBe('oslo⚠↻')
  })

  test('trying again shows, keeps the focus, and mends every element', async () => {
    const page = await open(outlasting().repeat(2), { state: 'down' })
    await button(page, 'Try again').first().press('Enter')
    await button(page, 'Try again…').first().waitFor()
    await button(page, 'Try again…').first().waitFor({ state: 'detached' })
    health = 'up'
    await page.keyboard.press('Enter')
    await expect.poll(() => page.getByRole('searchbox').count(), { timeout: 5000 }).toBe(2)
    expect(await page.locator('#q:focus').count()).toBe(1)
  })

  test.each(['down', 'hanging'])("a search brings the page's own link back (%s)", async (state) => {
    const page = await open(manual(BUTTON))
    await button(page, 'Access through').click()
    health = state
    await page.getByRole('searchbox').fill('oslo')
    const link = page.getByRole('link', { name: 'Log in' })
    await link.click({ trial: true })
    await page.keyboard.press('Escape')
    await page.getByRole('dialog').waitFor({ state: 'hidden' })
    await link.click()
    await page.waitForURL(/private\/article/)
  })
})

describe('the dialog', () => {
  test('opens on a double tap, which does nothing else', async () => {
    const body = `<div style="height:170px"></div>${manual(BUTTON)}`
    const page = await open(body, { saved: ['oslo', 'bergen', 'bodo'], ...PHONE })
    await twice(button(page, 'Add or change'), (x, y) => page.touchscreen.tap(x, y))
    await page.waitForTimeout(300)
    expect(await page.getByRole('dialog').isVisible()).toBe(true)
    expect(await kept(page)).toEqual(['oslo', 'bergen', 'bodo'].map(idOf))
  })

  test('stays after a drag out of it, holds the page still, and closes from the backdrop', async () => {
    const page = await open(`${manual(BUTTON)}<div style="height:3000px"></div>`)
    await button(page, 'Access through').click()
    await page.getByRole('searchbox').hover()
    await page.mouse.down()
    await page.mouse.move(5, 400)
    await page.mouse.up()
    await page.mouse.wheel(0, 500)
    await page.waitForTimeout(200)
    expect(await page.getByRole('dialog').isVisible()).toBe(true)
    expect(await page.evaluate(() => scrollY)).toBe(0)
    await page.mouse.click(5, 400)
    await expect.poll(() => page.evaluate(() => document.documentElement.style.overflow)).toBe('')
  })

  test("takes only the font family of the page's text styles", async () => {
    const style =
      'white-space:nowrap;text-transform:uppercase;letter-spacing:3px;font:italic 9px cursive'
    const page = await open(`<header style="${style}">${manual(BUTTON)}</header>`, PHONE)
    await button(page, 'Access through').click()
    const look = await page.locator('#heading').evaluate((one) => {
      const { whiteSpace, textTransform, letterSpacing, fontStyle, fontFamily } =
        getComputedStyle(one)
      return { whiteSpace, textTransform, letterSpacing, fontStyle, fontFamily }
    })
    expect(look).toEqual({
      whiteSpace: 'normal',
      textTransform: 'none',
      letterSpacing: 'normal',
      fontStyle: 'normal',
      fontFamily: 'cursive',
    })
  })
})

describe('remembering', () => {
  test('a double click removes one, and undoing puts it back in its place', async () => {
    const saved = ['oslo', 'bergen', 'bodo']
    const page = await open(inPlace(), { saved })
    await twice(button(page, /Remove.*bergen/), (x, y) => page.mouse.click(x, y))
    expect(await kept(page)).toEqual(['oslo', 'bodo'].map(idOf))
    await button(page, 'Undo').press('Enter')
    await expect.poll(() => kept(page)).toEqual(saved.map(idOf))
    expect(await namesOn(page, 'section')).toHaveLength(3)
  })

  test.each([
    ['a remembered row', (page) => row(page, 'bergen'), 'oslo'],
    ['the one-tap button', (page) => page.getByRole('link', { name: 'oslo' }), 'bergen'],
  ])('unticked, it does not keep the choice of %s', async (_, target, left) => {
    const page = await open(manual(BUTTON) + inPlace(), { saved: ['oslo', 'bergen'] })
    await page.getByLabel('Remember my choice').uncheck()
    await target(page).click()
    await answered(page)
    expect(await kept(page)).toEqual([idOf(left)])
  })

  test('it is not offered if storage is blocked', async () => {
    const before = () => {
      Storage.prototype.setItem = () => {
        throw new Error('blocked')
      }
    }
    const page = await open(inPlace(), { before })
    await row(page, 'oslo').waitFor()
    expect(await page.getByLabel('Remember my choice').count()).toBe(0)
  })

  test('the notice of a withdrawn choice can be removed', async () => {
    const page = await open(inPlace(), { saved: ['closed', 'oslo'] })
    await button(page, 'Remove closed').click()
    await page.locator('.alert').waitFor({ state: 'detached' })
    expect(await kept(page)).toEqual([idOf('oslo')])
  })

  test("a removal reaches another tab's button", async () => {
    const page = await open(manual(BUTTON), { saved: ['oslo'] })
    const other = await context.newPage()
    await other.goto(page.url())
    await other.getByRole('link', { name: 'oslo' }).waitFor()
    await button(page, 'Add or change').click()
    await button(page, /Remove.*oslo/).press('Enter')
    await button(other, 'Access through your organisation').waitFor()
  })

  test("the demo's link forgets the journal's choice too", async () => {
    const server = await serve([])
    try {
      context = await browser.newContext()
      const page = await context.newPage()
      await page.goto(`${server.url}/demo/journal`)
      await page.locator('idp-picker .idp').first().click()
      await page.getByRole('link', { name: 'Forget my choices' }).click()
      await page.getByRole('heading', { name: 'have been forgotten' }).waitFor()
      expect(await page.evaluate(() => localStorage.length)).toBe(0)
    } finally {
      await server.stop()
    }
  })
})

test('a choice with nowhere to go says where to start, and the console what is missing', async () => {
  const page = await open(manual(DISCOVERY))
  await row(page, 'oslo').click()
  await page.getByRole('alert').getByText('Start from the site').waitFor()
  expect(warnings.join()).toContain('`login`')
})

test('the focus stays in the picker after a cancelled choice', async () => {
  const page = await open(inPlace())
  await cancelChoices(page)
  await row(page, 'oslo').press('Enter')
  await page.locator('section .idp:focus').waitFor()
  expect(await page.getByRole('alert').count()).toBe(0)
})

test('the console warns of an unknown trust profile', async () => {
  const page = await open(inPlace().replace('service=', 'trust-profile="none" service='))
  await row(page, 'oslo').waitFor()
  expect(warnings.join()).toContain('no such trust profile')
})

describe('the released script embed.1092773e32.js', () => {
  const released = (heading) => manual(heading).replace('embed.js', 'embed.1092773e32.js')

  test('searches, chooses and remembers, and the current script reads what it stored', async () => {
    const page = await open(released(BUTTON))
    await button(page, 'Access through your organisation').click()
    await page.getByLabel('Search by name').fill('berg')
    await page.locator('.found .idp').click()
    expect(await answered(page)).toBe(idOf('bergen'))
    for (const body of [released(BUTTON), manual(BUTTON), released(BUTTON)]) {
      html = body
      await page.goto(`${host.url}/page`)
      await page.getByRole('link', { name: /Access through.*bergen/ }).click()
      expect(await answered(page)).toBe(idOf('bergen'))
    }
  })

  test('answers on a discovery page, after a removal and a search that finds nothing', async () => {
    const page = await open(released(DISCOVERY), { query: request(), saved: ['oslo'] })
    await button(page, /Remove.*oslo/).click()
    await page.getByText('Removed:').waitFor()
    await page.getByRole('searchbox').fill('qqqzzz')
    await page.getByText('Check the spelling').waitFor()
    await page.getByRole('searchbox').fill('molde')
    await page.keyboard.press('Enter')
    await page.waitForURL(`${host.url}/back?*`)
    expect(await answered(page)).toBe(idOf('molde'))
  })
})
