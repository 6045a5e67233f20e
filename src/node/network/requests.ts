// Makes outbound requests with Node's HTTP client, which unlike `fetch` can be given a proxy or an address.
import { type Agent, get as getHttp, type IncomingMessage, type RequestOptions } from 'node:http'
import { get as getHttps } from 'node:https'
import { pipeline, Readable } from 'node:stream'
import { createGunzip } from 'node:zlib'
import { HttpProxyAgent } from 'http-proxy-agent'
import { HttpsProxyAgent } from 'https-proxy-agent'
import { InputError } from '../../base/errors.js'
import { proxyFor, variableFor } from './proxy-choice.js'

/** Undefined if the request goes out directly. */
export function agentFor(url: URL, signal?: AbortSignal): Agent | undefined {
  const proxy = proxyFor(url)
  if (!proxy) return undefined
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

/** As `fetch`, for a GET with `redirect: 'manual'` that goes by way of a proxy. */
export async function fetchByProxy(url: URL, init: RequestInit): Promise<Response> {
  const signal = init.signal ?? undefined
  const agent = agentFor(url, signal)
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
