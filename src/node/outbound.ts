// Fetches logos from the very addresses that the proxy checked, which `fetch` cannot be told to do.
import { get as getHttp } from 'node:http'
import { get as getHttps } from 'node:https'
import { isIP, type LookupFunction } from 'node:net'
import { Readable } from 'node:stream'
import { resolveHost } from '../base/resolve.js'
import type { Outbound } from '../http/logo-proxy.js'

export const outbound: Outbound = {
  resolve: resolveHost,
  fetch: (url, { headers, signal }, addresses) =>
    new Promise((resolve, reject) => {
      const found = addresses.map((address) => ({ address, family: isIP(address) }))
      const lookup: LookupFunction = (_host, { all }, answer) =>
        all ? answer(null, found) : answer(null, found[0]?.address ?? '', found[0]?.family)
      const get = url.startsWith('https:') ? getHttps : getHttp
      const request = get(url, { headers, signal, lookup, agent: false }, (response) => {
        const { statusCode: status = 0, headers: received } = response
        resolve({
          status,
          headers: { get: (name) => received[name]?.toString() ?? null },
          body: Readable.toWeb(response) as ReadableStream<Uint8Array<ArrayBuffer>>,
        })
      })
      request.on('error', reject)
    }),
}
