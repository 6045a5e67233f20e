// From the model to the plain props of views and of /api/search.

import type { ServiceProps } from '../../../views/pages/picker-page.js'
import { type Organisation, pageSize, type Results } from '../../../views/props.js'
import { toQuery } from '../../base/urls.js'
import { displayName } from '../../catalog/naming.js'
import { type FindOptions, find, type Match } from '../../catalog/query/find.js'
import { type ListedIdp, rowId } from '../../catalog/snapshot/format.js'
import { noticesOn } from '../../choice/notices.js'
import type { Selection } from '../../choice/selection.js'
import type { AskingService } from '../../choice/service.js'
import { choose, chooseTag, foreignTag } from '../../i18n/choose.js'
import { asTranslated } from '../../settings/parse.js'
import { logoUrl } from '../logos/choose.js'
import type { HttpRequest } from '../request/request.js'
import { visitorPrior } from '../request/signals.js'
import { presentNotices } from './notices.js'

/** The parameter that marks a search as one by the elements. */
export const FOR_ELEMENTS = 'elements'

const isForElements = ({ path, params }: HttpRequest): boolean =>
  path.endsWith('/api/embed') || (path.endsWith('/api/search') && params.has(FOR_ELEMENTS))

export function presentIdp(
  http: HttpRequest,
  { offer, notices }: Pick<Selection, 'offer' | 'notices'>,
  idp: ListedIdp,
  match?: Match,
): Organisation {
  const { language, alsoRead } = http
  const { entityID, names, descriptions, country, organisationNames } = idp
  const nameTag = chooseTag(names, language, alsoRead)
  const descriptionTag = chooseTag(descriptions, language, alsoRead)
  const bestTag =
    organisationNames && chooseTag({ ...names, ...organisationNames }, language, alsoRead)
  // The elements hand `entityID` to the service, and know an IdP by its `row` if it has one.
  const alias = offer.terms.needsAlias && isForElements(http) ? idp.alias : undefined
  return {
    entityID: alias ?? entityID,
    row: alias ? rowId(idp) : idp.row,
    name: (nameTag && names[nameTag]) ?? displayName(idp, language),
    description: (descriptionTag && descriptions?.[descriptionTag]) ?? null,
    domain: idp.domain ?? null,
    country: country ?? null,
    logo: logoUrl(http, idp.logos),
    informationUrl: choose(idp.informationUrls ?? idp.organisationUrls, language, alsoRead),
    organisation: bestTag && organisationNames[bestTag],
    city: idp.city,
    countryName: country && offer.catalog.language(language).countries[country],
    nameLang: foreignTag(nameTag, language),
    descriptionLang: foreignTag(descriptionTag, language),
    match,
    notices: presentNotices(http, noticesOn(notices, idp)),
  }
}

function shuffled<Item>(items: Item[]): Item[] {
  const drawn = items.map((item) => ({ item, lot: Math.random() }))
  return drawn.sort((a, b) => a.lot - b.lot).map(({ item }) => item)
}

export function presentResults(
  http: HttpRequest,
  selection: Selection,
  query: string,
  { limit, offset, view }: Pick<FindOptions, 'limit' | 'offset' | 'view'>,
): Results {
  const { offer, hinted, narrowedByDomain } = selection
  const { language, alsoRead, site } = http
  const order =
    hinted.length > 1 && !narrowedByDomain ? hinted.map((idp) => idp.entityID) : undefined
  const { total, results, unavailable } = find(offer, query, {
    language,
    alsoRead,
    limit,
    offset,
    view,
    prior: query ? visitorPrior(http, selection) : undefined,
    order,
  })
  // Pages of a shuffled list would repeat some IdPs and miss others, so it must fit on one.
  const isShort = !query && results.length === total && total <= pageSize('')
  const isRandom = isShort && !order && selection.serviceSettings.order === 'random'
  const { strings, found } = site.languages.translation(language)
  const isUnknownAddress =
    /[@＠]./.test(query) && !unavailable && !offset && results.every(({ close }) => close)
  if (query) site.metrics?.search(total)
  return {
    total,
    results: (isRandom ? shuffled(results) : results).map(({ idp, match, close }) => {
      const result = presentIdp(http, selection, idp, match)
      if (close) result.close = true
      return result
    }),
    unavailable: unavailable && {
      entityID: unavailable.entityID,
      name: displayName(unavailable, language, alsoRead),
    },
    summary: found(total),
    advice: isUnknownAddress && limit > 0 ? strings.noResultsAdviceAddress : undefined,
  }
}

/** The name comes from the settings or the metadata, never from the request. An unknown service is named by `host`, the host of its verified address. */
export function presentService(
  http: HttpRequest,
  service: AskingService | undefined,
  host: string | undefined,
): ServiceProps | undefined {
  if (!service) return undefined
  const { language, alsoRead } = http
  const { entityID, metadata, settings, known } = service
  const names = settings.name ? asTranslated(settings.name) : (metadata?.names ?? {})
  const name =
    choose(names, language, alsoRead) ?? (known ? displayName({ entityID, names }, language) : host)
  const lang = foreignTag(chooseTag(names, language, alsoRead), language)
  const ownLogo = settings.logo && http.site.look.serviceLogo(settings.logo, http.base)
  if (name && ownLogo) return { name, lang, logo: ownLogo }
  const logo = logoUrl(http, metadata?.logos)
  // The catalog does not have the logo of a service that was looked up.
  const hint = service.byMdq && logo?.startsWith('/') ? `?${toQuery({ sp: entityID })}` : ''
  return name ? { name, lang, logo: logo && logo + hint } : undefined
}

export function helpUrlOf(
  { site, language }: HttpRequest,
  selection: Selection,
): string | undefined {
  const { serviceSettings, profile, service } = selection
  const ofService = serviceSettings.helpUrl ?? profile?.helpUrl ?? service?.metadata?.support
  const url = ofService ?? site.settings.look.helpUrl
  return url && choose(asTranslated(url), language)
}
