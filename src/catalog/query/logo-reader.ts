// The inline logos of many entities in turn. Each pack is loaded once, and few are in memory at a time.
import { append, contentKey } from '../../base/data.js'
import type { Entity, Image } from '../../metadata/model.js'
import type { Catalog } from '../catalog.js'
import type { LogoRecord } from '../snapshot/format.js'
import { imageIn } from '../snapshot/snapshot.js'

export type ReadLogo = (key: string) => Promise<Image | undefined>

/** The result must be asked for each inline logo of `entities`, once for each time that they name it. */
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
        // A copy, so that a logo which is needed much later does not hold on to its whole pack.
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
