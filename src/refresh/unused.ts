// What one reading of a source had no use for, among its settings and its entities.
import { count, type Problem } from '../base/errors.js'
import { labelled } from '../catalog/build/labels.js'
import { passes, selectionFilter } from '../metadata/filters.js'
import type { Reading } from '../metadata/model.js'
import type { Settings } from '../settings/schema.js'
import type { Source } from './input.js'

/** The settings of a source that only some metadata gives anything to do. */
export type Optional = 'baseUrl' | 'iconDir' | 'certDir' | 'exclude' | 'weight' | 'tags'

/** `used` has the folders that the reading looked into, or could not have. */
export function unusedIn(
  source: Source,
  reading: Reading,
  used: Set<Optional>,
  tables: Settings['idps'],
): Optional[] {
  const entities = [...reading.idps, ...reading.services]
  const selectable = () => [
    ...reading.idps.map((idp) => labelled(idp, source, tables)),
    ...reading.services,
  ]
  const base = source.baseUrl && `${new URL(source.baseUrl).origin}/`
  const filter = selectionFilter(undefined, source.exclude)
  const isUsed: Record<Optional, () => boolean> = {
    baseUrl: () =>
      entities.some(({ logos }) => logos?.some(({ url }) => base && url?.startsWith(base))),
    iconDir: () => used.has('iconDir'),
    certDir: () => used.has('certDir'),
    exclude: () => selectable().some(({ entityID, traits }) => !passes(filter, entityID, traits)),
    weight: () => reading.idps.some(({ weight }) => weight === undefined),
    tags: () => reading.idps.length > 0,
  }
  return (Object.keys(isUsed) as Optional[]).filter(
    (name) => source[name] !== undefined && !isUsed[name](),
  )
}

/** A file in one of SimpleSAMLphp's .d folders gives only the role that the folder is for. */
export function inRole<T extends Reading>(reading: T, { role, label }: Source): T {
  const dropped = role === 'idp' ? reading.services : reading.idps
  if (!role || dropped.length === 0) return reading
  const kept = new Set(
    (role === 'idp' ? reading.idps : reading.services).map((one) => one.entityID),
  )
  // An entity in both roles is ordinary, and is not lost.
  const lost = dropped.filter(({ entityID }) => !kept.has(entityID)).length
  const [noun, wanted] = role === 'idp' ? ['service', 'IdPs'] : ['IdP', 'services']
  const message = `its folder is for ${wanted}, which leaves out ${count(lost, noun)}; to read all, list the file as a source of its own`
  const problem: Problem = { severity: 'warning', code: 'passed-over', message, source: label }
  const problems = lost > 0 ? [problem, ...reading.problems] : reading.problems
  return { ...reading, problems, ...(role === 'idp' ? { services: [] } : { idps: [] }) }
}
