// The names by which an entity is shown and found.
import { append, unique } from '../base/data.js'
import { choose } from '../i18n/choose.js'
import type { Entity } from '../metadata/model.js'
import type { SearchText } from '../search/index/terms.js'
import { hostOf, shortId, standInName } from './hosts.js'
import type { ListedIdp } from './snapshot/format.js'

export function displayName(
  entity: Pick<Entity, 'entityID' | 'names'> & Pick<ListedIdp, 'standIn'>,
  language: string,
  alsoRead?: string[],
): string {
  return choose(entity.names, language, alsoRead) ?? entity.standIn ?? standInName(entity)
}

/** Strips case, accents, spacing and punctuation, so that names which look alike compare equal. */
export const skeletonOf = (name: string): string =>
  name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '')

/** Where IdPs with no name would be shown alike, shows each with its entityID. */
export function tellNamelessApart(idps: ListedIdp[]): ListedIdp[] {
  const groups = new Map<string, ListedIdp[]>()
  for (const idp of idps) {
    if (Object.keys(idp.names).length === 0) append(groups, standInName(idp), idp)
  }
  for (const [name, alike] of groups) {
    if (alike.length < 2) continue
    const shortIdsDiffer =
      unique(alike.map(({ entityID }) => shortId(entityID))).length === alike.length
    for (const idp of alike) {
      const id = shortIdsDiffer ? shortId(idp.entityID) : idp.entityID
      const addsNothing = name === hostOf(idp.entityID) || id.includes(name)
      idp.standIn = addsNothing ? id : `${name} (${id})`
    }
  }
  return idps
}

/** Gives a city to each IdP that shares a name with another, in whatever language. */
export function tellApart(idps: ListedIdp[]): void {
  if (!idps.some(({ ror }) => ror?.city)) return
  const named = new Map<string, ListedIdp[]>()
  for (const idp of idps) {
    for (const name of unique(Object.values(idp.names).map(skeletonOf))) append(named, name, idp)
  }
  for (const alike of named.values()) {
    if (alike.length > 1) for (const idp of alike) idp.city = idp.ror?.city
  }
}

export interface IdpText extends SearchText {
  lang?: string
}

/**
 * Lists the texts by which an IdP can be found. The index refers to them by position, so their
 * order is part of the snapshot's format.
 */
export function textsOf(idp: ListedIdp): IdpText[] {
  const texts = new Map<string, IdpText>()
  const add = (kind: IdpText['kind'], text: string | undefined, lang?: string): void => {
    const key = `${kind === 'keyword' || kind === 'alias' ? 'name' : kind} ${text}`
    if (text && !texts.has(key)) texts.set(key, { kind, text, lang })
  }
  for (const [lang, name] of Object.entries(idp.names)) add('name', name, lang)
  if (texts.size === 0) add('name', displayName(idp, 'en'))
  for (const domain of [idp.domain, ...(idp.moreDomains ?? [])]) add('domain', domain)
  for (const domain of idp.sharedDomains ?? []) add('looseDomain', domain)
  for (const [lang, keywords] of Object.entries(idp.keywords ?? {})) {
    for (const keyword of keywords) add('keyword', keyword, lang)
  }
  for (const name of idp.otherNames ?? []) add('keyword', name)
  for (const { text, lang } of idp.ror?.aliases ?? []) add('alias', text, lang)
  add('place', idp.ror?.city)
  return [...texts.values()]
}
