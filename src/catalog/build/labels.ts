// What the settings add to an IdP's traits before any filter reads them: tags, and its source's name.
import { own, unique } from '../../base/data.js'
import type { Entity } from '../../metadata/model.js'
import type { Settings, SourceSettings } from '../../settings/schema.js'

export type Labels = Pick<SourceSettings, 'name' | 'partOf' | 'tags'>

/** The name by which selectors know a source. The files of a folder have the folder's. */
export const selectorName = ({ partOf, name }: Labels): string | undefined => partOf ?? name

/** An IdP from a snapshot also keeps the tags and the source that it was built with. */
export function labelled<T extends Pick<Entity, 'entityID' | 'traits'>>(
  idp: T,
  source: Labels,
  tables: Settings['idps'],
): T {
  const name = selectorName(source)
  const tags = [...(source.tags ?? []), ...(own(tables, idp.entityID)?.tags ?? [])]
  if (!name && tags.length === 0) return idp
  const traits = { ...idp.traits }
  if (tags.length > 0) traits.tag = unique([...(traits.tag ?? []), ...tags])
  if (name) traits.source = unique([...(traits.source ?? []), name])
  return { ...idp, traits }
}

/** The names under `source` in the selectors of these sources or services. */
export function selectedSources(tables: Pick<SourceSettings, 'include' | 'exclude'>[]): string[] {
  const selectors = tables.flatMap(({ include, exclude }) => [include, exclude])
  return unique(selectors.flatMap((one) => [...(one?.source ?? []), ...(one?.all?.source ?? [])]))
}

/** Whether it matters to any service which source an IdP is from. */
export const selectsBySource = ({ services }: Settings): boolean =>
  selectedSources(Object.values(services)).length > 0
