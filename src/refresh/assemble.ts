import { compile } from '../catalog/compile.js'
import { readContainer } from '../catalog/container.js'
import type { CatalogSections, SnapshotMeta, SourceStatus } from '../catalog/format.js'
import { merge } from '../catalog/merge.js'
import { joinRor } from '../catalog/ror/join.js'
import { readEntities, type Snapshot, splitSnapshot } from '../catalog/snapshot.js'
import type { Metadata } from '../metadata/model.js'
import { clockOf, knownLanguages } from '../settings/parse.js'
import type { Settings } from '../settings/schema.js'
import type { SourceSpec } from './source.js'

/** What one source adds to the catalog: entities, or a snapshot file that holds them. */
export interface Contribution {
  source: Pick<SourceSpec, 'include' | 'exclude'>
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
  const { sections } = readContainer<SnapshotMeta, Partial<CatalogSections>>(first.data)
  return sections.postings && splitSnapshot(first.data)
}

export function mergeAll(
  contributions: Omit<Contribution, 'status'>[],
  settings: Settings,
  ror?: RorContribution,
): Metadata {
  const inputs = contributions.flatMap(({ source: { include, exclude }, data }) => {
    const metadata = data instanceof Uint8Array ? readEntities(data) : data
    return metadata ? { metadata, include, exclude } : []
  })
  const merged = merge(inputs, settings.idps, clockOf(settings)())
  return ror?.data ? { ...merged, idps: joinRor(merged.idps, ror.data) } : merged
}

export function assemble(
  contributions: Contribution[],
  settings: Settings,
  demo?: boolean,
  ror?: RorContribution,
): Snapshot {
  return (
    (ror?.data ? undefined : ready(contributions, settings)) ??
    compile(mergeAll(contributions, settings, ror), {
      builtAt: Date.now(),
      sources: [...contributions, ...(ror ? [ror] : [])].map(({ status }) => status),
      languages: knownLanguages(settings),
      demo,
    })
  )
}
