// Outbound requests by way of HTTPS_PROXY or HTTP_PROXY, which Node's own `fetch` ignores.
import { proxyFor } from './proxy-choice.js'

/** As `fetch`, for a GET with `redirect: 'manual'`. */
export const proxiedFetch: typeof fetch = async (input, init = {}) => {
  const url = new URL(`${input}`)
  if (!proxyFor(url)) return fetch(input, init)
  // Node's HTTP client is slow to load, and most commands never need it.
  const { fetchByProxy } = await import('./requests.js')
  return fetchByProxy(url, init)
}
