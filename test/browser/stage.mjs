// The picker, a browser, and a service and an IdP on another origin.
import { readFileSync } from 'node:fs'
import { afterAll, afterEach, beforeAll, expect } from 'vitest'
import { launch } from '../support/browser.mjs'
import { withQuery } from '../support/client.mjs'
import { federationFiles } from '../support/federation.mjs'
import { spOf } from '../support/metadata.mjs'
import { listen, scratch, serve } from '../support/processes.mjs'
import { makeKey } from '../support/signing.mjs'

const AXE = readFileSync(new URL(import.meta.resolve('axe-core/axe.min.js')), 'utf8')

export function useStage(settings) {
  const stage = {}
  const contexts = []
  const errors = []

  beforeAll(async () => {
    // localhost is another site than 127.0.0.1. /hop sends on, as services and IdPs do.
    stage.other = await listen(async (request, response) => {
      const { pathname, search, searchParams } = new URL(request.url, 'http://localhost')
      if (pathname === '/hop')
        return response
          .writeHead(302, { location: `http://127.0.0.1:${stage.other.port}/landed${search}` })
          .end()
      const body = Buffer.concat(await request.toArray()).toString()
      response
        .writeHead(200, { 'content-type': 'text/html' })
        .end(searchParams.get('html') ?? `<p>${request.method} ${body}</p>`)
    }, 'localhost')
    const key = makeKey()
    const files = federationFiles({
      serviceKey: key,
      pickerKey: key,
      origin: stage.other.url,
      settings,
    })
    stage.server = await serve([], { cwd: scratch(files) })
    stage.browser = await launch()
  })

  afterEach(async () => {
    await Promise.all(contexts.splice(0).map((context) => context.close()))
    expect(errors.splice(0)).toEqual([])
  })
  afterAll(() => Promise.all([stage.browser?.close(), stage.server?.stop(), stage.other?.stop()]))

  stage.ds = (more) =>
    stage.server.url +
    withQuery('/ds', { entityID: spOf('local'), return: `${stage.other.url}/hop`, ...more })

  /** A script error or a breach of the Content-Security-Policy fails the test. */
  stage.newPage = async (options) => {
    const context = await stage.browser.newContext({ locale: 'en', ...options })
    contexts.push(context)
    context.setDefaultTimeout(15_000)
    const page = await context.newPage()
    page.on('pageerror', (error) => errors.push(error.message))
    page.on(
      'console',
      (message) => /Content.Security.Policy/.test(message.text()) && errors.push(message.text()),
    )
    return page
  }

  stage.open = async (url = stage.ds(), options = {}) => {
    const page = await stage.newPage(options)
    await page.goto(url)
    return page
  }
  return stage
}

export const row = (page, name) => page.locator('.idp', { hasText: name }).first()
export const namesOn = (page, within = '#results') =>
  page.locator(`${within} .name`).allTextContents()

/** The entityID that the service has been given. */
export async function landed(page) {
  await page.waitForURL(/\/landed\?/)
  return new URL(page.url()).searchParams.get('entityID')
}

export async function expectAccessible(page, state) {
  if (!(await page.evaluate(() => window.axe && true))) await page.evaluate(AXE)
  // Describing and sending the elements that pass would take longer than the checks.
  const options = { rules: { 'target-size': { enabled: true } }, resultTypes: ['violations'] }
  const faults = await page.evaluate(async (given) => {
    const { violations } = await window.axe.run(given)
    return violations.map(({ id, nodes }) => `${id} at ${nodes[0].html}`)
  }, options)
  expect(faults, state).toEqual([])
  const overflow = await page.evaluate(
    () => document.documentElement.scrollWidth - document.documentElement.clientWidth,
  )
  expect(overflow, `${state} scrolls sideways`).toBe(0)
}
