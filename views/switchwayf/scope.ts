// In the adapter's bundle, the build puts these in the place of the globals of the same names. The
// elements' code thus runs unchanged, and the page's own globals are left alone.

let send = (url: string, options: RequestInit): Promise<Response> => window.fetch(url, options)

export const fetch: typeof send = (url, options) => send(url, options)

export function sendWith(other: typeof send): void {
  send = other
}

let suffix = ''

/** The page may also have the ordinary elements, or this script twice, so each run has tags of its own. */
export function ownTag(tag: string): string {
  for (let run = 1; !suffix; run++)
    if (!window.customElements.get(`idp-picker-wayf${run}`)) suffix = `-wayf${run}`
  return tag + suffix
}

export const customElements = {
  get: (tag: string) => window.customElements.get(ownTag(tag)),
  define: (tag: string, made: CustomElementConstructor) =>
    window.customElements.define(ownTag(tag), made),
}
