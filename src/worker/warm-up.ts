// A Worker's start-up may take a second, and a request 10 ms. Most of a first request goes into
// compiling functions and patterns and into filling tables, so start-up makes requests of its own.
import type { Hono } from 'hono'
import { toQuery } from '../base/urls.js'
import { compile } from '../catalog/build/compile.js'
import { Catalog } from '../catalog/catalog.js'
import { displayName } from '../catalog/naming.js'
import type { Settings } from '../settings/schema.js'

const HEADERS = { 'accept-language': 'en-GB,en;q=0.9', 'cf-connecting-ip': '192.0.2.1' }

/** Makes a catalog of one IdP to warm up with, for when the real one cannot be read at start-up. */
export function tinyCatalog(): Catalog {
  const idp = {
    entityID: 'https://idp.example.org',
    names: { en: 'Café Example' },
    singleSignOn: [],
  }
  const metadata = { idps: [idp], services: [], images: new Map() }
  return Catalog.of(compile(metadata, { builtAt: 0, sources: [], languages: ['en'] }))
}

/** Makes queries from one of the catalog's IdPs: its name's start, its name mistyped, and its domain. */
function queriesFor({ idps }: Catalog): string[] {
  if (idps.length === 0) return []
  const idp = idps.get(idps.length >> 1)
  const name = displayName(idp, 'en')
    .slice(0, 80)
    .replace(/\p{Cs}/u, '')
  return [
    name.replace(/(?<=^.{3}).*/u, ''),
    name.replace(/(\w\w)\w(?=\w\w\b)/g, '$1'),
    `@${idp.domain}`,
  ]
}

export function warmUp(app: Hono, catalog: Catalog, settings: Settings): void {
  const base = `https://warm-up.invalid${settings.basePath.replace(/\/$/, '')}`
  // A Worker may not wait for I/O during start-up, so only routes that need none are called.
  const ask = (path: string, params: Record<string, string | undefined>): unknown =>
    app.fetch(new Request(`${base}${path}?${toQuery(params)}`, { headers: HEADERS }))
  const service = catalog.services.length > 0 ? catalog.services.get(0) : undefined
  const back =
    (service?.discoveryResponses ?? service?.assertionConsumers)?.[0]?.location ??
    settings.trustOrigins[0]
  const discovery = { entityID: service?.entityID ?? 'warm-up', return: back }
  for (const q of [...queriesFor(catalog), '大学', 'café exmaple']) ask('/api/search', { q })
  ask('/login', { lang: settings.defaultLanguage })
  ask('/ds', { ...discovery, q: 'univrsity' })
  // One language besides English runs the code that all others use. More would only slow start-up.
  ask('/ds', { ...discovery, lang: 'cy' })
  ask('/api/embed', {})
}
