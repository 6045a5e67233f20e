// Sends the element's calls to the endpoint that applies the page's rules.
import { RULES_UNKNOWN, type Rules } from './rules.js'

/** Shorter rules go with every call. Longer ones are named by the key that the server gave them. */
const SHORT = 2000
const FEED_TIMEOUT_MS = 20_000

export async function idpsInFeed(url: string): Promise<string[]> {
  const response = await window.fetch(url, { signal: AbortSignal.timeout(FEED_TIMEOUT_MS) })
  if (!response.ok) throw new Error(`${url} answers ${response.status}`)
  const feed: { entityID: string }[] = await response.json()
  return feed.map(({ entityID }) => entityID)
}

/** Returns a `fetch` for the element. `onFailure` is told if the picker cannot be shown at all. */
export function narrowedCalls(endpoint: string, rules: Rules, onFailure: (error: unknown) => void) {
  const whole = JSON.stringify(rules)
  let key = ''

  async function ask(call: string, query: string, options: RequestInit): Promise<Response> {
    const post = (more: string, body?: string): Promise<Response> =>
      window.fetch(`${endpoint}${query}&call=${call}${more}`, { ...options, method: 'POST', body })
    let response = key ? await post(`&rules=${key}`) : undefined
    if (!response || response.status === RULES_UNKNOWN) response = await post('', whole)
    if (!response.ok) throw new Error(`${endpoint} answers ${response.status}`)
    // Reading it here also shows whether it is JSON.
    const answer: { rules: string } = await response.clone().json()
    if (whole.length > SHORT) key = answer.rules
    return response
  }

  return async (url: string, options: RequestInit): Promise<Response> => {
    const { pathname, search } = new URL(url)
    if (pathname.endsWith('/api/search')) return ask('search', search, options)
    if (pathname.endsWith('/api/embed')) {
      return ask('embed', search, options).catch((error) => {
        onFailure(error)
        throw error
      })
    }
    // The rest are beacons. The server does not count the choice of an IdP that is the page's own.
    const chosen = new URLSearchParams(`${options.body}`).get('idp')
    const isOwn = rules.additional.some(({ entityID }) => entityID === chosen)
    return isOwn ? new Response() : window.fetch(url, options)
  }
}
