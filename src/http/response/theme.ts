// The operator's look, and the files that every page loads.
import { Buffer } from 'node:buffer'
import { furtherStyles, returnScript, script, searchesScript, stylesheet } from '#embedded'
import { RETURN_STRINGS } from '../../../views/picker/memory-props.js'
import { type Frame, PICKER_STRINGS } from '../../../views/props.js'
import { contentKey, memoize, unique } from '../../base/data.js'
import { parseWebUrl } from '../../base/urls.js'
import { choose } from '../../i18n/choose.js'
import type { Languages } from '../../i18n/strings.js'
import { isRightToLeft } from '../../i18n/tags.js'
import { parseDataUri } from '../../metadata/images.js'
import type { Image } from '../../metadata/model.js'
import { asTranslated } from '../../settings/parse.js'
import type { Settings } from '../../settings/schema.js'

/** How many changes of the settings a page may be behind, and still get its files. */
const EARLIER_LOOKS = 4
/** Proxies refuse a response with long headers, so a longer list of origins gives way to the schemes. */
const LONGEST_ORIGINS = 1000

const under = (base: string, url: string | undefined): string | undefined =>
  url?.startsWith('/') ? base + url : url

/** By WCAG's formula. */
function luminanceOf(colour: string): number {
  const hex = colour.length === 4 ? colour.replace(/\w/g, '$&$&') : colour
  return [0.2126, 0.7152, 0.0722].reduce((sum, weight, at) => {
    const value = Number.parseInt(hex.slice(1 + 2 * at, 3 + 2 * at), 16) / 255
    return sum + weight * (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4)
  }, 0)
}

/** Text on the accent, and links in its hue, keep a contrast of 4.5 whatever the accent is. */
function accentCss(accent: string): string {
  const luminance = luminanceOf(accent)
  const text = luminance > 0.179 ? '#000' : '#fff'
  const link = luminance > 0.14 ? `color-mix(in srgb,${accent} 40%,#000)` : accent
  const inTheDark = `:root{--link:color-mix(in srgb,${accent} 35%,#fff)}`
  return `:root{--accent:${accent};--on-accent:${text};--link:${link}}@media (prefers-color-scheme:dark){${inTheDark}}`
}

/** On a return visit the page has remembered choices, or one that was just removed. */
export type Visit = 'first' | 'return'

export class Look {
  /** By file name, which holds a hash of the content. */
  private readonly assets = new Map<string, Image>()
  /** The assets of the looks that this one has replaced, the latest first. */
  private readonly earlier: Map<string, Image>[]
  /** The path of the page's script with one language's strings. Like the others, it is under the base. */
  readonly scripts: Record<Visit, (language: string) => string>
  /** The picker's first page loads only what it needs. */
  readonly stylesheets: { first: string; whole: string }
  /** The path or URL of the operator's logo and of each service's, by the value of its setting. */
  private readonly logos = new Map<string, string>()
  /** The Content-Security-Policy of a page. */
  readonly policy: string
  private readonly settings: Settings['look']
  private readonly languages: Languages

  /** The assets of `previous` stay available, for pages that were loaded just before the settings changed. */
  constructor(
    { look, offline, services }: Settings,
    languages: Languages,
    countsSearches: boolean,
    previous?: Look,
  ) {
    this.earlier = previous ? [previous.assets, ...previous.earlier].slice(0, EARLIER_LOOKS) : []
    this.settings = look
    this.languages = languages
    const accent = look.accent && accentCss(look.accent)
    const text = (type: string, content: string): Image => ({
      type: `text/${type}; charset=utf-8`,
      bytes: Buffer.from(content),
    })
    const sheet = (ours: string): string =>
      this.add('picker', '.css', text('css', [ours, accent, look.css].filter(Boolean).join('\n')))
    this.stylesheets = { first: sheet(stylesheet), whole: sheet(stylesheet + furtherStyles) }
    const scriptOf = (own: string, keys: string[]): ((language: string) => string) =>
      memoize((language: string) => {
        const { strings } = languages.translation(language)
        const code = countsSearches ? `${own};${searchesScript}` : own
        const content = `const STRINGS=${JSON.stringify(strings, keys)};${code}`
        return this.add(`picker.${language}`, '.js', text('javascript', content))
      })
    const later = new Set<string>(RETURN_STRINGS)
    this.scripts = {
      first: scriptOf(
        script,
        PICKER_STRINGS.filter((key) => !later.has(key)),
      ),
      return: scriptOf(returnScript, [...PICKER_STRINGS, ...later]),
    }

    const origins = new Set<string>()
    for (const logo of unique(
      [look, ...Object.values(services)].flatMap(({ logo }) => logo ?? []),
    )) {
      const linked = offline ? undefined : parseWebUrl(logo)
      const url = logo.startsWith('data:') ? this.add('logo', '', parseDataUri(logo)) : linked?.href
      if (url) this.logos.set(logo, url)
      if (linked) origins.add(linked.origin)
    }
    const listed = [...origins].join(' ')
    const allowsAny = (look.logos === 'direct' && !offline) || listed.length > LONGEST_ORIGINS
    const images = allowsAny ? 'https: http:' : listed
    this.policy = [
      "default-src 'none'",
      "style-src 'self'",
      "font-src 'self'",
      "connect-src 'self'",
      `img-src 'self' data:${images ? ` ${images}` : ''}`,
      // Browsers hold every redirect after a form to this, and an IdP may send its users anywhere.
      "form-action 'self' https: http:",
      "base-uri 'none'",
      "frame-ancestors 'none'",
      "script-src 'self'",
    ].join('; ')
  }

  asset(name: string): Image | undefined {
    // A script is made when it is first asked for, and another process may have served its page.
    const language = name.split('.')[1] ?? ''
    if (this.languages.offered.includes(language))
      for (const make of Object.values(this.scripts)) make(language)
    return this.assets.get(name) ?? this.earlier.find((assets) => assets.has(name))?.get(name)
  }

  /** The URL for a service's `logo` setting. Like the operator's own, a remote logo is left out when offline. */
  serviceLogo(reference: string, base: string): string | undefined {
    return under(base, this.logos.get(reference))
  }

  frame(language: string, base: string): Frame {
    const { title, logo, helpUrl, privacyUrl, footer } = this.settings
    return {
      language,
      direction: isRightToLeft(language) ? 'rtl' : 'ltr',
      strings: this.languages.translation(language).strings,
      brand: title && choose(asTranslated(title), language),
      brandLogo: logo && under(base, this.logos.get(logo)),
      helpUrl: helpUrl && choose(asTranslated(helpUrl), language),
      privacyUrl: privacyUrl && choose(asTranslated(privacyUrl), language),
      footer: footer?.map(({ text, url }) => ({
        text: choose(asTranslated(text), language) ?? '',
        url: url && choose(asTranslated(url), language),
      })),
    }
  }

  private add(name: string, extension: string, file: Image): string {
    const fileName = `${name}.${contentKey(file.bytes).slice(0, 10)}${extension}`
    this.assets.set(fileName, file)
    return `/assets/${fileName}`
  }
}
