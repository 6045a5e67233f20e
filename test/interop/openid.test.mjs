// Logins with mod_auth_openidc and two OpenID providers, set up as docs/openid.md says.
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { launch } from '../support/browser.mjs'
import { withQuery } from '../support/client.mjs'
import { scratch, serve } from '../support/processes.mjs'
import { startWorker } from '../support/worker.mjs'
import { METADATA_DIR, startOpenidc } from './apache.mjs'
import { startProvider } from './openid-provider.mjs'
import { freeOrigin } from './programs.mjs'
import { snippet } from './snippets.mjs'
import { frontDoor } from './world.mjs'

let door, origins, callback, article, university, institute, apache, browser

beforeAll(async () => {
  door = await frontDoor()
  origins = { picker: door.url, sp: await freeOrigin() }
  callback = `${origins.sp}/redirect_uri`
  article = `${origins.sp}/private/article`
  university = await startProvider('University', callback)
  institute = await startProvider('Institute', callback)
  const metadata = { ...university.metadata, ...institute.metadata }
  apache = await startOpenidc({ ...origins, metadata })
  browser = await launch()
})
afterAll(async () => {
  await browser?.close()
  await Promise.all([door, university, institute, apache].map((one) => one?.stop()))
})

const settingsWith = (providers) =>
  `offline = true\npublicUrl = "${door.url}"\n${snippet(providers, origins)}\n${snippet('An application', origins)}`
    .replaceAll('https://login.example.edu', university.issuer)
    .replaceAll('https://id.example.com', institute.issuer)
    .replace(METADATA_DIR, apache.metadataDir)

/** A new visitor's page at `url`. `requested` has every URL that it asks for. */
async function open(url, options) {
  const page = await browser.newPage({ locale: 'en', ...options })
  onTestFinished(() => page.close())
  const requested = []
  page.on('request', (request) => requested.push(new URL(request.url())))
  const response = await page.goto(url)
  return { page, requested, response }
}

const choose = (page, { issuer }) => page.locator(`[name=idp][value="${issuer}"]`).click()

/** From the provider's form to the application's protected page. */
async function expectLogin({ page, requested }, provider, end = article) {
  await page.getByRole('button', { name: `Log in at ${provider.name}` }).click()
  await page.waitForURL(end)
  const user = `visitor-${provider.name}@${provider.issuer}`
  expect(await page.innerText('body')).toBe(`Welcome, ${user}`)
  const known = [origins.picker, origins.sp, provider.issuer]
  expect(requested.filter(({ origin }) => !known.includes(origin))).toEqual([])
}

const loginLink = () => /href="([^"]*)"/.exec(snippet('A link to an application', origins))[1]

describe.each([
  ['Node', 'Providers from a source'],
  ['workerd', 'Providers in the settings'],
])('on %s, with "%s"', (runtime, providers) => {
  beforeAll(async () => {
    const cwd = scratch({ 'idp-picker.toml': settingsWith(providers) })
    const picker = await (runtime === 'Node'
      ? serve([], { cwd })
      : startWorker(cwd, { wrangler: true }))
    door.target = picker.url
    return () => picker.stop()
  })

  test('a protected page logs in through /oidc, and keeps its query', async () => {
    const wanted = `${article}?title=a%20b%26c&page=2`
    const visit = await open(wanted)
    expect(await visit.page.innerText('body')).toContain('Example Wiki')
    await choose(visit.page, university)
    await expectLogin(visit, university, wanted)
    const query = (path) =>
      Object.fromEntries(visit.requested.find(({ pathname }) => pathname === path).searchParams)
    const { oidc_callback, ...sent } = query('/oidc')
    expect(sent).toHaveProperty('x_csrf')
    expect(query(new URL(oidc_callback).pathname)).toEqual({ ...sent, iss: university.issuer })
  })

  test('the other provider logs in through /oidc, without JavaScript', async () => {
    const visit = await open(article, { javaScriptEnabled: false })
    await choose(visit.page, institute)
    await expectLogin(visit, institute)
  })

  test('a link logs in through /login', async () => {
    const visit = await open(loginLink())
    await choose(visit.page, institute)
    await expectLogin(visit, institute)
  })

  test("a hint with a provider's domain skips the picker", async () => {
    await expectLogin(await open(`${loginLink()}&domain_hint=example.edu`), university)
  })

  test.each(['openid', 'embedding'])(
    "the button of %s.md logs in from the application's own page",
    async (manual) => {
      const visit = await open(`${origins.sp}/${manual}.html`)
      await visit.page.locator('idp-button').getByRole('button').click()
      await visit.page.getByText('Example University').click()
      await expectLogin(visit, university)
    },
  )

  test.each([
    [
      'a callback with another path',
      () => `${callback}/other`,
      /is not exactly one of any service's redirectUris/,
    ],
    [
      'a callback on another origin',
      () => `${institute.issuer}/cb`,
      /is not exactly one of any service's redirectUris/,
    ],
    ['a missing callback', () => undefined, /oidc_callback is missing/],
  ])('%s gets a page that names the cause, and no redirect', async (_, given, cause) => {
    const hinted = { target_link_uri: article, idphint: university.issuer }
    const query = given() ? { ...hinted, oidc_callback: given() } : hinted
    const url = withQuery(`${door.url}/oidc`, query)
    const { page, response } = await open(url)
    expect(response.status()).toBe(400)
    expect(page.url()).toBe(url)
    expect(await page.textContent('body')).toMatch(cause)
  })
})
