import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { launch } from '../support/browser.mjs'
import { withQuery } from '../support/client.mjs'
import { BINDING } from '../support/metadata.mjs'
import { algorithmUri, makeKey } from '../support/signing.mjs'
import { journey } from './journey.mjs'
import { LOGIN } from './simplesamlphp.mjs'
import { snippet } from './snippets.mjs'
import { startWorld } from './world.mjs'

let world
beforeAll(async () => {
  world = await startWorld()
})
afterAll(() => world?.stop())

const articleAt = (service) => `${world.services[service].origin}/private/article`

function loginLink(service) {
  const origins = { picker: world.picker, sp: world.services[service].origin }
  return /href="([^"]*)"/.exec(snippet('A link', origins))[1]
}

const go = (start, idp) => journey(start, world.idps[idp.toLowerCase()].entityID)

/** Expects a whole login, by way of `route`, that ends on the service's protected page. */
async function expectLogin({ service, idp = 'Home', route, start = articleAt(service), end }) {
  const { html, url, trail } = await go(start, idp)
  expect(html, url).toBe(`Welcome, visitor-${idp}`)
  expect(url).toBe(end ?? articleAt(service))
  expect(trail.find(({ fields }) => fields?.idp).url).toContain(world.picker + route)
  return trail
}

async function inChromium(options, visit) {
  const browser = await launch()
  try {
    await visit(await browser.newPage({ ...options, locale: 'en' }))
  } finally {
    await browser.close()
  }
}

/** From the IdP's form to the service's protected page. */
async function expectLoginIn(page, service, javaScriptEnabled = true) {
  await page.locator('[name=username]').fill(LOGIN.username)
  await page.locator('[name=password]').fill(LOGIN.password)
  await page.keyboard.press('Enter')
  if (!javaScriptEnabled) await page.locator('noscript [type=submit]').click()
  await page.waitForURL(articleAt(service))
  expect(await page.innerText('body')).toBe('Welcome, visitor-Home')
}

const requestTo = (idp, trail) => trail.find(({ url }) => url.startsWith(world.idps[idp].origin))

describe.each(['Node', 'workerd'])('on %s', (runtime) => {
  beforeAll(() => world.usePicker(runtime, { 'sign.authnrequest': true }))

  test.each(['simpleSamlPhp', 'shibboleth', 'mellon', 'pysaml2'])(
    '%s logs in through /ds',
    (service) => expectLogin({ service, route: '/ds' }),
  )

  describe.each(['simpleSamlPhp', 'shibboleth'])('%s', (service) => {
    test.each(['Home', 'Strict', 'Legacy'])('logs in through /login at the %s IdP', (idp) =>
      expectLogin({ service, idp, route: '/login', start: loginLink(service) }),
    )

    test('logs in through /ds at an IdP that speaks only Shibboleth 1.3', () =>
      expectLogin({ service, idp: 'Legacy', route: '/ds' }))

    test('ends on a target that is far beyond 80 bytes', () => {
      const end = `${articleAt(service)}?title=${'long-'.repeat(40)}&page=2`
      const sp = `${world.services[service].origin}/sp`
      const start = withQuery(`${world.picker}/login`, { sp, target: end })
      return expectLogin({ service, route: '/login', start, end })
    })
  })

  test.each(['Home', 'Legacy'])('Shibboleth logs in through /wayf at the %s IdP', async (idp) => {
    const handler = `${world.services.shibboleth.origin}/Shibboleth.sso/WAYF`
    const start = withQuery(handler, { target: articleAt('shibboleth') })
    const trail = await expectLogin({ service: 'shibboleth', idp, route: '/wayf', start })
    expect(requestTo(idp.toLowerCase(), trail).url).toContain('/shib13/')
  })

  test('a passive request from Shibboleth comes back quietly with no IdP', async () => {
    const { origin } = world.services.shibboleth
    const target = `${origin}/page`
    const start = withQuery(`${origin}/Shibboleth.sso/Login`, { isPassive: true, target })
    const { url, trail } = await go(start, 'Home')
    expect(url).toBe(target)
    expect(trail[1].url).toContain(`${world.picker}/ds`)
  })

  test.each(['pysaml2WithOneUrl', 'nodeSaml'])('%s logs in through /sso', (service) =>
    expectLogin({ service, route: '/sso' }),
  )

  test('pysaml2 is strict: it refuses the answer to a request from /login', async () => {
    const { html } = await go(loginLink('pysaml2WithOneUrl'), 'Home')
    expect(html).toBe('UnsolicitedResponse')
  })

  test("the node-saml snippet refuses an answer signed with another IdP's key", async () => {
    const { html, status } = await go(articleAt('nodeSamlMisled'), 'Home')
    expect([status, html]).toEqual([403, expect.stringMatching(/signature/i)])
  })

  test.each(['nodeSamlSigning', 'nodeSamlPosting'])(
    'the signed request of %s is signed anew for an IdP that refuses unsigned ones',
    (service) => expectLogin({ service, idp: 'Strict', route: '/sso' }),
  )

  test('an unsigned request never gets our signature', async () => {
    const { html, status, trail } = await go(articleAt('nodeSaml'), 'Strict')
    expect([status, html]).toEqual([400, expect.stringContaining('unverified-request')])
    expect(requestTo('strict', trail)).toBeUndefined()
  })

  test.each([true, false])('Chromium logs in, with JavaScript %s', (javaScriptEnabled) =>
    inChromium({ javaScriptEnabled }, async (page) => {
      await page.goto(articleAt('shibboleth'))
      await page.getByRole('button', { name: 'Home University' }).click()
      await expectLoginIn(page, 'shibboleth', javaScriptEnabled)
    }),
  )

  describe.each(['shibbolethEmbedding', 'simpleSamlPhpEmbedding', 'mellonEmbedding'])(
    '%s',
    (service) => {
      test('logs in through the button', () =>
        inChromium({}, async (page) => {
          await page.goto(`${world.services[service].origin}/journal.html`)
          await page.getByRole('button', { name: 'Access through your organisation' }).click()
          await page.getByRole('button', { name: 'Home University' }).click()
          await expectLoginIn(page, service)
        }))

      test('logs in through a discovery page of its own', () =>
        inChromium({}, async (page) => {
          await page.goto(articleAt(service))
          expect(page.url()).toContain(`${world.services[service].origin}/discovery.html?`)
          await page.getByRole('button', { name: 'Home University' }).click()
          await expectLoginIn(page, service)
        }))
    },
  )
})

describe.each(['redirect', 'post'])('the IdP that refuses unsigned requests, by %s', (binding) => {
  const login = () => ({
    service: 'simpleSamlPhp',
    idp: 'Strict',
    route: '/login',
    start: loginLink('simpleSamlPhp'),
  })
  function usePicker(options, key) {
    const Location = `${world.idps.strict.origin}/saml2/idp/SSOService.php`
    const SingleSignOnService = [{ Binding: BINDING[binding], Location }]
    return world.usePicker('Node', { SingleSignOnService, ...options }, key)
  }

  test.each(['sha1', 'sha256', 'sha384', 'sha512'])('accepts RSA with %s', async (hash) => {
    await usePicker({ 'redirect.sign': true, 'signature.algorithm': algorithmUri(hash) })
    const { url, fields } = requestTo('strict', await expectLogin(login()))
    const sent = binding === 'post' ? atob(fields.SAMLRequest) : decodeURIComponent(url)
    expect(sent).toContain(algorithmUri(hash))
  })

  test('does refuse an unsigned request', async () => {
    await usePicker({})
    const { html } = await go(login().start, 'Strict')
    expect(html).toContain('no signature found on message')
  })

  test("does refuse a key that is not in the service's metadata", async () => {
    await usePicker({ 'redirect.sign': true }, makeKey())
    const { html } = await go(login().start, 'Strict')
    expect(html).toMatch(/Unable to validate (Signature|signature on query string)/)
  })
})
