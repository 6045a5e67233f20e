// The main ways through the page and the elements, in Chromium, Firefox and WebKit.
// With SCREENSHOTS=folder, each test leaves a picture of its last page there.
import { request as forward } from 'node:http'
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { withQuery } from '../support/client.mjs'
import { driverOf } from '../support/driver.mjs'
import { ENGINES } from '../support/engines.mjs'
import { federationFiles } from '../support/federation.mjs'
import { idOf, spOf } from '../support/metadata.mjs'
import { listen, scratch, serve, writeFiles } from '../support/processes.mjs'
import { makeKey } from '../support/signing.mjs'

const RELEASED = '/embed.1092773e32.js'
const element = (name) =>
  `<${name} service="${spOf('local')}" login="/landed"><a href="/plain">Plain link</a></${name}>`

let server, site, picker

/** The service's site. localhost is another site than 127.0.0.1, where the picker is. */
function answerAsSite(request, response) {
  const url = new URL(request.url, site.url)
  const send = (body) =>
    response
      .writeHead(200, { 'content-type': 'text/html; charset=utf-8' })
      .end(`<!doctype html><html lang="en"><title>Journal</title><h1>Journal</h1>${body}`)
  if (url.pathname === '/clear') {
    // Cookies do not heed the port, so at 127.0.0.1 this gets the picker's.
    const cookies = request.headers.cookie?.split('; ') ?? []
    const expired = cookies.map((cookie) => `${cookie}; Path=/; Max-Age=0`)
    return response.writeHead(302, { 'set-cookie': expired, location: `${site.url}/clean` }).end()
  }
  if (url.pathname === '/clean') return send('<script>localStorage.clear()</script>')
  if (url.pathname === '/start') return send(`<a href="${ds()}">Log in</a>`)
  if (!url.pathname.startsWith('/idp-')) return send('<p>Welcome</p>')
  const script = picker.url + (url.searchParams.get('script') ?? '/embed.js')
  send(`<script src="${script}" defer></script>${element(url.pathname.slice(1))}`)
}

/** Each test reaches the picker at a port of its own, so it has a cold cache and can stop it. */
function passOn(request, response) {
  const { method, headers } = request
  const onward = forward(server.url + request.url, { method, headers, agent: false }, (answer) =>
    answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
  )
  request.pipe(onward.on('error', () => response.destroy()))
}

const discovery = () => ({ entityID: spOf('local'), return: `${site.url}/landed?by=return` })
const ds = (more) => picker.url + withQuery('/ds', { ...discovery(), ...more })

beforeAll(async () => {
  site = await listen(answerAsSite, 'localhost')
  const key = makeKey()
  const files = federationFiles({ serviceKey: key, pickerKey: key, origin: site.url })
  server = await serve([], { cwd: scratch(files) })
})
afterAll(() => Promise.all([server?.stop(), site?.stop()]))

describe.each(Object.keys(ENGINES))('in %s', (engine) => {
  let browser

  beforeAll(async () => {
    browser = driverOf(await ENGINES[engine]())
  })
  afterAll(() => browser?.close())
  beforeEach(async () => {
    picker = await listen(passOn)
    await browser.goto(`http://127.0.0.1:${site.port}/clear`)
  })
  afterEach(async ({ task }) => {
    const { SCREENSHOTS } = process.env
    const name = `${engine}-${task.name.replace(/\W+/g, '-')}.png`
    if (SCREENSHOTS) writeFiles(SCREENSHOTS, { [name]: await browser.screenshot() })
    await picker.stop()
  })

  /** The parameters that the service has been given. */
  async function landed() {
    const query = await browser.waitFor(
      () =>
        location.pathname === '/landed' && document.readyState === 'complete' && location.search,
    )
    return Object.fromEntries(new URLSearchParams(query))
  }
  const chosen = async () => (await landed()).entityID
  const remembered = () => browser.read('li:has(.remove) .name')

  async function search(text) {
    await browser.click('#q')
    await browser.type(text)
  }

  async function choose(text, name) {
    await search(text)
    await browser.click('.found .idp', name)
    return chosen()
  }

  async function chooseOnPage(q, name) {
    await browser.goto(ds({ q }))
    await browser.click('.found .idp', name)
    await landed()
  }

  describe('the page', () => {
    test('a search with a typo and Enter return to the service', async () => {
      await browser.goto(ds())
      await search('univrsity of vienna')
      await browser.press('Enter')
      expect(await landed()).toEqual({ by: 'return', entityID: idOf('vienna') })
    })

    test('a search with a typo and a click are remembered, until the choice is removed', async () => {
      await browser.goto(ds())
      expect(await choose('delta colege', 'Delta College')).toBe(idOf('delta'))
      await browser.goto(ds())
      expect(await remembered()).toEqual(['Delta College'])
      await browser.click('.idp', 'Delta College')
      expect(await chosen()).toBe(idOf('delta'))
      await browser.goto(ds())
      await browser.click('.remove', 'Delta College')
      await browser.see('[role=status]', 'Removed')
      await browser.reload()
      expect(await remembered()).toEqual([])
    })

    test('Enter alone does not take a close result, but an arrow and Enter do', async () => {
      await browser.goto(ds())
      await search('royal college vienna')
      await browser.press('Enter')
      await browser.see('h2', 'No exact match')
      await browser.press('Enter', 'ArrowDown')
      expect(await browser.read('.idp:focus', 'value')).toEqual([idOf('vienna')])
      await browser.press('Enter')
      expect(await chosen()).toBe(idOf('vienna'))
    })

    test('Back after a search and a choice shows the text and the results as they were', async () => {
      await browser.goto(ds())
      await choose('delta college', 'Delta College')
      await browser.back()
      // WebKit first shows the page from its cache, and the script then loads it afresh.
      await browser.waitFor(() => document.querySelector('#q')?.value)
      await browser.see('.found .idp', 'Delta College')
      expect(await browser.read('#q', 'value')).toEqual(['delta college'])
    })

    test('a double click removes only one choice', async () => {
      await chooseOnPage('delta', 'Delta College')
      await chooseOnPage('vienna', 'University of Vienna')
      await browser.goto(ds())
      await browser.doubleClick('.remove', 'University of Vienna')
      await browser.see('[role=status]', 'Removed')
      await browser.goto(ds())
      expect(await remembered()).toEqual(['Delta College'])
    })

    async function chooseAlwaysAndGoBack() {
      await chooseOnPage('delta', 'Delta College')
      await browser.goto(`${site.url}/start`)
      await browser.click('a', 'Log in')
      await browser.waitFor(() => location.pathname === '/ds' && document.readyState === 'complete')
      await browser.click('[name=always]')
      await browser.click('.idp', 'Delta College')
      await landed()
      await browser.back()
      await browser.see('#q')
    }

    test('Back after "always" shows the page', async () => {
      await chooseAlwaysAndGoBack()
      expect(await remembered()).toEqual(['Delta College'])
    })

    test('the login after "always" and Back skips the page', async () => {
      await chooseAlwaysAndGoBack()
      await browser.goto(`${site.url}/start`)
      await browser.click('a', 'Log in')
      expect(await chosen()).toBe(idOf('delta'))
    })
  })

  describe('the elements', () => {
    test.each([
      ['present', '/embed.js'],
      ['released', RELEASED],
    ])('with the %s script, the button opens a dialog, and then is one tap', async (_, script) => {
      const page = withQuery(`${site.url}/idp-button`, { script })
      await browser.goto(page)
      await browser.click('button', 'Access through your organisation')
      await browser.see('dialog[open] #q:focus')
      expect(await choose('delta colege', 'Delta College')).toBe(idOf('delta'))
      await browser.goto(page)
      await browser.click('a', 'Access through Delta College')
      expect(await landed()).toEqual({ entityID: idOf('delta') })
    })

    test('a double click on the button opens the dialog, and does nothing else', async () => {
      await browser.goto(`${site.url}/idp-button`)
      await browser.doubleClick('button', 'Access through your organisation')
      await browser.see('dialog[open] #q:focus')
      expect(await browser.read('[name=remember]', 'checked')).toEqual([true])
    })

    test('a discovery page answers to the return address', async () => {
      await browser.goto(withQuery(`${site.url}/idp-picker`, discovery()))
      await search('univrsity of vienna')
      await browser.press('Enter')
      expect(await landed()).toEqual({ by: 'return', entityID: idOf('vienna') })
    })

    test("with the picker down and a cold cache, the service's own link shows", async () => {
      await picker.stop()
      await browser.goto(`${site.url}/idp-button`)
      expect(await browser.read('a')).toEqual(['Plain link'])
    })

    test('with the picker down and the script cached, a remembered choice still works', async () => {
      await browser.goto(`${site.url}/idp-picker`)
      await choose('delta', 'Delta College')
      await picker.stop()
      await browser.goto(`${site.url}/idp-button`)
      await browser.see('[role=alert]', 'not available')
      expect(await browser.read('idp-button a')).toEqual(['Plain link'])
      await browser.click('a', 'Access through Delta College')
      expect(await chosen()).toBe(idOf('delta'))
    })
  })
})
