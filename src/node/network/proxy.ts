// Outbound requests by way of HTTPS_PROXY or HTTP_PROXY, which Node's own `fetch` ignores.
import { type Agent, get as getHttp, type IncomingMessage, type RequestOptions } from 'node:http'
import { get as getHttps } from 'node:https'
import { pipeline, Readable } from 'node:stream'
import { createGunzip } from 'node:zlib'
import { HttpProxyAgent } from 'http-proxy-agent'
import { HttpsProxyAgent } from 'https-proxy-agent'
import { InputError } from '../../base/errors.js'
import { inNetwork, parseAddress, parseNetwork } from '../../base/network.js'
import { parseUrl } from '../../base/urls.js'

const variable = (name: string): string =>
  process.env[name.toLowerCase()] || process.env[name] || ''

const variableFor = (url: string): string =>
  url.startsWith('https:') ? 'HTTPS_PROXY' : 'HTTP_PROXY'

/** As curl reads NO_PROXY: `*`, domains with their subdomains, addresses and networks. An entry may have a port. */
function isExempt({ hostname, port, protocol }: URL): boolean {
  const host = hostname.replace(/^\[|\]$|\.$/g, '')
  const address = parseAddress(host)
  return variable('NO_PROXY')
    .toLowerCase()
    .split(/[\s,]+/)
    .some((entry) => {
      const [, bracketed, plain, only] = /^(?:\[(.*)\]|([^:]*))(?::(\d+))?$/.exec(entry) ?? []
      const name = bracketed ?? plain ?? entry
      if (only && only !== (port || (protocol === 'https:' ? '443' : '80'))) return false
      const network = parseNetwork(name)
      if (name === '*' || address)
        return name === '*' || Boolean(address && network && inNetwork(address, network))
      const domain = name.replace(/^\*?\./, '')
      return domain !== '' && (host === domain || host.endsWith(`.${domain}`))
    })
}

/** Undefined if the request goes out directly. */
export function agentFor(url: URL, signal?: AbortSignal): Agent | undefined {
  const name = variableFor(url.href)
  const value = variable(name)
  if (!value || isExempt(url)) return undefined
  const proxy = parseUrl(value.includes('://') ? value : `http://${value}`)
  if (!proxy || !/^https?:$/.test(proxy.protocol)) {
    throw new InputError('bad-setting', `${name} is not the http(s) URL of a proxy`)
  }
  // With the signal, a proxy that never answers is let go of too.
  const options = { signal } as object
  return url.protocol === 'https:'
    ? new HttpsProxyAgent(proxy, options)
    : new HttpProxyAgent(proxy, options)
}

/** A GET that follows no redirect. */
export function get(url: string, options: RequestOptions): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const send = url.startsWith('https:') ? getHttps : getHttp
    const refuse = (status?: number): void =>
      reject(
        new InputError(
          'unreachable',
          `the proxy in ${variableFor(url)} answered with HTTP ${status}`,
        ),
      )
    send(url, options, (response) =>
      response.statusCode === 407 ? refuse(407) : resolve(response),
    )
      .on('error', reject)
      // A proxy's refusal of the tunnel must not pass for the server's answer.
      .on('proxyConnect', ({ statusCode = 200 }) => statusCode !== 200 && refuse(statusCode))
    // A request that still waits for its tunnel does not report the abort by itself.
    options.signal?.addEventListener('abort', () => reject(options.signal?.reason))
  })
}

/** As `fetch`, for a GET with `redirect: 'manual'`. */
export const proxiedFetch: typeof fetch = async (input, init = {}) => {
  const url = new URL(`${input}`)
  const signal = init.signal ?? undefined
  const agent = agentFor(url, signal)
  if (!agent) return fetch(input, init)
  const headers = { ...(init.headers as Record<string, string>), 'accept-encoding': 'gzip' }
  const response = await get(url.href, { headers, signal, agent }).catch((cause) => {
    if (cause instanceof InputError || signal?.aborted) throw cause
    throw new InputError(
      'unreachable',
      `the server cannot be reached by way of ${variableFor(url.href)} (${cause.code})`,
    )
  })
  const { statusCode: status = 502, headers: received } = response
  const pairs = Object.entries(received).map(([name, value]): [string, string] => [
    name,
    `${value}`,
  ])
  if (status !== 200) response.destroy()
  // RFC 9110 gives gzip a second name, and ignores the case of both.
  const isGzipped = status === 200 && /^(x-)?gzip$/i.test(received['content-encoding'] ?? '')
  const content = isGzipped ? pipeline(response, createGunzip(), () => {}) : response
  const body = status === 200 ? (Readable.toWeb(content) as ReadableStream) : null
  return new Response(body, { status, headers: pairs })
}
