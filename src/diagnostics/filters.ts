// Warnings about filters and selection profiles that leave nothing, or that cannot match.
import { memoizeFor, unique } from '../base/data.js'
import { type Problem, quote, withCommas } from '../base/errors.js'
import { labelled } from '../catalog/build/labels.js'
import type { Catalog } from '../catalog/catalog.js'
import { offersAny } from '../catalog/query/offer.js'
import { readContainer } from '../catalog/snapshot/container.js'
import type { EntitySections, SnapshotMeta } from '../catalog/snapshot/format.js'
import { splitSnapshot } from '../catalog/snapshot/snapshot.js'
import { Records } from '../catalog/snapshot/tables.js'
import type { Setup } from '../choice/request.js'
import { type AskingService, EVERY_SERVICE, findService, kindsFor } from '../choice/service.js'
import { type Clause, passes, selectionFilter, THISS_TRAITS } from '../metadata/filters.js'
import type { Service } from '../metadata/model.js'
import { sourceOf } from '../refresh/input.js'
import type { SourceEntry } from '../refresh/pipeline.js'
import type { SourceState } from '../refresh/state.js'
import type { Settings } from '../settings/schema.js'
import type { Advice } from './named-idps.js'
import { type Candidate, likelySlip } from './slips.js'

/** Stored IdPs are parsed one at a time, as the first that passes a filter ends the search. */
function* idpsIn(states: SourceState[]): Generator<Candidate> {
  for (const { reading, data } of states) {
    if (data) {
      const { sections } = readContainer<SnapshotMeta, EntitySections>(splitSnapshot(data).core)
      const records = new Records<Candidate>(sections.idps)
      for (let at = 0; at < records.length; at++) yield records.read(at)
    } else yield* reading?.idps ?? []
  }
}

/** A folder is judged as a whole, because a filter may well leave nothing of one of its files. */
export function emptiedSource(
  { settings, states }: SourceEntry,
  tables: Settings['idps'],
): Problem[] {
  const given = (['include', 'exclude'] as const).filter((key) => settings[key])
  if (given.length === 0) return []
  const filter = selectionFilter(settings.include, settings.exclude)
  const idps: Candidate[] = []
  const source = sourceOf(settings)
  for (const idp of idpsIn(states)) {
    const { entityID, traits } = labelled(idp, source, tables)
    if (passes(filter, entityID, traits)) return []
    idps.push({ entityID, traits })
  }
  if (idps.length === 0) return []
  const subject = given.length > 1 ? 'include and exclude leave' : `${given[0]} leaves`
  const message = `${subject} no IdP of the ${withCommas(idps.length)} in this source: ${likelySlip([filter], idps)}`
  return [{ severity: 'warning', code: 'filter-empty', message, source: source.label }]
}

const candidatesIn = memoizeFor((catalog: Catalog): Candidate[] =>
  Array.from(catalog.sections.flags, (_, position) => {
    const { entityID, traits } = catalog.idps.read(position)
    return { entityID, traits }
  }),
)

/** Without `explain`, the likely slip is not looked for, which takes a pass over all IdPs. */
export function* emptiedService(
  { catalog, now }: Setup,
  service: AskingService,
  explain = true,
): Generator<Advice> {
  const { entityID, filters } = service
  const isDefault = entityID === EVERY_SERVICE
  const services = isDefault ? 'any' : [entityID]
  const kinds = isDefault ? {} : kindsFor(service)
  if (filters.length === 0 || offersAny(catalog, now, { ...kinds, filters, services })) return
  const owner = isDefault ? '[services."*"]' : `the service ${quote(entityID)}`
  const idps = explain ? candidatesIn(catalog) : []
  const slip = idps.length > 0 ? `: ${likelySlip(filters, idps)}` : ''
  yield ['filter-empty', `the filters of ${owner} leave no IdP on offer${slip}`]
}

const suppliedBy = memoizeFor(
  (catalog: Catalog) =>
    new Set(
      catalog.traitSets
        .all()
        .flatMap((traits) => Object.entries(traits ?? {}))
        .flatMap(([field, values]) => (values?.length ? field : [])),
    ),
)

/** Names each profile of a service that matches on a field which no IdP in the catalog has. */
export function* aboutProfiles(catalog: Catalog, service?: Service): Generator<Advice> {
  if (!service || catalog.idps.length === 0) return
  for (const [name, { filter, strict }] of Object.entries(service.profiles ?? {})) {
    const messages = filter.rules.flatMap(({ field, lacking, unknownField }: Clause) => {
      const known = Object.keys(THISS_TRAITS).find((key) => THISS_TRAITS[key] === field)
      if (field === 'entityID' || (known && suppliedBy(catalog).has(field))) return []
      // A snapshot of an earlier release does not have the name of an unknown field.
      const what = known
        ? `${quote(known)}, which no IdP in the sources has`
        : `${unknownField ? quote(unknownField) : 'a field'}, which idp-picker does not read (it reads ${Object.keys(THISS_TRAITS).join(', ')})`
      const effect = lacking ? (strict ? 'offers' : 'marks') : 'excludes'
      return `the selection profile ${quote(name)} of the service ${quote(service.entityID)} matches on ${what}, so it ${effect} no IdP by that field`
    })
    for (const message of unique(messages)) yield ['profile-never-matches', message]
  }
}

/** The same warnings for `find`: about one service, or about all if none is named. */
export function idleProfiles(setup: Setup, entityID?: string): Problem[] {
  const { catalog } = setup
  const services = entityID ? [findService(setup, entityID).metadata] : catalog.services.all()
  return services
    .flatMap((service) => [...aboutProfiles(catalog, service)])
    .map(([code, message]) => ({ severity: 'warning', code, message }))
}
