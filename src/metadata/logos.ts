// Resolves a logo in metadata, which may be a URL, a data: URI or a relative path.
import { contentKey } from '../base/data.js'
import { InputError, quote } from '../base/errors.js'
import { parseUrl, parseWebUrl } from '../base/urls.js'
import { cleanTag } from './clean.js'
import { parseDataUri, toImage } from './images.js'
import type { Image, Logo } from './model.js'

export interface LogoDraft {
  url: string
  width?: unknown
  height?: unknown
  lang?: string
}

/** How to find an icon that is given as a relative path. */
export interface IconPlaces {
  /** The base URL of the SimpleSAMLphp installation that the file came from. */
  baseUrl?: string
  /** Reads from the source's folder of icons. */
  readIcon?: (path: string) => Uint8Array | undefined
}

function pixels(value: unknown): number | undefined {
  const size = typeof value === 'string' || typeof value === 'number' ? Number(value) : 0
  return Number.isInteger(size) && size > 0 ? size : undefined
}

function locate(reference: string, places: IconPlaces): Image | string {
  if (/^data:/i.test(reference)) return parseDataUri(reference)
  const relative = !/^([a-z][a-z0-9+.-]*:|\/\/)/i.test(reference)
  const file = relative ? places.readIcon?.(reference) : undefined
  if (file) return toImage(file)
  if (relative && !places.baseUrl) {
    const advice = places.readIcon ? 'is not in iconDir' : 'needs baseUrl or iconDir on the source'
    throw new InputError('relative-icon', `the relative icon ${quote(reference)} ${advice}`)
  }
  const base = places.baseUrl?.replace(/\/?$/, '/') ?? 'https://base.invalid/'
  const url = parseUrl(reference, base)?.href
  if (url && parseWebUrl(url)) return url
  throw new InputError('bad-logo', `the logo ${quote(reference)} is not an http(s) or data: URL`)
}

/** Makes a Logo of a reference to one. The bytes of an inline or local logo go into `images`. */
export function resolveLogo(
  draft: LogoDraft,
  images: Map<string, Image>,
  places: IconPlaces = {},
): Logo {
  const found = locate(draft.url.trim(), places)
  const remote = typeof found === 'string'
  const key = contentKey(remote ? found : found.bytes)
  if (!remote) images.set(key, found)
  return {
    key,
    url: remote ? found : undefined,
    width: pixels(draft.width),
    height: pixels(draft.height),
    lang: draft.lang ? cleanTag(draft.lang) : undefined,
  }
}
