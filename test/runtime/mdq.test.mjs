// Services that are in no source, looked up on a signing MDQ server.
import { hash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { stringify } from 'smol-toml'
import { afterAll, beforeEach, describe, expect, test } from 'vitest'
import { samlIn, visitor, withQuery } from '../support/client.mjs'
import { appOf } from '../support/inside.mjs'
import { answerFor, mdqServer } from '../support/mdq.mjs'
import {
  aggregate,
  idOf,
  numbered,
  phpIdps,
  SVG,
  spOf,
  spXml,
  svgUri,
} from '../support/metadata.mjs'
import { HAS } from '../support/needs.mjs'
import { cli, scratch, until } from '../support/processes.mjs'
import { makeKey } from '../support/signing.mjs'
import { answerIn, ds, expectRefusal, useRuntimes } from './common.mjs'

const [key, otherKey] = [makeKey(), makeKey()]
const mdq = await mdqServer()
afterAll(() => mdq.stop())
beforeEach(() => {
  mdq.maxAge = 3600
})
const servers = [{ location: mdq.location, certs: [key.cert], timeoutSeconds: 1 }]
const withUser = (user) => mdq.location.replace('//', `//${user}@`)
const recordOf = (slug) => `/entities/{sha1}${hash('sha1', spOf(slug))}.json`
const files = {
  'idps.php': phpIdps(['north', 'south']),
  'local.xml': aggregate([
    spXml('local'),
    spXml('banned'),
    spXml('lapsed', { validUntil: '2020-01-01T00:00:00Z' }),
  ]),
  'trust.json': JSON.stringify([
    {
      entityID: spOf('profiled'),
      profiles: { north: { strict: true, entity: [{ entity_id: idOf('north'), include: true }] } },
    },
  ]),
  'idp-picker.toml': stringify({
    sources: [{ location: '.', exclude: { entityID: [spOf('banned')] } }],
    mdq: [{ ...servers[0], location: withUser('pat'), passwordEnv: 'MDQ_PASSWORD' }],
    trustOrigins: ['https://trusted.example'],
    trustedProxies: ['127.0.0.1'],
  }),
}

describe.skipIf(!HAS.xmlsec).each(useRuntimes(files, { secrets: { MDQ_PASSWORD: 'sesame' } }))(
  'on %s',
  (runtime, url) => {
    let count = 0
    const from = (address) =>
      visitor(url(), { [runtime === 'Node' ? 'x-forwarded-for' : 'cf-connecting-ip']: address })
    const get = (path) => from('192.0.2.1').get(path)
    const health = async () => (await get('/health')).json()
    /** A new service, for which the server has `answer`. */
    function published(answer = (slug) => answerFor(slug, key)) {
      const slug = `${runtime.toLowerCase()}${++count}`
      mdq.put(slug, answer(slug))
      return slug
    }

    test('a service is asked for once, by concurrent requests, and works on every route', async () => {
      const slug = published((name) => answerFor(name, key, { logos: [{ url: svgUri() }] }))
      const pages = await Promise.all(numbered('', 10).map(() => get(ds(slug))))
      for (const { text } of pages) expect(text).toContain(`continue to The ${slug} service`)
      expect((await get(/\/logos\/[^"]*/.exec(pages[0].html)[0])).html).toBe(SVG)
      const person = from('192.0.2.1')
      expect(answerIn(await person.choose(ds(slug), idOf('north')))).toBe(idOf('north'))
      expect(
        samlIn((await person.choose(`/login?sp=${spOf(slug)}`, idOf('north'))).location),
      ).toContain(`${slug}.example/acs`)
      expect((await get(ds(slug).replace('/ds', '/api/embed'))).json().answerTo).toBeDefined()
      expect((await get(ds(slug).replace('/ds', '/forget'))).location).toBe(
        `https://${slug}.example/back`,
      )
      expectRefusal(await get(ds(slug, { return: 'https://evil.example/' })), 'bad-return')
      expect(mdq.askedFor(slug)).toMatchObject([{ accept: 'application/samlmetadata+xml' }])
      await get(ds('local'))
      expect(mdq.askedFor('local')).toEqual([])
    })

    test.each([
      ['is not signed', (slug) => answerFor(slug), 'signature-missing'],
      ['has another signer', (slug) => answerFor(slug, otherKey), 'signature-untrusted'],
      ['was edited', (slug) => answerFor(slug, key).replace('The ', 'A '), 'signature-mismatch'],
      [
        'has expired',
        (slug) => answerFor(slug, key, { validUntil: '2020-01-01T00:00:00Z' }),
        'source-expired',
      ],
      [
        'is about another service',
        (slug) => answerFor('other', key, { origin: `https://${slug}.example` }),
        'mdq-wrong-entity',
      ],
      ['is a web page', () => '<html><p>Maintenance</p></html>', 'not-metadata'],
      ['is a 500', () => (response) => response.writeHead(500).end(), 'http-status'],
      ['never comes', () => () => {}, 'timeout'],
    ])(
      'an answer that %s is not believed, and the visitor is told to try again',
      async (_, answer, code) => {
        const slug = published(answer)
        const page = await get(ds(slug))
        expectRefusal(page, 'mdq-unavailable', 503)
        expect(page.html).toContain('>Try again</a>')
        expect(await health()).toMatchObject({
          status: 'degraded',
          mdq: [{ status: 'failing', error: { code } }],
        })
        if (runtime === 'Node') expect((await get('/metrics')).html).toMatch(/mdq_up\{.*\} 0\n/)
        mdq.put(slug, answerFor(slug, key))
        expect([(await get(ds(slug))).status, (await health()).status]).toEqual([200, 'ok'])
      },
    )

    test.each([
      ['a 404', () => undefined],
      ['an empty group', () => aggregate([])],
    ])('after %s the service is unknown, and that is cached', async (_, answer) => {
      const slug = published(answer)
      for (const _ of [1, 2]) expectRefusal(await get(ds(slug)), 'unknown-service')
      expect(mdq.askedFor(slug)).toHaveLength(1)
    })

    test('a copy is revalidated, follows a change, and goes when it is withdrawn', async () => {
      mdq.maxAge = 1
      const slug = published()
      await until(async () => (await get(ds(slug))) && mdq.askedFor(slug).length > 1)
      expect(mdq.askedFor(slug)[1]['if-none-match']).toBeTruthy()
      mdq.put(slug, answerFor(slug, key, { name: 'Renamed' }))
      await until(async () => (await get(ds(slug))).text.includes('Renamed'))
      mdq.put(slug, undefined)
      await until(async () => (await get(ds(slug))).code === 'unknown-service')
    })

    test('a copy serves through an outage until its validUntil, and a trusted origin throughout', async () => {
      mdq.maxAge = 1
      const validUntil = new Date(Date.now() + 6000).toISOString()
      const slug = published((name) => answerFor(name, key, { validUntil }))
      await get(ds(slug))
      mdq.put(slug, (response) => response.writeHead(503).end())
      await sleep(1100)
      expect([(await get(ds(slug))).status, mdq.askedFor(slug).length]).toEqual([200, 2])
      await until(async () => (await get(ds(slug))).code === 'mdq-unavailable')
      expect((await get(ds(slug, { return: 'https://trusted.example/' }))).status).toBe(200)
    })

    test('a source that has only a profile or an expired copy does not stand in the way, and one that excludes does', async () => {
      for (const slug of ['profiled', 'lapsed', 'banned']) mdq.put(slug, answerFor(slug, key))
      expect(answerIn(await get(ds('profiled', { trustProfile: 'north' })))).toBe(idOf('north'))
      expect((await get(ds('lapsed'))).status).toBe(200)
      expectRefusal(await get(ds('banned')), 'unknown-service')
    })

    test('an unsigned empty answer does not withdraw a verified copy', async () => {
      mdq.maxAge = 1
      const slug = published()
      await get(ds(slug))
      mdq.put(slug, aggregate([]))
      await until(async () => (await get(ds(slug))) && mdq.askedFor(slug).length > 1)
      expect((await get(ds(slug))).status).toBe(200)
    })

    test('the password comes from passwordEnv', async () => {
      const slug = published()
      await get(ds(slug))
      expect(mdq.askedFor(slug)).toMatchObject([{ authorization: `Basic ${btoa('pat:sesame')}` }])
    })

    test('/entities/ has a service that only MDQ knows, unless a source excludes it', async () => {
      const slug = published((name) => answerFor(name, key, { logos: [{ url: svgUri() }] }))
      expect((await get(recordOf(slug))).json()).toMatchObject({
        title: `The ${slug} service`,
        entity_icon_url: { url: svgUri() },
      })
      mdq.put('banned', answerFor('banned', key))
      expect((await get(recordOf('banned'))).status).toBe(404)
      expect((await get(recordOf('nobody'))).status).toBe(404)
      expect((await get(recordOf(published(() => answerFor('other', key))))).status).toBe(503)
    })

    test('a service that hangs does not shorten the wait for another', async () => {
      const slow = published((slug) => {
        const answer = answerFor(slug, key)
        return (response) => setTimeout(() => response.end(answer), 400)
      })
      expect((await get(ds(published(() => () => {})))).status).toBe(503)
      expect((await get(ds(slow))).status).toBe(200)
    })

    test('500 made-up IDs cause few requests, and harm no real service', async () => {
      const [known, fresh] = [published(), published()]
      await get(ds(known))
      const before = mdq.requests.length
      for (let batch = 0; batch < 10; batch++) {
        await Promise.all(
          numbered(`made-up-${batch}-`, 50).map((entityID) =>
            from('198.51.100.7').get(withQuery('/ds', { entityID })),
          ),
        )
      }
      expect(mdq.requests.length - before).toBeLessThan(100)
      expect([
        (await get(ds(known))).status,
        mdq.askedFor(known).length,
        (await get(ds(fresh))).status,
      ]).toEqual([200, 1, 200])
    })
  },
)

test('many clients together have a limit too, and offline asks nothing', async () => {
  let asked = 0
  const options = {
    fetch: async () => ++asked && new Response(null, { status: 404 }),
    peerAddress: ({ req }) => req.header('x-peer'),
  }
  const flood = async (settings) => {
    const app = await appOf([phpIdps(['north'])], { mdq: servers, ...settings }, options)
    await Promise.all(
      numbered('', 500).map((n) =>
        visitor(app).get(`/ds?entityID=${n}`, { 'x-peer': `10.0.${n >> 8}.${n & 255}` }),
      ),
    )
  }
  await flood({ offline: true })
  expect(asked).toBe(0)
  await flood()
  expect([asked >= 60, asked < 150]).toEqual([true, true])
})

test('a password in the URL goes to its own origin, and to no other, nor to the log or /health', async () => {
  const [sent, logged] = [[], []]
  const fetch = async (url, { headers }) => {
    sent.push(headers.authorization)
    const headersOfMove = { location: 'https://other.example/' }
    return new Response(null, { status: url.includes('other') ? 401 : 302, headers: headersOfMove })
  }
  const settings = { mdq: [{ ...servers[0], location: withUser('pat:open%2Fsesame') }] }
  const log = (...entry) => logged.push(entry)
  const person = visitor(await appOf([phpIdps(['north'])], settings, { fetch, log }))
  await person.get(ds('wiki'))
  expect(sent).toEqual([`Basic ${btoa('pat:open/sesame')}`, undefined])
  const told = JSON.stringify(logged) + (await person.get('/health')).html
  expect(told).toContain('HTTP 401')
  expect(told).not.toContain('sesame')
})

test("a password in the URL is left out of a Worker's settings", async () => {
  const settings = { mdq: [{ ...servers[0], location: withUser('pat:sesame') }] }
  const cwd = scratch({ 'idps.php': files['idps.php'], 'idp-picker.toml': stringify(settings) })
  const { stderr } = await cli(['build', 'idps.php', '--assets', 'assets'], { cwd })
  expect(stderr).toContain('wrangler secret put MDQ_1_PASSWORD')
  expect(JSON.parse(readFileSync(join(cwd, 'assets/settings.json'))).mdq).toMatchObject([
    { location: withUser('pat'), passwordEnv: 'MDQ_1_PASSWORD' },
  ])
})
