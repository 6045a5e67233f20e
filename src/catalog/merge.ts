// From the entities of several sources, and the operator's overrides, to those of one catalog.
import { own, unique } from '../base/data.js'
import { cleanText } from '../metadata/clean.js'
import { passes, type Selector, selectionFilter } from '../metadata/filters.js'
import { resolveLogo } from '../metadata/logos.js'
import {
  type Entity,
  earliest,
  type Idp,
  type Image,
  isExpired,
  type Metadata,
  type Service,
} from '../metadata/model.js'
import { asTranslated } from '../settings/parse.js'
import type { Settings } from '../settings/schema.js'

export interface MergeInput {
  metadata: Metadata
  include?: Selector
  exclude?: Selector
}

/** One entity from its entries in SimpleSAMLphp's SAML 2.0 file and its Shibboleth 1.3 file. */
function joinEntity<T extends Entity>(saml2: T, shib13: T): T {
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
  const added = shib13.singleSignOn.filter(
    (one) => !saml2.singleSignOn.some((e) => e.binding === one.binding),
  )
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

/** The earlier entry wins, unless it has expired and the later one has not. */
function mergeEntities<T extends Entity>(
  entities: T[],
  now: number,
  join: (saml2: T, shib13: T) => T,
): T[] {
  const merged = new Map<string, T>()
  for (const later of entities) {
    const earlier = merged.get(later.entityID)
    if (!earlier || (isExpired(earlier, now) && !isExpired(later, now))) {
      merged.set(later.entityID, later)
    } else if (earlier.set && later.set && earlier.set !== later.set) {
      if (isExpired(earlier, now) !== isExpired(later, now)) continue
      const joined = earlier.set === 'saml20' ? join(earlier, later) : join(later, earlier)
      merged.set(later.entityID, joined)
    }
  }
  return [...merged.values()]
}

/** thiss keeps selection profiles in a file of their own, so a later source may add some. */
function withAllProfiles(winners: Service[], all: Service[], now: number): Service[] {
  const found = new Map<string, Service['profiles']>()
  for (const { entityID, profiles } of all.filter((one) => one.profiles && !isExpired(one, now))) {
    found.set(entityID, { ...profiles, ...found.get(entityID) })
  }
  return winners.map((one) =>
    found.has(one.entityID) ? { ...one, profiles: found.get(one.entityID) } : one,
  )
}

function narrow<T extends Entity>(entities: T[], include?: Selector, exclude?: Selector): T[] {
  if (!include && !exclude) return entities
  const filter = selectionFilter(include, exclude)
  return entities.filter(({ entityID, traits }) => passes(filter, entityID, traits))
}

function override(idp: Idp, overrides: Settings['idps'], images: Map<string, Image>): Idp {
  const given = own(overrides, idp.entityID)
  if (!given) return idp
  const result = { ...idp, hidden: given.hidden ?? idp.hidden }
  if (given.name) {
    result.names = asTranslated(given.name)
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

export function merge(inputs: MergeInput[], overrides: Settings['idps'], now: number): Metadata {
  const images = new Map(inputs.flatMap(({ metadata }) => [...metadata.images]))
  const idps = inputs.flatMap((one) => narrow(one.metadata.idps, one.include, one.exclude))
  const services = inputs.flatMap((one) => narrow(one.metadata.services, undefined, one.exclude))
  return {
    idps: mergeEntities(idps, now, joinIdp).map((idp) => override(idp, overrides, images)),
    services: withAllProfiles(mergeEntities(services, now, joinService), services, now),
    images,
  }
}
