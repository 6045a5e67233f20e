// Routes answer with plain data, and this makes the Response of it.

import { Buffer } from 'node:buffer'
import { promisify } from 'node:util'
import { gzip as gzipWithCallback } from 'node:zlib'
import { parseAccept } from 'hono/utils/accept'
import { memoizeFor } from '../../base/data.js'
import type { HttpRequest } from '../request/request.js'

export interface Reply {
  status: number
  headers: Record<string, string>
  /** Lone bytes must not change afterwards: they are compressed once. */
  body?: Uint8Array | string | (Uint8Array | string)[] | ReadableStream<Uint8Array>
  /** Set-Cookie headers. */
  cookies?: string[]
}

export const PERSONAL = 'private, no-store'
export const FOR_GOOD = 'public, max-age=31536000, immutable'
const WORTH_COMPRESSING = 1024

export function addCookies(reply: Reply, ...cookies: string[]): Reply {
  reply.cookies = [...(reply.cookies ?? []), ...cookies]
  return reply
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
      // The elements load them from other origins, without cookies.
      'access-control-allow-origin': '*',
      'cross-origin-resource-policy': 'cross-origin',
      'content-security-policy':
        "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox",
    },
    body,
  }
}

/** The compressed form of each body that is sent many times. It is freed with that body. */
const gzipped = new WeakMap<Uint8Array, Uint8Array>()

function acceptsGzip({ context }: HttpRequest): boolean {
  const accepted = parseAccept(context.req.header('accept-encoding') ?? '')
  return accepted.some(({ type, q }) => type.toLowerCase() === 'gzip' && q > 0)
}

const gzipOffThread = memoizeFor(async (bytes: Uint8Array) => {
  gzipped.set(bytes, await promisify(gzipWithCallback)(bytes, { level: 5 }))
})

/** Compresses a large body on another thread, so that `toResponse` need not hold up other requests. */
export async function compressAhead(http: HttpRequest, bytes: Uint8Array): Promise<void> {
  if (http.site.gzip && acceptsGzip(http)) await gzipOffThread(bytes)
}

function compressed(http: HttpRequest, { headers, body }: Reply, bytes: Uint8Array): Uint8Array {
  const { gzip } = http.site
  if (!gzip || bytes.length < WORTH_COMPRESSING) return bytes
  if (!/^text|json|svg/.test(headers['content-type'] ?? '')) return bytes
  headers.vary = 'Accept-Encoding'
  if (!acceptsGzip(http)) return bytes
  headers['content-encoding'] = 'gzip'
  if (body !== bytes) return gzip(bytes, 'each time')
  const once = gzipped.get(bytes) ?? gzip(bytes, 'once')
  gzipped.set(bytes, once)
  return once
}

const SLAB = 256 * 1024
let slab = Buffer.alloc(0)

/** Encodes in one pass into a slab that many replies share. `Buffer.from` would measure the text first. */
function joined(parts: (Uint8Array | string)[]): Uint8Array {
  let [most, end] = [0, 0]
  for (const part of parts) most += typeof part === 'string' ? part.length * 3 : part.length
  if (slab.length < most) slab = Buffer.allocUnsafeSlow(Math.max(SLAB, most))
  for (const part of parts) {
    if (typeof part === 'string') end += slab.write(part, end)
    else {
      slab.set(part, end)
      end += part.length
    }
  }
  const bytes = slab.subarray(0, end)
  slab = slab.subarray(end)
  return bytes
}

export function toResponse(http: HttpRequest, reply: Reply): Response {
  const { status, headers, cookies, body } = reply
  const bytes =
    typeof body === 'string' ? joined([body]) : Array.isArray(body) ? joined(body) : body
  const content = (
    bytes instanceof Uint8Array ? compressed(http, reply, bytes) : (bytes ?? null)
  ) as BodyInit | null
  headers['x-content-type-options'] = 'nosniff'
  const response = new Response(http.site.isWarmingUp?.() ? null : content, { status, headers })
  for (const cookie of cookies ?? []) response.headers.append('set-cookie', cookie)
  return response
}
