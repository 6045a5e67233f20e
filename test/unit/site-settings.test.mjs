// Settings that shape the site: where it is mounted, whom it trusts, and how it looks.
import { Hono } from 'hono'
import { expect, test } from 'vitest'
import { snapshotFile } from '../../src/catalog/snapshot/snapshot.ts'
import { createPicker } from '../../src/index.ts'
import { visitor } from '../support/client.mjs'
import { appOf, snapshotOf } from '../support/inside.mjs'
import { aggregate, idOf, idpXml, svgUri } from '../support/metadata.mjs'

const federation = [
  aggregate([
    idpXml('campus', { hints: { IPHint: '192.0.2.0/24' }, logos: [{ url: svgUri() }] }),
    idpXml('amsterdam', { name: 'Canal University', hints: { GeolocationHint: 'geo:52.37,4.89' } }),
    idpXml('uppsala', {
      name: 'Uppland University',
      hints: { GeolocationHint: 'geo:59.86,17.64' },
    }),
  ]),
]
const from = (address) => ({ peerAddress: () => address })

async function expectWorksUnder(app, base) {
  const person = visitor(app)
  const page = await person.get(`${base}/login`)
  const paths = page.html.match(/(?<=="|":")\/[^"]*/g)
  expect(paths.filter((path) => !path.startsWith(`${base}/`))).toEqual([])
  for (const path of paths) expect((await person.get(path)).status).toBe(200)
  expect((await person.choose(page.action, idOf('campus'))).location).toBe(
    'https://campus.example/redirect',
  )
}

test('every link is under the base path, and an old URL may lie outside it', async () => {
  const app = await appOf(federation, { basePath: '/pick/', extraPaths: ['/WAYF'] })
  await expectWorksUnder(app, '/pick')
  const statuses = ['/pick', '/WAYF', '/login'].map(
    async (path) => (await app.request(path)).status,
  )
  expect(await Promise.all(statuses)).toEqual([200, 200, 404])
})

test('createPicker can be mounted in another Hono app', async () => {
  const snapshot = Buffer.concat(snapshotFile(await snapshotOf(federation)))
  const app = new Hono()
    .route('/auth', createPicker({ snapshot }))
    .route('/t/:tenant', createPicker({ snapshot }))
  app.get('/auth/mine', (context) => context.text('mine'))
  await expectWorksUnder(app, '/auth')
  await expectWorksUnder(app, '/t/a')
  expect((await visitor(app).get('/auth/mine')).html).toBe('mine')
})

test.each([
  ['::ffff:192.0.2.1', undefined, true],
  ['198.51.100.1', '192.0.2.1', false],
  ['10.0.0.1', '192.0.2.1:4711, 10.0.0.2', true],
  ['10.0.0.1', '192.0.2.1, 198.51.100.1', false],
  ['10.0.0.1', '192.0.2.1, junk', false],
])(
  'from %s with X-Forwarded-For %s, the visitor is on campus: %s',
  async (peer, header, expected) => {
    const app = await appOf(federation, { trustedProxies: ['10.0.0.0/8'] }, from(peer))
    const page = await visitor(app).get('/login', header && { 'x-forwarded-for': header })
    expect(page.text.includes('On your network')).toBe(expected)
  },
)

test('the cookie is Secure behind a trusted proxy that speaks https, or with such a publicUrl', async () => {
  const isSecure = async (settings, peer) => {
    const person = visitor(await appOf(federation, settings, from(peer)), {
      'x-forwarded-proto': 'https',
    })
    return (await person.choose('/login', idOf('campus'))).headers
      .get('set-cookie')
      .endsWith('Secure')
  }
  expect(await isSecure({ trustedProxies: ['10.0.0.1'] }, '10.0.0.1')).toBe(true)
  expect(await isSecure({ trustedProxies: ['10.0.0.1'] }, '10.0.0.2')).toBe(false)
  expect(await isSecure({ publicUrl: 'https://ds.example' }, '10.0.0.2')).toBe(true)
})

test("Cloudflare's location suggests nearby IdPs, and hides no other", async () => {
  const app = createPicker({ snapshot: Buffer.concat(snapshotFile(await snapshotOf(federation))) })
  const cf = { latitude: '52.1', longitude: '5.1' }
  const inUtrecht = visitor({
    request: (path) => app.fetch(Object.assign(new Request(`http://localhost${path}`), { cf })),
  })
  const page = await inUtrecht.get('/login?q=uppland')
  expect([page.under('Suggestions'), page.listed]).toEqual([[idOf('amsterdam')], [idOf('uppsala')]])
  expect(page.text).toContain('Near you')
})

test('the rate limit is off by default, and counts each address by itself', async () => {
  const statuses = async (settings, addresses, path = '/login') => {
    const app = await appOf(federation, settings, {
      peerAddress: ({ req }) => req.header('x-peer'),
    })
    return Promise.all(
      addresses.map(async (peer) => (await visitor(app).get(path, { 'x-peer': peer })).status),
    )
  }
  const same = ['2001:db8::1', '2001:db8::2', '2001:db8::3']
  expect(await statuses({}, same)).toEqual([200, 200, 200])
  expect(await statuses({ requestsPerMinute: 2 }, [...same, '192.0.2.1'])).toEqual([
    200, 200, 429, 200,
  ])
  expect(await statuses({ requestsPerMinute: 2 }, same, '/health')).toEqual([200, 200, 200])
})

test("the operator's look is on every page", async () => {
  const look = {
    title: { en: 'Our Federation', de: 'Unser Verbund' },
    logo: svgUri(),
    accent: '#fc0',
    helpUrl: 'https://help.example/',
    privacyUrl: 'https://privacy.example/',
    css: 'h1{color:red}',
  }
  const person = visitor(await appOf(federation, { look }))
  for (const path of ['/login?lang=de', '/nowhere']) {
    expect((await person.get(path)).html).toMatch(
      /<img src="\/assets\/logo\..*Unser Verbund.*help\.example.*privacy\.example/,
    )
  }
  const [stylesheet] = /\/assets\/picker\.\w+\.css/.exec((await person.get('/')).html)
  expect((await person.get(stylesheet)).html).toMatch(
    /--accent:#fc0;--on-accent:#000;--link:color-mix\(in srgb,#fc0 .*}\nh1{color:red}$/,
  )
})

test('a URL past 16 KB is refused by name', async () => {
  const reply = await visitor(await appOf(federation)).get(`/login?target=${'a'.repeat(17_000)}`)
  expect([reply.status, reply.code]).toEqual([414, 'limit-request'])
})
