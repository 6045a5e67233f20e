import type { Context } from 'hono'
import { LIMITS } from '../../base/limits.js'
import { acceptedLanguages } from '../../i18n/negotiate.js'
import type { Message } from '../../protocols/protocol.js'
import type { Site } from '../site.js'
import { originOf } from './client.js'
import { cookiesOf, LANGUAGE_COOKIE } from './cookies.js'
import { mountOf } from './mount.js'

/** What every handler reads of a request, worked out once. Nothing is ever written to it. */
export interface HttpRequest extends Message {
  context: Context
  site: Site
  /** Where the routes are: the basePath, under wherever another app has mounted us. */
  base: string
  cookies: Record<string, string>
  /** The page's language, and all those that the browser accepts. */
  language: string
  alsoRead: string[]
}

export function readRequest(context: Context, site: Site): HttpRequest {
  const { url, path } = context.req
  const query = url.includes('?') ? url.slice(url.indexOf('?') + 1) : ''
  const params = new URLSearchParams(query.length > LIMITS.request ? '' : query)
  const cookies = cookiesOf(context)
  const alsoRead = acceptedLanguages(context.req.header('accept-language'))
  const chosen = [
    params.get('lang'),
    params.get('language'),
    cookies[LANGUAGE_COOKIE],
    cookies.language,
  ]
  const language = site.languages.negotiate([...chosen, ...alsoRead])
  const base = mountOf(context) + site.base
  const origin = originOf(context, site)
  return { context, site, origin, base, path, query, params, cookies, language, alsoRead }
}
