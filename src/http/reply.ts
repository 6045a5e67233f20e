// Routes answer with plain data, and this makes the Response of it.
import { Buffer } from 'node:buffer'
import { parseAccept } from 'hono/utils/accept'
import type { VNode } from 'preact'
import { renderToString } from 'preact-render-to-string'
import type { Frame } from '../../views/props.js'
import { memoizeFor } from '../base/data.js'
import type { HttpRequest } from './request.js'
import type { Site } from './site.js'

export interface Reply {
  status: number
  headers: Record<string, string>
  /** Bytes must not change afterwards: they are compressed once. */
  body?: string | Uint8Array
  /** Set-Cookie headers. */
  cookies?: string[]
}

export const PERSONAL = 'private, no-store'
export const FOR_GOOD = 'public, max-age=31536000, immutable'
const WORTH_COMPRESSING = 1024

export const frameOf = ({ site, language, base }: HttpRequest): Frame =>
  site.look.frame(language, base)

export function page(http: HttpRequest, content: VNode, status = 200): Reply {
  return {
    status,
    headers: {
      'content-type': 'text/html; charset=utf-8',
      'content-language': http.language,
      'cache-control': PERSONAL,
      'content-security-policy': http.site.look.policy,
      'referrer-policy': 'same-origin',
    },
    body: `<!doctype html>${renderToString(content)}`,
  }
}

export function json(value: unknown, status = 200): Reply {
  return {
    status,
    headers: {
      'content-type': 'application/json; charset=utf-8',
      'cache-control': PERSONAL,
      'access-control-allow-origin': '*',
    },
    body: JSON.stringify(value),
  }
}

/** `location` must have been verified. */
export function redirect(location: string): Reply {
  const ascii = location.replace(/[^\x21-\x7e]+/gu, encodeURIComponent)
  return {
    status: 303,
    headers: { location: ascii, 'cache-control': PERSONAL, 'referrer-policy': 'same-origin' },
  }
}

/** An image or an asset. Opened by itself, an SVG can neither run nor load anything. */
export function file(type: string, body: Uint8Array, cacheControl: string): Reply {
  return {
    status: 200,
    headers: {
      'content-type': type,
      'cache-control': cacheControl,
      'content-security-policy':
        "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox",
    },
    body,
  }
}

const gzipOnce = memoizeFor((gzip: NonNullable<Site['gzip']>) =>
  memoizeFor<Uint8Array, Uint8Array>(gzip),
)

function compressed(http: HttpRequest, { headers, body }: Reply): Reply['body'] {
  const { gzip } = http.site
  if (!gzip || !body || body.length < WORTH_COMPRESSING) return body
  if (!/^text|json|svg/.test(headers['content-type'] ?? '')) return body
  headers.vary = 'Accept-Encoding'
  const accepted = parseAccept(http.context.req.header('accept-encoding') ?? '')
  if (!accepted.some(({ type, q }) => type.toLowerCase() === 'gzip' && q > 0)) return body
  headers['content-encoding'] = 'gzip'
  return typeof body === 'string' ? gzip(body) : gzipOnce(gzip)(body)
}

const scratch = Buffer.alloc(96 * 1024)

/** One pass over the text, where `Buffer.from` and Node's server measure it first. */
function utf8(text: string): Uint8Array {
  if (text.length * 3 > scratch.length) return Buffer.from(text)
  return Buffer.from(scratch.subarray(0, scratch.write(text)))
}

export function toResponse(http: HttpRequest, reply: Reply): Response {
  const content = compressed(http, reply) ?? null
  const body = (typeof content === 'string' ? utf8(content) : content) as BodyInit | null
  const { status, headers, cookies } = reply
  headers['x-content-type-options'] = 'nosniff'
  const response = new Response(body, { status, headers })
  for (const cookie of cookies ?? []) response.headers.append('set-cookie', cookie)
  return response
}
