// What the sources say about each other's IdPs: overlays, categories, and which copies give way.
import { append } from '../../base/data.js'
import type { Category, Idp, Metadata, Overlay } from '../../metadata/model.js'
import { layOver } from '../../metadata/overlays.js'
import type { Copy } from './copies.js'

export type Overlaid = (idp: Idp, from: Metadata) => Idp

/** The earlier source's overlay wins. A source's own IdPs have its overlays already. */
export function overlaidBy(sources: Metadata[]): Overlaid {
  const byId = new Map<string, { overlay: Overlay; source: Metadata }[]>()
  for (const source of sources) {
    for (const overlay of source.overlays ?? []) append(byId, overlay.entityID, { overlay, source })
  }
  return (idp, from) =>
    byId
      .get(idp.entityID)
      ?.reduceRight(
        (result, { overlay, source }) => (source === from ? result : layOver(result, overlay)),
        idp,
      ) ?? idp
}

/** The overlays and categories of all sources. The first to define a category names and places it. */
export function gathered(sources: Metadata[]): Pick<Metadata, 'overlays' | 'categories'> {
  const overlays = sources.flatMap((source) => source.overlays ?? [])
  const categories = new Map<string, Category>()
  for (const category of sources.flatMap((source) => source.categories ?? [])) {
    if (!categories.has(category.tag)) categories.set(category.tag, category)
  }
  return {
    ...(overlays.length > 0 && { overlays }),
    ...(categories.size > 0 && { categories: [...categories.values()] }),
  }
}

/**
 * A list has one endpoint for an IdP, and no expiry. So its copy gives way to real metadata in any
 * order of sources, and does not take over when that expires.
 */
export function fullestOf<T extends Idp>(copies: Copy<T>[]): Copy<T>[] {
  for (const kind of [undefined, 'generated']) {
    const found = copies.filter(({ entity }) => entity.fromList === kind)
    if (found.length > 0) return found
  }
  return copies
}
