// The page of `stats --html`, made from a real store and read in a browser.
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { openUsageStore } from '../../src/node/usage/open.ts'
import { htmlReport } from '../../src/usage/report/html.tsx'
import { launch } from '../support/browser.mjs'
import { madeUpCounts } from '../support/made-up-counts.mjs'
import { numbered } from '../support/metadata.mjs'
import { listen, scratch } from '../support/processes.mjs'
import { expectAccessible } from './stage.mjs'

const MARCH = { from: '2026-03-01', until: '2026-03-05' }
const NAMES = { 'idp a': 'Alder', 'idp b': 'Birch', 'idp d': 'Dogwood', 'service s': 'Library' }

let browser
let server
let html
beforeAll(async () => {
  browser = await launch()
  server = await listen((_, response) => response.setHeader('content-type', 'text/html').end(html))
})
afterAll(() => Promise.all([browser?.close(), server?.stop()]))

const counted = (day, idp, count, more) => ({
  ...{ day, idp, count, service: 's', route: 'ds', how: 'search', repeats: 0 },
  ...more,
})

async function open(choices, input) {
  const store = openUsageStore({ store: join(scratch(), 'usage.sqlite') })
  await store.add({ choices, searches: [] })
  const nameOf = (kind, entityID) => NAMES[`${kind} ${entityID}`]
  html = await htmlReport({ store, ...MARCH, nameOf, offered: [], ...input })
  await store.close()
  const page = await browser.newPage()
  page.asked = []
  page.on('request', (request) => page.asked.push(request.url()))
  await page.goto(server.url)
  return page
}

/** Each row as one line. Intl writes ranges with thin spaces, which differ between versions. */
const rowsOf = (page, section) =>
  page.$$eval(`${section} tbody tr`, (rows) =>
    rows.map((row) =>
      [...row.cells]
        .map((cell) => cell.textContent.replace(/\s/g, ' ').replace(' – ', '–'))
        .join(' | '),
    ),
  )

describe('the figures', () => {
  const choices = [
    counted('2026-02-23', 'a', 9000),
    counted('2026-02-24', 'a', 1000),
    counted('2026-02-28', 'b', 600, { service: 't' }),
    counted('2026-03-01', 'a', 1200, { repeats: 700 }),
    counted('2026-03-01', 'b', 300, { service: 't', how: 'list' }),
    counted('2026-03-03', 'a', 300, { service: 't', how: 'list' }),
    counted('2026-03-05', 'c', 200, { service: '', how: 'unknown' }),
    counted('2026-03-06', 'd', 9000),
  ]
  let page
  beforeAll(async () => {
    page = await open(choices, { offered: ['e', 'a', 'b', 'd'] })
  })

  test('the totals are those of the period, with repeats', async () => {
    expect(await page.locator('dl div').allTextContents()).toEqual([
      'Choices2,000',
      'Change+25%',
      'Identity providers chosen3',
      'Services2',
    ])
  })

  test('a day without choices is zero', async () => {
    expect(await rowsOf(page, '#time')).toEqual([
      '1 Mar 2026 | 1,500',
      '2 Mar 2026 | 0',
      '3 Mar 2026 | 300',
      '4 Mar 2026 | 0',
      '5 Mar 2026 | 200',
    ])
  })

  test('the bars are as high as the axis says', async () => {
    const heights = await page.$eval('.chart', (chart) => {
      const top = [...chart.querySelectorAll('line + text')].at(-1).textContent.replace(',', '')
      const full = chart.firstChild.getBoundingClientRect().height
      const bars = [...chart.querySelectorAll('rect')]
      return bars.map((bar) => Math.round((top * bar.getBBox().height) / full))
    })
    expect(heights).toEqual([1500, 0, 300, 0, 200])
  })

  test('IdPs and services are compared with the equally long period before', async () => {
    expect(await rowsOf(page, '#idps')).toEqual([
      'Alder | 1,500 | 75.0% | +50%',
      'Birch | 300 | 15.0% | −50%',
      'c | 200 | 10.0% | from 0',
    ])
    expect(await rowsOf(page, '#services')).toEqual([
      'Library | 1,200 | 60.0% | +20%',
      't | 600 | 30.0% | 0%',
      'No service named | 200 | 10.0% | from 0',
    ])
    expect(await page.textContent('#comparison')).toMatch(
      /24\D+28 February 2026, .* 1,600 choices\.$/,
    )
  })

  test('the ways of choosing add up to the total', async () => {
    expect(await rowsOf(page, '#ways')).toEqual([
      'Searched for it | 1,200 | 60.0%',
      'Picked it from the list | 600 | 30.0%',
      'Not recorded (imported counts) | 200 | 10.0%',
    ])
  })

  test('the IdPs on offer without a choice in the period are listed by name', async () => {
    expect(await page.locator('#unchosen li').allTextContents()).toEqual(['Dogwood', 'e'])
  })

  test('the page says what it counts', async () => {
    expect(await page.textContent('footer')).toContain('choices, not completed logins')
  })

  test('one service narrows both periods', async () => {
    const narrowed = await open(choices, { service: 't' })
    expect(await rowsOf(narrowed, '#idps')).toEqual([
      'Alder | 300 | 50.0% | from 0',
      'Birch | 300 | 50.0% | −50%',
    ])
    expect(await narrowed.textContent('#comparison')).toContain('begin only on 28 February 2026')
  })

  test('without earlier counts the page says so, and shows no change', async () => {
    const first = await open(choices.slice(3))
    expect(await first.textContent('#comparison')).toContain('There are no counts')
    expect((await rowsOf(first, '#idps'))[0]).toBe('Alder | 1,500 | 75.0%')
  })

  test.each([
    ['weeks', '2026-05-31', ['27 Feb–1 Mar 2026 | 2,100', '2–8 Mar 2026 | 9,500']],
    ['months', '2027-05-31', ['27–28 Feb 2026 | 600', '1–31 Mar 2026 | 11,000']],
    ['years', '2036-12-31', ['27 Feb–31 Dec 2026 | 11,600', '1 Jan–31 Dec 2027 | 0']],
  ])('a longer period is shown in %s, and a part of one is marked', async (_, until, rows) => {
    const long = await open(choices, { from: '2026-02-27', until })
    expect((await rowsOf(long, '#time')).slice(0, 2)).toEqual(rows)
    expect(await long.locator('.partial').count()).toBe(1)
  })

  test('what is beyond the top ten is one row', async () => {
    const many = await open(numbered('i', 12).map((idp, at) => counted(MARCH.from, idp, at + 1)))
    expect((await rowsOf(many, '#idps')).slice(9)).toEqual(['i3 | 3 | 3.8%', '2 others | 3 | 3.8%'])
  })

  test('rounding turns a few neither into none nor into all', async () => {
    const uneven = await open([
      counted('2026-02-24', 'b', 50_000),
      counted(MARCH.from, 'a', 50_000),
      counted(MARCH.from, 'b', 1),
    ])
    expect(await rowsOf(uneven, '#idps')).toEqual([
      'Alder | 50,000 | >99.9% | from 0',
      'Birch | 1 | <0.1% | −99.9%',
    ])
  })

  test('two IdPs of one name are told apart', async () => {
    const twins = await open(choices.slice(3, 5), { nameOf: () => 'Twin' })
    expect(await twins.locator('#idps bdi').allTextContents()).toEqual(['Twin (a)', 'Twin (b)'])
  })

  test('thousands that nobody chose are all there, folded away', async () => {
    const crowd = await open(choices, { offered: [...'pqr'].flatMap((one) => numbered(one, 1000)) })
    expect(await crowd.locator('#unchosen summary').allTextContents()).toEqual([
      'P (1,000)',
      'Q (1,000)',
      'R (1,000)',
    ])
    expect(await crowd.locator('#unchosen details:not([open]) li').count()).toBe(3000)
  })
})

test('names stay text, and the page asks for nothing', async () => {
  const text = `"></title></style><img src="/x"><script src="/y"></script>&amp;`
  const page = await open([counted(MARCH.from, text, 1, { service: text })], {
    title: text,
    service: text,
    nameOf: () => text,
    offered: ['other'],
  })
  expect(await page.locator('bdi').allTextContents()).toEqual([text, text, text, text])
  expect(await page.title()).toContain(text)
  expect(await page.locator('img, script').count()).toBe(0)
  expect(page.asked).toEqual([`${server.url}/`])
})

test.each([
  ['no counts', { from: '2020-01-01', until: '2020-01-31' }],
  ['one day', { from: '2026-12-31', until: '2026-12-31' }],
  ['two years', { from: '2025-01-01', until: '2026-12-31' }],
])('with %s, axe finds nothing and nothing scrolls sideways', async (_, period) => {
  const idps = ['جامعة الواحة للعلوم (فرع 2)', `https://${'long'.repeat(60)}.example`]
  const counts = madeUpCounts({ idps, services: idps, until: '2026-12-31', days: 800, perDay: 2 })
  const page = await open(
    counts.map((one) => ({ ...one, count: one.count * 1000 })),
    { ...period, title: idps[1], offered: [`${idps[1]}/2`, ...numbered('i', 70)] },
  )
  await page.$$eval('details', (all) => all.map((one) => one.toggleAttribute('open')))
  for (const [width, colorScheme] of [
    [360, 'dark'],
    [1200, 'light'],
  ]) {
    await page.setViewportSize({ width, height: 800 })
    await page.emulateMedia({ colorScheme })
    await expectAccessible(page, `${width} px, ${colorScheme}`)
  }
})
