import type { Problem } from '../base/errors.js'
import { compile } from '../catalog/compile.js'
import { readContainer } from '../catalog/container.js'
import type { CatalogSections, SnapshotMeta, SourceStatus } from '../catalog/format.js'
import { merge } from '../catalog/merge.js'
import { joinRor } from '../catalog/ror/join.js'
import {
  type Merged,
  readEntities,
  type Snapshot,
  splitSnapshot,
  turnoverOf,
} from '../catalog/snapshot.js'
import type { Metadata } from '../metadata/model.js'
import { clockOf, knownLanguages } from '../settings/parse.js'
import type { Settings } from '../settings/schema.js'
import type { SourceSpec } from './source.js'

/** What one source adds to the catalog: entities, or a snapshot file that holds them. */
export interface Contribution {
  source: Partial<Pick<SourceSpec, 'include' | 'exclude' | 'label' | 'folder'>>
  status: SourceStatus
  data?: Metadata | Uint8Array
}

/** What ROR's dump adds: a table of organisations, unless it could never be read. */
export interface RorContribution {
  status: SourceStatus
  data?: Uint8Array
}

/** A lone compiled snapshot, which the settings leave as it is, needs no work. */
function ready([first, ...more]: Contribution[], settings: Settings): Snapshot | undefined {
  if (!(first?.data instanceof Uint8Array) || more.length > 0) return undefined
  if (first.source.include || first.source.exclude) return undefined
  if (Object.keys(settings.idps).length > 0) return undefined
  const { meta, sections } = readContainer<SnapshotMeta, Partial<CatalogSections>>(first.data)
  if (turnoverOf(meta) <= clockOf(settings)()) return undefined
  return sections.postings && splitSnapshot(first.data)
}

export function mergeAll(
  contributions: Omit<Contribution, 'status'>[],
  settings: Settings,
  ror?: RorContribution,
  problems?: Problem[],
): Merged {
  const inputs = contributions.flatMap(({ source: { include, exclude, label, folder }, data }) => {
    const metadata = data instanceof Uint8Array ? readEntities(data) : data
    return metadata ? { metadata, include, exclude, label, folder } : []
  })
  const merged = merge(inputs, settings.idps, clockOf(settings)(), problems)
  if (!ror?.data) return merged
  const idps = joinRor(merged.idps, ror.data)
  const { standby } = merged
  if (!standby) return { ...merged, idps }
  const facts = new Map(idps.map((idp) => [idp.entityID, idp.ror]))
  const waiting = standby.idps.map((idp) => ({ ...idp, ror: facts.get(idp.entityID) }))
  return { ...merged, idps, standby: { ...standby, idps: waiting } }
}

export function assemble(
  contributions: Contribution[],
  settings: Settings,
  demo?: boolean,
  ror?: RorContribution,
  problems?: Problem[],
): Snapshot {
  return (
    (ror?.data ? undefined : ready(contributions, settings)) ??
    compile(mergeAll(contributions, settings, ror, problems), {
      builtAt: Date.now(),
      sources: [...contributions, ...(ror ? [ror] : [])].map(({ status }) => status),
      languages: knownLanguages(settings),
      demo,
    })
  )
}
