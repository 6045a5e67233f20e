// Tidies and validates the values that all formats share.
import type { Code } from '../base/codes.js'
import { unique } from '../base/data.js'
import { quote } from '../base/errors.js'
import { parseNetwork } from '../base/network.js'
import { parseUrl, parseWebUrl } from '../base/urls.js'
import type { Endpoint, Traits, Translated } from './model.js'

export type Warn = (code: Code, message: string) => void

/** Texts as a reader found them: pairs of language tag and text, the preferred ones first. */
export type Texts = [lang: string | undefined, text: string][]

const LONGEST_TEXT = 1000
/** Most texts are printable Latin with single spaces, and need only be trimmed. */
const UNUSUAL = /[^ -~\xA1-\xAC\xAE-\u024F]| {2}/
/** A domain that a URL parser would leave as it is: it is neither an address nor Punycode. */
const PLAIN_DOMAIN = /^(?:(?!xn--)[a-z0-9-]+\.)+[a-z]+$/

/** Collapses whitespace, and drops soft hyphens, control characters and direction overrides. */
export function cleanText(text: string): string {
  if (text.length <= LONGEST_TEXT && !UNUSUAL.test(text)) return text.trim()
  return text
    .replace(/\s+/g, ' ')
    .slice(0, LONGEST_TEXT)
    .replace(/[\p{Cc}\p{Cs}\u00AD\u200B\u202A-\u202E\u2066-\u2069]/gu, '')
    .trim()
    .normalize()
}

/** Text with no usable tag counts as English, as it does in SimpleSAMLphp. */
export function cleanTag(lang: string | undefined): string {
  const tag = lang?.trim().replaceAll('_', '-') ?? ''
  return /^[a-z]{2,3}(-[a-z0-9]{1,8}){0,4}$/i.test(tag) ? tag : 'en'
}

export function translated(texts: Texts = [], clean = cleanText): Translated {
  const result: Translated = {}
  const seen = new Set<string>()
  for (const [lang, raw] of texts) {
    const tag = cleanTag(lang)
    const text = clean(raw)
    if (!text || seen.has(tag.toLowerCase())) continue
    seen.add(tag.toLowerCase())
    result[tag] = text
  }
  return result
}

export function translatedUrls(texts?: Texts): Translated {
  return translated(texts, (text) => (parseWebUrl(text.trim()) ? text.trim() : ''))
}

/** mdui separates keywords with spaces and writes a space inside one as `+`; many use commas. */
export function splitKeywords(text: string): string[] {
  return text.split(/[\s,;]+/).map((keyword) => keyword.replaceAll('+', ' '))
}

export function cleanKeywords(texts: Texts = []): Record<string, string[]> {
  const result: Record<string, string[]> = {}
  for (const [lang, text] of texts.slice(0, 200)) {
    const tag = cleanTag(lang)
    const keyword = cleanText(text)
    if (keyword) result[tag] = unique([...(result[tag] ?? []), keyword])
  }
  return result
}

export function cleanEndpoints(endpoints: Endpoint[] = [], warn: Warn): Endpoint[] {
  return endpoints.flatMap((endpoint) => {
    const location = endpoint.location.trim()
    if (parseWebUrl(location)) return { ...endpoint, binding: endpoint.binding.trim(), location }
    warn('bad-endpoint', `the endpoint ${quote(location)} is not an http(s) URL, and is ignored`)
    return []
  })
}

export function cleanDomains(domains: string[] = []): string[] {
  return unique(
    domains.flatMap((raw) => {
      const domain = raw.trim().replace(/^(\*?\.|@)|\.$/g, '')
      if (domain.length >= 254) return []
      if (PLAIN_DOMAIN.test(domain)) return domain
      const valid = /^[\p{L}\p{N}_-]+(\.[\p{L}\p{N}_-]+)+$/u.test(domain)
      return (valid && parseUrl(`http://${domain}`)?.hostname) || []
    }),
  )
}

export function cleanIpHints(hints: string[] = [], warn: Warn): string[] {
  return unique(
    hints.flatMap((hint) => {
      const network = parseNetwork(hint)
      if (network) return `${network[0]}/${network[1]}`
      warn('bad-ip-hint', `the IP hint ${quote(hint)} is not an address or network, and is ignored`)
      return []
    }),
  )
}

export function cleanLocations(uris: string[] = []): [number, number][] {
  return uris.flatMap((uri): [number, number][] => {
    const [, north, east] = /^\s*(?:geo:\s*)?(-?[\d.]+)\s*,\s*(-?[\d.]+)/i.exec(uri) ?? []
    const [latitude, longitude] = [Number(north), Number(east)]
    return Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180 ? [[latitude, longitude]] : []
  })
}

export function cleanTraits(traits: Traits = {}): Traits {
  const cleaned: [string, string[]][] = []
  for (const [trait, values] of Object.entries(traits)) {
    const kept = values?.map((value) => value.trim()).filter(Boolean)
    if (kept?.length) cleaned.push([trait, kept.length > 1 ? unique(kept) : kept])
  }
  return withoutEmpty(Object.fromEntries(cleaned))
}

export function cleanSupport(address: string | undefined): string | undefined {
  const plain = address?.trim().replace(/^mailto:/i, '') ?? ''
  return /^[\w.+'-]+@[\w.-]+$/.test(plain) ? `mailto:${plain}` : undefined
}

/** Leaves out fields that are undefined, or an empty list or record. */
export function withoutEmpty<T extends object>(fields: T): Partial<T> {
  const result: Partial<T> = {}
  for (const key in fields) {
    const value = fields[key]
    const empty = typeof value === 'object' && value !== null && Object.keys(value).length === 0
    if (value !== undefined && !empty) result[key] = value
  }
  return result
}
