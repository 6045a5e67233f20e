// Fetches logos from the very addresses that the proxy checked, which `fetch` cannot be told to do.

import { isIP, type LookupFunction } from 'node:net'
import { Readable } from 'node:stream'
import { resolveHost } from '../../base/resolve.js'
import type { Outbound } from '../../http/logos/proxy.js'
import { agentFor, get } from './requests.js'

export const outbound: Outbound = {
  resolve: resolveHost,
  async fetch(url, { headers, signal }, addresses) {
    const found = addresses.map((address) => ({ address, family: isIP(address) }))
    const lookup: LookupFunction = (_host, { all }, answer) =>
      all ? answer(null, found) : answer(null, found[0]?.address ?? '', found[0]?.family)
    // An outbound proxy is given the name, whose addresses have been checked all the same.
    const agent = agentFor(new URL(url), signal)
    const response = await get(
      url,
      agent ? { headers, signal, agent } : { headers, signal, lookup, agent: false },
    )
    const { statusCode: status = 0, headers: received } = response
    return {
      status,
      headers: { get: (name) => received[name]?.toString() ?? null },
      body: Readable.toWeb(response) as ReadableStream<Uint8Array<ArrayBuffer>>,
    }
  },
}
