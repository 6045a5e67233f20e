// Opens a snapshot, and looks up its IdPs, services and logos.
import { contentKey, sha1 } from '../base/data.js'
import type { Image, Service, Traits } from '../metadata/model.js'
import { Searcher } from '../search/searcher.js'
import type { Settings } from '../settings/schema.js'
import { indexOf } from './build/indexing.js'
import { browsingSections } from './build/languages.js'
import { damaged, readContainer } from './snapshot/container.js'
import type {
  CatalogSections,
  LanguageRecord,
  ListedIdp,
  LogoRecord,
  SnapshotMeta,
} from './snapshot/format.js'
import { Flag, rowId } from './snapshot/format.js'
import { imageIn, type Snapshot } from './snapshot/snapshot.js'
import { findKey, Records, writeRecords } from './snapshot/tables.js'

/** Gets a pack of inline logos by its key. */
export type LoadPack = (key: string) => Promise<Uint8Array | undefined>

/**
 * Upgrades a snapshot of format 1, which has an older search index and no sections for browsing.
 * Both are rebuilt from its IdPs' records.
 */
function fromFormat1(
  sections: CatalogSections,
  idps: ListedIdp[],
  { languages }: SnapshotMeta,
): CatalogSections {
  const browsing = browsingSections(idps, languages)
  // The stored names of countries stay, as workerd's Intl lacks many languages.
  const stored = new Records<LanguageRecord>(sections.languages)
  const records = new Records<LanguageRecord>(browsing.languages)
    .all()
    .map((record, at) => ({ ...record, countries: stored.read(at).countries }))
  return { ...sections, ...indexOf(idps), ...browsing, languages: writeRecords(records) }
}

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
    this.idps = new Records(sections.idps)
    this.sections = version === 1 ? fromFormat1(sections, this.idps.all(), meta) : sections
    this.services = new Records(sections.services)
    this.traitSets = new Records(sections.traitSets)
    this.logos = new Records(sections.logos)
    this.languages = new Records(this.sections.languages)
    this.searcher = new Searcher(this.sections)
    this.loadPack = loadPack
  }

  static of({ core, packs }: Snapshot): Catalog {
    return new Catalog(core, async (key) => packs.get(key))
  }

  /** `hash` is the SHA-1 of an entityID in hex, or its first 20 digits. */
  positionOfHash(hash: string): number | undefined {
    return findKey(this.sections.idpKeys, hash)
  }

  /** `id` is an entityID, or the ID of a member's row. */
  positionOf(id: string): number | undefined {
    const position = this.positionOfHash(sha1(id))
    return position !== undefined && rowId(this.idps.get(position)) === id ? position : undefined
  }

  serviceOfHash(hash: string): Service | undefined {
    const position = findKey(this.sections.serviceKeys, hash)
    return position === undefined ? undefined : this.services.get(position)
  }

  service(entityID: string): Service | undefined {
    const service = this.services.length > 0 ? this.serviceOfHash(sha1(entityID)) : undefined
    return service?.entityID === entityID ? service : undefined
  }

  /**
   * Applies the settings `hidden` and `onlyFor` to a catalog that may have been compiled with other
   * settings. Call it before serving.
   */
  restrict(overrides: Settings['idps']): this {
    const { flags } = this.sections
    for (const [entityID, { hidden, onlyFor }] of Object.entries(overrides)) {
      const position = this.positionOf(entityID)
      if (position === undefined) continue
      const idp = this.idps.get(position)
      Object.assign(idp, { hidden: hidden ?? idp.hidden, onlyFor: onlyFor ?? idp.onlyFor })
      const others = (flags[position] ?? 0) & ~(Flag.hidden | Flag.restricted)
      flags[position] =
        others | (idp.hidden ? Flag.hidden : 0) | (idp.onlyFor ? Flag.restricted : 0)
    }
    return this
  }

  /** A language that the snapshot was not built for gets the first one's order and country names. */
  language(tag: string): LanguageRecord {
    return this.languages.get(Math.max(0, this.meta.languages.indexOf(tag)))
  }

  logoRecord(key: string): LogoRecord | undefined {
    const position = findKey(this.sections.logoKeys, key)
    return position === undefined ? undefined : this.logos.get(position)
  }

  pack(at: number): Promise<Uint8Array | undefined> {
    return this.loadPack(this.meta.packs[at]?.key ?? '')
  }

  /** The bytes of an inline logo, or the URL of a remote one. */
  async logo(key: string): Promise<Image | string | undefined> {
    const logo = this.logoRecord(key)
    if (!logo || 'url' in logo) return logo?.url
    const pack = await this.pack(logo.pack)
    const image = pack && imageIn(pack, logo)
    return image && contentKey(image.bytes) === logo.key ? image : undefined
  }
}
