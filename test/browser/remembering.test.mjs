// The table of states in docs/picker.md, slips of the finger, and what Back and a change of view keep.
import { createHash } from 'node:crypto'
import { describe, expect, test } from 'vitest'
import { idOf, spOf } from '../support/metadata.mjs'
import { expectAccessible, landed, namesOn, row, useStage } from './stage.mjs'

const stage = useStage()
const [A, B] = ['Alpha University', 'Delta College']
const hash = (text, digits) => createHash('sha1').update(text).digest('hex').slice(0, digits)
const [a, b] = ['alpha', 'delta'].map((slug) => hash(idOf(slug), 20))
const here = hash(spOf('local'), 8)
const COOKIES = {
  nothing: '2',
  remembered: `2.${a}_${here}`,
  always: `2.${a}_${here}-a`,
  two: `2.${a}_${here}.${b}`,
}
const FEW = { 'IDPList[0]': idOf('alpha'), 'IDPList[1]': idOf('delta') }
const used = (page) => namesOn(page, 'li:has(.remove)')
const tick = (page) => page.getByLabel('Remember my choice')
const press = (page, name) => page.getByRole('button', { name, exact: true }).click()

describe.each([true, false])('with JavaScript %s', (javaScriptEnabled) => {
  async function open(state, params, options) {
    const page = await stage.newPage({ javaScriptEnabled, ...options })
    const { url } = stage.server
    await page.context().addCookies([{ name: 'idp_picker', value: COOKIES[state], url }])
    await page.goto(stage.ds(params))
    return page
  }

  const choose = (name) => (page) =>
    row(page, name)
      .click()
      .then(() => landed(page))
  const STEPS = {
    A: choose(A),
    B: choose(B),
    untick: (page) => tick(page).uncheck(),
    always: (page) => page.getByLabel(`Always use ${A} for this service`).check(),
    ask: (page) =>
      press(page, 'Ask me each time').then(() => page.getByText('no longer be skipped').waitFor()),
    remove: (page) =>
      press(page, `Remove ${A}`).then(() => page.getByText(`Removed: ${A}`).waitFor()),
    undo: (page) => press(page, 'Undo').then(() => page.getByLabel(`Remove ${A}`).waitFor()),
  }

  test.each([
    ['nothing', 'A', [A], false],
    ['nothing', 'untick A', [], false],
    ['remembered', 'A', [A], false],
    ['remembered', 'always A', [A], true],
    ['remembered', 'B', [B, A], false],
    ['remembered', 'always B', [B, A], false],
    ['remembered', 'untick A', [], false],
    ['remembered', 'always untick A', [], false],
    ['remembered', 'untick B', [A], false],
    ['remembered', 'remove', [], false],
    ['remembered', 'remove undo', [A], false],
    ['always', 'A', [A], true],
    ['always', 'B', [B, A], false],
    ['always', 'untick A', [], false],
    ['always', 'untick B', [A], false],
    ['always', 'ask', [A], false],
    ['always', 'remove', [], false],
    ['always', 'remove undo', [A], true],
  ])('from %s, "%s" leaves %j, and always is %s', async (state, steps, names, always) => {
    const page = await open(state, { ...FEW, q: '' })
    for (const step of steps.split(' ')) await STEPS[step](page)
    await page.goto(stage.ds({ q: '' }))
    expect(await used(page)).toEqual(names)
    expect(await page.getByText(`You always use ${A}`).isVisible()).toBe(always)
    await page.goto(stage.ds())
    expect(page.url().includes('/landed')).toBe(always)
  })

  test('the link that undoes "always" keeps the choices, and the login goes on', async () => {
    const page = await open('two')
    await STEPS.always(page)
    const link = await page.getByRole('link', { name: /forget/ }).getAttribute('href')
    await STEPS.A(page)
    await page.goto(stage.server.url + link)
    expect(await used(page)).toEqual([A, B])
    expect(await page.getByText('no longer be skipped').isVisible()).toBe(true)
    expect(await STEPS.B(page)).toBe(idOf('delta'))
  })

  test('the box for remembering, and a country, outlast browsing and a change of language', async () => {
    const page = await open('nothing')
    const follow = async (selector, url) => {
      await page.locator(`${selector}:visible`).first().click()
      await page.waitForURL(url)
    }
    const box = page.locator('input[type=checkbox][name=remember]')
    await box.uncheck()
    await follow('.browse a', /page=1/)
    expect(await box.isChecked()).toBe(false)
    await box.check()
    await follow('a[href*="country=NL"]', /country=NL/)
    expect(await box.isChecked()).toBe(true)
    for (const [lang, ticked] of [
      ['de', false],
      ['fr', true],
    ]) {
      await box.setChecked(ticked)
      await page.locator('select').selectOption(lang)
      await follow('.languages button', new RegExp(`lang=${lang}`))
      expect(await box.isChecked()).toBe(ticked)
      expect(await namesOn(page)).toHaveLength(2)
    }
  })

  test('a double click on X removes one, and a double click on Undo chooses nothing', async () => {
    const page = await open('two')
    async function clickTwice(name, sign) {
      const button = page.getByRole('button', { name, exact: true })
      await button.hover()
      const { x, y, width, height } = await button.boundingBox()
      await page.mouse.click(x + width / 2, y + height / 2)
      await page.waitForTimeout(150)
      await page.mouse.click(x + width / 2, y + height / 2)
      await sign.waitFor()
      await page.waitForTimeout(500)
    }
    await clickTwice(`Remove ${A}`, page.getByText('Removed:'))
    expect(await used(page)).toEqual([B])
    await clickTwice('Undo', page.getByLabel(`Remove ${A}`))
    expect(await used(page)).toEqual([A, B])
  })

  test('after a removal and a choice, Back shows the page', async () => {
    const page = await open('two')
    await STEPS.remove(page)
    await STEPS.B(page)
    await page.goBack()
    expect(await used(page)).toEqual([B])
  })

  test('after a search and a choice, Back shows the text and its results', async () => {
    const page = await open('nothing')
    await page.getByRole('searchbox').fill('wien')
    if (!javaScriptEnabled) await page.keyboard.press('Enter')
    await page.locator('.found .idp').click()
    await landed(page)
    await page.goBack()
    await page.locator('.found').getByText('Vienna').first().waitFor()
    expect(await page.getByRole('searchbox').inputValue()).toBe('wien')
  })

  test('few IdPs are only buttons, each once, also after a removal', async () => {
    const page = await open('remembered', FEW)
    expect(await page.getByRole('searchbox').count()).toBe(0)
    expect(await namesOn(page, 'main')).toEqual([A, B])
    await STEPS.remove(page)
    expect(await namesOn(page, 'main')).toEqual([A, B])
    expect(await page.locator('h2').count()).toBe(0)
  })

  if (!javaScriptEnabled) return

  test('the page that says "always" is accessible on a phone', async () => {
    const page = await open('always', { q: '' }, { viewport: { width: 320, height: 568 } })
    await expectAccessible(page, 'always holds')
  })

  test('a slow search says so, until it answers', async () => {
    const page = await open('nothing')
    const { promise, resolve } = Promise.withResolvers()
    await page.route('**/api/search*', (route) => promise.then(() => route.continue()))
    await page.getByRole('searchbox').fill('wien')
    const sign = page.getByRole('status').getByText('Searching…')
    await sign.waitFor({ state: 'attached' })
    resolve()
    await page.locator('.found').waitFor()
    expect(await sign.count()).toBe(0)
  })
})
