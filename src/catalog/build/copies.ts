// Finds where two sources disagree about an entity in a way that visitors would notice.
import { unique } from '../../base/data.js'
import type { Entity, SamlEntity, SamlIdp, Service } from '../../metadata/model.js'

/** Where a copy of an entity came from. */
export interface Origin {
  /** What messages call the source. */
  label?: string
  /** The folder that it was found in. */
  folder?: string
  /** The tags that the settings give to all its IdPs. */
  tags?: string[]
}

export interface Copy<T> {
  entity: T
  origin: Origin
}

/** The copy of an entity in `source` differs in `facts` from the copy that is used. */
export interface Disagreement {
  entityID: string
  facts: string[]
  source?: string
  usedSource?: string
}

type Facts = Record<string, string[] | undefined>

/** Within one folder the endpoints count too: nobody chose which of its files wins. */
function factsOf(
  entity: Entity & Partial<Pick<SamlIdp, 'singleSignOn' | 'hidden'> & Service>,
  withEndpoints: boolean,
  ownTags: string[],
): Facts {
  const endpoints = entity.singleSignOn ?? entity.assertionConsumers
  return {
    ...entity.traits,
    // What the operator has given to one source is meant to differ.
    source: [],
    tag: entity.traits?.tag?.filter((tag) => !ownTags.includes(tag)),
    hidden: entity.hidden ? ['true'] : [],
    filters: entity.filters?.map((filter) => JSON.stringify(filter)),
    endpoints: withEndpoints ? endpoints?.map(({ location }) => location) : [],
  }
}

/** The facts of which `one` has a value that `other` lacks. */
function beyond(one: Facts, other: Facts): string[] {
  return Object.keys(one).filter((name) => {
    const known = new Set(other[name])
    return one[name]?.some((value) => !known.has(value))
  })
}

/** `copies` are the valid ones, in the order of their sources, and `used` is what they came to. */
export function differences<T extends SamlEntity>(used: T, copies: Copy<T>[]): Disagreement[] {
  const [first, ...others] = copies
  if (!first) return []
  return others.flatMap(({ entity, origin }, at): Disagreement[] => {
    // One source may also hold what its copy turns into later.
    if (origin === copies[at]?.origin) return []
    const inOneFolder = origin.folder !== undefined && origin.folder === first.origin.folder
    const ownTags = [...(first.origin.tags ?? []), ...(origin.tags ?? [])]
    const ours = factsOf(used, inOneFolder, ownTags)
    const theirs = factsOf(entity, inOneFolder, ownTags)
    // An entity that is joined from two protocols has more than either entry.
    const isJoined = used.set !== first.entity.set
    const names = unique([...beyond(theirs, ours), ...(isJoined ? [] : beyond(ours, theirs))])
    if (names.length === 0) return []
    const { entityID } = used
    return [{ entityID, facts: names, source: origin.label, usedSource: first.origin.label }]
  })
}
