// A first visit to a long list offers the IdPs of the visitor's country.
import { afterAll, beforeAll, expect, test } from 'vitest'
import { withQuery } from '../support/client.mjs'
import { aggregate, idOf, idpXml, numbered } from '../support/metadata.mjs'
import { scratch, serve } from '../support/processes.mjs'
import { expectAccessible, landed, namesOn, row, useStage } from './stage.mjs'

const stage = useStage()
const SWISS = 'Organisations in Switzerland (55)'
let server

beforeAll(async () => {
  const idps = Object.entries({ ch: 55, in: 2 }).flatMap(([code, count]) =>
    numbered(code, count).map((slug) => idpXml(slug, { scope: `${slug}.${code}` })),
  )
  const cwd = scratch({ 'idps.xml': aggregate(idps) })
  server = await serve(['idps.xml', '--trust-origin', stage.other.url], { cwd })
})
afterAll(() => server?.stop())

const urls = {
  page: () => withQuery(`${server.url}/ds`, { entityID: 'a', return: `${stage.other.url}/hop` }),
  element: () =>
    withQuery(`${stage.other.url}/`, {
      html: `<script src="${server.url}/embed.js"></script><idp-picker login="/hop"></idp-picker>`,
    }),
}

test.each(['page', 'element'])(
  'the %s pages through the country of the time zone',
  async (kind) => {
    const page = await stage.open(urls[kind](), { timezoneId: 'Europe/Zurich' })
    await page.getByText(SWISS).click()
    await page.getByText('Next page').click()
    await page.getByText('Page 2 of 2').waitFor()
    expect(await namesOn(page)).toHaveLength(5)
  },
)

test.each(['page', 'element'])('the %s has the rows of a small country', async (kind) => {
  const page = await stage.open(urls[kind](), { timezoneId: 'Asia/Calcutta' })
  await row(page, 'in2').click()
  expect(await landed(page)).toBe(idOf('in2'))
})

test.each(['page', 'element'])(
  'the %s searches the whole list with the time zone',
  async (kind) => {
    const page = await stage.open(urls[kind](), { timezoneId: 'Europe/Zurich' })
    await page.getByText(SWISS).waitFor()
    const request = page.waitForRequest(/api\/search\?/)
    await page.getByRole('searchbox').fill('in2')
    expect(new URL((await request).url()).searchParams.getAll('tz')).toEqual(['Europe/Zurich'])
    await row(page, 'in2').waitFor()
  },
)

test('the element pages through the full list, with the focus on the first row', async () => {
  const page = await stage.open(urls.element())
  await page.getByText('Browse the full list').click()
  await page.getByText('Next page').click()
  await page.getByText('Page 2 of 2').waitFor()
  expect(await namesOn(page)).toHaveLength(7)
  await page.locator('#results li:first-child .idp:focus').waitFor()
})

test('a country that arrives late moves neither the search box nor the link below it', async () => {
  const page = await stage.newPage({ timezoneId: 'Asia/Calcutta' })
  const held = Promise.withResolvers()
  await page.route(/api\/local/, (route) => held.resolve(route))
  await page.goto(urls.page())
  const places = () =>
    Promise.all(['#q', '.browse a'].map((one) => page.locator(one).boundingBox()))
  const before = await places()
  await (await held.promise).continue()
  await row(page, 'in1').waitFor()
  expect(await places()).toEqual(before)
  await expectAccessible(page, 'country')
})

test('without JavaScript, a country that the server knows is one tap away', async () => {
  const page = await stage.open(urls.page(), { javaScriptEnabled: false, locale: 'en-CH' })
  await page.getByText(SWISS).click()
  await page.getByText('55 organisations found').waitFor()
  expect(await namesOn(page)).toHaveLength(50)
})
