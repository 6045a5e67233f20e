import { Catalog } from '../catalog/catalog.js'
import { compile } from '../catalog/compile.js'
import { find } from '../catalog/find.js'
import { Offer } from '../catalog/offer.js'
import { Languages } from '../i18n/strings.js'
import { parseSettings } from '../settings/parse.js'

/**
 * Runs the code of a first request on a catalog of one. A Worker's start-up may take a second and a
 * request 10 ms, and much of a first search goes into compiling functions and regular expressions.
 */
export function warmUp(): void {
  const idp = {
    entityID: 'https://idp.example.org',
    names: { en: 'Café Example' },
    singleSignOn: [],
  }
  const metadata = { idps: [idp], services: [], images: new Map() }
  const catalog = Catalog.of(compile(metadata, { builtAt: 0, sources: [], languages: ['en'] }))
  for (const query of ['ca', 'café exmaple', '@example.org', '大学']) {
    find(new Offer(catalog, { now: 0 }), query, { language: 'en', limit: 1 })
  }
  new Languages(parseSettings()).translation('en').found(1)
}
