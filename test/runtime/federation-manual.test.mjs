// The settings file of docs/federation.md, served as it stands but for where its feeds are.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { visitor, withQuery } from '../support/client.mjs'
import { aggregate, idOf, idpXml, SVG, spOf, spXml } from '../support/metadata.mjs'
import { HAS } from '../support/needs.mjs'
import { cli, listen, scratch, serve } from '../support/processes.mjs'
import { ROOT } from '../support/shared.mjs'
import { makeKey, signatureTemplate, signXml } from '../support/signing.mjs'

const [, SETTINGS] = /```toml\n(.*?)```/s.exec(
  readFileSync(join(ROOT, 'docs/federation.md'), 'utf8'),
)
const NOW = ['--now', '2027-01-10T12:00:00Z']
const RESEARCH = 'http://refeds.org/category/research-and-scholarship'
const SUPPORT = { 'http://macedir.org/entity-category-support': RESEARCH }
const SIRTFI = {
  'urn:oasis:names:tc:SAML:attribute:assurance-certification': 'https://refeds.org/sirtfi',
}
const service = (slug) => spXml(slug, { name: slug, responses: [{ path: '/back' }] })
const FEEDS = {
  '/home.xml': [
    idpXml('alder', {
      name: 'Alder University',
      scope: 'alder.example',
      attributes: { ...SUPPORT, ...SIRTFI },
    }),
    idpXml('north', { name: 'Marlow North College' }),
    ...['wiki', 'grants', 'archive'].map(service),
  ],
  '/edugain.xml': [idpXml('east', { name: 'Marlow East College', attributes: SUPPORT })],
  '/test.xml': [idpXml('trial'), service('sandbox')],
}
const ds = (slug, more) => withQuery('/ds', { entityID: spOf(slug), ...more })

describe.skipIf(!HAS.xmlsec)("the manual's federation", () => {
  let feeds
  let cwd
  let server
  const get = (path) => visitor(server.url).get(path)
  const offeredTo = async (slug) =>
    (await get(withQuery('/DiscoFeed', { entityID: spOf(slug) })))
      .json()
      .map(({ entityID }) => entityID)
      .sort()

  beforeAll(async () => {
    const key = makeKey()
    feeds = await listen(({ url }, response) =>
      response.end(
        signXml(
          aggregate(FEEDS[url], {
            signature: signatureTemplate(),
            validUntil: '2027-01-20T00:00:00Z',
          }),
          key,
        ),
      ),
    )
    cwd = scratch({
      'idp-picker.toml': SETTINGS.replaceAll(
        'location = "https://federation.example',
        `location = "${feeds.url}`,
      ),
      'signer.pem': key.cert,
      'logo.svg': SVG,
      'wiki.svg': SVG.replace('<svg', '<svg id="wiki"'),
    })
    server = await serve(NOW, { cwd })
  })
  afterAll(async () => {
    await server?.stop()
    await feeds?.stop()
  })

  test('is healthy', async () => {
    expect((await server.health()).status).toBe('ok')
  })

  test('has no setting that check finds to be without effect', async () => {
    const { status, stdout, stderr } = await cli(['check', ...NOW], { cwd })
    expect(stdout + stderr).not.toMatch(/no-effect|filter-empty/)
    expect(status).toBe(0)
  })

  test.each([
    ['wiki', ['alder', 'east', 'guest', 'north']],
    ['sandbox', ['alder', 'east', 'guest', 'north', 'trial']],
    ['grants', ['alder', 'north']],
    ['archive', ['alder']],
  ])('offers %s the IdPs %j', async (slug, idps) => {
    expect(await offeredTo(slug)).toEqual(idps.map(idOf))
  })

  test('puts the home IdP first of two that match alike', async () => {
    expect(await visitor(server.url).search('marlow', { entityID: spOf('wiki') })).toEqual([
      idOf('north'),
      idOf('east'),
    ])
  })

  test.each([
    "Alder's login is down",
    'The wiki is read-only this week.',
    'No organisation?',
    'Guest account',
    'Example Research Network',
  ])('says "%s" at the wiki', async (words) => {
    expect((await get(ds('wiki'))).text).toContain(words)
  })

  test("shows the wiki's logo from its file", async () => {
    const [, src] = /<main.*?<img[^>]* src="([^"]*)"/s.exec((await get(ds('wiki'))).html)
    expect((await get(src)).html).toContain('id="wiki"')
  })

  test('passes the address on to Alder', async () => {
    const { location } = await get(
      withQuery('/login', { sp: spOf('wiki'), login_hint: 'pat.private@alder.example' }),
    )
    expect(new URL(location).searchParams.get('login_hint')).toBe('pat.private@alder.example')
    expect(server.stdout).not.toContain('pat.private')
  })
})
