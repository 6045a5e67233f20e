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
    const end = part.indexOf('</a>') + '</a>'.length
    const link = `<a ${part.slice(0, end)}`
    const href = link.indexOf(own)
    whole += link
    if (href >= 0) {
      const close = link.indexOf('"', href + own.length)
      const twin = declined
        ? link.replace(DECLINED, '')
        : link.slice(0, close) + DECLINED + link.slice(close)
      whole += `<noscript>${twin}</noscript>`
    }
    whole += part.slice(end)
  }
  return whole
}
