import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { connect } from 'node:net'
import { join } from 'node:path'
import { stringify } from 'smol-toml'
import { describe, expect, test } from 'vitest'
import { samlIn, visitor } from '../support/client.mjs'
import { expectOpenIdInDemo } from '../support/demo.mjs'
import { BINDING, idOf, phpFile, phpIdps, spOf, svgUri } from '../support/metadata.mjs'
import { HAS } from '../support/needs.mjs'
import { answers, CLI, cli, run, scratch, serve, until, which } from '../support/processes.mjs'
import { redirectIsSigned } from '../support/saml.mjs'
import { makeFederation, shared } from '../support/shared.mjs'
import { makeKey } from '../support/signing.mjs'
import { KEYS } from './common.mjs'

const sso = { SingleSignOnService: 'https://a.example/sso' }
const FILES = {
  'good.php': phpIdps(['a', 'b']),
  'broken.php': '<?php\n\n$a = ;',
  'mixed.php': phpFile({
    [idOf('a')]: {
      ...sso,
      name: { en: 'Twin', de: 'Zwilling' },
      icon: svgUri(),
      sharedkey: 'TOP-SECRET',
    },
    [idOf('b')]: {
      ...sso,
      name: 'TWIN.',
      expire: Date.parse('2024-01-05') / 1000,
      'sign.authnrequest': true,
    },
    [idOf('c')]: sso,
    [idOf('d')]: { ...sso, name: 'Hidden\u001b[2J', 'hide.from.discovery': true },
  }),
}
const inProject = (args, files) => cli(args, { cwd: scratch({ ...FILES, ...files }) })

describe('check', () => {
  test.each([
    [['good.php'], 0],
    [['good.php', '--strict'], 0],
    [['mixed.php'], 0],
    [['mixed.php', '--strict'], 1],
    [['good.php', 'broken.php'], 1],
    [['missing.php'], 1],
    [[], 2],
  ])('%j exits with %i', async (args, status) => {
    expect((await inProject(['check', ...args])).status).toBe(status)
  })

  test('--json has the promised shape, with hidden IdPs and no secret', async () => {
    const { stdout } = await inProject(['check', '--json', 'mixed.php', 'broken.php'])
    const { idps, services, problems } = JSON.parse(stdout)
    expect(idps[0]).toMatchObject({
      entityID: idOf('a'),
      names: { en: 'Twin' },
      singleSignOn: [{ binding: BINDING.redirect, location: sso.SingleSignOnService }],
    })
    expect([idps.map(({ hidden }) => hidden), services]).toEqual([[false, false, false, true], []])
    expect(problems.at(-1)).toMatchObject({
      severity: 'error',
      code: 'php-syntax',
      source: 'broken.php',
      line: 3,
    })
    expect(stdout).not.toContain('TOP-SECRET')
  })

  test('ends with a summary that can be acted on', async () => {
    const { stdout } = await inProject(['check', 'mixed.php', '--now', '2024-01-01'])
    expect(stdout).toMatch(/^mixed\.php:2: warning: .*sharedkey/)
    for (const line of [
      '4 IdPs: 3 on offer, 1 hidden',
      'en 2, de 1',
      'Without a name: 1',
      'Without a logo: 2',
      'Lookalike names: 1',
      'Expiring within 14 days: 1',
    ]) {
      expect(stdout).toContain(line)
    }
  })
})

describe('mistakes', () => {
  test.each([
    [['chek'], 'Did you mean "check"?'],
    [['good.php'], 'Did you mean "serve good.php"?'],
    [['serve', '--trust-orgin', 'x'], 'Did you mean "--trust-origin"?'],
    [['serve', '--port'], '--port needs a value'],
    [['serve', '--port', 'http'], '--port must be a number'],
    [['serve', '--now', 'yesterday'], '--now must be an ISO date'],
    [['serve', '--trust-origin', 'https://a.example/path'], '--trust-origin must be an origin'],
    [['serve', '--json'], 'not a flag of serve'],
    [['build', 'good.php'], 'build needs --out'],
  ])('%j is a wrong call: %s', async (args, message) => {
    expect(await inProject(args)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    })
  })

  test.each([
    ['sp = "a"\n\ntrustOrigin = []', /^idp-picker\.toml:3: .*Did you mean "trustOrigins"/],
    [
      '[[sources]]\nlocation = "a"\n[[sources]]\nlocaton = "b"',
      /toml:4: .*sources\[1\]\.locaton.*Did you mean "location"/,
    ],
    ['[services."https://a.example/sp"]\npined = []', /toml:2: .*Did you mean "pinned"/],
    ['[look]\naccent = "red}"', /toml:2: .*look\.accent must be a colour/],
    ['[strings.de]\nheadng = "a"', /toml:2: .*Did you mean "heading"/],
    ['sp = "a"\nport = ', /toml:2: /],
  ])('the settings %j are refused with their line', async (settings, message) => {
    const result = await inProject(['serve', 'good.php'], { 'idp-picker.toml': settings })
    expect(result).toMatchObject({ status: 2, stderr: expect.stringMatching(message) })
  })

  test('serve stops at a file that is missing, or at the only one being broken', async () => {
    expect(await inProject(['serve', 'good.php', 'typo.php'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('typo.php'),
    })
    expect(await inProject(['serve', 'broken.php'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('broken.php:3'),
    })
  })

  test('--help has examples', async () => {
    expect(await cli(['serve', '--help'])).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/Examples\n +idp-picker serve/),
    })
  })
})

test('fingerprint prints what openssl does', async () => {
  const { certFile } = KEYS.pickerKey
  const openssl = (hash) =>
    execFileSync('openssl', ['x509', '-noout', '-fingerprint', hash, '-in', certFile])
  expect((await cli(['fingerprint', certFile])).stdout.toLowerCase()).toBe(
    `${openssl('-sha1')}${openssl('-sha256')}`.toLowerCase(),
  )
  expect((await inProject(['fingerprint', 'good.php'])).status).toBe(1)
})

describe('build', () => {
  test('writes a snapshot that is itself a source, and leaves it alone when a source is broken', async () => {
    const cwd = scratch(FILES)
    await cli(['build', 'mixed.php', '--out', 'out/a'], { cwd })
    const bytes = readFileSync(join(cwd, 'out/a'))
    expect((await cli(['build', 'good.php', 'broken.php', '--out', 'out/a'], { cwd })).status).toBe(
      1,
    )
    expect(readFileSync(join(cwd, 'out/a')).equals(bytes)).toBe(true)
    const server = await serve(['out/a'], { cwd })
    expect(await visitor(server.url).search('zwilling')).toEqual([idOf('a')])
  })

  test('no secret and no local path enters what it writes', async () => {
    const cwd = scratch(FILES)
    const flags = [
      '--sp',
      spOf('a'),
      '--key',
      KEYS.pickerKey.keyFile,
      '--out',
      'out/a',
      '--assets',
      'out',
    ]
    expect((await cli(['build', join(cwd, 'mixed.php'), ...flags], { cwd })).stderr).toContain(
      'keyEnv',
    )
    const written = readdirSync(join(cwd, 'out')).map((name) =>
      readFileSync(join(cwd, 'out', name), 'latin1'),
    )
    expect(written.join()).not.toMatch(/TOP-SECRET|PRIVATE KEY|key\.pem|idp-picker-/)
  })

  test.skipIf(process.platform !== 'linux' || !which('script'))(
    'shows progress on a terminal only',
    async () => {
      const cwd = scratch(FILES)
      const command = `"${process.execPath}" "${CLI}" build good.php --out a`
      expect((await run('script', ['-qec', command, '/dev/null'], { cwd })).stdout).toContain(
        'Reading good.php',
      )
      expect((await cli(['build', 'good.php', '--out', 'a'], { cwd })).stderr).toBe('')
    },
  )
})

describe('serve', () => {
  const start = (...args) => serve(args, { cwd: scratch(FILES) })
  const codes = (server) => server.log().map(({ code }) => code)

  test('with no service, /login goes to the bare endpoint, and start-up says so', async () => {
    const server = await start('good.php')
    expect((await visitor(server.url).choose('/login', idOf('a'))).location).toBe(
      'https://a.example/sso',
    )
    expect(server.stdout).toContain('most IdPs need --sp')
  })

  test('start-up tells of a signature that has no key, and --key mends it', async () => {
    const flags = ['mixed.php', '--now', '2024-01-01', '--sp', spOf('a')]
    expect(codes(await start(...flags))).toContain('signing-key-missing')
    const keyed = await start(...flags, '--key', KEYS.pickerKey.keyFile)
    expect(codes(keyed)).not.toContain('signing-key-missing')
    const { location } = await visitor(keyed.url).choose('/login', idOf('b'))
    expect(redirectIsSigned(location, KEYS.pickerKey)).toBe(true)
  })

  test('the demo has stand-ins for both ways out, and one hidden IdP', async () => {
    const server = await start()
    const person = visitor(server.url)
    const follow = async (path, id) =>
      (await person.get((await person.choose(path, id)).location.replace(server.url, ''))).text
    const [id] = await person.search('aldermoor')
    expect(await follow('/', id)).toMatch(/University of Aldermoor.*samlp:AuthnRequest/s)
    expect(await follow(`/ds?entityID=${spOf('library')}`, id)).toContain(id)
    expect(await server.health()).toMatchObject({
      idps: 41,
      sources: [{ idps: 41 }, { services: 1 }],
    })
  })

  test('the demo leads from its stand-in page to an OpenID provider and application', async () =>
    expectOpenIdInDemo((await start()).url))

  test('/metrics counts, and neither it nor the log holds what a visitor typed or their address', async () => {
    const server = await start('good.php', '--sp', spOf('a'))
    const person = visitor(server.url, { 'x-forwarded-for': '192.0.2.99' })
    await person.search('private.person@typed.example')
    await person.get('/login?q=private&target=mailto:private.person@typed.example')
    await person.choose('/login', idOf('a'))
    const { html: metrics } = await person.get('/metrics')
    for (const line of [
      'requests_total{route="login",status="400"} 1',
      'request_duration_seconds_bucket{route="search",le="+Inf"} 1',
      'choices_total{flow="login"} 1',
      'empty_searches_total 1',
      'refreshes_total{outcome="updated"} 1',
    ]) {
      expect(metrics).toContain(`\nidp_picker_${line}\n`)
    }
    await server.stop()
    expect(codes(server)).toContain('bad-target')
    expect(metrics + server.stdout).not.toMatch(/private|typed|192\.0\.2/)
  })

  test('a URL past 16 KB gets our own refusal', async () => {
    const reply = await visitor((await start('good.php')).url).get(
      `/ds?entityID=${'a'.repeat(40_000)}`,
    )
    expect([reply.status, reply.code]).toEqual([414, 'limit-request'])
  })

  test('SIGTERM lets a request under way finish, and takes no new one', async () => {
    const server = await start('good.php')
    const body = `idp=${idOf('a')}`
    const socket = connect(new URL(server.url).port, '127.0.0.1')
    socket.write(
      `POST /login HTTP/1.1\r\nHost: a\r\nExpect: 100-continue\r\nContent-Length: ${body.length}\r\n\r\n`,
    )
    await once(socket, 'data')
    const ended = server.stop()
    await until(async () => !(await answers(server.url)))
    socket.write(body)
    expect(`${await once(socket, 'data')}`).toMatch(/^HTTP\/1.1 303/)
    expect((await ended).status).toBe(0)
  })

  test('paths in the settings are relative to that file', async () => {
    const settings = stringify({
      sources: [{ location: 'idps.php', iconDir: 'icons' }],
      look: { cssFile: 'a.css' },
      cacheDir: 'cache',
    })
    const cwd = scratch({
      'etc/a.toml': settings,
      'etc/a.css': 'b{c:d}',
      'etc/icons/a.svg': '<svg/>',
      'etc/secret.svg': '<svg id="secret"/>',
      'etc/idps.php': phpFile({
        a: { ...sso, icon: '/simplesaml/a.svg' },
        b: { ...sso, icon: '../secret.svg' },
      }),
    })
    const person = visitor((await serve(['--config', 'etc/a.toml'], { cwd })).url)
    const [a, b] = (await person.get('/api/search')).json().results
    expect([(await person.get(a.logo)).html, b.logo]).toEqual(['<svg/>', null])
    expect(existsSync(join(cwd, 'etc/cache'))).toBe(true)
  })
})

describe.skipIf(!HAS.shared)(
  'on real files, a search and one click land on the SingleSignOnService',
  () => {
    const php = (name) => shared('metadata/php', name)
    const expected = (name) => JSON.parse(readFileSync(php(`${name}.expected.json`), 'utf8'))

    async function login(source, query) {
      const [sp] = Object.keys(expected('grnet-metarefresh.saml20-sp-remote'))
      const server = await serve([
        source,
        php('grnet-metarefresh.saml20-sp-remote.php'),
        '--sp',
        sp,
        '--offline',
        '--now',
        '2015-01-01',
      ])
      const person = visitor(server.url)
      const page = await person.get(`/login?q=${encodeURIComponent(query)}`)
      const { location } = await person.choose(page.action, page.listed[0])
      expect(samlIn(location)).toContain(`>${sp}</saml:Issuer>`)
      return { id: page.listed[0], endpoint: location.split('?')[0] }
    }

    test('of a metarefresh file', async () => {
      const name = 'pardubice-metarefresh.saml20-idp-remote'
      const { id, endpoint } = await login(php(`${name}.php`), 'masarykova univerzita')
      expect(id).toContain('muni.cz')
      expect(expected(name)[id].SingleSignOnService).toContainEqual({
        Binding: BINDING.redirect,
        Location: endpoint,
      })
    })

    test('of all eduGAIN', async () => {
      const { id, endpoint } = await login(makeFederation(join(scratch(), 'idps.php')), 'uppsala')
      expect([id, endpoint]).toEqual([
        expect.stringContaining('uu.se'),
        expect.stringMatching(/\.example\/sso$/),
      ])
    })
  },
)

test('settings and keys read the same with any line ending, and an empty key is refused', async () => {
  const settings = '# Ours\nsp = "urn:sp"\n[services."urn:sp"]\nkeyFile = "key.pem"\n'
  const check = (key) => {
    const files = { 'idp-picker.toml': settings.replaceAll('\n', '\r'), 'key.pem': key }
    return cli(['check', 'a.php'], { cwd: scratch({ ...files, 'a.php': phpIdps(['a']) }) })
  }
  expect((await check(makeKey().key.replaceAll('\n', '\r'))).status).toBe(0)
  expect((await check('')).stderr).toContain('[bad-key]')
})
