// The HTML around every page: the head, the header with the language switch, and the footer.
import type { VNode } from 'preact'
import { renderToString } from 'preact-render-to-string'
import type { Frame } from '../props.js'

/** Marks where the parts of one request go: the language switch's fields, and the content. */
const GAP = '<!---->'

export interface LayoutProps {
  frame: Frame
  title: string
  stylesheet: string
  script?: string
  /** On the picker's page: whether the box for remembering is rendered unticked. */
  declined?: boolean
  /** Where the language switch leads, if not to the page itself. */
  switchUrl?: string
  /** The languages to switch between, each with its name. */
  languages?: [tag: string, name: string][]
}

function Switcher({ frame, languages = [], switchUrl, declined }: LayoutProps): VNode {
  return (
    <form class="languages" action={switchUrl}>
      <span hidden dangerouslySetInnerHTML={{ __html: GAP }} />
      <select name="lang" aria-label={frame.strings.language}>
        {languages.map(([tag, name]) => (
          <option value={tag} lang={tag} selected={tag === frame.language}>
            {name}
          </option>
        ))}
      </select>
      <button type="submit">{frame.strings.changeLanguage}</button>
      {/* The button's twin, for the other state of that box. See twin-links.ts. */}
      {declined !== undefined && (
        <noscript>
          <button type="submit" name="remember" value={declined ? 'on' : 'off'}>
            {frame.strings.changeLanguage}
          </button>
        </noscript>
      )}
    </form>
  )
}

function Layout(props: LayoutProps): VNode {
  const { frame, title, script, languages } = props
  const { strings, brand, brandLogo, helpUrl, privacyUrl, footer = [] } = frame
  return (
    <html lang={frame.language} dir={frame.direction}>
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta name="robots" content="noindex" />
        <title>{brand ? `${title} – ${brand}` : title}</title>
        {/* An empty icon saves the request for /favicon.ico. */}
        <link rel="icon" href={brandLogo ?? 'data:,'} />
        <link rel="stylesheet" href={props.stylesheet} />
        {script && <script type="module" src={script} />}
      </head>
      <body>
        <header>
          <p class="brand">
            {brandLogo && <img src={brandLogo} alt="" />}
            {brand && <bdi>{brand}</bdi>}
          </p>
          {languages && <Switcher {...props} />}
        </header>
        <main dangerouslySetInnerHTML={{ __html: GAP }} />
        {(helpUrl || privacyUrl || footer.length > 0) && (
          <footer>
            {helpUrl && <a href={helpUrl}>{strings.help}</a>}
            {privacyUrl && <a href={privacyUrl}>{strings.privacy}</a>}
            {footer.map(({ text, url }) =>
              url ? (
                <a href={url} dir="auto">
                  {text}
                </a>
              ) : (
                <span dir="auto">{text}</span>
              ),
            )}
          </footer>
        )}
      </body>
    </html>
  )
}

/**
 * Renders the parts of a page that are the same for every visitor, split at each GAP. Text cannot
 * be mistaken for a GAP, because its "<" is escaped.
 */
export function layoutPieces(props: LayoutProps): string[] {
  return `<!doctype html>${renderToString(<Layout {...props} />)}`.split(GAP)
}
