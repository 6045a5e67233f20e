// HTTPS_PROXY, HTTP_PROXY and NO_PROXY. The proxy answers everything from loopback, and contacts nothing else.
import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { createServer as createTlsServer } from 'node:https'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { stringify } from 'smol-toml'
import { afterAll, afterEach, beforeEach, expect, test, vi } from 'vitest'
import { outbound } from '../../src/node/network/outbound.ts'
import { proxiedFetch } from '../../src/node/network/proxy.ts'
import { agentFor } from '../../src/node/network/requests.ts'
import { visitor } from '../support/client.mjs'
import { appOf } from '../support/inside.mjs'
import { answerFor } from '../support/mdq.mjs'
import { aggregate, idpXml, phpIdps, SVG } from '../support/metadata.mjs'
import { HAS } from '../support/needs.mjs'
import { cli, scratch, serve } from '../support/processes.mjs'
import { makeKey } from '../support/signing.mjs'
import { ds } from './common.mjs'

const tls = scratch()
const flags =
  'req -x509 -newkey rsa:2048 -nodes -subj /CN=far -keyout key -out cert -addext subjectAltName=DNS:far.invalid'
execFileSync('openssl', flags.split(' '), { cwd: tls, stdio: 'ignore' })
const signer = makeKey()
const seen = []

function answer({ url }, response) {
  if (url.endsWith('/moved'))
    return response.writeHead(302, { location: 'http://inside.invalid/logo' }).end()
  if (url.includes('/entities/')) return response.end(answerFor('wiki', signer))
  if (url.endsWith('/logo')) return response.end(SVG)
  const encoding = url.split('?encoding=')[1] ?? 'gzip'
  response
    .writeHead(200, { 'content-encoding': encoding })
    .end(gzipSync(phpIdps(['north', 'south'])))
}
const far = createTlsServer(
  { key: readFileSync(join(tls, 'key')), cert: readFileSync(join(tls, 'cert')) },
  answer,
)
const proxy = createServer((request, response) => {
  seen.push(request.url)
  answer(request, response)
}).on('connect', ({ url, headers }, socket) => {
  seen.push(`CONNECT ${url} ${atob(headers['proxy-authorization']?.slice(6) ?? '')}`.trim())
  if (url.startsWith('silent')) return socket.on('error', () => {}).unref()
  if (url.startsWith('denied')) return socket.end('HTTP/1.1 404 Not Found\r\n\r\n')
  socket.write('HTTP/1.1 200 OK\r\n\r\n')
  far.emit('connection', socket)
})
await once(proxy.listen(0, '127.0.0.1'), 'listening')
const PROXY = `127.0.0.1:${proxy.address().port}`
const NONE = { no_proxy: '', NO_PROXY: '', http_proxy: '', https_proxy: '' }
const env = {
  ...NONE,
  HTTPS_PROXY: `http://pat:secret@${PROXY}`,
  HTTP_PROXY: PROXY,
  NODE_EXTRA_CA_CERTS: join(tls, 'cert'),
}
const useEnv = (more) => {
  for (const entry of Object.entries({ ...env, ...more })) vi.stubEnv(...entry)
}
beforeEach(() => void seen.splice(0))
afterEach(() => vi.unstubAllEnvs())
afterAll(() => void proxy.close())

test.skipIf(!HAS.xmlsec)(
  'a feed goes through a tunnel, and MDQ over plain http through the proxy',
  async () => {
    const settings = {
      sources: [{ location: 'https://far.invalid/feed' }],
      mdq: [{ location: 'http://mdq.invalid/', certs: [signer.certFile] }],
    }
    const server = await serve([], {
      cwd: scratch({ 'idp-picker.toml': stringify(settings) }),
      env,
    })
    const page = await visitor(server.url).get(ds('wiki'))
    expect([page.listed.length, page.text]).toEqual([
      2,
      expect.stringContaining('The wiki service'),
    ])
    expect(seen).toEqual([
      'CONNECT far.invalid:443 pat:secret',
      expect.stringMatching(/^http:\/\/mdq.invalid\/entities\//),
    ])
    await server.stop()
  },
)

test.each([
  ['https://other.invalid/feed', {}, /by way of HTTPS_PROXY \(ERR_TLS_CERT_ALTNAME_INVALID/],
  ['https://denied.invalid/feed', {}, /proxy in HTTPS_PROXY answered with HTTP 404/],
  ['https://silent.invalid/feed', {}, /too slow/],
  [
    'https://far.invalid/feed',
    { HTTPS_PROXY: 'socks5://pat:secret@127.0.0.1:1' },
    /HTTPS_PROXY is not the http/,
  ],
])('%s with %j is refused, and the password stays out of it', async (location, more, message) => {
  const cwd = scratch({
    'idp-picker.toml': stringify({ sources: [{ location }], refresh: { timeoutSeconds: 1 } }),
  })
  const { status, stdout } = await cli(['check'], { cwd, env: { ...env, ...more } })
  expect([status, stdout, stdout.includes('secret')]).toEqual([
    1,
    expect.stringMatching(message),
    false,
  ])
})

test.each([
  ['*', 'https://a.example', true],
  ['b.example, a.example', 'https://a.example', true],
  ['a.example', 'https://mdq.A.example', true],
  ['.a.example', 'http://mdq.a.example', true],
  ['a.example', 'https://mega.example', false],
  ['a.example:8443', 'https://a.example', false],
  ['a.example:443', 'https://a.example', true],
  ['10.0.0.0/8', 'http://10.1.2.3:8080', true],
  ['10.0.0.0/8,', 'http://110.1.2.3', false],
  ['::1', 'http://[::1]:8080', true],
  ['', 'https://a.example', false],
])('with NO_PROXY=%s, %s goes directly: %s', (NO_PROXY, url, isDirect) => {
  useEnv({ NO_PROXY })
  expect(agentFor(new URL(url)) === undefined).toBe(isDirect)
})

test('a logo goes through the proxy, but never one with a private address', async () => {
  useEnv()
  const resolve = async (host) => (host === 'far.invalid' ? ['93.184.216.34'] : ['10.0.0.1'])
  const urls = ['http://far.invalid/logo', 'http://far.invalid/moved', 'http://inside.invalid/logo']
  const idps = urls.map((url, at) => idpXml(`idp${at}`, { logos: [{ url }] }))
  // Should the proxy be passed by, the connection goes to a closed port on loopback.
  const fetch = (url, init) => outbound.fetch(url, init, ['127.0.0.1'])
  const person = visitor(await appOf([aggregate(idps)], {}, { outbound: { resolve, fetch } }))
  const statuses = []
  for (const { logo } of (await person.ask('')).results)
    statuses.push((await person.get(logo)).status)
  expect([statuses, seen]).toEqual([[200, 404, 404], urls.slice(0, 2)])
})

test.each(['x-gzip', 'GZIP', 'X-Gzip'])('an answer in %s is inflated', async (encoding) => {
  useEnv()
  const response = await proxiedFetch(`http://far.invalid/feed?encoding=${encoding}`)
  expect(await response.text()).toBe(phpIdps(['north', 'south']))
})
