import { describe, expect, test } from 'vitest'
import { samlIn, withQuery } from '../support/client.mjs'
import { MARKUP, ODD_ID } from '../support/federation.mjs'
import { idOf, spOf } from '../support/metadata.mjs'
import { authnRequest } from '../support/saml.mjs'
import { landed, namesOn, row, useStage } from './stage.mjs'

const stage = useStage()

describe.each([true, false])('with JavaScript %s', (javaScriptEnabled) => {
  const open = (url) => stage.open(url, { javaScriptEnabled })

  async function find(page, text, name) {
    await page.getByRole('searchbox').fill(text)
    if (!javaScriptEnabled) await page.keyboard.press('Enter')
    await page.locator('.found').getByText(name).first().waitFor()
    return page.locator('.found .idp', { hasText: name })
  }

  test('a search and a click return to the service on another origin, through its redirect', async () => {
    const page = await open()
    await (await find(page, 'wien', 'University of Vienna')).click()
    expect(await landed(page)).toBe(idOf('vienna'))
  })

  test('/login lands on the IdP with a request', async () => {
    const page = await open(`${stage.server.url}/login`)
    await (await find(page, 'nearby', 'University')).click()
    await page.waitForURL(`${stage.other.url}/sso?*`)
    expect(samlIn(page.url())).toContain(spOf('library'))
  })

  test("a service's POST to /sso shows the picker, and HTTP-POST carries the request on", async () => {
    const SAMLRequest = btoa(authnRequest({ issuer: spOf('local') }))
    const html = `<form method=post action="${stage.server.url}/sso"><button name=SAMLRequest value="${SAMLRequest}">Go</button></form>`
    const page = await open(withQuery(stage.other.url, { html }))
    await page.route('https://postonly.example/**', (route) =>
      route.fulfill({ body: route.request().postData() }),
    )
    await page.getByText('Go').click()
    await (await find(page, 'postal institute', 'Institute')).click()
    if (!javaScriptEnabled) await page.getByRole('button', { name: 'Continue' }).click()
    await page.waitForURL('https://postonly.example/post')
    expect(atob(new URLSearchParams(await page.textContent('body')).get('SAMLRequest'))).toContain(
      'ID="_own"',
    )
  })

  test('a choice is one tap the next time, and can be removed', async () => {
    const page = await open(stage.ds({ q: 'alpha' }))
    await row(page, 'Alpha').click()
    await landed(page)
    await page.goto(stage.ds())
    await row(page, 'Alpha').click()
    expect(await landed(page)).toBe(idOf('alpha'))
    await page.goto(stage.ds())
    await page.getByRole('button', { name: 'Remove Alpha University' }).click()
    await page.getByRole('status').getByText('Removed: Alpha University').waitFor()
    await page.goto(stage.ds())
    expect(await page.locator('.idp').count()).toBe(0)
  })

  test('remembering can be declined; "always" skips the picker until /forget', async () => {
    const page = await open()
    await page.getByLabel('Remember my choice').uncheck()
    await (await find(page, 'delta', 'College')).click()
    await landed(page)
    expect(await page.context().cookies()).toEqual([])

    await page.goto(stage.ds({ q: 'delta' }))
    await row(page, 'Delta').click()
    await landed(page)
    await page.goto(stage.ds())
    await page.getByLabel('Always use Delta College').check()
    await row(page, 'Delta').click()
    await landed(page)
    await page.goto(stage.ds())
    expect(await landed(page)).toBe(idOf('delta'))
    await page.goto(`${stage.server.url}/forget`)
    await page.goto(stage.ds())
    expect(await page.getByRole('searchbox').isVisible()).toBe(true)
  })

  test('Back after "always" shows the page, and the next login skips it', async () => {
    const page = await open(stage.ds({ q: 'delta' }))
    await row(page, 'Delta').click()
    await landed(page)
    const service = withQuery(stage.other.url, { html: `<a href="${stage.ds()}">Log in</a>` })
    await page.goto(service)
    await page.getByText('Log in').click()
    await page.getByLabel('Always use Delta College').check()
    await row(page, 'Delta').click()
    await landed(page)
    await page.goBack()
    await page.getByRole('searchbox').waitFor()
    await page.goto(service)
    await page.getByText('Log in').click()
    expect(await landed(page)).toBe(idOf('delta'))
  })

  test('Enter searches, and never presses a remembered row', async () => {
    const page = await open(stage.ds({ q: 'alpha' }))
    await row(page, 'Alpha').click()
    await landed(page)
    await page.goto(stage.ds())
    await (await find(page, 'wien', 'University of Vienna')).click()
    expect(await landed(page)).toBe(idOf('vienna'))
  })

  test('the list is browsed by country, and a search leaves that behind', async () => {
    const page = await open()
    await page.getByRole('link', { name: 'Browse' }).click()
    await page.getByRole('link', { name: 'Netherlands 2' }).click()
    await page.getByRole('heading', { name: '2 organisations found' }).waitFor()
    await page.waitForLoadState('networkidle')
    expect(await namesOn(page)).toEqual(['Alpha University', 'Delta College'])
    expect(await page.locator('summary', { hasText: 'Netherlands' }).count()).toBe(1)
    await find(page, 'wien', 'University of Vienna')
    expect(await page.locator('summary:visible').count()).toBe(0)
  })

  test('on a phone, the first result lies right under the search box', async () => {
    const page = await stage.open(stage.ds(), {
      javaScriptEnabled,
      viewport: { width: 360, height: 640 },
    })
    const result = await (await find(page, 'wien', 'University of Vienna')).boundingBox()
    const box = await page.getByRole('searchbox').boundingBox()
    expect(result.y - box.y - box.height).toBeLessThan(20)
  })

  test('the switcher keeps the request, and the list is sorted for the new language', async () => {
    const slugs = ['orebro', 'oslo', 'alpha', 'beta', 'delta', 'vienna']
    const list = Object.fromEntries(slugs.map((slug, at) => [`IDPList[${at}]`, idOf(slug)]))
    const withO = async () => (await namesOn(page)).filter((name) => /^[OÖ]/.test(name))
    const page = await open(stage.ds(list))
    expect(await withO()).toEqual(['Örebro', 'Oslo'])
    await page.getByLabel('Language').selectOption({ label: 'Svenska' })
    await page.getByRole('button', { name: 'Change' }).click()
    await page.waitForURL(/lang=sv/)
    await find(page, 'oslo', 'Oslo')
    await page.getByRole('searchbox').fill('')
    if (!javaScriptEnabled) await page.keyboard.press('Enter')
    await expect.poll(withO, { timeout: 10_000 }).toEqual(['Oslo', 'Örebro'])
    await row(page, 'Oslo').click()
    expect(await landed(page)).toBe(idOf('oslo'))
  })

  test('nonsense and Enter stay on the page, and say so', async () => {
    const page = await open()
    await page.getByRole('searchbox').fill('zzzzqq')
    await page.keyboard.press('Enter')
    await page.getByRole('status').getByText('No organisation matches').waitFor()
    expect(page.url()).toContain('/ds?')
  })

  test('markup in a name is shown as text', async () => {
    const page = await open()
    const found = await find(page, 'evil', 'Evil')
    expect(await namesOn(page)).toEqual([MARKUP])
    await found.click()
    expect(await landed(page)).toBe(ODD_ID)
  })
})

test("another site's form cannot make the choice", async () => {
  const html = `<form method=post action="${stage.ds()}"><button name=idp value="${idOf('alpha')}">Go</button></form>`
  const page = await stage.open(withQuery(stage.other.url, { html }))
  await page.getByText('Go').click()
  expect(await page.textContent('code')).toBe('cross-site')
})
