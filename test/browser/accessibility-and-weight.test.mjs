// Accessibility and weight.

import { beforeAll, describe, expect, test } from 'vitest'
import { idOf, SVG, spOf, svgUri } from '../support/metadata.mjs'
import { HAS } from '../support/needs.mjs'
import { serve } from '../support/processes.mjs'
import { EDUGAIN } from '../support/shared.mjs'
import { expectAccessible, landed, row, useStage } from './stage.mjs'

const look = {
  title: 'Federation',
  logo: svgUri(),
  accent: '#e8a200',
  helpUrl: 'https://a.example/',
  privacyUrl: 'https://b.example/',
}
const stage = useStage({ look })

test.each([
  ['a desktop', {}],
  ['a desktop in the dark', { colorScheme: 'dark' }],
  ['320 px, in Arabic', { viewport: { width: 320, height: 568 }, locale: 'ar' }],
  [
    '320 px in the dark, in Georgian',
    { viewport: { width: 320, height: 568 }, locale: 'ka', colorScheme: 'dark' },
  ],
  [
    '200% zoom, in Japanese',
    { viewport: { width: 640, height: 360 }, deviceScaleFactor: 2, locale: 'ja' },
  ],
  ['forced colours', { forcedColors: 'active' }],
])('axe finds nothing in any state on %s', async (_, options) => {
  const { url } = stage.server
  const page = await stage.open(stage.ds({ q: 'delta' }), {
    ...options,
    extraHTTPHeaders: { 'x-forwarded-for': '192.0.2.1' },
  })
  await page.locator('.found .idp').click()
  await landed(page)
  const type = async (text, selector) => {
    await page.getByRole('searchbox').fill(text)
    await page.locator(selector).first().waitFor()
  }
  const states = {
    pinned: () => page.goto(`${url}/login?sp=${spOf('pinning')}`),
    shortcuts: () => page.goto(`${url}/login`),
    results: () => type('univ', '.found'),
    always: () => page.check('[name=always]'),
    close: () => type('royal vienna', 'h2.loud'),
    mixed: () => type('strict postal', '.further'),
    empty: () => type('zzzzqq', '.status.loud ~ .empty h2 + p:not(:has(a))'),
    removed: () => page.click('.remove').then(() => page.locator('.notice bdi').waitFor()),
    failed: () =>
      page
        .route('**/api/**', (route) => route.abort())
        .then(() => type('x', 'form:not(:has(.empty)) .loud')),
    unavailable: () => page.goto(`${url}/login?sp=${spOf('dutch')}&q=university+of+vienna`),
    browsing: () => page.goto(`${url}/login?page=1`),
    narrowed: () => page.goto(`${url}/login?country=NL`),
    async gone() {
      await page.context().addCookies([{ name: 'idp_picker', value: `1.${'0'.repeat(20)}`, url }])
      await page.goto(`${url}/login`)
    },
    nothing: () => page.goto(`${url}/login?IDPList=none`),
    refused: () => page.goto(`${url}/login?sp=${spOf('plain')}&idphint=${idOf('strict')}`),
    forgotten: () => page.goto(`${url}/forget`),
    async forwarding() {
      await page.addInitScript(() => {
        HTMLFormElement.prototype.submit = () => {}
      })
      await page.goto(`${url}/login?idphint=${idOf('postonly')}`)
    },
  }
  for (const [state, reach] of Object.entries(states)) {
    await reach()
    await expectAccessible(page, state)
  }
})

test.each([
  ['white', true, 'light'],
  ['white', false, 'light'],
  ['white', true, 'dark'],
  ['white', false, 'dark'],
  ['black', true, 'dark'],
])(
  'a %s logo can be seen, with JavaScript %s, in the %s',
  async (fill, javaScriptEnabled, colorScheme) => {
    const page = await stage.newPage({ colorScheme, javaScriptEnabled })
    const body = SVG.replace('<circle', `<circle fill="${fill}"`)
    await page.route('**/logos/**', (route) =>
      route.fulfill({ contentType: 'image/svg+xml', body }),
    )
    await page.goto(stage.ds({ q: 'alpha' }), { waitUntil: 'networkidle' })
    const { x, y, height } = await row(page, 'Alpha').locator('img').boundingBox()
    const line = await page.screenshot({
      clip: { x: x + 4, y: y + height / 2, width: 48, height: 1 },
    })
    const reader = await stage.newPage()
    const greens = await reader.evaluate(
      async (bytes) => {
        const context = new OffscreenCanvas(48, 1).getContext('2d')
        context.drawImage(await createImageBitmap(new Blob([new Uint8Array(bytes)])), 0, 0)
        return [...context.getImageData(0, 0, 48, 1).data].filter((_, at) => at % 4 === 1)
      },
      [...line],
    )
    expect(Math.max(...greens) - Math.min(...greens)).toBeGreaterThan(javaScriptEnabled ? 150 : 50)
  },
)

describe.skipIf(!HAS.shared)('with eduGAIN behind it', () => {
  let server
  beforeAll(async () => {
    server = await serve([EDUGAIN, '--offline', '--trust-origin', 'https://sp.example'])
    return () => server.stop()
  })

  test.each(['en', 'ka'])(
    'the first load in %s is 3 requests and one for the country, under 16 KB, and nothing shifts',
    async (locale) => {
      const page = await stage.newPage({ locale, timezoneId: 'Europe/Zurich' })
      const requests = []
      page.on('request', (request) => requests.push(request))
      await page.goto(`${server.url}/ds?entityID=a&return=https://sp.example/`, {
        waitUntil: 'networkidle',
      })
      const sizes = await Promise.all(
        requests.map(async (request) => (await request.sizes()).responseBodySize),
      )
      expect(sizes).toHaveLength(4)
      expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(16_000)
      const shifts = await page.evaluate(() => {
        const observer = new PerformanceObserver(() => {})
        observer.observe({ type: 'layout-shift', buffered: true })
        return observer
          .takeRecords()
          .flatMap(({ sources }) => sources.map(({ node }) => node?.outerHTML?.slice(0, 80)))
      })
      expect(shifts).toEqual([])
    },
  )
})
