import type { Problem } from '../base/errors.js'
import { compile } from '../catalog/build/compile.js'
import { merge } from '../catalog/build/merge.js'
import { joinRor } from '../catalog/ror/join.js'
import { readContainer } from '../catalog/snapshot/container.js'
import type { CatalogSections, SnapshotMeta } from '../catalog/snapshot/format.js'
import { EXAMPLE_IDP } from '../catalog/snapshot/format.js'
import {
  type Merged,
  readEntities,
  type Snapshot,
  splitSnapshot,
  turnoverOf,
} from '../catalog/snapshot/snapshot.js'
import type { Metadata } from '../metadata/model.js'
import { clockOf, knownLanguages } from '../settings/parse.js'
import type { Settings } from '../settings/schema.js'
import type { Source } from './source.js'
import type { SourceState } from './state.js'

/**
 * Whether a source is the file that `init` wrote, unedited. It stands in until the operator has IdPs of
 * their own. The first release's has no tag, so that one is told by its name too, and only beside a URL.
 */
function isExample({ name, metadata }: Source & { metadata: Metadata }, hasUrl: boolean): boolean {
  const [idp, ...more] = metadata.idps
  if (idp?.entityID !== EXAMPLE_IDP || more.length > 0 || idp.names.en !== 'Example University')
    return false
  const isUntouched = idp.singleSignOn[0]?.location === 'https://idp.example.org/sso'
  return (
    isUntouched &&
    (idp.traits?.tag?.includes('idp-picker-example') ||
      (hasUrl && name === 'saml20-idp-remote.php'))
  )
}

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
  const hasUrl = states.some(({ source }) => source.remote && !source.isRor)
  const own = inputs.filter((input) => input.remote || !isExample(input, hasUrl))
  const hasOwn = hasUrl || own.some(({ metadata }) => metadata.idps.length > 0)
  // Only its IdP goes: the operator may have added a service to the file.
  for (const input of inputs)
    if (hasOwn && !own.includes(input)) input.metadata = { ...input.metadata, idps: [] }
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

export function compileAll(
  states: SourceState[],
  settings: Settings,
  demo?: boolean,
  problems?: Problem[],
): Snapshot {
  return compile(mergeAll(states, settings, problems), { ...metaOf(states, settings), demo })
}

export const assemble: typeof compileAll = (states, settings, ...rest) =>
  asCompiled(states, settings) ?? compileAll(states, settings, ...rest)
