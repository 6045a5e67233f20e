export function parseUrl(text: string, base?: string): URL | undefined {
  try {
    return new URL(text, base)
  } catch {
    return undefined
  }
}

/**
 * Parses an http(s) URL that every URL parser reads alike. Whitespace, control characters,
 * backslashes and user names are where parsers disagree about the host, so they are refused.
 */
export function parseWebUrl(text: string): URL | undefined {
  if (!/^https?:\/\/[^/?#@]+(?:[/?#]|$)/i.test(text)) return undefined
  if (/[\p{Cc}\p{Cs}]|^[^?#]*[\s\\]/u.test(text)) return undefined
  return parseUrl(text)
}

/** Adds to a URL's query and leaves every byte that is already there alone. */
export function appendQuery(url: string, query: string): string {
  const hash = url.includes('#') ? url.indexOf('#') : url.length
  const head = url.slice(0, hash)
  const separator = /^[^?]*\?(.*&)?$/s.test(head) ? '' : head.includes('?') ? '&' : '?'
  return head + separator + query + url.slice(hash)
}

/** Also escapes `!'()*`, which browsers and PHP would re-escape under a signature. */
export function encodeComponent(text: string): string {
  return encodeURIComponent(text).replace(
    /[!'()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  )
}

export function toQuery(fields: Record<string, string | undefined>): string {
  return Object.entries(fields)
    .flatMap(([name, value]) =>
      value === undefined ? [] : `${encodeComponent(name)}=${encodeComponent(value)}`,
    )
    .join('&')
}
