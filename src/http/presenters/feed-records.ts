// An entity as Shibboleth's DiscoFeed and as thiss-mdq write it.

import { type Fields, sha1 } from '../../base/data.js'
import { displayName } from '../../catalog/naming.js'
import type { ReadLogo } from '../../catalog/query/logo-reader.js'
import type { ListedIdp } from '../../catalog/snapshot/format.js'
import { choose } from '../../i18n/choose.js'
import { withoutEmpty } from '../../metadata/clean.js'
import { THISS_TRAITS } from '../../metadata/filters.js'
import { toDataUri } from '../../metadata/images.js'
import type { Entity, Logo, Profile, Service, Translated } from '../../metadata/model.js'

/** Logos as the metadata gave them: a URL or a data: URI. */
export type LogoUrls = (Logo & { url: string })[]

export async function logoUrlsOf({ logos = [] }: Entity, readLogo: ReadLogo): Promise<LogoUrls> {
  const found: LogoUrls = []
  for (const logo of logos) {
    const source = logo.url ?? (await readLogo(logo.key))
    if (source)
      found.push({ ...logo, url: typeof source === 'string' ? source : toDataUri(source) })
  }
  return found
}

const joined = (keywords: string[], separator: string): string =>
  keywords.map((keyword) => keyword.replaceAll(' ', '+')).join(separator)

export function discoFeedRecord(idp: ListedIdp, logos: LogoUrls): Fields {
  const texts = (translated: Translated = {}): Fields[] =>
    Object.entries(translated).map(([lang, value]) => ({ value, lang }))
  return withoutEmpty({
    entityID: idp.entityID,
    DisplayNames: texts(idp.names),
    Descriptions: texts(idp.descriptions),
    Keywords: Object.entries(idp.keywords ?? {}).map(([lang, keywords]) => ({
      value: joined(keywords, ' '),
      lang,
    })),
    InformationURLs: texts(idp.informationUrls),
    PrivacyStatementURLs: texts(idp.privacyUrls),
    Logos: logos.map(({ url, height, width, lang }) => ({
      value: url,
      height: height?.toString(),
      width: width?.toString(),
      lang,
    })),
  })
}

function thissEntity(entity: Entity, logos: LogoUrls): Fields {
  const { entityID, names, descriptions, traits } = entity
  const [icon] = logos.toSorted((a, b) => (b.height ?? 0) - (a.height ?? 0))
  const lists = Object.entries(THISS_TRAITS).map(([field, trait]) => [field, traits?.[trait]])
  return withoutEmpty({
    entityID,
    entity_id: entityID,
    id: `{sha1}${sha1(entityID)}`,
    auth: 'saml',
    title: displayName(entity, 'en'),
    descr: choose(descriptions, 'en') ?? '',
    title_langs: names,
    descr_langs: descriptions,
    entity_icon_url: icon && {
      url: icon.url,
      width: icon.width?.toString(),
      height: icon.height?.toString(),
    },
    privacy_statement_url: choose(entity.privacyUrls, 'en'),
    ...Object.fromEntries(lists),
  })
}

export function thissIdp(idp: ListedIdp, logos: LogoUrls): Fields {
  const { scopes = [], keywords, locations: [place] = [] } = idp
  const domain = scopes.length === 1 ? scopes[0] : undefined
  return {
    ...thissEntity(idp, logos),
    type: 'idp',
    hidden: 'false',
    scope: scopes.join(',') || undefined,
    domain,
    name_tag: domain?.split('.')[0]?.toUpperCase(),
    keywords: joined(choose(keywords, 'en') ?? [], ',') || undefined,
    geo: place && { lat: `${place[0]}`, long: `${place[1]}` },
  }
}

/** The reverse of what readProfiles does. */
function thissProfile({ strict, filter, helpUrl }: Profile): Fields {
  const fieldOf = (trait: string): string =>
    Object.keys(THISS_TRAITS).find((field) => THISS_TRAITS[field] === trait) ?? trait
  const named = filter.rules.filter(({ field }) => field === 'entityID')
  const clauses = filter.rules.filter(({ field }) => field !== 'entityID')
  return {
    strict,
    entity: named.flatMap(({ values, offer }) =>
      values.map((id) => ({ entity_id: id, include: offer })),
    ),
    entities: clauses.map(({ field, values, lacking = false }) => ({
      select: values.length === 1 ? values[0] : values,
      match: fieldOf(field),
      include: lacking,
    })),
    fallback_handler: helpUrl && { profile: 'href', handler: helpUrl },
  }
}

export function thissService(service: Service, logos: LogoUrls): Fields {
  const { entityID, discoveryResponses, profiles } = service
  const written = Object.entries(profiles ?? {}).map(([name, one]) => [name, thissProfile(one)])
  return {
    ...thissEntity(service, logos),
    type: 'sp',
    discovery_responses: discoveryResponses?.map(({ location }) => location),
    tinfo: profiles && { entityID, profiles: Object.fromEntries(written) },
  }
}
