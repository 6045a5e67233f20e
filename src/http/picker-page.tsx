// The picker page.
import { languageOptions, PickerPage } from '../../views/picker-page.js'
import {
  type Listing,
  PICKER_STRINGS,
  type PickerProps,
  type PickerStrings,
  pageSize,
  type Strings,
} from '../../views/props.js'
import { fill, isolated } from '../../views/text.js'
import { memoize, memoizeFor } from '../base/data.js'
import type { ListedIdp } from '../catalog/format.js'
import { displayName } from '../catalog/naming.js'
import type { Offer } from '../catalog/offer.js'
import type { Shortcuts, Visitor } from '../choice/decide.js'
import type { PickerRequest } from '../choice/request.js'
import type { Selection } from '../choice/selection.js'
import type { Languages } from '../i18n/strings.js'
import type { Idp } from '../metadata/model.js'
import type { ProtocolName } from '../protocols/index.js'
import { carriedParams } from '../protocols/saml2-sso/incoming.js'
import { cookie, LANGUAGE_COOKIE } from './cookies.js'
import { presentIdp, presentResults, presentService } from './present.js'
import { frameOf, page, type Reply } from './reply.js'
import type { HttpRequest } from './request.js'

const pickerStrings = memoizeFor(
  (all: Strings) =>
    Object.fromEntries(PICKER_STRINGS.map((key) => [key, all[key]])) as PickerStrings,
)

const optionsFor = memoizeFor((languages: Languages) => {
  const named = languages.offered.map((tag): [string, string] => [tag, languages.nameOf(tag)])
  // By code point, which keeps each script together and needs no collator.
  const key = ([, name]: [string, string]): string => name.normalize('NFD').toLowerCase()
  named.sort((a, b) => (key(a) < key(b) ? -1 : 1))
  return memoize((current: string) =>
    named.length > 1 ? languageOptions(named, current) : undefined,
  )
})

/** The request's parameters without those that only say what is in view. */
export function carriedBy({ params, query }: HttpRequest): [string, string][] {
  return [...carriedParams(params, query)].filter(([name]) => name !== 'q' && name !== 'page')
}

function listingOf(http: HttpRequest, offer: Offer): Listing {
  const query = http.params.get('q')?.trim() ?? ''
  const limit = pageSize(query)
  const asked = Math.min(Math.floor(Number(http.params.get('page'))), 100_000)
  if (!query && !(asked > 0) && offer.count(limit + 1) > limit) {
    return { query, page: 0, total: limit + 1, summary: '' }
  }
  const at = (page: number): Listing => {
    const results = presentResults(http, offer, query, { limit, offset: (page - 1) * limit })
    return { ...results, query, page }
  }
  const listing = at(asked > 0 ? asked : 1)
  const last = Math.ceil(listing.total / limit)
  return last > 0 && listing.page > last ? at(last) : listing
}

function unusableNotice(strings: Strings, language: string, idp: Idp | undefined): string {
  if (!idp) return strings.errorOrganisation
  return fill(strings.unavailable, { name: isolated(displayName(idp, language)) })
}

/** All that has been worked out about a request by the time that the visitor is to be asked. */
interface Question {
  request: PickerRequest
  selection: Selection
  visitor: Visitor
  shortcuts: Shortcuts
}

export function pickerPage(http: HttpRequest, protocol: ProtocolName, question: Question): Reply {
  const { site, params, path, query, base, language } = http
  const { service, host } = question.request
  const { offer, profile, unusable } = question.selection
  const { shortcuts, visitor } = question
  const frame = frameOf(http)
  const removed = visitor.removed && offer.find(visitor.removed)
  const present = (idp: ListedIdp) => presentIdp(http, offer, idp)
  const fallback = service?.settings.fallbackIdp && offer.find(service.settings.fallbackIdp)
  const picker: PickerProps = {
    strings: pickerStrings(frame.strings),
    path,
    action: query ? `${path}?${query}` : path,
    carried: carriedBy(http),
    api: `${base}/api/search?flow=${protocol}&lang=${language}`,
    forgetUrl: `${http.origin}${base}/forget`,
    remembered: shortcuts.remembered.map(present),
    pinned: shortcuts.pinned.map(present),
    suggested: shortcuts.suggested.map(({ idp, reason }) => ({
      ...present(idp),
      reason: frame.strings[reason],
    })),
    listing: listingOf(http, offer),
    fallback: fallback ? present(fallback) : undefined,
    helpUrl:
      service?.settings.helpUrl ?? profile?.helpUrl ?? service?.metadata?.support ?? frame.helpUrl,
    removed: removed ? displayName(removed, language) : undefined,
  }
  const reply = page(
    http,
    <PickerPage
      frame={frame}
      script={base + site.look.script}
      service={presentService(http, service, host)}
      notices={unusable ? [unusableNotice(frame.strings, language, unusable.idp)] : []}
      languageOptions={optionsFor(site.languages)(language)}
      picker={picker}
    />,
  )
  const isChosen = site.languages.nearest(params.get('lang')) === language
  if (isChosen && http.cookies[LANGUAGE_COOKIE] !== language) {
    reply.cookies = [cookie(http.origin, LANGUAGE_COOKIE, language)]
  }
  return reply
}
