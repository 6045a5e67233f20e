// <idp-picker> and <idp-button> on a service's page, on another site than the picker.
import { createHash } from 'node:crypto'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest'
import { launch } from '../support/browser.mjs'
import { withQuery } from '../support/client.mjs'
import { federationFiles, MARKUP, ODD_ID } from '../support/federation.mjs'
import { aggregate, idOf, idpXml, spOf } from '../support/metadata.mjs'
import { listen, scratch, serve } from '../support/processes.mjs'
import { ROOT } from '../support/shared.mjs'
import { makeKey } from '../support/signing.mjs'
import { startWorker } from '../support/worker.mjs'
import { expectAccessible, namesOn, row } from './stage.mjs'

const LOGIN = 'login="/login?target=%2Fa%20b&x"'
const tag = (name, more = '', slug = 'local') =>
  `<${name} service="${spOf(slug)}" ${LOGIN} ${more}><a href="/plain">Plain link</a></${name}>`

describe.each(['Node', 'workerd'])('with the picker on %s', (runtime) => {
  let browser, host, picker, context
  const html = { body: '', script: undefined }
  const faults = []

  beforeAll(async () => {
    host = await listen((request, response) => {
      const allowed = ['script', 'connect', 'img'].map((kind) => `${kind}-src ${picker.url}`)
      const policy = [
        "default-src 'self'",
        ...allowed,
        "require-trusted-types-for 'script'",
        "trusted-types 'none'",
      ]
      const script = html.script ?? `<script src="${picker.url}/embed.js" defer></script>`
      const body = /^\/(page|$)/.test(request.url) ? script + html.body : 'Landed'
      response
        .writeHead(200, {
          'content-type': 'text/html; charset=utf-8',
          'content-security-policy': policy.join('; '),
        })
        .end(
          `<!doctype html><html lang="en"><title>Journal</title><meta name="color-scheme" content="light dark"><link rel="icon" href="${picker.url}/none"><main><h1>Journal</h1>${body}</main>`,
        )
    }, 'localhost')
    const key = makeKey()
    const cwd = scratch({
      ...federationFiles({ serviceKey: key, pickerKey: key, origin: host.url }),
      'twins.xml': aggregate(['north', 'south'].map((slug) => idpXml(slug, { scope: 'twin.se' }))),
    })
    picker = await (runtime === 'Node' ? serve([], { cwd }) : startWorker(cwd))
    browser = await launch()
  })
  afterEach(async () => {
    await context?.close()
    html.script = undefined
    expect(faults.splice(0)).toEqual([])
  })
  afterAll(() => Promise.all([browser?.close(), picker?.stop(), host?.stop()]))

  async function open(body, { query = {}, before, ...options } = {}) {
    html.body = body
    await context?.close()
    context = await browser.newContext({ locale: 'fr', ...options })
    context.setDefaultTimeout(15_000)
    const page = await context.newPage()
    page.on('pageerror', (error) => faults.push(error.message))
    page.on(
      'console',
      (line) => /Content.Security.Policy|Trusted/.test(line.text()) && faults.push(line.text()),
    )
    await before?.(page)
    await page.goto(withQuery(`${host.url}/page`, query))
    return page
  }
  const again = (page) => page.goto(`${host.url}/page`)
  async function landed(page, path = '/login') {
    await page.waitForURL(`${host.url}${path}?*`)
    return page.url().replace(host.url, '')
  }
  const loginAt = (slug) => `/login?target=%2Fa%20b&x&entityID=${encodeURIComponent(idOf(slug))}`
  async function pick(page, text) {
    await page.getByRole('searchbox').fill(text)
    await page.keyboard.press('Enter')
  }
  const stored = (page) => page.evaluate(() => ({ ...localStorage }))

  test('by keyboard: the button opens a dialog, and the next visit is one tap', async () => {
    const page = await open(tag('idp-button'))
    const button = page.getByRole('button', { name: 'Access through your organisation' })
    await button.waitFor()
    for (const key of ['Tab', 'Enter']) await page.keyboard.press(key)
    await page.getByRole('dialog').getByRole('searchbox').waitFor()
    await page.keyboard.type('x')
    await page.keyboard.press('Escape')
    await page.getByRole('dialog').waitFor({ state: 'hidden' })
    await page.keyboard.press('Enter')
    await page.getByRole('searchbox').waitFor()
    await page.keyboard.type('strict')
    await page.locator('.found').waitFor()
    for (const key of ['ArrowDown', 'Enter']) await page.keyboard.press(key)
    expect(await landed(page)).toBe(loginAt('strict'))

    await again(page)
    await page.getByRole('link', { name: 'Access through Strict Academy' }).click()
    expect(await landed(page)).toBe(loginAt('strict'))
    await again(page)
    await page.getByRole('button', { name: 'Add or change organisation' }).click()
    await page.getByRole('button', { name: 'Remove Strict Academy' }).click()
    await page.getByRole('button', { name: 'Close' }).click()
    await button.waitFor()
    expect(await stored(page)).toEqual({})
  })

  test('no request carries a cookie, and remembering can be declined', async () => {
    const requests = []
    const before = async (page) => {
      await context.addCookies([
        {
          name: 'a',
          value: 'b',
          url: picker.url.replace('http', 'https'),
          sameSite: 'None',
          secure: true,
        },
      ])
      page.on(
        'request',
        (request) => /\/(api|logos)\//.test(request.url()) && requests.push(request),
      )
    }
    const page = await open(tag('idp-picker', 'param="saml:idp"'), { before })
    await page.getByLabel('Remember my choice').uncheck()
    await page.getByRole('searchbox').fill('alpha')
    await page.locator('.found img.dark').waitFor()
    const headers = await Promise.all(requests.map((request) => request.allHeaders()))
    expect(headers.map(({ cookie }) => cookie)).toEqual([undefined, undefined, undefined])
    await page.keyboard.press('Enter')
    expect(await landed(page)).toBe(loginAt('alpha').replace('entityID', 'saml%3Aidp'))
    expect(await stored(page)).toEqual({})
  })

  test("it has the service's offer, and names stay text", async () => {
    const page = await open(tag('idp-picker', '', 'pinning'))
    await page.getByRole('heading', { name: 'Recommended' }).waitFor()
    expect(await namesOn(page, 'section')).toEqual(['Delta College', 'Oslo'])
    await page.getByRole('searchbox').fill('filler')
    await page.getByRole('button', { name: 'Next page' }).click()
    await page.getByText('Page 2 of').waitFor()
    await pick(page, 'evil')
    expect(await landed(page)).toContain(encodeURIComponent(ODD_ID))

    html.body = tag('idp-button', '', 'pinning')
    await again(page)
    await page.getByRole('link', { name: MARKUP }).waitFor()
    html.body = tag('idp-picker', 'trust-profile="dutch"', 'library')
    await again(page)
    await row(page, 'Delta College').waitFor()
    expect(await page.locator('.idp').count()).toBe(2)
    html.body = tag('idp-picker', 'trust-profile="abroad"', 'library')
    await again(page)
    await pick(page, 'university of vienna')
    await page.getByText('is not available for this service').waitFor()
    expect(await page.getByRole('link', { name: 'Ask for help' }).getAttribute('href')).toMatch(
      /^mailto:/,
    )
  })

  test('a narrowed request costs no remembered choice, and an old choice in login is replaced', async () => {
    const page = await open(tag('idp-picker').replace('&x', '&entityID=old&x'))
    await pick(page, 'delta')
    expect(await landed(page)).toBe(loginAt('delta'))
    const query = [
      ['entityID', spOf('local')],
      ['return', `${host.url}/back`],
      ...['oslo', 'aalto'].map((slug) => ['IDPList', idOf(slug)]),
    ]
    await page.goto(withQuery(`${host.url}/page`, query))
    await row(page, 'Oslo').click()
    await landed(page, '/back')
    await again(page)
    await row(page, 'Oslo').waitFor()
    expect(await namesOn(page, 'section')).toEqual(['Oslo', 'Delta College'])
  })

  test('the event can be cancelled, and every element on the page then knows the choice', async () => {
    const page = await open(tag('idp-button') + tag('idp-picker'))
    await page.evaluate(() =>
      document.addEventListener('idp-choice', (event) => {
        event.preventDefault()
        window.detail = event.detail
      }),
    )
    await pick(page, 'delta')
    await page.getByRole('link', { name: 'Access through Delta College' }).waitFor()
    expect(await page.evaluate(() => window.detail)).toEqual({
      entityID: idOf('delta'),
      name: 'Delta College',
      url: host.url + loginAt('delta'),
    })
  })

  test('on a discovery page, return is answered only after the check', async () => {
    const query = {
      entityID: spOf('local'),
      return: `${host.url}/back?a=%20`,
      returnIDParam: 'IdP',
    }
    const page = await open(tag('idp-picker'), { query })
    await pick(page, 'delta')
    const answer = `/back?a=%20&IdP=${encodeURIComponent(idOf('delta'))}`
    expect(await landed(page, '/back')).toBe(answer)
    await page.goto(withQuery(`${host.url}/page`, { ...query, isPassive: true }), {
      waitUntil: 'commit',
    })
    expect(await landed(page, '/back')).toBe(answer)

    for (const other of [
      { return: 'https://evil.example/' },
      { entityID: spOf('plain'), return: 'https://plain.example/', isPassive: true },
    ]) {
      await page.goto(withQuery(`${host.url}/page`, { ...query, ...other }))
      await page.getByRole('alert').getByText('bad-return').waitFor()
      expect(await page.locator('.idp, .button').count()).toBe(0)
    }
    await page.goto(withQuery(`${host.url}/page`, { return: `${host.url}/basket` }))
    await row(page, 'Delta').click()
    expect(await landed(page)).toBe(loginAt('delta'))
  })

  test('a list that domain_hint has narrowed has a way to the whole list', async () => {
    const query = { entityID: spOf('local'), return: `${host.url}/back`, domain_hint: 'twin.se' }
    const page = await open(tag('idp-picker'), { query })
    const whole = page
      .locator('form + .pager')
      .getByRole('button', { name: 'Browse the full list' })
    await whole.waitFor()
    expect(await page.locator('.idp').count()).toBe(2)
    await page.getByLabel('Remember my choice').uncheck()
    await whole.click()
    await whole.waitFor({ state: 'detached' })
    await page.locator('#q:focus').waitFor()
    expect(await page.getByLabel('Remember my choice').isChecked()).toBe(false)
    await pick(page, 'delta')
    expect(await landed(page, '/back')).toBe(`/back?entityID=${encodeURIComponent(idOf('delta'))}`)
  })

  test.each([
    [
      'blocked',
      () =>
        Object.defineProperty(window, 'localStorage', {
          get: () => {
            throw new Error('blocked')
          },
        }),
    ],
    ['no JSON', (key) => localStorage.setItem(key, '{')],
    [
      'of another shape',
      (key) => localStorage.setItem(key, '{"choices":[null,7,{"name":{}}],"wording":1}'),
    ],
  ])('storage that is %s breaks nothing', async (_, spoil) => {
    const before = (page) => page.addInitScript(spoil, `idp-picker:${spOf('local')}`)
    const page = await open(tag('idp-picker'), { before })
    await pick(page, 'delta')
    expect(await landed(page)).toBe(loginAt('delta'))
  })

  test('storage of format 1 opens, and a choice that is not on offer is not shown', async () => {
    const value = readFileSync(join(ROOT, 'test/fixtures/format-2/local-storage.json'), 'utf8')
    const before = (page) =>
      page.addInitScript(
        (pair) => localStorage.setItem(...pair),
        [`idp-picker:${spOf('local')}`, value],
      )
    const page = await open(tag('idp-button') + tag('idp-picker'), { before })
    await page.getByRole('link', { name: 'Access through Delta College' }).waitFor()
    await page.getByText('An organisation that you used before').waitFor()
    expect(await page.getByText('Secret').count()).toBe(0)
  })

  test('when the picker does not answer, the visitor is told, and a remembered choice works', async () => {
    const page = await open(tag('idp-picker', 'lang="de"'))
    await pick(page, 'delta')
    await landed(page)
    await page.route('**/api/**', (route) => route.abort())
    await again(page)
    await page.getByRole('alert').getByText('nicht').waitFor()
    await expectAccessible(page, 'unanswered')
    await page.getByRole('link', { name: 'Delta College' }).click()
    expect(await landed(page)).toBe(loginAt('delta'))
    await page.route('**/embed.js', (route) => route.abort())
    await again(page)
    expect(await page.getByRole('link', { name: 'Plain link' }).isVisible()).toBe(true)
  })

  test('the versioned script loads with its integrity, and is at most 16 KB', async () => {
    const { url, integrity } = await (await fetch(`${picker.url}/embed.json`)).json()
    const bytes = Buffer.from(await (await fetch(url)).arrayBuffer())
    expect(integrity).toBe(`sha384-${createHash('sha384').update(bytes).digest('base64')}`)
    expect(gzipSync(bytes).length).toBeLessThanOrEqual(16_000)
    html.script =
      `<script src="${url}" integrity="${integrity}" crossorigin="anonymous" defer></script>`.repeat(
        2,
      )
    await (await open(tag('idp-button'))).getByRole('button').waitFor()

    const released = readdirSync(join(ROOT, 'static/embed'))
    expect(released, 'run `npm run build -- --release-embed`').toContain(url.split('/').at(-1))
    for (const name of released) {
      const served = await (await fetch(`${picker.url}/${name}`)).text()
      expect(served).toBe(readFileSync(join(ROOT, 'static/embed', name), 'utf8'))
    }
  })

  test('properties and parts set its look', async () => {
    const page = await open(tag('idp-button'))
    await page.evaluate(() => {
      const sheet = new CSSStyleSheet()
      sheet.replaceSync(
        'idp-button { --idp-accent: #800000; --idp-font: serif } ::part(button) { border-radius: 0 }',
      )
      document.adoptedStyleSheets = [sheet]
    })
    const look = await page.getByRole('button').evaluate((button) => {
      const { backgroundColor, fontFamily, borderRadius } = getComputedStyle(button)
      return [backgroundColor, fontFamily, borderRadius]
    })
    expect(look).toEqual(['rgb(128, 0, 0)', 'serif', '0px'])
  })

  test.runIf(runtime === 'Node').each([
    ['en', {}],
    ['ar', { colorScheme: 'dark', viewport: { width: 320, height: 568 } }],
  ])('axe finds nothing in %s', async (lang, options) => {
    const page = await open(
      tag('idp-button', `lang="${lang}"`) + tag('idp-picker', `lang="${lang}"`),
      options,
    )
    await pick(page, 'delta')
    await landed(page)
    await again(page)
    await page.getByRole('searchbox').fill('strict postal')
    await page.locator('.further').waitFor()
    await expectAccessible(page, 'in place')
    await page.locator('.change').click()
    await page.getByRole('dialog').getByRole('searchbox').fill('univ')
    await page.locator('dialog .found').waitFor()
    await expectAccessible(page, 'in the dialog')
    expect(await page.locator('dialog').evaluate((one) => getComputedStyle(one).direction)).toBe(
      lang === 'ar' ? 'rtl' : 'ltr',
    )
  })
})

test("the demo's journal has both elements", async () => {
  const [server, browser] = [await serve([]), await launch()]
  const page = await browser.newPage()
  await page.goto(`${server.url}/demo/journal`)
  await page.getByRole('button', { name: 'Access through' }).waitFor()
  await page.locator('idp-picker .idp').first().click()
  await page.getByText('This page stands in for the service').waitFor()
  expect(page.url()).toContain('target=/article/42&entityID=')
  await Promise.all([browser.close(), server.stop()])
})
