// From the last good data of all inputs to one catalog.

import { compile } from '../catalog/build/compile.js'
import type { Disagreement } from '../catalog/build/copies.js'
import { selectedSources, selectorName } from '../catalog/build/labels.js'
import { merge } from '../catalog/build/merge.js'
import { Catalog } from '../catalog/catalog.js'
import { joinRor, type Matches } from '../catalog/ror/join.js'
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
import { clockOf, definesIdps, knownLanguages } from '../settings/parse.js'
import type { Settings } from '../settings/schema.js'
import { guardCatalog } from './guards.js'
import type { Source } from './input.js'
import { allOf, type Inputs } from './state.js'

export interface AssembleOptions {
  demo?: boolean
  /** Refuses a catalog that has no IdP on offer. */
  mustOffer?: boolean
  /** Compiles even a snapshot that is the only source, so that the catalog has today's date. */
  anew?: boolean
  /** What an earlier build found in ROR's table. It is updated for the next. */
  rorMatches?: Matches
}

export interface Assembled {
  snapshot: Snapshot
  disagreements: Disagreement[]
}

/**
 * Whether a source is the example that `init` wrote, unedited. Its IdP is offered only until the operator has
 * IdPs of their own. Release 0.1 wrote it with no tag, so that one is known by its file name, beside a URL.
 */
function isExample({ name, metadata }: Source & { metadata: Metadata }, hasUrl: boolean): boolean {
  const [idp, ...more] = metadata.idps
  if (idp?.entityID !== EXAMPLE_IDP || more.length > 0 || idp.names.en !== 'Example University')
    return false
  const isUntouched =
    idp.protocol !== 'oidc' && idp.singleSignOn[0]?.location === 'https://idp.example.org/sso'
  return (
    isUntouched &&
    (idp.traits?.tag?.includes('idp-picker-example') ||
      (hasUrl && name === 'saml20-idp-remote.php'))
  )
}

/** Whether a compiled snapshot can be served as it is: no IdP is overridden, and no copy is due to take over. */
export const isUpToDate = (meta: SnapshotMeta, settings: Settings): boolean =>
  Object.keys(settings.idps).length === 0 && turnoverOf(meta) > clockOf(settings)()

/** A compiled snapshot that is the only source is served as it is, unless the settings change it. */
function asCompiled({ sources, ror }: Inputs, settings: Settings): Snapshot | undefined {
  const [first] = sources
  if (!first?.data || sources.length > 1 || ror?.data) return undefined
  const { include, exclude, weight, tags } = first.source
  if (include || exclude || weight !== undefined || tags?.length) return undefined
  // Its IdPs have the names of the sources that it was built from, and not yet its own.
  const selected = selectedSources(Object.values(settings.services))
  if (selected.includes(selectorName(first.source) ?? '')) return undefined
  const { meta, sections } = readContainer<SnapshotMeta, Partial<CatalogSections>>(first.data)
  return sections.postings && isUpToDate(meta, settings) ? splitSnapshot(first.data) : undefined
}

/** Makes one list of the entities of all sources, with the settings and ROR's names applied. */
export function mergeAll(
  { sources, ror }: Inputs,
  settings: Settings,
  mustOffer = false,
  rorMatches?: Matches,
): Merged & Pick<Assembled, 'disagreements'> {
  const inputs = sources.flatMap(({ source, data, reading }) => {
    const metadata = data ? readEntities(data) : reading
    return metadata ? { ...source, metadata } : []
  })
  const hasUrl = sources.some(({ source }) => source.remote)
  const own = inputs.filter((input) => input.remote || !isExample(input, hasUrl))
  const hasOwn =
    hasUrl || definesIdps(settings) || own.some(({ metadata }) => metadata.idps.length > 0)
  // Only the example's IdP is dropped, because the operator may have added a service to the file.
  for (const input of inputs)
    if (hasOwn && !own.includes(input)) input.metadata = { ...input.metadata, idps: [] }
  const merged = merge(inputs, settings, clockOf(settings)())
  if (mustOffer) guardCatalog(merged.idps, clockOf(settings)())
  if (!ror?.data) return merged
  const idps = joinRor(merged.idps, ror.data, rorMatches)
  const { standby } = merged
  if (!standby) return { ...merged, idps }
  const facts = new Map(idps.map((idp) => [idp.entityID, idp.ror]))
  const waiting = standby.idps.map((idp) => ({ ...idp, ror: facts.get(idp.entityID) }))
  return { ...merged, idps, standby: { ...standby, idps: waiting } }
}

export function metaOf(inputs: Inputs, settings: Settings): Omit<SnapshotMeta, 'packs'> {
  const sources = allOf(inputs).map(({ status }) => status)
  return { builtAt: Date.now(), sources, languages: knownLanguages(settings) }
}

export function assemble(
  inputs: Inputs,
  settings: Settings,
  { demo, mustOffer, anew, rorMatches }: AssembleOptions = {},
): Assembled {
  const ready = !anew && asCompiled(inputs, settings)
  if (ready) {
    if (mustOffer) guardCatalog(Catalog.of(ready).idps.all(), clockOf(settings)())
    return { snapshot: ready, disagreements: [] }
  }
  const { disagreements, ...merged } = mergeAll(inputs, settings, mustOffer, rorMatches)
  return { snapshot: compile(merged, { ...metaOf(inputs, settings), demo }), disagreements }
}
