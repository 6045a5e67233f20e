// A visitor with a cookie jar and no JavaScript.
import { inflateRawSync } from 'node:zlib'

const ENTITIES = { '&amp;': '&', '&lt;': '<', '&gt;': '>', '&quot;': '"' }
export const unescapeHtml = (text) => text.replace(/&(amp|lt|gt|quot);/g, (one) => ENTITIES[one])
const all = (html, pattern) => [...html.matchAll(pattern)]
const idpsIn = (html) => all(html, /name="idp" value="([^"]*)"/g).map(([, id]) => unescapeHtml(id))

export const fieldsIn = (html) =>
  Object.fromEntries(
    all(html, /<input type="hidden" name="([^"]*)"(?: value="([^"]*)")?/g).map(
      ([, name, value = '']) => [name, value].map(unescapeHtml),
    ),
  )

export const withQuery = (path, params) => `${path}?${new URLSearchParams(params)}`
export const samlIn = (url) =>
  inflateRawSync(Buffer.from(new URL(url).searchParams.get('SAMLRequest'), 'base64')).toString()

async function read(response) {
  const html = await response.text()
  const section = (heading) =>
    new RegExp(`<h2>${heading}</h2>(.*?)</ul>`, 's').exec(html)?.[1] ?? ''
  return {
    status: response.status,
    headers: response.headers,
    location: response.headers.get('location'),
    html,
    text: unescapeHtml(html.replace(/<script.*?<\/script>/gs, '').replace(/<[^>]*>/g, '')),
    code: /<code>([^<]*)/.exec(html)?.[1],
    action: unescapeHtml(/<form method="post" action="([^"]*)"/.exec(html)?.[1] ?? ''),
    fields: fieldsIn(html),
    listed: idpsIn(/<ul id="results".*?<\/ul>/s.exec(html)?.[0] ?? ''),
    under: (heading) => idpsIn(section(heading)),
    json: () => JSON.parse(html),
  }
}

/** `site` is a URL, or a Hono app. */
export function visitor(site, baseHeaders = {}) {
  const jar = new Map()
  async function send(path, { headers, ...init } = {}) {
    const cookie = [...jar].map((pair) => pair.join('=')).join('; ')
    const options = { ...init, redirect: 'manual', headers: { cookie, ...baseHeaders, ...headers } }
    const response = await (site.request?.(path, options) ?? fetch(site + path, options))
    for (const line of response.headers.getSetCookie()) {
      const [, name, value] = /^([^=]*)=([^;]*)/.exec(line)
      if (/Max-Age=0/.test(line)) jar.delete(name)
      else jar.set(name, value)
    }
    return read(response)
  }
  const post = (path, fields, headers) =>
    send(path, { method: 'POST', body: new URLSearchParams(fields), headers })
  const get = (path, headers) => send(path, { headers })
  const ask = async (q, params) => (await get(withQuery('/api/search', { q, ...params }))).json()
  return {
    jar,
    send,
    get,
    post,
    choose: (path, idp, more) => post(path, { idp, remember: 'on', ...more }),
    ask,
    search: async (q, params) => (await ask(q, params)).results.map(({ entityID }) => entityID),
  }
}
