// One request, and what can be read from it.
import type { Context } from 'hono'
import { basePath, baseRoutePath } from 'hono/route'
import type { Frame } from '../../views/props.js'
import { collect, limited } from '../base/bytes.js'
import { InputError } from '../base/errors.js'
import { LIMITS, overLimit } from '../base/limits.js'
import { type Address, inNetwork, parseAddress } from '../base/network.js'
import { parseUrl } from '../base/urls.js'
import { Refusal } from '../choice/refusal.js'
import type { World } from '../choice/service.js'
import { acceptedLanguages } from '../i18n/negotiate.js'
import type { Site } from './site.js'

export const LANGUAGE_COOKIE = 'lang'
const YEAR = 365 * 24 * 3600

/** Values stay as they were sent: other pickers' cookies have encodings of their own. */
function parseCookies(header: string | undefined): Map<string, string> {
  const cookies = new Map<string, string>()
  for (const pair of header?.split(';') ?? []) {
    const at = pair.indexOf('=')
    const name = pair.slice(0, Math.max(0, at)).trim()
    const value = pair.slice(at + 1).trim()
    if (!cookies.has(name)) cookies.set(name, value.replace(/^"|"$/g, ''))
  }
  return cookies
}

export class Visit {
  readonly site: Site
  readonly context: Context
  /** The query as it was sent, with no question mark. */
  readonly query: string
  readonly params: URLSearchParams
  readonly cookies: Map<string, string>
  /** Set-Cookie headers for the reply. */
  readonly newCookies: string[] = []
  /** Where the routes are: the basePath, under wherever another app has mounted us. */
  readonly base: string
  /** The languages that the browser accepts. */
  readonly alsoRead: string[]
  private negotiated?: string

  constructor(site: Site, context: Context) {
    this.site = site
    this.context = context
    const { url } = context.req
    const start = url.indexOf('?')
    this.query = start < 0 ? '' : url.slice(start + 1)
    this.params = new URLSearchParams(this.query.length > LIMITS.request ? '' : this.query)
    this.cookies = parseCookies(this.header('cookie'))
    this.alsoRead = acceptedLanguages(this.header('accept-language'))
    // The pattern is the path, unless it has a parameter, and is far quicker to get.
    const pattern = baseRoutePath(context)
    const mount = /[:*]/.test(pattern) ? basePath(context) : pattern
    this.base = mount === '/' ? site.base : mount + site.base
  }

  header(name: string): string | undefined {
    return this.context.req.raw.headers.get(name) ?? undefined
  }

  get path(): string {
    return this.context.req.path
  }

  get isPost(): boolean {
    return this.context.req.method === 'POST'
  }

  get language(): string {
    const { params, cookies } = this
    this.negotiated ??= this.site.languages.negotiate([
      params.get('lang'),
      params.get('language'),
      cookies.get(LANGUAGE_COOKIE),
      cookies.get('language'),
      ...this.alsoRead,
    ])
    return this.negotiated
  }

  get frame(): Frame {
    return this.site.look.frame(this.language, this.base)
  }

  /** Call it once: the catalog may be swapped between two calls. */
  world(): World {
    const catalog = this.site.catalog()
    if (catalog) return { catalog, settings: this.site.settings, now: this.site.now() }
    throw new Refusal('errorUnavailable', 'no-catalog', 'No metadata is loaded; see /health.', 503)
  }

  /** Our origin as the visitor sees it. */
  get origin(): string {
    const { publicUrl } = this.site.settings
    if (publicUrl) return new URL(publicUrl).origin
    const { url } = this.context.req
    const origin = url.slice(0, url.indexOf('/', 8))
    const secure = this.site.proxies.length > 0 && this.header('x-forwarded-proto') === 'https'
    return secure && this.isProxy(this.peer()) ? origin.replace('http:', 'https:') : origin
  }

  /** The nearest address that is not one of the operator's proxies. What lies beyond can be forged. */
  address(): Address | undefined {
    let address = this.peer()
    const hops = this.isProxy(address) ? (this.header('x-forwarded-for')?.split(',') ?? []) : []
    while (this.isProxy(address) && hops.length > 0) {
      const hop = hops.pop()?.trim() ?? ''
      address = parseAddress(hop.replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2'))
    }
    return address
  }

  /** Cloudflare's guess at where the visitor is. */
  location(): [latitude: number, longitude: number] | undefined {
    const { cf } = this.context.req.raw as { cf?: { latitude?: string; longitude?: string } }
    return cf?.latitude && cf.longitude ? [Number(cf.latitude), Number(cf.longitude)] : undefined
  }

  isCrossSite(): boolean {
    const site = this.header('sec-fetch-site')
    if (site) return site === 'cross-site'
    const origin = this.header('origin')
    return origin !== undefined && parseUrl(origin)?.host !== parseUrl(this.origin)?.host
  }

  refuseCrossSite(): void {
    if (!this.isCrossSite()) return
    const message = 'The form was sent from another site. Behind a proxy, set publicUrl.'
    throw new Refusal('errorRequest', 'cross-site', message, 403)
  }

  async form(): Promise<URLSearchParams> {
    const tooLarge = (): InputError => overLimit('request')
    if (Number(this.header('content-length')) > LIMITS.request) throw tooLarge()
    try {
      const body = await collect(limited(this.context.req.raw.body ?? [], LIMITS.request, tooLarge))
      return new URLSearchParams(body.toString())
    } catch (error) {
      if (error instanceof InputError) throw error
      throw new Refusal('errorRequest', 'bad-form', 'The form did not arrive whole.')
    }
  }

  /** With no value, removes the cookie. */
  setCookie(name: string, value?: string): void {
    const secure = this.origin.startsWith('https:') ? '; Secure' : ''
    const life = `Max-Age=${value ? YEAR : 0}`
    this.newCookies.push(`${name}=${value ?? ''}; ${life}; Path=/; HttpOnly; SameSite=Lax${secure}`)
  }

  private peer(): Address | undefined {
    const text = this.site.peerAddress?.(this.context)
    return text ? parseAddress(text) : undefined
  }

  private isProxy(address: Address | undefined): boolean {
    return address !== undefined && this.site.proxies.some((proxy) => inNetwork(address, proxy))
  }
}
