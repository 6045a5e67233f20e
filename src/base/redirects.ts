// The one place where redirects are followed. `fetch` is never left to do it, because each caller
// must see every hop: to check its address, or to keep a password from reaching another host.
import { InputError } from './errors.js'
import { parseUrl } from './urls.js'

/** The part of a Response that following a redirect needs. */
export type Answer = Pick<Response, 'status' | 'body'> & { headers: Pick<Headers, 'get'> }

const REDIRECTS = [301, 302, 303, 307, 308]

/** Calls `get` for `url` and for each URL that it redirects to, and resolves to the last answer. */
export async function followRedirects<Last extends Answer>(
  url: URL,
  most: number,
  get: (hop: URL) => Promise<Last>,
): Promise<Last> {
  const answer = await get(url)
  const location = REDIRECTS.includes(answer.status) && answer.headers.get('location')
  if (!location) return answer
  answer.body?.cancel().catch(() => {})
  const next = parseUrl(location, url.href)
  if (next && /^https?:$/.test(next.protocol) && most > 0)
    return followRedirects(next, most - 1, get)
  const how = most > 0 ? 'to something that is no http(s) URL' : 'without end'
  throw new InputError('bad-redirect', `the server redirects ${how}; name the final URL instead`)
}
