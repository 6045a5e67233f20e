// What `init --node` writes, run by Debian's nginx, Apache, systemd-analyze and promtool.
import { chmodSync, readdirSync, readFileSync } from 'node:fs'
import { request } from 'node:https'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { withQuery } from '../support/client.mjs'
import { aggregate, idOf, phpIdps, spOf, spXml } from '../support/metadata.mjs'
import {
  cli,
  freePort,
  run,
  scratch,
  start,
  until,
  which,
  writeFiles,
} from '../support/processes.mjs'
import { makeKey } from '../support/signing.mjs'
import { startUntil } from './programs.mjs'

const folder = join(scratch(), 'my picker')
const written = (name) => readFileSync(join(folder, name), 'utf8')
const tls = makeKey()
let picker, port

/** Runs the unit's own command line. */
async function startPicker() {
  const words = /^ExecStart=(.*)/m.exec(written('idp-picker.service'))[1].match(/"[^"]*"|\S+/g)
  const [command, ...args] = words.map((word) => word.replaceAll('"', ''))
  picker = start(command, args, { cwd: '/' })
  await until(() => picker.stdout.includes('"listening"'))
}

beforeAll(async () => {
  expect((await cli(['init', '--node', folder])).status).toBe(0)
  port = await freePort()
  writeFiles(folder, {
    'idp-picker.toml': written('idp-picker.toml').replace('8787', port),
    'metadata/saml20-idp-remote.d/own.php': phpIdps(['north', 'south']),
    'metadata/services.xml': aggregate([spXml('wiki')], { validUntil: '2100-01-01T00:00:00Z' }),
  })
  await startPicker()
})
afterAll(() => picker.stop())

function startNginx(home, snippet) {
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (kind) => `${kind}_temp_path ${home}/${kind};`,
  )
  writeFiles(home, {
    'main.conf': `daemon off; pid ${home}/pid; events {} http { access_log off; ${temporary.join('')}\n${snippet} }`,
  })
  return [which('nginx'), ['-c', join(home, 'main.conf'), '-e', join(home, 'main.log')]]
}

function startApache(home, snippet, at) {
  const modules = 'mpm_event authz_core ssl proxy proxy_http headers'
    .split(' ')
    .map((name) => `LoadModule ${name}_module /usr/lib/apache2/modules/mod_${name}.so`)
  const user = process.getuid() === 0 ? 'User www-data\nGroup www-data' : ''
  const main = [
    `Listen 127.0.0.1:${at} https`,
    'ServerName localhost',
    `PidFile ${home}/pid`,
    `DefaultRuntimeDir ${home}`,
    `ErrorLog ${home}/main.log`,
    `DocumentRoot ${scratch()}`,
  ]
  writeFiles(home, { 'main.conf': [...modules, user, ...main, snippet].join('\n') })
  return [
    which('apache2'),
    ['-d', home, '-f', join(home, 'main.conf'), '-DFOREGROUND'],
    { detached: true },
  ]
}

describe.each([
  ['nginx.conf', startNginx],
  ['apache.conf', startApache],
])('behind %s', (name, commandFor) => {
  const home = scratch()
  let server, at
  const DS = { entityID: spOf('wiki'), return: 'https://wiki.example/back' }

  const send = (path, { body, ...headers } = {}) =>
    new Promise((resolve, reject) => {
      const options = {
        host: '127.0.0.1',
        port: at,
        path,
        method: body ? 'POST' : 'GET',
        agent: false,
        maxHeaderSize: 65_536,
      }
      const trust = {
        ca: tls.cert,
        checkServerIdentity: () => {},
        headers: { host: 'picker.example.org', ...headers },
      }
      request({ ...options, ...trust }, async (response) => {
        const text = Buffer.concat(await response.toArray()).toString()
        resolve({ status: response.statusCode, headers: response.headers, text })
      })
        .on('error', reject)
        .end(body)
    })

  beforeAll(async () => {
    at = await freePort()
    for (const path of [process.env.SCRATCH, home]) chmodSync(path, 0o755)
    const snippet = written(name)
      .replace('listen 443', `listen 127.0.0.1:${at}`)
      .replace('*:443', `*:${at}`)
      .replaceAll(':8787', `:${port}`)
      .replace(/\/etc\/ssl\/certs\/[\w.]+/, tls.certFile)
      .replace(/\/etc\/ssl\/private\/[\w.]+/, tls.keyFile)
      .replace(/\/var\/log\/\w+/g, home)
    server = await startUntil(
      () => send('/picker/health').catch(() => false),
      ...commandFor(home, snippet, at),
    )
  })
  afterAll(() => server.stop())

  test.each([
    '/picker/ds',
    '/simplesaml/module.php/saml/disco.php',
    '/simplesaml/module.php/saml/disco',
    '/simplesaml/module.php/discopower/disco.php',
    '/simplesaml/module.php/discopower/disco',
  ])('%s shows the page with its files, and takes a choice', async (path) => {
    const url = withQuery(path, DS)
    const files = (await send(url)).text.match(/\/picker\/assets\/[^"]+/g)
    expect(await Promise.all(files.map(async (file) => (await send(file)).status))).toEqual([
      200, 200,
    ])
    const { headers } = await send(url, {
      body: `idp=${idOf('north')}&remember=on`,
      origin: 'https://picker.example.org',
    })
    expect(headers.location).toBe(`${DS.return}?entityID=${encodeURIComponent(idOf('north'))}`)
    expect(headers['set-cookie'][0]).toContain('Secure')
  })

  test('a long URL gets through in both directions, and so does an entityID in a path', async () => {
    const back = `${DS.return}?state=${'x'.repeat(12_000)}`
    const { headers } = await send(
      withQuery('/picker/ds', { ...DS, return: back, idphint: idOf('north') }),
    )
    expect(headers.location).toContain(back)
    expect((await send(`/picker/entities/${encodeURIComponent(idOf('north'))}`)).status).toBe(200)
  })

  test('/metrics is private, however its path is spelt', async () => {
    for (const path of [
      'metrics',
      '%6detrics',
      '/metrics',
      'x/../metrics',
      'x\\..\\metrics',
      'x/%2e%2e/metrics',
    ]) {
      expect((await send(`/picker/${path}`)).text, path).not.toContain('idp_picker_')
    }
    expect((await fetch(`http://127.0.0.1:${port}/picker/metrics`)).status).toBe(200)
  })

  test('no log has a query, also while the picker is down', async () => {
    const search = () =>
      send('/picker/api/search?q=private-words', {
        referer: 'https://picker.example.org/picker/?q=private-words',
      })
    await search()
    await picker.stop()
    expect((await search()).status).toBeGreaterThan(500)
    await startPicker()
    const logs = () =>
      readdirSync(home)
        .filter((file) => file.endsWith('.log'))
        .map((file) => readFileSync(join(home, file), 'utf8'))
        .join()
    await until(() => /api\/search" 50\d/.test(logs()))
    expect(logs()).not.toContain('private-words')
  })
})

test('systemd accepts the unit and rates it as hardened, and its command reloads on SIGHUP', async () => {
  const unit = join(
    scratch({ 'idp-picker.service': written('idp-picker.service') }),
    'idp-picker.service',
  )
  expect(await run('systemd-analyze', ['verify', unit])).toMatchObject({ status: 0, stderr: '' })
  const { status, stdout } = await run('systemd-analyze', [
    'security',
    '--offline=true',
    '--threshold=20',
    unit,
  ])
  expect(status, stdout).toBe(0)
  const refreshes = () => picker.stdout.split('"refreshed"').length
  const before = refreshes()
  picker.child.kill('SIGHUP')
  await until(() => refreshes() > before)
  expect(picker.status).toBeUndefined()
})

test('the alerts fire for a stale or expiring source, on metrics that exist', async () => {
  const metrics = await (await fetch(`http://127.0.0.1:${port}/picker/metrics`)).text()
  const checking = start('promtool', ['check', 'metrics'])
  checking.child.stdin.end(metrics)
  expect(await checking.ended).toMatchObject({ status: 0, stderr: '' })
  const used = written('alerts.yml').match(/idp_picker_(?!mdq)\w+/g)
  expect(used.filter((metric) => !metrics.includes(`\n${metric}`))).toEqual([])

  const series = (metric, source, values) => ({
    series: `idp_picker_source_${metric}{source="${source}"}`,
    values,
  })
  const firing = (name) => ({
    expr: `count by (source) (ALERTS{alertstate="firing",alertname="${name}"})`,
    eval_time: '7h',
  })
  const only = (...sources) =>
    sources.map((source) => ({ labels: `{source="${source}"}`, value: 1 }))
  const cases = {
    input_series: [
      series('updated_seconds', 'good', '0+60x420'),
      series('valid_until_seconds', 'good', '900000x420'),
      series('updated_seconds', 'stuck', '1x420'),
      series('up', 'never', '0x420'),
      series('valid_until_seconds', 'ending', '100000x420'),
    ],
    promql_expr_test: [
      { ...firing('IdpPickerSourceStale'), exp_samples: only('stuck', 'never') },
      { ...firing('IdpPickerSourceExpiresSoon'), exp_samples: only('ending') },
    ],
  }
  const cwd = scratch({
    'alerts.yml': written('alerts.yml'),
    'test.yml': JSON.stringify({
      rule_files: ['alerts.yml'],
      tests: [{ interval: '1m', ...cases }],
    }),
  })
  for (const args of [
    ['check', 'rules', 'alerts.yml'],
    ['test', 'rules', 'test.yml'],
  ]) {
    const { status, stdout, stderr } = await run('promtool', args, { cwd })
    expect(status, stdout + stderr).toBe(0)
  }
})
