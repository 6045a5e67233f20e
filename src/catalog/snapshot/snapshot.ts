// A snapshot is a core, which is all that pages and search need, and packs of inline logos.
import { Buffer } from 'node:buffer'
import { contentKey } from '../../base/data.js'
import { InputError } from '../../base/errors.js'
import type { Entity, Image, Metadata, Service } from '../../metadata/model.js'
import { damaged, readContainer, writeContainer } from './container.js'
import type { EntitySections, ListedIdp, LogoRecord, SnapshotMeta } from './format.js'
import { Records, writeRecords } from './tables.js'

export interface Snapshot {
  core: Uint8Array
  /** The logo packs by the hash of their content, in the order of `meta.packs`. */
  packs: Map<string, Uint8Array>
}

/**
 * Spare copies of entities that several sources have, in the order in which they take over when the
 * copy in use expires.
 */
type Standby = Pick<Metadata, 'idps' | 'services'>

export interface Merged extends Metadata {
  standby?: Standby
  /** When the first spare copy takes over. The catalog must then be compiled again. */
  turnover?: number
}

/** The section that holds the spare copies as one record. It is absent if there are none. */
export interface StandbySection {
  standby?: Uint8Array
}

export function turnoverOf(meta: SnapshotMeta): number {
  return meta.turnover ?? Number.POSITIVE_INFINITY
}

/** Logos are grouped into packs of about this size, which is small enough to load for one logo. */
const PACK_SIZE = 1024 * 1024

export interface PackedLogos {
  records: Map<string, LogoRecord>
  /**
   * The images of each pack. They are not joined yet, as a second copy could exhaust a Worker's
   * memory.
   */
  packs: Map<string, Uint8Array[]>
  list: SnapshotMeta['packs']
}

export function packLogos(entities: Entity[], images: Map<string, Image>): PackedLogos {
  const packed: PackedLogos = { records: new Map(), packs: new Map(), list: [] }
  let parts: Uint8Array[] = []
  let offset = 0
  const seal = (): void => {
    const pack = Buffer.concat(parts)
    const key = contentKey(pack)
    packed.list.push({ key, length: pack.length })
    packed.packs.set(key, parts)
    parts = []
    offset = 0
  }
  for (const { key, url } of entities.flatMap((entity) => entity.logos ?? [])) {
    const image = images.get(key)
    if (packed.records.has(key)) continue
    if (url) packed.records.set(key, { url })
    else if (image) {
      const { length } = image.bytes
      packed.records.set(key, { key, type: image.type, pack: packed.list.length, offset, length })
      parts.push(image.bytes)
      offset += length
      if (offset >= PACK_SIZE) seal()
    }
  }
  if (parts.length > 0) seal()
  return packed
}

/** Returns the pieces that make up a snapshot file when they are written one after another. */
export function snapshotFile({ core, packs }: Snapshot): Uint8Array[] {
  return [core, ...packs.values()]
}

/** Splits a snapshot file into its core and its logo packs, and checks every checksum. */
export function splitSnapshot(file: Uint8Array): Snapshot {
  const { meta, length } = readContainer<SnapshotMeta, EntitySections>(file)
  if (!Array.isArray(meta?.packs)) throw damaged('its header cannot be read')
  const packs = new Map<string, Uint8Array>()
  let at = length
  for (const pack of meta.packs) {
    const bytes = file.subarray(at, at + pack.length)
    if (contentKey(bytes) !== pack.key) throw damaged('the checksum of its logos does not match')
    packs.set(pack.key, bytes)
    at += pack.length
  }
  if (at !== file.length) throw damaged('there are bytes after its end')
  return { core: file.subarray(0, length), packs }
}

/** The pieces of a snapshot file with entities only: the last good data of one source. */
export function writeEntities(metadata: Metadata, meta: Partial<SnapshotMeta>): Uint8Array[] {
  const { idps, services, images, validUntil, createdAt, cacheDuration, signer } = metadata
  const logos = packLogos([...idps, ...services], images)
  const core = writeContainer<EntitySections>(
    {
      ...meta,
      sources: [],
      languages: [],
      validUntil,
      createdAt,
      cacheDuration,
      signer,
      overlays: metadata.overlays,
      categories: metadata.categories,
      packs: logos.list,
    },
    {
      idps: writeRecords(idps),
      services: writeRecords(services),
      logos: writeRecords([...logos.records.values()]),
    },
  )
  return [core, ...[...logos.packs.values()].flat()]
}

/** Gets the entities back from any snapshot file. */
export function readEntities(file: Uint8Array): Merged {
  try {
    return entitiesIn(splitSnapshot(file))
  } catch (error) {
    throw error instanceof InputError ? error : damaged('its records cannot be read')
  }
}

function entitiesIn({ core, packs }: Snapshot): Merged {
  const { meta, sections } = readContainer<SnapshotMeta, EntitySections & StandbySection>(core)
  const images = new Map<string, Image>()
  for (const logo of new Records<LogoRecord>(sections.logos).all()) {
    if ('url' in logo) continue
    const pack = packs.get(meta.packs[logo.pack]?.key ?? '')
    if (pack) images.set(logo.key, imageIn(pack, logo))
  }
  const idps = new Records<ListedIdp>(sections.idps)
    .all()
    .filter(({ row }) => !row)
    .map(
      ({
        domain: _d,
        moreDomains: _m,
        sharedDomains: _s,
        country: _c,
        city: _t,
        standIn: _n,
        ...idp
      }) => idp,
    )
  const { validUntil, createdAt, cacheDuration, signer, overlays, categories } = meta
  const services = new Records<Service>(sections.services).all()
  const standby = sections.standby && new Records<Standby>(sections.standby).get(0)
  return {
    idps,
    services,
    images,
    validUntil,
    createdAt,
    cacheDuration,
    signer,
    standby,
    overlays,
    categories,
  }
}

export function imageIn(pack: Uint8Array, logo: Exclude<LogoRecord, { url: string }>): Image {
  return { type: logo.type, bytes: pack.subarray(logo.offset, logo.offset + logo.length) }
}
