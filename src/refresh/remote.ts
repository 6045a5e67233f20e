// Fetches an input that is a URL, with its password, its validators and a limit on the time.

import type { Code } from '../base/codes.js'
import { type Fields, isFields } from '../base/data.js'
import { InputError } from '../base/errors.js'
import { isExposed } from '../base/exposed.js'
import { LIMITS, overLimit } from '../base/limits.js'
import { loginAt } from '../base/login.js'
import { followRedirects } from '../base/redirects.js'
import { parseUrl } from '../base/urls.js'
import type { Settings } from '../settings/schema.js'
import type { OpenInput, Validators } from './input.js'

/** A whole download may take this many times as long as one silence. */
const PATIENCE = 20
const MOST_REDIRECTS = 20

function headersFor({ etag, lastModified }: Validators = {}): Record<string, string> {
  return {
    accept: 'application/samlmetadata+xml, application/xml, application/json, */*',
    'user-agent': 'idp-picker',
    ...(etag && { 'if-none-match': etag }),
    ...(lastModified && { 'if-modified-since': lastModified }),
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
): OpenInput {
  return async (source, known) => {
    if (offline) throw new InputError('offline', 'it is not fetched, because of --offline')
    const location = parseUrl(source.location)
    if (!location) throw new InputError('unreachable', 'this is not a valid URL')
    const login = loginAt(location, source.passwordEnv, secrets)
    const { url } = login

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

    // Whoever can change one hop decides where the rest lead, so the weakest hop is the one to judge.
    let weakest = url
    const response = await followRedirects(url, MOST_REDIRECTS, (hop) => {
      if (!isExposed(weakest)) weakest = hop
      const headers = { ...headersFor(known), ...login.headersFor(hop) }
      const asked = fetcher(hop.href, { headers, redirect: 'manual', signal: controller.signal })
      return inTime(asked, 'unreachable', 'the server cannot be reached')
    })
    const size = Number(response.headers.get('content-length')) || undefined
    if (response.status !== 200 || !response.body || (size ?? 0) > LIMITS.source) {
      controller.abort()
      if (response.status === 304 && known) return { url: weakest }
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
    }
  }
}
