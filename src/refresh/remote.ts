// Sources on a URL.

import { Buffer } from 'node:buffer'
import { unescape as unescapeUrl } from 'node:querystring'
import type { Code } from '../base/codes.js'
import { type Fields, isFields, own, stringOf } from '../base/data.js'
import { InputError } from '../base/errors.js'
import { LIMITS, overLimit } from '../base/limits.js'
import { parseUrl } from '../base/urls.js'
import type { Reading } from '../metadata/model.js'
import type { Settings } from '../settings/schema.js'
import type { OpenSource, Source, Validators } from './source.js'

/** A whole download may take this many times as long as one silence. */
const PATIENCE = 20
const REDIRECTS = [301, 302, 303, 307, 308]
const MOST_REDIRECTS = 20
const LOUD = 'set dangerouslyAcceptUnsigned = true on the source'

/** Whether someone on the way could change what the URL serves. */
export function isExposed({ protocol, hostname }: URL): boolean {
  return protocol === 'http:' && !/^(127(\.\d+){3}|localhost|\[::1\])$/.test(hostname)
}

/** Refuses content that nothing vouches for. `url` is the least safe hop on the way to it. */
function admit(source: Source, url: URL, format: Reading['format']): void {
  if (source.certs.length > 0) {
    if (format === 'xml') return
    // Otherwise whoever can answer for the URL could do away with the signature.
    const message = `a URL with a certificate must serve signed XML, and this one serves ${format}; if that is meant, list it in the settings without certs`
    throw new InputError('signature-missing', message)
  }
  if (source.dangerouslyAcceptUnsigned) return
  if (format === 'xml') {
    const message = `XML from a URL needs the federation's signing certificate: pass --cert, or ${LOUD}`
    throw new InputError('needs-certificate', message)
  }
  if (isExposed(url)) throw needsHttps(format, url)
}

function needsHttps(what: string, { host }: URL): InputError {
  const message = `${what} has no signature and ${host} is asked over plain http, so use https all the way, or ${LOUD}`
  return new InputError('needs-https', message)
}

export function dumpNeedsHttps(): InputError {
  const message = 'the dump has no signature, so use https all the way, or a file'
  return new InputError('needs-https', message)
}

function loginOf(
  { username, password }: URL,
  { passwordEnv }: Source,
  secrets: Fields,
): string | undefined {
  if (!username) return undefined
  const secret = passwordEnv ? stringOf(own(secrets, passwordEnv)) : unescapeUrl(password)
  if (secret === undefined)
    throw new InputError(
      'bad-setting',
      `its password is to come from ${passwordEnv}, which is not set`,
    )
  return `Basic ${Buffer.from(`${unescapeUrl(username)}:${secret}`).toString('base64')}`
}

function redirectOf(response: Response, from: URL, hops: number): URL | undefined {
  const location = REDIRECTS.includes(response.status) && response.headers.get('location')
  if (!location) return undefined
  const next = parseUrl(location, from.href)
  if (next && /^https?:$/.test(next.protocol) && hops < MOST_REDIRECTS) return next
  const how = hops < MOST_REDIRECTS ? 'to something that is no http(s) URL' : 'without end'
  throw new InputError('bad-redirect', `the server redirects ${how}; name the final URL instead`)
}

function headersFor(
  login?: string,
  { etag, lastModified }: Validators = {},
): Record<string, string> {
  return {
    accept: 'application/samlmetadata+xml, application/xml, application/json, */*',
    'user-agent': 'idp-picker',
    ...(etag && { 'if-none-match': etag }),
    ...(lastModified && { 'if-modified-since': lastModified }),
    ...(login && { authorization: login }),
  }
}

/** Says why by the error's code: its message may quote the URL, and so a password. */
function failure(error: unknown, code: Code, what: string): InputError {
  if (error instanceof InputError) return error
  const cause = isFields(error) && isFields(error.cause) ? error.cause.code : undefined
  return new InputError(code, typeof cause === 'string' ? `${what} (${cause})` : what)
}

export function remoteOpener(
  { offline, refresh: { timeoutSeconds } }: Settings,
  fetcher: typeof fetch = fetch,
  secrets: Fields = {},
): OpenSource {
  return async (source, known) => {
    if (offline) throw new InputError('offline', 'it is not fetched, because of --offline')
    const url = parseUrl(source.location)
    if (!url) throw new InputError('unreachable', 'this is not a valid URL')
    let login = loginOf(url, source, secrets)
    url.username = ''
    url.password = ''

    const controller = new AbortController()
    const deadline = Date.now() + PATIENCE * timeoutSeconds * 1000
    async function inTime<T>(step: Promise<T>, code: Code, what: string): Promise<T> {
      let timer: ReturnType<typeof setTimeout> | undefined
      const late = new Promise<never>((_, reject) => {
        const message = `the server was too slow (refresh.timeoutSeconds is ${timeoutSeconds})`
        const wait = Math.min(timeoutSeconds * 1000, deadline - Date.now())
        timer = setTimeout(() => reject(new InputError('timeout', message)), Math.max(0, wait))
      })
      try {
        return await Promise.race([step, late])
      } catch (error) {
        controller.abort()
        throw failure(error, code, what)
      } finally {
        clearTimeout(timer)
      }
    }

    // Redirects are followed here, because whoever can change one hop decides where the rest lead.
    let weakest = url
    const ask = async (hop: URL, hops: number): Promise<Response> => {
      if (!isExposed(weakest)) weakest = hop
      if (hop.origin !== url.origin) login = undefined
      const headers = headersFor(login, known)
      const asked = fetcher(hop.href, { headers, redirect: 'manual', signal: controller.signal })
      const answer = await inTime(asked, 'unreachable', 'the server cannot be reached')
      if (answer.status !== 200) answer.body?.cancel().catch(() => {})
      const next = redirectOf(answer, hop, hops)
      return next ? ask(next, hops + 1) : answer
    }
    const response = await ask(url, 0)
    const size = Number(response.headers.get('content-length')) || undefined
    if (response.status !== 200 || !response.body || (size ?? 0) > LIMITS.source) {
      controller.abort()
      if (response.status === 304 && known) {
        const isVouchedFor = source.certs.length > 0 || source.dangerouslyAcceptUnsigned
        if (isVouchedFor || !isExposed(weakest)) return undefined
        throw source.isRor ? dumpNeedsHttps() : needsHttps('the source', weakest)
      }
      if (response.status === 200 && size) throw overLimit('source')
      throw new InputError('http-status', `the server answered with HTTP ${response.status}`)
    }
    const reader = response.body.getReader()
    async function* chunks(): AsyncGenerator<Uint8Array> {
      try {
        for (;;) {
          const { value } = await inTime(reader.read(), 'truncated', 'the download was cut short')
          if (!value) return
          yield value
        }
      } finally {
        controller.abort()
      }
    }
    return {
      url: weakest,
      chunks: chunks(),
      size: response.headers.has('content-encoding') ? undefined : size,
      etag: response.headers.get('etag') ?? undefined,
      lastModified: response.headers.get('last-modified') ?? undefined,
      options: { admit: (format) => admit(source, weakest, format) },
    }
  }
}
