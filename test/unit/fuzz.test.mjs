// Mutates good input. Whatever comes of it is an answer or a coded error, never a fault of ours.
// RUNS=50000 SEED=2 makes a long run.
import { crc32 } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { InputError } from '../../src/base/errors.ts'
import { Catalog } from '../../src/catalog/catalog.ts'
import { snapshotFile } from '../../src/catalog/snapshot/snapshot.ts'
import { createApp } from '../../src/http/app.ts'
import { loadKeys } from '../../src/protocols/saml2-sso/keys.ts'
import { assemble } from '../../src/refresh/assemble.ts'
import { parseSettings } from '../../src/settings/parse.ts'
import { withQuery } from '../support/client.mjs'
import { federationFiles } from '../support/federation.mjs'
import { appOf, read, snapshotOf } from '../support/inside.mjs'
import { aggregate, idOf, idpXml, spOf, spXml, svgUri } from '../support/metadata.mjs'
import { PROGRAMS } from '../support/php-programs.mjs'
import { seededRandom } from '../support/queries.mjs'
import { authnRequest, redirectQuery } from '../support/saml.mjs'
import { makeKey, signatureTemplate } from '../support/signing.mjs'

const RUNS = Number(process.env.RUNS ?? 1500)
const random = seededRandom(Number(process.env.SEED ?? 1))
const pick = (items) => items[random(items.length)]
const key = makeKey()
const files = federationFiles({ serviceKey: key, pickerKey: key })
const SPLINTERS = [
  ...'<>&"\'\\/;:=[]{}(),$?#%.-@ \n\0é\u2028😀',
  ...[
    'null',
    'true',
    '[]',
    '{}',
    '""',
    '-1',
    '1e999',
    '__proto__',
    'constructor',
    '\\ud800',
    '%00',
    '%ff',
    '&#0;',
    '<!--',
    ']]>',
    '=>',
    '<<<A\n',
  ],
]

/** Most changes keep to whole words, so that much of the input still parses and goes deep. */
function mutate(text) {
  const tokens = text.match(/"[^"<>]{0,40}"|'[^']{0,40}'|\w+|./gsu) ?? ['']
  for (let changes = 1 + random(3); changes > 0; changes--) {
    const at = random(tokens.length)
    const alike = tokens.filter(
      (token) => token.length > 1 && /^\w/.test(token) === /^\w/.test(tokens[at] ?? ''),
    )
    const replacement = pick([
      () => '',
      () => pick(SPLINTERS),
      () => pick(alike),
      () => pick(alike),
      () => tokens.slice(at, at + 9).join(''),
    ])()
    tokens.splice(at, pick([0, 1, 1, 1, 4]), replacement ?? '')
  }
  return tokens.join('')
}

async function expectAnswer(app, path, init, input = path) {
  const response = await app.request(path, init)
  expect(response.status, input).toBeLessThan(500)
  return response.status
}

describe('readers', { timeout: 3_600_000 }, () => {
  const settings = parseSettings({ sp: spOf('s'), look: { logos: 'direct' } })
  const rich = {
    name: { en: 'A', de: 'B' },
    keywords: 'a b',
    scope: 'a.example',
    authority: 'urn:a',
    logos: [{ url: svgUri() }],
    hints: { IPHint: '::1/64', GeolocationHint: 'geo:1,2' },
    validUntil: '2090-01-01T00:00:00Z',
  }
  const entities = [
    idpXml('a', rich),
    spXml('s', { responses: [{ path: '/ds' }], certData: key.certData }),
  ]
  const option = {
    name: { en: 'A' },
    SingleSignOnService: [{ Location: 'https://a.example/' }],
    UIInfo: { Logo: [{ url: 'https://a.example/', width: 1 }], Keywords: { en: ['a'] } },
    expire: 4e9,
    scope: ['a.example'],
    contacts: [{ contactType: 'support' }],
    keys: [{ X509Certificate: 'AA' }],
  }
  const profiles = {
    p: {
      strict: true,
      entity: [{ entity_id: 'a' }],
      entities: [{ select: 'a', match: 'md_source' }],
    },
  }
  const SEEDS = {
    PHP: [
      ...Object.values(PROGRAMS).map(
        (program) => `<?php ${program}\n$metadata['a'] = ['name' => $v];`,
      ),
      files['saml20-idp-remote.php'],
      files['saml20-sp-remote.php'],
    ],
    XML: [
      aggregate(entities, { cacheDuration: 'PT1H' }),
      aggregate(entities, { signature: signatureTemplate() }),
    ],
    JSON: [
      { a: option },
      [
        {
          entityID: 'a',
          DisplayNames: [{ lang: 'en', value: 'A' }],
          Logos: [{ value: svgUri(), height: '1' }],
          Keywords: [{ value: 'a' }],
        },
      ],
      [
        {
          entity_id: 'a',
          title: 'A',
          title_langs: { en: 'A' },
          scope: 'a.example',
          geo: { lat: '1', long: '2' },
        },
        { entityID: 's', type: 'sp', tinfo: { profiles } },
      ],
    ].map((value) => JSON.stringify(value)),
  }

  /** What is accepted must also compile and serve. */
  async function attempt(input, options, serve) {
    const data = await read(input, { inspect: true, size: 1 + random(4000), ...options }).catch(
      (error) => {
        expect(
          error instanceof InputError,
          `${error.stack}\n${JSON.stringify(`${input}`.slice(0, 3000))}`,
        ).toBe(true)
      },
    )
    if (!data || !serve) return Boolean(data)
    const catalog = Catalog.of(
      assemble({ sources: [{ source: {}, status: {}, data: data.file, reading: data }] }, settings)
        .snapshot,
    )
    const app = createApp({ settings, catalog: () => catalog })
    for (const path of ['/login?q=a', '/entities/', '/DiscoFeed', `/login?idphint=${idOf('a')}`])
      await expectAnswer(app, path, {}, `${input}`)
    return true
  }

  test.each(Object.entries(SEEDS))('%s', async (_, seeds) => {
    let accepted = 0
    for (let run = 0; run < RUNS; run++) {
      const seed = pick(seeds)
      accepted += await attempt(
        mutate(seed),
        { certs: seed.includes('SignedInfo') ? [key.cert] : [] },
        run % 10 === 0,
      )
    }
    expect(accepted / RUNS).toBeGreaterThan(0.03)
    expect(accepted / RUNS).toBeLessThan(0.97)
  })

  test('snapshots, even with their checksum put right', async () => {
    const { core, packs } = await snapshotOf([aggregate(entities)])
    let accepted = 0
    for (let run = 0; run < RUNS; run++) {
      const bytes = Buffer.from(core)
      bytes[random(2) ? 20 + random(4000) : random(bytes.length)] = random(256)
      bytes.writeUInt32LE(crc32(bytes.subarray(20)), 16)
      accepted += await attempt(Buffer.concat(snapshotFile({ core: bytes, packs })), {}, false)
    }
    expect(accepted).toBeGreaterThan(0)
    expect(accepted).toBeLessThan(RUNS)
  })
})

describe('requests', { timeout: 3_600_000 }, async () => {
  const settings = {
    sp: spOf('library'),
    trustedProxies: ['127.0.0.1'],
    services: { [spOf('library')]: {} },
  }
  const keys = loadKeys(parseSettings(settings), () => key.key)
  const sources = Object.entries(files).flatMap(([name, content]) =>
    name.endsWith('toml') ? [] : { name, content },
  )
  const app = await appOf(sources, settings, { keys, peerAddress: () => '127.0.0.1' })
  const library = {
    entityID: spOf('library'),
    return: 'https://library.example/ds/first?a=b',
    returnIDParam: 'a1',
    trustProfile: 'lax',
  }
  const PATHS = [
    withQuery('/ds', {
      ...library,
      isPassive: 'true',
      idphint: `${idOf('alpha')},${idOf('beta')}`,
    }),
    withQuery('/', { ...library, 'IDPList[0]': idOf('alpha'), lang: 'de' }),
    withQuery('/login', { target: 'https://library.example/a', q: 'univ of wien', page: '1' }),
    withQuery('/wayf', { shire: 'https://library.example/acs/saml1Post', target: 'a', time: '1' }),
    withQuery('/api/search', { ...library, q: 'a@alpha.example 大学', limit: '5', offset: '0' }),
    `/sso?${redirectQuery(authnRequest(), 'state', key)}`,
    ...[
      '/entities/?q=alpha',
      `/entities/{sha1}${'a'.repeat(40)}.json`,
      `/logos/${'a'.repeat(20)}`,
      '/assets/a.css',
      '/forget',
      '/demo/idp/a',
    ],
  ]
  const HEADERS = {
    cookie: `idp_picker=1.${'a'.repeat(20)}-a_12345678; lang=de`,
    'accept-language': 'de-CH, en;q=0.5',
    'x-forwarded-for': '192.0.2.1, [::1]:80',
    'if-none-match': 'W/"a"',
  }
  const header = (text) => mutate(text).replace(/[^ -~]/g, '%')

  test('routes, forms and headers', async () => {
    const statuses = new Set()
    for (let run = 0; run < RUNS * 2; run++) {
      const path = `/${mutate(pick(PATHS).slice(1))}`
      const headers = Object.fromEntries(
        Object.entries(HEADERS).map(([name, value]) => [name, header(value)]),
      )
      const body = pick([
        undefined,
        undefined,
        `idp=${idOf('strict')}&always=on`,
        mutate(`forget=${idOf('alpha')}&SAMLRequest=AAAA`),
      ])
      statuses.add(await expectAnswer(app, path, { method: body ? 'POST' : 'GET', headers, body }))
    }
    expect([...statuses]).toEqual(expect.arrayContaining([200, 303, 400, 404]))
  })

  test('cookies', async () => {
    const legacy = `_saml_idp=${encodeURIComponent(btoa(idOf('alpha')))}+YQ==; idpdisco_saml_lastidp=${idOf('beta')}; idpdisco_saml_remember=0`
    for (let run = 0; run < RUNS; run++) {
      const headers = { cookie: header(pick([legacy, HEADERS.cookie])) }
      expect([200, 303]).toContain(await expectAnswer(app, '/login', { headers }, headers.cookie))
    }
  })

  test('SAMLRequests', async () => {
    const attributes = {
      AssertionConsumerServiceURL: 'https://library.example/acs/post',
      Destination: 'http://localhost/sso',
    }
    const seeds = [
      { attributes },
      { attributes: { IsPassive: 'true' } },
      { idpList: [idOf('alpha')] },
      { inside: signatureTemplate() },
    ].map(authnRequest)
    const statuses = new Set()
    for (let run = 0; run < RUNS; run++) {
      const xml = mutate(pick(seeds))
      const body = `idp=${idOf(pick(['alpha', 'postonly']))}`
      statuses.add(
        await expectAnswer(
          app,
          `/sso?${redirectQuery(xml, 'a', pick([key, null, null]))}`,
          pick([{}, { method: 'POST', body }]),
          xml,
        ),
      )
    }
    expect([...statuses].sort()).toEqual([200, 303, 400])
  })
})
