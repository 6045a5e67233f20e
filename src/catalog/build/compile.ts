// Compiles merged metadata into a snapshot: the records, their lookup tables and the search index.
import { Buffer } from 'node:buffer'
import { sha1 } from '../../base/data.js'
import { BINDING } from '../../base/saml.js'
import type { Idp, SamlIdp } from '../../metadata/model.js'
import { tellApart, tellNamelessApart } from '../naming.js'
import { writeLocations, writeNetworks } from '../query/nearby.js'
import { writeContainer } from '../snapshot/container.js'
import {
  type CatalogSections,
  Flag,
  type ListedIdp,
  rowId,
  type SnapshotMeta,
} from '../snapshot/format.js'
import { type Merged, type PackedLogos, packLogos, type Snapshot } from '../snapshot/snapshot.js'
import { writeKeys, writeRecords } from '../snapshot/tables.js'
import { locateAll } from './domains.js'
import { indexOf } from './indexing.js'
import { browsingSections, inEnglishOrder } from './languages.js'
import { hostsOf, withMembers } from './members.js'

function samlFlagsOf(idp: SamlIdp): number {
  const has = (binding: string): boolean => idp.singleSignOn.some((e) => e.binding === binding)
  return (
    (has(BINDING.redirect) || has(BINDING.post) ? Flag.saml2 : 0) |
    (has(BINDING.shibboleth) ? Flag.shibboleth : 0) |
    ((idp.signRequests ?? idp.redirectSign) ? Flag.wantsSignature : 0)
  )
}

function flagsOf(idp: Idp): number {
  return (
    (idp.onlyFor ? Flag.restricted : 0) |
    (idp.hidden ? Flag.hidden : 0) |
    (idp.alias ? Flag.hasAlias : 0) |
    (idp.protocol === 'oidc' ? Flag.oidc : samlFlagsOf(idp))
  )
}

/**
 * The first stage of compiling: the IdPs in their final order, and the logos grouped into packs.
 */
export interface Draft
  extends Pick<Merged, 'services' | 'standby' | 'turnover' | 'overlays' | 'categories'> {
  idps: ListedIdp[]
  logos: PackedLogos
}

export function draftOf(merged: Merged): Draft {
  const { idps: unsorted, services, images, standby, turnover, overlays, categories } = merged
  const idps = inEnglishOrder(tellNamelessApart(withMembers(locateAll(unsorted))))
  tellApart(idps)
  const waiting = standby ? [...standby.idps, ...standby.services] : []
  const logos = packLogos([...idps, ...services, ...waiting], images)
  return { idps, services, standby, turnover, logos, overlays, categories }
}

/**
 * Writes the snapshot's core, which is everything but the logos' bytes. All the slow work is done
 * here, so that opening the snapshot and serving from it are quick.
 */
export function coreOf(
  { idps, services, logos, standby, turnover, overlays, categories }: Draft,
  meta: Omit<SnapshotMeta, 'packs'>,
): Uint8Array {
  const traitSets = new Map<string, number>()
  const traitIds = Uint32Array.from(idps, ({ traits = {} }) => {
    const key = JSON.stringify(traits)
    if (!traitSets.has(key)) traitSets.set(key, traitSets.size)
    return traitSets.get(key) ?? 0
  })
  const sections: CatalogSections = {
    idps: writeRecords(idps),
    services: writeRecords(services),
    logos: writeRecords([...logos.records.values()]),
    idpKeys: writeKeys(idps.map((idp) => sha1(rowId(idp)))),
    serviceKeys: writeKeys(services.map(({ entityID }) => sha1(entityID))),
    logoKeys: writeKeys([...logos.records.keys()]),
    flags: Uint8Array.from(idps, flagsOf),
    expiries: Float64Array.from(idps, (idp) => idp.expires ?? Number.POSITIVE_INFINITY),
    traitIds,
    traitSets: writeRecords([...traitSets.keys()].map((key) => JSON.parse(key))),
    ...browsingSections(idps, meta.languages),
    ...hostsOf(idps),
    networks: writeNetworks(idps),
    locations: writeLocations(idps),
    ...indexOf(idps),
    ...(standby && { standby: writeRecords([standby]) }),
  }
  return writeContainer({ ...meta, turnover, overlays, categories, packs: logos.list }, sections)
}

export function compile(merged: Merged, meta: Omit<SnapshotMeta, 'packs'>): Snapshot {
  const draft = draftOf(merged)
  const core = coreOf(draft, meta)
  return {
    core,
    packs: new Map([...draft.logos.packs].map(([key, images]) => [key, Buffer.concat(images)])),
  }
}
