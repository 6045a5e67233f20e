import { contentKey, sha1 } from '../base/data.js'
import type { Image, Service, Traits } from '../metadata/model.js'
import { Searcher } from '../search/searcher.js'
import { damaged, readContainer } from './container.js'
import type {
  CatalogSections,
  LanguageRecord,
  ListedIdp,
  LogoRecord,
  SnapshotMeta,
} from './format.js'
import { indexOf } from './indexing.js'
import { imageIn, type Snapshot } from './snapshot.js'
import { findKey, Records } from './tables.js'

/** Gets a pack of inline logos by its key. */
export type LoadPack = (key: string) => Promise<Uint8Array | undefined>

/**
 * An opened snapshot: immutable, and ready at once. An IdP is known by its position in it.
 * It says what exists; only an Offer says what a visitor may see or choose.
 */
export class Catalog {
  readonly meta: SnapshotMeta
  /** Changes whenever the content does. */
  readonly checksum: string
  /** The length of the core in bytes. */
  readonly size: number
  readonly sections: CatalogSections
  readonly idps: Records<ListedIdp>
  readonly services: Records<Service>
  readonly traitSets: Records<Traits>
  readonly searcher: Searcher
  private readonly logos: Records<LogoRecord>
  private readonly languages: Records<LanguageRecord>
  private readonly loadPack: LoadPack

  /** Throws if the core is damaged, or of a newer format. */
  constructor(core: Uint8Array, loadPack: LoadPack) {
    const container = readContainer<SnapshotMeta, CatalogSections>(core)
    const { version, meta, sections, checksum, length } = container
    if (!sections.postings) throw damaged('it has no search index; give it to `build` as a source')
    this.meta = meta
    this.checksum = checksum
    this.size = length
    this.sections = sections
    this.idps = new Records(sections.idps)
    this.services = new Records(sections.services)
    this.traitSets = new Records(sections.traitSets)
    this.logos = new Records(sections.logos)
    this.languages = new Records(sections.languages)
    // Format 1 differs only in its index, which is made anew from the records.
    this.searcher = new Searcher(version === 1 ? indexOf(this.idps.all()) : sections)
    this.loadPack = loadPack
  }

  static of({ core, packs }: Snapshot): Catalog {
    return new Catalog(core, async (key) => packs.get(key))
  }

  /** `hash` is the SHA-1 of an entityID in hex, or its first 20 digits. */
  positionOfHash(hash: string): number | undefined {
    return findKey(this.sections.idpKeys, hash)
  }

  positionOf(entityID: string): number | undefined {
    const position = this.positionOfHash(sha1(entityID))
    return position !== undefined && this.idps.get(position).entityID === entityID
      ? position
      : undefined
  }

  serviceOfHash(hash: string): Service | undefined {
    const position = findKey(this.sections.serviceKeys, hash)
    return position === undefined ? undefined : this.services.get(position)
  }

  service(entityID: string): Service | undefined {
    const service = this.services.length > 0 ? this.serviceOfHash(sha1(entityID)) : undefined
    return service?.entityID === entityID ? service : undefined
  }

  /** A language that the snapshot was not built for gets the first one's order and country names. */
  language(tag: string): LanguageRecord {
    return this.languages.get(Math.max(0, this.meta.languages.indexOf(tag)))
  }

  /** The bytes of an inline logo, or the URL of a remote one. */
  async logo(key: string): Promise<Image | string | undefined> {
    const position = findKey(this.sections.logoKeys, key)
    const logo = position === undefined ? undefined : this.logos.get(position)
    if (!logo || 'url' in logo) return logo?.url
    const pack = await this.loadPack(this.meta.packs[logo.pack]?.key ?? '')
    const image = pack && imageIn(pack, logo)
    return image && contentKey(image.bytes) === logo.key ? image : undefined
  }
}
