import { compile } from '../catalog/compile.js'
import { readContainer } from '../catalog/container.js'
import type { CatalogSections, SnapshotMeta, SourceStatus } from '../catalog/format.js'
import { merge } from '../catalog/merge.js'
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
): Metadata {
  const inputs = contributions.flatMap(({ source: { include, exclude }, data }) => {
    const metadata = data instanceof Uint8Array ? readEntities(data) : data
    return metadata ? { metadata, include, exclude } : []
  })
  return merge(inputs, settings.idps, clockOf(settings)())
}

export function assemble(
  contributions: Contribution[],
  settings: Settings,
  demo?: boolean,
): Snapshot {
  return (
    ready(contributions, settings) ??
    compile(mergeAll(contributions, settings), {
      builtAt: Date.now(),
      sources: contributions.map(({ status }) => status),
      languages: knownLanguages(settings),
      demo,
    })
  )
}
