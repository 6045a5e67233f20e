// The proxy gets a fetch and a resolver that go nowhere, so no address here is ever contacted.
import { afterEach, describe, expect, test, vi } from 'vitest'
import { outbound as nodeOutbound } from '../../src/node/network/outbound.ts'
import { visitor } from '../support/client.mjs'
import { appOf } from '../support/inside.mjs'
import { aggregate, idpXml, SVG } from '../support/metadata.mjs'
import { listen } from '../support/processes.mjs'

const PUBLIC = '93.184.216.34'
const HOSTS = {
  'logos.test': [PUBLIC],
  'cdn.test': [PUBLIC],
  'inside.test': ['10.0.0.1'],
  'mixed.test': [PUBLIC, '::1'],
}
const LOGO = 'https://logos.test/a'
const redirect = (location) => () => new Response(null, { status: 302, headers: { location } })

async function site(logos, answers = {}, settings = {}) {
  const fetched = []
  const outbound = {
    resolve: async (host) => HOSTS[host] ?? [],
    async fetch(url, init, addresses) {
      fetched.push({ url, addresses })
      return answers[url]?.(init) ?? new Response(SVG)
    },
  }
  const person = visitor(await appOf([aggregate([idpXml('a', { logos })])], settings, { outbound }))
  const logoFor = async (lang = 'en') =>
    (await person.get(`/api/search?lang=${lang}`)).json().results[0].logo
  return { person, fetched, logoFor, logo: async () => person.get(await logoFor()) }
}

afterEach(() => vi.useRealTimers())

describe('the logo proxy', () => {
  test('serves an image from its own origin, sandboxed, and fetches it once', async () => {
    const { logo, fetched, person } = await site([{ url: LOGO }], {
      [LOGO]: redirect('//cdn.test/b'),
    })
    for (const reply of [await logo(), await logo()]) {
      expect([reply.html, reply.headers.get('content-type')]).toEqual([SVG, 'image/svg+xml'])
      expect(reply.headers.get('content-security-policy')).toContain('sandbox')
    }
    expect((await person.get(`/logos/${encodeURIComponent('https://cdn.test/c')}`)).status).toBe(
      404,
    )
    expect(fetched).toEqual(
      [LOGO, 'https://cdn.test/b'].map((url) => ({ url, addresses: [PUBLIC] })),
    )
  })

  test.each([
    'http://127.0.0.1/',
    'http://2130706433/',
    'http://0.0.0.0/',
    'http://169.254.169.254/',
    'http://100.64.0.1/',
    'http://192.168.1.1/',
    'http://[::1]/',
    'http://[::ffff:10.0.0.1]/',
    'http://[fd00::1]/',
    'http://[64:ff9b::a00:1]/',
    'http://[2002:a00:1::]/',
    'https://inside.test/',
    'https://mixed.test/',
    'https://unknown.test/',
  ])('never fetches %s, directly or after a redirect', async (url) => {
    const direct = await site([{ url }])
    expect([(await direct.logo()).status, direct.fetched]).toEqual([404, []])
    const led = await site([{ url: LOGO }], { [LOGO]: redirect(url) })
    expect([(await led.logo()).status, led.fetched.length]).toEqual([404, 1])
  })

  test.each([
    [
      'HTML that claims to be an image',
      () => new Response('<html><svg/></html>', { headers: { 'content-type': 'image/png' } }),
    ],
    [
      'an endless body',
      () =>
        new Response(new ReadableStream({ pull: (to) => to.enqueue(Buffer.from(SVG.repeat(99))) })),
    ],
    ['an error', () => new Response(SVG, { status: 500 })],
    ['a loop of redirects', redirect(LOGO)],
    ['a redirect to a file', redirect('file:///etc/passwd')],
  ])('%s is no logo, and is not asked for again at once', async (_, answer) => {
    const { logo, fetched } = await site([{ url: LOGO }], { [LOGO]: answer })
    expect((await logo()).status).toBe(404)
    const asked = fetched.length
    expect([(await logo()).status, fetched.length]).toEqual([404, asked])
  })

  test('gives up on a server that does not answer', async () => {
    const { logo, fetched } = await site([{ url: LOGO }], { [LOGO]: () => new Promise(() => {}) })
    vi.useFakeTimers({ toFake: ['setTimeout'] })
    const reply = logo()
    await vi.waitFor(() => expect(fetched).toHaveLength(1))
    vi.advanceTimersByTime(5000)
    expect((await reply).status).toBe(404)
  })

  test('on Node it connects to the address that was checked, and asks DNS no second time', async () => {
    const server = await listen((request, response) => response.end(request.headers.host))
    const { body } = await nodeOutbound.fetch(
      `http://pinned.invalid:${server.port}/`,
      { headers: {} },
      ['127.0.0.1'],
    )
    expect(await new Response(body).text()).toBe(`pinned.invalid:${server.port}`)
    await server.stop()
  })
})

describe('which logo is shown', () => {
  const direct = { look: { logos: 'direct' } }

  test('the one that fits the box and the language, and never a tiny one', async () => {
    const logo = (name, width, height, lang) => ({
      url: `https://logos.test/${name}`,
      width,
      height,
      lang,
    })
    const logos = [
      logo('tiny', 16, 16),
      logo('banner', 600, 40),
      logo('box', 80, 60),
      logo('german', 80, 40, 'de'),
    ]
    const { logoFor } = await site(logos, {}, direct)
    expect([await logoFor('fr'), await logoFor('de')]).toEqual([logos[2].url, logos[3].url])
    expect(await (await site([logos[0]], {}, direct)).logoFor()).toBeNull()
  })

  test('direct links open the policy to other origins; offline and "none" show no remote logo', async () => {
    const policy = async (settings) =>
      (await (await site([{ url: LOGO }], {}, settings)).person.get('/login')).headers.get(
        'content-security-policy',
      )
    expect(await policy(direct)).toContain("img-src 'self' data: https:")
    expect(await policy({})).toContain("img-src 'self' data:;")
    const path = await (await site([{ url: LOGO }])).logoFor()
    for (const settings of [
      { offline: true },
      { ...direct, offline: true },
      { look: { logos: 'none' } },
    ]) {
      const { logoFor, person, fetched } = await site([{ url: LOGO }], {}, settings)
      expect([await logoFor(), (await person.get(path)).status, fetched]).toEqual([null, 404, []])
    }
  })
})
