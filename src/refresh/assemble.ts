import type { Problem } from '../base/errors.js'
import { compile } from '../catalog/compile.js'
import { readContainer } from '../catalog/container.js'
import type { CatalogSections, SnapshotMeta } from '../catalog/format.js'
import { merge } from '../catalog/merge.js'
import { joinRor } from '../catalog/ror/join.js'
import {
  type Merged,
  readEntities,
  type Snapshot,
  splitSnapshot,
  turnoverOf,
} from '../catalog/snapshot.js'
import type { Idp } from '../metadata/model.js'
import { clockOf, knownLanguages } from '../settings/parse.js'
import type { Settings } from '../settings/schema.js'
import type { SourceState } from './state.js'

/** The IdP that `init` writes, which stands in until the operator has any of their own. */
const isExample = ({ traits }: Idp): boolean => traits?.tag?.includes('idp-picker-example') ?? false

/** A compiled snapshot that is the only source is served as it is, unless the settings change it. */
function asCompiled([first, ...more]: SourceState[], settings: Settings): Snapshot | undefined {
  if (!first?.data || more.some(({ source, data }) => !source.isRor || data)) return undefined
  if (first.source.include || first.source.exclude) return undefined
  if (Object.keys(settings.idps).length > 0) return undefined
  const { meta, sections } = readContainer<SnapshotMeta, Partial<CatalogSections>>(first.data)
  if (turnoverOf(meta) <= clockOf(settings)()) return undefined
  return sections.postings && splitSnapshot(first.data)
}

/** `states` are in the order of the sources, with ROR's dump last. `problems` hears where they disagree. */
export function mergeAll(states: SourceState[], settings: Settings, problems?: Problem[]): Merged {
  const inputs = states.flatMap(({ source, data, reading }) => {
    const metadata = data && !source.isRor ? readEntities(data) : reading
    return metadata ? { ...source, metadata } : []
  })
  const hasOwn =
    states.some(({ source }) => source.remote && !source.isRor) ||
    inputs.some(({ metadata }) => !metadata.idps.every(isExample))
  for (const input of hasOwn ? inputs : []) {
    input.metadata = {
      ...input.metadata,
      idps: input.metadata.idps.filter((idp) => !isExample(idp)),
    }
  }
  const merged = merge(inputs, settings.idps, clockOf(settings)(), problems)
  const table = states.find(({ source }) => source.isRor)?.data
  if (!table) return merged
  const idps = joinRor(merged.idps, table)
  const { standby } = merged
  if (!standby) return { ...merged, idps }
  const facts = new Map(idps.map((idp) => [idp.entityID, idp.ror]))
  const waiting = standby.idps.map((idp) => ({ ...idp, ror: facts.get(idp.entityID) }))
  return { ...merged, idps, standby: { ...standby, idps: waiting } }
}

export function metaOf(states: SourceState[], settings: Settings): Omit<SnapshotMeta, 'packs'> {
  const sources = states.map(({ status }) => status)
  return { builtAt: Date.now(), sources, languages: knownLanguages(settings) }
}

export function assemble(
  states: SourceState[],
  settings: Settings,
  demo?: boolean,
  problems?: Problem[],
): Snapshot {
  return (
    asCompiled(states, settings) ??
    compile(mergeAll(states, settings, problems), { ...metaOf(states, settings), demo })
  )
}
