import { expect, test } from 'vitest'
import { idOf } from '../support/metadata.mjs'
import { until } from '../support/processes.mjs'
import { landed, namesOn, row, useStage } from './stage.mjs'

const stage = useStage()
const focused = (page) => page.evaluate(() => document.activeElement.value)
const shows = (page, names) => expect.poll(() => namesOn(page), { timeout: 10_000 }).toEqual(names)

/** Holds back the requests that match, until the returned function is called. */
async function hold(page, pattern) {
  const { promise, resolve } = Promise.withResolvers()
  const release = Object.assign(resolve, { seen: 0 })
  await page.route(pattern, async (route) => {
    release.seen++
    await promise
    await route.continue().catch(() => {})
  })
  return release
}

test('three letters and Enter are enough', async () => {
  const page = await stage.open()
  await page.waitForFunction(() => document.activeElement.id === 'q')
  await page.keyboard.type('vie')
  await page.keyboard.press('Enter')
  expect(await landed(page)).toBe(idOf('vienna'))
})

test('arrows move through the rows, typing goes back to the box, and Enter picks', async () => {
  const page = await stage.open()
  await page.getByRole('searchbox').fill('strict')
  await shows(page, ['Strict Academy', 'Strict Postal Academy'])
  for (const [key, value] of [
    ['ArrowDown', idOf('strict')],
    ['ArrowDown', idOf('strictpost')],
    ['ArrowUp', idOf('strict')],
  ]) {
    await page.keyboard.press(key)
    expect(await focused(page)).toBe(value)
  }
  await page.keyboard.press('Backspace')
  await page.keyboard.type('t post')
  expect(await focused(page)).toBe('strict post')
  await shows(page, ['Strict Postal Academy'])
  await page.keyboard.press('ArrowDown')
  await page.keyboard.press('Enter')
  expect(await landed(page)).toBe(idOf('strictpost'))
})

test('text typed before the script loads is kept, and results do not wait for logos', async () => {
  const page = await stage.newPage()
  const releaseScript = await hold(page, '**/*.js')
  await hold(page, '**/logos/**')
  await page.goto(stage.ds(), { waitUntil: 'commit' })
  await page.waitForFunction(() => document.activeElement?.id === 'q')
  await page.keyboard.type('alp')
  releaseScript()
  await shows(page, ['Alpha University'])
  await page.keyboard.type('ha')
  expect(await focused(page)).toBe('alpha')
})

test('a slow answer never replaces a newer one', async () => {
  const page = await stage.newPage()
  // Even where a request cannot be called off.
  await page.addInitScript(() => {
    AbortController.prototype.abort = () => {}
  })
  await page.goto(stage.ds())
  const release = await hold(page, '**/api/search*q=alpha*')
  await page.getByRole('searchbox').fill('alpha')
  await until(() => release.seen)
  await page.getByRole('searchbox').fill('delta')
  await shows(page, ['Delta College'])
  const late = page.waitForEvent('requestfinished')
  release()
  await late
  await page.keyboard.press('Enter')
  expect(await landed(page)).toBe(idOf('delta'))
})

test('Enter never picks from a stale list', async () => {
  const page = await stage.open(stage.ds({ q: 'alpha' }))
  const release = await hold(page, '**/api/search*')
  await page.getByRole('searchbox').fill('delta')
  await page.keyboard.press('Enter')
  await until(() => release.seen)
  expect(await namesOn(page)).toEqual(['Alpha University'])
  release()
  expect(await landed(page)).toBe(idOf('delta'))
})

test("an input method's composition is not interrupted, and its Enter picks nothing", async () => {
  const page = await stage.open()
  await page.getByRole('searchbox').focus()
  const session = await page.context().newCDPSession(page)
  const compose = (text) =>
    session.send('Input.imeSetComposition', {
      text,
      selectionStart: text.length,
      selectionEnd: text.length,
    })
  await compose('alp')
  await shows(page, ['Alpha University'])
  await session.send('Input.dispatchKeyEvent', {
    type: 'rawKeyDown',
    key: 'Enter',
    windowsVirtualKeyCode: 229,
  })
  await compose('delt')
  await session.send('Input.insertText', { text: 'delta' })
  await shows(page, ['Delta College'])
  expect(await focused(page)).toBe('delta')
})

test('a failed request says so, and Enter falls back to the form, with only the part after the @', async () => {
  const page = await stage.open()
  const sent = []
  page.on('request', (request) => sent.push(request.url()))
  await page.route('**/api/search*', (route) => route.abort())
  await page.getByRole('searchbox').fill('private.person@alpha.example')
  await page.getByRole('status').getByText('The search did not answer').waitFor()
  await page.keyboard.press('Enter')
  await page.waitForURL(/q=%40alpha\.example/)
  expect(await namesOn(page)).toEqual(['Alpha University'])
  expect(sent.filter((url) => url.includes('alpha.example'))).toHaveLength(2)
  expect(sent.join()).not.toContain('private')
})

test('by keyboard, results, no results and a removal are announced, and focus stays on the page', async () => {
  const page = await stage.newPage()
  for (const name of ['Alpha', 'Delta']) {
    await page.goto(stage.ds({ q: name }))
    await row(page, name).click()
    await landed(page)
  }
  await page.goto(stage.ds())
  const announced = (text) => page.getByRole('status').getByText(text).waitFor()
  await page.getByRole('searchbox').fill('strict')
  await announced('2 organisations found')
  await page.getByRole('searchbox').fill('zzzzqq')
  await announced('No organisation matches')

  for (const key of ['ArrowUp', 'ArrowUp', 'Tab', 'Enter']) await page.keyboard.press(key)
  await announced('Removed: Delta College')
  expect(await focused(page)).toBe(idOf('alpha'))
  for (const key of ['Tab', 'Enter']) await page.keyboard.press(key)
  await announced('Removed: Alpha University')
  expect(await page.evaluate(() => document.activeElement.id)).toBe('q')
})

test('a logo that is broken or tiny gives way to a plain symbol', async () => {
  const tiny = {
    contentType: 'image/svg+xml',
    body: '<svg xmlns="http://www.w3.org/2000/svg" width="16" height="16"/>',
  }
  for (const answer of [{ status: 404 }, tiny]) {
    const page = await stage.newPage()
    await page.route('**/logos/**', (route) => route.fulfill(answer))
    await page.goto(stage.ds({ q: 'alpha' }))
    await page.locator('.found img[hidden]').waitFor({ state: 'attached' })
    await page.getByRole('searchbox').fill('alpha univ')
    await page.locator('.found:has(mark + mark) img[hidden]').waitFor({ state: 'attached' })
    const shape = (box) => getComputedStyle(box, '::before').clipPath
    expect(await page.locator('.found .logo').evaluate(shape)).toMatch(/^polygon/)
  }
})

test('a change of language keeps what has been typed', async () => {
  const page = await stage.open()
  await page.getByRole('searchbox').fill('vienna')
  await page.getByText('1 organisation found').waitFor()
  await page.getByLabel('Language').selectOption({ label: 'Deutsch' })
  await page.getByRole('button', { name: 'Change' }).click()
  await page.waitForURL(/lang=de/)
  expect(await namesOn(page)).toEqual(['Universität Wien'])
})

test('Enter alone never chooses a close result, but an arrow and Enter do', async () => {
  const page = await stage.open()
  await page.getByRole('searchbox').fill('royal college vienna')
  await page.keyboard.press('Enter')
  await page.getByRole('heading', { name: 'No exact match' }).waitFor()
  await page.keyboard.press('Enter')
  await page.keyboard.press('ArrowDown')
  expect(await focused(page)).toBe(idOf('vienna'))
  await page.keyboard.press('Enter')
  expect(await landed(page)).toBe(idOf('vienna'))
})

test('sure and close rows from the server both outlast the start of the script', async () => {
  const page = await stage.open(stage.ds({ q: 'strict postal' }))
  await page.waitForLoadState('networkidle')
  expect(await namesOn(page)).toEqual(['Strict Postal Academy'])
  expect(await namesOn(page, '#close')).toContain('Strict Academy')
  await page.getByRole('searchbox').fill('royal vienna')
  await shows(page, ['University of Vienna'])
  expect(await page.locator('#close, .found').count()).toBe(0)
})
