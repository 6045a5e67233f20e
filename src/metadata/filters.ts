// Filters decide which IdPs a service is offered. This builds them from the settings, from
// discopower's options and from entity selection profiles, and applies them.
import {
  type Fields,
  isFields,
  listOf,
  memoizeFor,
  own,
  stringOf,
  stringsOf,
} from '../base/data.js'
import { parseWebUrl } from '../base/urls.js'
import type { Filter, Profile, Rule, Trait, Traits } from './model.js'

export type Selector = Traits & { entityID?: string[]; all?: Traits }

const setOf = memoizeFor((values: string[]) => new Set(values))

/** Each value of these traits, with its field. */
export const pairsOf = (traits: Traits = {}): [Trait, string][] =>
  (Object.keys(traits) as Trait[]).flatMap((field) =>
    (traits[field] ?? []).map((value): [Trait, string] => [field, value]),
  )

/** The rule that decides about an entity, if any does. */
export function ruleFor(
  filter: Filter,
  entityID: string | undefined,
  traits?: Traits,
): Rule | undefined {
  return filter.rules.find(({ field, values, lacking = false, all }) => {
    const has =
      field === 'entityID'
        ? entityID !== undefined && setOf(values).has(entityID)
        : (traits?.[field]?.some((value) => setOf(values).has(value)) ?? false)
    if (has === lacking) return false
    return !all || pairsOf(all).every(([other, value]) => traits?.[other]?.includes(value))
  })
}

export function passes(filter: Filter, entityID: string | undefined, traits?: Traits): boolean {
  return ruleFor(filter, entityID, traits)?.offer ?? filter.otherwise
}

function rulesOf({ all: _, ...selector }: Selector = {}, offer: boolean): Rule[] {
  return Object.entries(selector).map(([field, values]) => ({
    field: field as Rule['field'],
    values,
    offer,
  }))
}

/**
 * Anything excluded is out. Of the rest, an entity is in if `include` names it, or if it has one of
 * the values of each other field of `include`. The values under `all` count only together.
 */
export function selectionFilter(include?: Selector, exclude?: Selector): Filter {
  const included = rulesOf(include, true)
  const named = included.filter((rule) => rule.field === 'entityID')
  const required = [
    ...included.filter((rule) => rule.field !== 'entityID'),
    ...pairsOf(include?.all).map(([field, value]) => ({ field, values: [value] })),
  ].map((rule) => ({ ...rule, lacking: true, offer: false }))
  const together = pairsOf(exclude?.all)
    .slice(0, 1)
    .map(([field, value]) => ({ field, values: [value], all: exclude?.all, offer: false }))
  return {
    rules: [...rulesOf(exclude, false), ...together, ...named, ...required],
    otherwise: required.length > 0 || named.length === 0,
  }
}

export function discopowerFilter(options: Fields): Filter {
  const rule = (key: string, field: Rule['field']): Rule => ({
    field,
    values: stringsOf(options[key]),
    offer: key.endsWith('include'),
  })
  return {
    rules: [
      rule('entities.include', 'entityID'),
      rule('entities.exclude', 'entityID'),
      rule('tags.include', 'tag'),
      rule('tags.exclude', 'tag'),
    ],
    otherwise: !('entities.include' in options || 'tags.include' in options),
  }
}

/** Maps the field names of thiss.io and of entity selection profiles to our traits. */
export const THISS_TRAITS: Record<string, Trait> = {
  registrationAuthority: 'registrationAuthority',
  entity_category: 'entityCategory',
  entity_category_support: 'entityCategorySupport',
  assurance_certification: 'assurance',
  md_source: 'metadataSource',
}

const notFalse = (value: unknown): boolean => value !== false && value !== 'false' && value !== '0'

/** A rule of a selection profile. `unknownField` is what it matches on, if that is none of our traits. */
export type Clause = Rule & { unknownField?: string }

function readProfile(profile: Fields): Profile {
  const named = listOf(profile.entity).filter(isFields)
  const ids = (include: boolean): string[] =>
    named.flatMap((one) => (notFalse(one.include) === include ? stringsOf(one.entity_id) : []))
  const clauses = listOf(profile.entities)
    .filter(isFields)
    .map((clause): Clause => {
      const match = stringOf(clause.match) ?? 'registrationAuthority'
      const field = own(THISS_TRAITS, match)
      const rule = { lacking: notFalse(clause.include), offer: false }
      // A field that we do not know matches no IdP.
      if (!field) return { field: 'tag', values: [], ...rule, unknownField: match }
      return { field, values: stringsOf(clause.select), ...rule }
    })
  const handler = isFields(profile.fallback_handler) ? profile.fallback_handler.handler : undefined
  return {
    strict: notFalse(profile.strict),
    helpUrl: stringsOf(handler).find(parseWebUrl),
    filter: {
      rules: [
        { field: 'entityID', values: ids(false), offer: false },
        { field: 'entityID', values: ids(true), offer: true },
        ...clauses,
      ],
      otherwise: clauses.length > 0 || ids(true).length === 0,
    },
  }
}

/** Reads the `profiles` of a trust information record. */
export function readProfiles(trustInfo: unknown): Record<string, Profile> {
  const profiles = isFields(trustInfo) && isFields(trustInfo.profiles) ? trustInfo.profiles : {}
  return Object.fromEntries(
    Object.entries(profiles).flatMap(([name, profile]) =>
      isFields(profile) ? [[name, readProfile(profile)]] : [],
    ),
  )
}
