// Without JavaScript, a link cannot read the box for remembering. So each link to another view of the
// picker gets a twin for the box's other state, and page.css shows the one that fits.

const DECLINED = '&amp;remember=off'
const SHORT = 500

/**
 * Adds the twins to a rendered page, and returns it in pieces, which spares copying it. `path` is the
 * page's own. Text cannot be mistaken for a link, because its "<" and its quotes are escaped.
 */
export function withTwinLinks(html: string, path: string, declined: boolean): string[] {
  const own = `href="${path}?`
  const pieces: string[] = []
  let done = 0
  for (let href = html.indexOf(own); href >= 0; href = html.indexOf(own, href + own.length)) {
    const start = html.lastIndexOf('<', href)
    const opened = html.indexOf('>', start)
    if (!html.startsWith('<a ', start) || opened < href) continue
    const closed = html.indexOf('</a>', opened) + '</a>'.length
    const end = html.indexOf('"', href + own.length)
    const changed = declined
      ? html.slice(start, opened).replace(DECLINED, '')
      : html.slice(start, end) + DECLINED + html.slice(end, opened)
    // The twin's text is an attribute, which page.css shows, so that the page's text has each link once.
    const label = html.slice(opened + 1, closed).replace(/<[^<>]*>/g, '')
    const twin = `<noscript>${changed} aria-label="${label}"></a></noscript>`
    // A browse page has hundreds of short stretches, and encoding each by itself would cost more than the copy.
    if (pieces.length > 0 && closed - done < SHORT)
      pieces[pieces.length - 1] += html.slice(done, closed) + twin
    else pieces.push(html.slice(done, closed), twin)
    done = closed
  }
  pieces.push(html.slice(done))
  return pieces
}
