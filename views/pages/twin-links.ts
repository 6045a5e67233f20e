// Without JavaScript, a link cannot read the box for remembering. So each link to another view of the
// picker gets a twin for the box's other state, and page.css shows the one that fits.

const DECLINED = '&amp;remember=off'

/**
 * Adds the twins to a rendered page. `path` is the page's own. Text cannot be mistaken for a link,
 * because its "<" and its quotes are escaped.
 */
export function withTwinLinks(html: string, path: string, declined: boolean): string {
  const own = `href="${path}?`
  const [start, ...rest] = html.split('<a ')
  let whole = start ?? ''
  for (const part of rest) {
    const [opened, closed] = [part.indexOf('>'), part.indexOf('</a>') + '</a>'.length]
    const attributes = part.slice(0, opened)
    const href = attributes.indexOf(own)
    whole += `<a ${part.slice(0, closed)}`
    if (href >= 0) {
      const end = attributes.indexOf('"', href + own.length)
      const changed = declined
        ? attributes.replace(DECLINED, '')
        : attributes.slice(0, end) + DECLINED + attributes.slice(end)
      // The twin's text is an attribute, which page.css shows, so that the page's text has each link once.
      const label = part.slice(opened + 1, closed).replace(/<[^<>]*>/g, '')
      whole += `<noscript><a ${changed} aria-label="${label}"></a></noscript>`
    }
    whole += part.slice(closed)
  }
  return whole
}
