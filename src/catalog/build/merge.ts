// From the entities of several sources, and the operator's overrides, to those of one catalog.
import { append, own, unique } from '../../base/data.js'
import { cleanDomains, cleanText } from '../../metadata/clean.js'
import { passes, type Selector, selectionFilter } from '../../metadata/filters.js'
import { resolveLogo } from '../../metadata/logos.js'
import {
  type Entity,
  earliest,
  type Idp,
  type Image,
  isExpired,
  isSaml,
  type SamlEntity,
  type Service,
} from '../../metadata/model.js'
import { asTranslated } from '../../settings/parse.js'
import type { Settings } from '../../settings/schema.js'
import type { Merged } from '../snapshot/snapshot.js'
import { type Copy, type Disagreement, differences, type Origin } from './copies.js'
import { definedIdps, isRedefined } from './defined.js'
import { type Labels, labelled, selectsBySource } from './labels.js'
import { fullestOf, gathered, type Overlaid, overlaidBy } from './overlays.js'
import { dropTakenAliases, ofOneProtocol } from './protocols.js'

export interface MergeInput extends Origin, Labels {
  weight?: number
  metadata: Merged
  include?: Selector
  exclude?: Selector
}

/** An IdP with the weight of its source, which counts only if no other is given. */
type Weighed = Idp & { sourceWeight?: number }

/** One entity from its entries in SimpleSAMLphp's SAML 2.0 file and its Shibboleth 1.3 file. */
function joinEntity<T extends SamlEntity>(saml2: T, shib13: T): T {
  return {
    ...shib13,
    ...saml2,
    names: { ...saml2.names, ...shib13.names, ...saml2.names },
    expires: earliest(saml2.expires, shib13.expires),
    useArtifact: shib13.useArtifact ?? saml2.useArtifact,
    set: undefined,
  }
}

function joinIdp(saml2: Idp, shib13: Idp): Idp {
  if (!isSaml(saml2) || !isSaml(shib13)) return saml2
  const bindings = new Set(saml2.singleSignOn.map(({ binding }) => binding))
  const added = shib13.singleSignOn.filter(({ binding }) => !bindings.has(binding))
  return {
    ...joinEntity(saml2, shib13),
    hidden: saml2.hidden || shib13.hidden,
    singleSignOn: [...saml2.singleSignOn, ...added],
  }
}

function joinService(saml2: Service, shib13: Service): Service {
  const assertionConsumers = [...saml2.assertionConsumers, ...shib13.assertionConsumers]
  return { ...joinEntity(saml2, shib13), assertionConsumers }
}

/** The first copy, joined with the first that SimpleSAMLphp has for its other protocol. */
function firstOf<T extends SamlEntity>(copies: T[], join: (saml2: T, shib13: T) => T): T {
  const first = copies[0] as T
  const other = first.set && copies.find(({ set }) => set && set !== first.set)
  if (!other) return first
  return first.set === 'saml20' ? join(first, other) : join(other, first)
}

/** A record of thiss's trust file, which adds selection profiles to a service that is elsewhere. */
function isSupplement(entity: Entity & Partial<Service>): boolean {
  const { set, names, assertionConsumers, discoveryResponses, profiles } = entity
  if (set || assertionConsumers?.length !== 0) return false
  return !discoveryResponses || (profiles !== undefined && Object.keys(names).length === 0)
}

function withProfiles<T extends Entity & Partial<Service>>(entity: T, copies: T[]): T {
  // The last entry of a name counts, and the first copy's must.
  const profiles = copies.flatMap((one) => Object.entries(one.profiles ?? {})).reverse()
  return profiles.length > 0 ? { ...entity, profiles: Object.fromEntries(profiles) } : entity
}

/** Whether two copies differ only in their expiry, and in their source if no service selects by that. */
function areAlike(one: Entity, other: Entity, bySource: boolean): boolean {
  const essence = ({ expires: _, traits, ...rest }: Entity): string =>
    JSON.stringify([rest, bySource ? traits : { ...traits, source: undefined }])
  return essence(one) === essence(other)
}

/** An entity whose roles expire at different times counts as one copy for each of those times. */
function* stagesOf<T extends { successor?: T }>(entity: T): Generator<T> {
  const { successor, ...stage } = entity
  yield successor ? (stage as T) : entity
  if (successor) yield* stagesOf(successor)
}

/** What an entity is now, and then what it becomes each time that a copy of it expires. */
function succession<T extends Entity>(
  copies: Copy<T>[],
  now: number,
  join: (saml2: T, shib13: T) => T,
  disagreements: Disagreement[],
  bySource: boolean,
): T[] {
  const all = copies.map(({ entity }) => entity)
  if (all.length === 1) return all
  const supplements = all.filter(isSupplement)
  const whole = copies.filter(({ entity }) => !isSupplement(entity))
  const steps: T[] = []
  let valid = whole.length > 0 ? whole : copies
  for (let time: number | undefined = now; time !== undefined; time = steps.at(-1)?.expires) {
    const isValid = (entity: T): boolean => !isExpired(entity, time)
    valid = valid.filter(({ entity }) => isValid(entity))
    if (valid.length === 0) break
    const entities = valid.map(({ entity }) => entity)
    const step = withProfiles(firstOf(entities, join), [
      ...entities,
      ...supplements.filter(isValid),
    ])
    const last = steps.at(-1)
    if (!last) disagreements.push(...differences(step, valid))
    // A copy that only lasts longer needs no change of catalog.
    if (last && areAlike(last, step, bySource))
      steps.splice(-1, 1, { ...last, expires: step.expires })
    else steps.push(step)
  }
  if (steps.length > 0) return steps
  return [firstOf(whole.length > 0 ? whole.map(({ entity }) => entity) : all, join)]
}

function narrow<T extends Entity>(entities: T[], include?: Selector, exclude?: Selector): T[] {
  if (!include && !exclude) return entities
  const filter = selectionFilter(include, exclude)
  return entities.filter(({ entityID, traits }) => passes(filter, entityID, traits))
}

function override(
  { sourceWeight, ...idp }: Weighed,
  overrides: Settings['idps'],
  images: Map<string, Image>,
): Idp {
  const given = own(overrides, idp.entityID)
  const weight = given?.weight ?? idp.weight ?? sourceWeight
  if (weight !== undefined) idp.weight = weight
  if (!given) return idp
  const result = {
    ...idp,
    hidden: given.hidden ?? idp.hidden,
    onlyFor: given.onlyFor ?? idp.onlyFor,
  }
  if (given.alias) result.alias = given.alias
  if (given.domains) result.scopes = unique([...cleanDomains(given.domains), ...(idp.scopes ?? [])])
  if (given.members) {
    result.members = given.members.map(({ name, icon, keywords }) => ({
      names: asTranslated(name),
      logos: icon ? [resolveLogo({ url: icon }, images)] : undefined,
      keywords: keywords && { en: keywords.map(cleanText) },
    }))
  }
  if (given.name && idp.fromSettings) result.names = asTranslated(given.name)
  else if (given.name) {
    result.names = asTranslated(given.name)
    result.organisationNames = undefined
    // Visitors may still know it by its old names.
    result.otherNames = unique([...Object.values(idp.names), ...(idp.otherNames ?? [])])
  }
  if (given.icon) result.logos = [resolveLogo({ url: given.icon }, images)]
  if (given.keywords) {
    const en = unique([...(idp.keywords?.en ?? []), ...given.keywords.map(cleanText)])
    result.keywords = { ...idp.keywords, en }
  }
  return result
}

/** The IdPs that a source brings, with what the settings say of the source applied. */
function idpsOf(input: MergeInput, overrides: Settings['idps'], overlaid: Overlaid): Weighed[] {
  const { metadata, include, exclude, weight: sourceWeight } = input
  const idps = [...metadata.idps, ...(metadata.standby?.idps ?? [])]
    .filter((idp) => !isRedefined(idp, overrides))
    .flatMap((idp) => [...stagesOf(idp)])
    .map((stage) => ({ ...labelled(overlaid(stage, metadata), input, overrides), sourceWeight }))
  return narrow(idps, include, exclude)
}

/** The earlier copy of an entity wins until it expires. The settings define only IdPs that no source brings. */
export function merge(
  inputs: MergeInput[],
  settings: Settings,
  now: number,
): Merged & { disagreements: Disagreement[] } {
  const overrides = settings.idps
  const bySource = selectsBySource(settings)
  const disagreements: Disagreement[] = []
  const images = new Map(inputs.flatMap(({ metadata }) => [...metadata.images]))
  function successions<T extends Entity & { successor?: T }>(
    entitiesOf: (input: MergeInput) => T[],
    join: (saml2: T, shib13: T) => T,
    admitted = (copies: Copy<T>[]) => copies,
  ): T[][] {
    const groups = new Map<string, Copy<T>[]>()
    for (const origin of inputs) {
      for (const entity of entitiesOf(origin).flatMap((one) => [...stagesOf(one)])) {
        append(groups, entity.entityID, { entity, origin })
      }
    }
    return [...groups.values()]
      .map(admitted)
      .filter((copies) => copies.length > 0)
      .map((copies) => succession(copies, now, join, disagreements, bySource))
  }
  const sources = inputs.map(({ metadata }) => metadata)
  const overlaid = overlaidBy(sources)
  const read = successions<Weighed>(
    (input) => idpsOf(input, overrides, overlaid),
    joinIdp,
    (copies) => ofOneProtocol(fullestOf(copies), overrides, disagreements),
  )
  const brought = new Set(read.map(([first]) => first?.entityID))
  const defined = definedIdps(overrides)
    .filter(({ entityID }) => !brought.has(entityID))
    .map((idp) => [labelled(idp, {}, overrides)])
  const idps = [...read, ...defined].map((steps) =>
    steps.map((idp) => override(idp, overrides, images)),
  )
  dropTakenAliases(idps.flat(), overrides)
  const services = successions(
    ({ metadata: { services, standby }, exclude }) =>
      narrow([...services, ...(standby?.services ?? [])], undefined, exclude),
    joinService,
  )
  const turnover = [...idps, ...services]
    .filter((steps) => steps.length > 1)
    .reduce<number | undefined>((time, [first]) => earliest(time, first?.expires), undefined)
  const later = <T>(steps: T[]): T[] => steps.slice(1)
  return {
    idps: idps.map(([first]) => first as Idp),
    services: services.map(([first]) => first as Service),
    images,
    ...gathered(sources),
    disagreements,
    turnover,
    standby: turnover
      ? { idps: idps.flatMap(later), services: services.flatMap(later) }
      : undefined,
  }
}
