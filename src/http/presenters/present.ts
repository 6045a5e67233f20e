// From the model to the plain props of views and of /api/search.

import type { ServiceProps } from '../../../views/pages/picker-page.js'
import { TINY } from '../../../views/picker/logo.js'
import type { Organisation, Results } from '../../../views/props.js'
import { toQuery } from '../../base/urls.js'
import { displayName } from '../../catalog/naming.js'
import { type FindOptions, find, type Match } from '../../catalog/query/find.js'
import type { Offer } from '../../catalog/query/offer.js'
import type { ListedIdp } from '../../catalog/snapshot/format.js'
import type { Selection } from '../../choice/selection.js'
import type { AskingService } from '../../choice/service.js'
import { choose, chooseTag, foreignTag, rankerFor } from '../../i18n/choose.js'
import type { Logo } from '../../metadata/model.js'
import { asTranslated } from '../../settings/parse.js'
import type { HttpRequest } from '../request/request.js'

/** The logo box, in CSS pixels. */
const BOX = { width: 56, height: 44 }

/** An image of this size or less is an icon for a browser's tab, and no logo. */
const ICON = 48

/** Lower is better: a proper logo, in the reader's language, filling the box, sharp but not huge. */
function misfit({ width = 80, height = 40, lang, url }: Logo, language: string): number {
  const rank = lang === undefined ? 5 : rankerFor(language)(lang)
  const scale = Math.min(BOX.width / width, BOX.height / height)
  const empty = 1 - (width * scale * height * scale) / (BOX.width * BOX.height)
  const wrongSize = scale > 1 ? scale - 0.5 : Math.abs(Math.log2(2 * scale)) / 20
  const isIcon = Math.max(width, height) <= ICON || url?.endsWith('.ico')
  return (isIcon ? 10 : 0) + (rank < 5 ? 0 : rank === 5 ? 2 : 4) + empty + Math.min(wrongSize, 1)
}

function logoUrl(http: HttpRequest, logos: Logo[] | undefined): string | null {
  const { settings, logoProxy } = http.site
  if (!logos || settings.look.logos === 'none') return null
  const direct = settings.look.logos === 'direct' && !settings.offline
  let best: Logo | undefined
  for (const logo of logos) {
    const usable = (logo.width ?? TINY + 1) > TINY && (!logo.url || direct || logoProxy)
    if (usable && (!best || misfit(logo, http.language) < misfit(best, http.language))) best = logo
  }
  if (!best) return null
  return (direct && best.url) || `${http.base}/logos/${best.key}`
}

export function presentIdp(
  http: HttpRequest,
  offer: Offer,
  idp: ListedIdp,
  match?: Match,
): Organisation {
  const { language, alsoRead } = http
  const { entityID, names, descriptions, country, organisationNames } = idp
  const nameTag = chooseTag(names, language, alsoRead)
  const descriptionTag = chooseTag(descriptions, language, alsoRead)
  const bestTag =
    organisationNames && chooseTag({ ...names, ...organisationNames }, language, alsoRead)
  return {
    entityID,
    row: idp.row,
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
  }
}

export function presentResults(
  http: HttpRequest,
  offer: Offer,
  query: string,
  { limit, offset, view }: Omit<FindOptions, 'language'>,
): Results {
  const { language, alsoRead, site } = http
  const { total, results, unavailable } = find(offer, query, {
    language,
    alsoRead,
    limit,
    offset,
    view,
  })
  if (query) site.metrics?.search(total)
  return {
    total,
    results: results.map(({ idp, match, close }) => {
      const result = presentIdp(http, offer, idp, match)
      if (close) result.close = true
      return result
    }),
    unavailable: unavailable && {
      entityID: unavailable.entityID,
      name: displayName(unavailable, language, alsoRead),
    },
    summary: site.languages.translation(language).found(total),
  }
}

/** Only what the metadata or the operator says is a name. `host` is a verified address's. */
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
  const logo = logoUrl(http, metadata?.logos)
  // The catalog does not have the logo of a service that was looked up.
  const hint = service.byMdq && logo?.startsWith('/') ? `?${toQuery({ sp: entityID })}` : ''
  return name ? { name, lang, logo: logo && logo + hint } : undefined
}

export function helpUrlOf(
  { site }: HttpRequest,
  { wishes, profile, service }: Selection,
): string | undefined {
  return (
    wishes.helpUrl ?? profile?.helpUrl ?? service?.metadata?.support ?? site.settings.look.helpUrl
  )
}
