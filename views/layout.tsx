import type { ComponentChildren, VNode } from 'preact'
import type { Frame } from './props.js'

interface LayoutProps {
  frame: Frame
  title: string
  head?: ComponentChildren
  /** Stands opposite the operator's name. */
  corner?: ComponentChildren
  children: ComponentChildren
}

export function Layout({ frame, title, head, corner, children }: LayoutProps): VNode {
  const { strings, brand, brandLogo, helpUrl, privacyUrl } = frame
  return (
    <html lang={frame.language} dir={frame.direction}>
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta name="robots" content="noindex" />
        <title>{brand ? `${title} – ${brand}` : title}</title>
        {/* An empty icon saves the request for /favicon.ico. */}
        <link rel="icon" href={brandLogo ?? 'data:,'} />
        <link rel="stylesheet" href={frame.stylesheet} />
        {head}
      </head>
      <body>
        <header>
          <p class="brand">
            {brandLogo && <img src={brandLogo} alt="" />}
            {brand && <bdi>{brand}</bdi>}
          </p>
          {corner}
        </header>
        <main>{children}</main>
        {(helpUrl || privacyUrl) && (
          <footer>
            {helpUrl && <a href={helpUrl}>{strings.help}</a>}
            {privacyUrl && <a href={privacyUrl}>{strings.privacy}</a>}
          </footer>
        )}
      </body>
    </html>
  )
}
