// A page: its layout, which is rendered once for each language, around the content of one request.
import { Buffer } from 'node:buffer'
import { LRUCache } from 'lru-cache'
import { Fragment, h, type VNode } from 'preact'
import { renderToString } from 'preact-render-to-string'
import { layoutPieces } from '../../../views/pages/layout.js'
import { withTwinLinks } from '../../../views/pages/twin-links.js'
import { hiddenFields } from '../../../views/picker/text.js'
import type { Frame } from '../../../views/props.js'
import { memoizeFor } from '../../base/data.js'
import type { Languages } from '../../i18n/strings.js'
import { cookie, LANGUAGE_COOKIE } from '../request/cookies.js'
import { keptBy } from '../request/page-params.js'
import type { HttpRequest } from '../request/request.js'
import type { Site } from '../site.js'
import { PERSONAL, type Reply } from './reply.js'
import type { Visit } from './theme.js'

interface PageOptions {
  title: string
  status?: number
  /** It is the picker's page, and loads the script for that kind of visit. */
  visit?: Visit
  /** On the picker's page: whether the box for remembering is rendered unticked. */
  declined?: boolean
  /** It has nothing but the picker's own parts, so the smaller stylesheet will do. */
  plain?: boolean
  /** It has no language switch, as asking for it again would not bring it back. */
  once?: boolean
}

const layoutsOf = memoizeFor((_: Site) => new LRUCache<string, Uint8Array[]>({ max: 500 }))

export const frameOf = ({ site, language, base }: HttpRequest): Frame =>
  site.look.frame(language, base)

/** By code point, which keeps each script together and needs no collator. */
const named = memoizeFor((languages: Languages): [tag: string, name: string][] => {
  const key = (tag: string): string => languages.nameOf(tag).normalize('NFD').toLowerCase()
  const tags = languages.offered.toSorted((a, b) => (key(a) < key(b) ? -1 : 1))
  return tags.map((tag) => [tag, languages.nameOf(tag)])
})

function layoutOf(
  http: HttpRequest,
  { title, visit, declined, plain, once, status = 200 }: PageOptions,
): Uint8Array[] {
  const { site, language, base } = http
  const switchUrl = status >= 400 ? `${base}/language` : undefined
  const key = `${language} ${base} ${visit} ${declined} ${plain} ${once} ${switchUrl} ${title}`
  let pieces = layoutsOf(site).get(key)
  if (!pieces) {
    const script = visit ? base + site.look.scripts[visit](language) : undefined
    const languages = once || site.languages.offered.length < 2 ? undefined : named(site.languages)
    const stylesheet = base + site.look.stylesheets[plain ? 'first' : 'whole']
    const texts = layoutPieces({
      frame: frameOf(http),
      title,
      stylesheet,
      script,
      languages,
      switchUrl,
      declined,
    })
    pieces = texts.map((text) => Buffer.from(text))
    layoutsOf(site).set(key, pieces)
  }
  return pieces
}

export function page(http: HttpRequest, content: VNode, options: PageOptions): Reply {
  const { site, params, language, cookies } = http
  const [first = '', second = '', third] = layoutOf(http, options)
  const html = renderToString(content)
  const main = options.visit ? withTwinLinks(html, http.path, Boolean(options.declined)) : [html]
  // An error page holds nothing of the request that it refuses, so its switch goes by /language.
  const kept = third && (options.status ?? 200) < 400 ? keptBy(http) : []
  const fields = kept.length > 0 ? renderToString(h(Fragment, null, hiddenFields(kept))) : ''
  const isNew =
    site.languages.nearest(params.get('lang')) === language && cookies[LANGUAGE_COOKIE] !== language
  return {
    status: options.status ?? 200,
    cookies: isNew ? [cookie(http, LANGUAGE_COOKIE, language)] : undefined,
    headers: {
      'content-type': 'text/html; charset=utf-8',
      'content-language': language,
      'cache-control': PERSONAL,
      'content-security-policy': site.look.policy,
      'referrer-policy': 'same-origin',
    },
    body: third ? [first, fields, second, ...main, third] : [first, ...main, second],
  }
}
