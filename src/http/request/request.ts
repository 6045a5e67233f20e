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
  /** The page's language. */
  language: string
  /** The languages for names, the most preferred first. The page's language is among them. */
  alsoRead: string[]
}

/** `preferred` is a language that the route gives. It yields to a parameter, and wins over a cookie. */
export function readRequest(context: Context, site: Site, preferred?: string): HttpRequest {
  const { url, path } = context.req
  const query = url.includes('?') ? url.slice(url.indexOf('?') + 1) : ''
  const params = new URLSearchParams(query.length > LIMITS.request ? '' : query)
  const cookies = cookiesOf(context)
  const accepted = acceptedLanguages(context.req.header('accept-language'))
  const chosen = [
    params.get('lang'),
    params.get('language'),
    preferred,
    cookies[LANGUAGE_COOKIE],
    cookies.language,
  ]
  const language = site.languages.negotiate([...chosen, ...accepted])
  // Unless the visitor has chosen a language, names may be in one that they prefer and the page lacks.
  const isOffered = (tag?: string | null): boolean => site.languages.nearest(tag) !== undefined
  const offeredAt = chosen.some(isOffered) ? 0 : accepted.findIndex(isOffered)
  const alsoRead = accepted.toSpliced(offeredAt < 0 ? accepted.length : offeredAt, 0, language)
  const base = mountOf(context) + site.base
  const origin = originOf(context, site)
  return { context, site, origin, base, path, query, params, cookies, language, alsoRead }
}
