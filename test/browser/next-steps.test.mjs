// A visitor who is not found has next steps, and one who browses does not lose their place.
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { withQuery } from '../support/client.mjs'
import { aggregate, idOf, idpXml, numbered, spOf, spXml } from '../support/metadata.mjs'
import { scratch, serve } from '../support/processes.mjs'
import { expectAccessible, namesOn, useStage } from './stage.mjs'

const stage = useStage()
const SITE = 'https://wiki.example/about'
const LONG = 'Harlow University of Applied Sciences and Technology and Fine Arts'
let server

beforeAll(async () => {
  const wiki = spXml('wiki', { name: 'Wiki', responses: [{ path: '/back' }] }).replace(
    '</ui:UIInfo>',
    `<ui:InformationURL xml:lang="en">${SITE}</ui:InformationURL></ui:UIInfo>`,
  )
  const entities = [
    ...numbered('ch', 55).map((slug) => idpXml(slug, { scope: `${slug}.ch` })),
    idpXml('harlow', { name: LONG, scope: 'harlow.fr' }),
    idpXml('seoul', { name: '서울대학교', scope: 'seoul.kr' }),
    idpXml('nowhere'),
    wiki,
  ]
  server = await serve(['all.xml'], { cwd: scratch({ 'all.xml': aggregate(entities) }) })
})
afterAll(() => server?.stop())

const ds = (more) => withQuery(`${server.url}/ds`, { entityID: spOf('wiki'), ...more })
const element = () =>
  withQuery(`${stage.other.url}/`, {
    html: `<script src="${server.url}/embed.js"></script><idp-picker service="${spOf('wiki')}" login="/hop"></idp-picker>`,
  })

const shown = (page) => expect.poll(() => namesOn(page), { timeout: 10_000 })

async function search(page, text) {
  await page.getByRole('searchbox').fill(text)
  await page.locator('.box button').click()
}

describe.each([true, false])('with JavaScript: %s', (javaScriptEnabled) => {
  test.each([
    ['no result', 'qqqqq', 'Check the spelling', 0],
    ['only near misses', 'Harlow College', 'Check the spelling', 1],
    ['an unknown address', 'ann@unknown.org', 'by this email domain', 0],
  ])('%s gives advice, the way back and the full list', async (_, text, advice, rows) => {
    const page = await stage.open(ds(), { javaScriptEnabled })
    await search(page, text)
    await page.getByText(advice).waitFor()
    expect(await namesOn(page)).toHaveLength(rows)
    expect(await page.getByRole('link', { name: /Back to .Wiki/ }).getAttribute('href')).toBe(SITE)
    if (javaScriptEnabled) await expectAccessible(page, text)
    await page.getByText('Browse the full list').click()
    await shown(page).toHaveLength(50)
  })

  test('IdPs with no country are the last group', async () => {
    const page = await stage.open(ds({ page: 1 }), { javaScriptEnabled })
    const last = page.locator('.country a:visible').last()
    expect(await last.textContent()).toBe('Country not known 1')
    await last.click()
    await shown(page).toEqual(['nowhere'])
  })

  test('hinted IdPs are in the order of the link', async () => {
    const idphint = ['nowhere', 'seoul', 'harlow'].map(idOf).join()
    const page = await stage.open(ds({ idphint }), { javaScriptEnabled })
    expect(await namesOn(page)).toEqual(['nowhere', '서울대학교', LONG])
  })
})

test.each([
  ['ja', []],
  ['zh-TW', []],
  ['ko', ['ㅅ', 'C', 'H', 'N']],
])('the letters suit %s', async (lang, letters) => {
  const page = await stage.open(ds({ page: 1, lang }))
  expect(await page.locator('.letter a bdi').allTextContents()).toEqual(letters)
})

test('clearing the box brings back the view, its page and its links', async () => {
  const page = await stage.open(ds({ country: 'CH', page: 2 }))
  const before = await namesOn(page)
  await page.getByRole('searchbox').fill('harlow')
  await shown(page).toEqual([LONG])
  expect(await page.locator('.facets').isVisible()).toBe(false)
  await page.getByRole('searchbox').fill('')
  await shown(page).toEqual(before)
  expect(await page.locator('.country summary').innerText()).toContain('Switzerland')
  expect(await page.locator('#q:focus').count()).toBe(1)
})

test('in Arabic, each line of a Latin name ends at the same edge', async () => {
  const viewport = { width: 340, height: 600 }
  const page = await stage.open(ds({ country: 'FR', lang: 'ar' }), { viewport })
  const edges = await page.locator('#results .name').evaluate((name) => {
    const range = document.createRange()
    range.selectNodeContents(name)
    return [...range.getClientRects()].map(({ right }) => right)
  })
  expect(edges.length).toBeGreaterThan(1)
  // A space at the end of a line may hang over the edge.
  expect(Math.max(...edges) - Math.min(...edges)).toBeLessThan(6)
})

test('the element offers browsing, and no link to the site that it is on', async () => {
  const page = await stage.open(element())
  await search(page, 'qqqqq')
  await page.getByText('Cannot find your organisation?').waitFor()
  expect(await page.getByText('Back to').count()).toBe(0)
  await page.getByText('Browse the full list').click()
  await shown(page).toHaveLength(50)
  expect(await page.getByRole('searchbox').inputValue()).toBe('')
})

test('each page of a search in the element starts at its first row, the last page too', async () => {
  const page = await stage.open(element(), { viewport: { width: 340, height: 400 } })
  await search(page, 'ch')
  for (const number of [2, 3, 4, 5, 6]) {
    await page.getByText('Next page').press('Enter')
    await page.getByText(`Page ${number} of 6`).waitFor()
    const first = page.locator('#results li:first-child .idp:focus')
    expect((await first.boundingBox()).y).toBeGreaterThanOrEqual(0)
  }
})
