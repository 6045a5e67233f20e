// Reads the inline logos of many entities in turn. It loads each pack of logos once, and drops each
// logo after its last use.
import { append, contentKey } from '../../base/data.js'
import type { Entity, Image } from '../../metadata/model.js'
import type { Catalog } from '../catalog.js'
import type { LogoRecord } from '../snapshot/format.js'
import { imageIn } from '../snapshot/snapshot.js'

export type ReadLogo = (key: string) => Promise<Image | undefined>

/**
 * Returns a function that reads a logo by its key. Call that once for every use of an inline logo
 * in `entities`, because it counts the calls to know when to free a logo.
 */
export function logoReader(catalog: Catalog, entities: Entity[]): ReadLogo {
  const uses = new Map<string, number>()
  const wanted = new Map<number, Exclude<LogoRecord, { url: string }>[]>()
  for (const { key, url } of entities.flatMap(({ logos }) => logos ?? [])) {
    const logo = url || uses.has(key) ? undefined : catalog.logoRecord(key)
    if (logo && 'pack' in logo) append(wanted, logo.pack, logo)
    uses.set(key, (uses.get(key) ?? 0) + 1)
  }
  const held = new Map<string, Image>()
  return async (key) => {
    const logo = catalog.logoRecord(key)
    const neighbours = logo && 'pack' in logo && wanted.get(logo.pack)
    if (neighbours) {
      wanted.delete(logo.pack)
      const pack = await catalog.pack(logo.pack)
      for (const one of pack ? neighbours : []) {
        const { type, bytes } = imageIn(pack as Uint8Array, one)
        // The bytes are copied, so that a logo which is needed later does not keep its pack in
        // memory.
        if (contentKey(bytes) === one.key) held.set(one.key, { type, bytes: new Uint8Array(bytes) })
      }
    }
    const image = held.get(key)
    const left = (uses.get(key) ?? 0) - 1
    uses.set(key, left)
    if (left <= 0) held.delete(key)
    return image
  }
}
