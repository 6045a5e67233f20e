// The picker page.
import { languageOptions, PickerPage } from '../../../views/picker-page.js'
import {
  type Listing,
  PICKER_STRINGS,
  type PickerProps,
  type PickerStrings,
  pageSize,
  type Strings,
} from '../../../views/props.js'
import { fill, isolated } from '../../../views/text.js'
import { memoize, memoizeFor } from '../../base/data.js'
import type { ListedIdp } from '../../catalog/format.js'
import { displayName } from '../../catalog/naming.js'
import type { Offer } from '../../catalog/offer.js'
import type { Shortcuts } from '../../choice/decide.js'
import type { PickerRequest } from '../../choice/request.js'
import type { Languages } from '../../i18n/strings.js'
import type { Idp } from '../../metadata/model.js'
import { carriedParams } from '../../protocols/saml2-sso/incoming.js'
import { presentIdp, presentResults, presentService } from '../present.js'
import { page, type Reply } from '../reply.js'
import { LANGUAGE_COOKIE, type Visit } from '../visit.js'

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
export function carriedBy({ params, query }: Visit): [string, string][] {
  return [...carriedParams(params, query)].filter(([name]) => name !== 'q' && name !== 'page')
}

function listingOf(visit: Visit, offer: Offer): Listing {
  const query = visit.params.get('q')?.trim() ?? ''
  const limit = pageSize(query)
  const asked = Math.min(Math.floor(Number(visit.params.get('page'))), 100_000)
  if (!query && !(asked > 0) && offer.count(limit + 1) > limit) {
    return { query, page: 0, total: limit + 1, summary: '' }
  }
  const at = (page: number): Listing => {
    const results = presentResults(visit, offer, query, { limit, offset: (page - 1) * limit })
    return { ...results, query, page }
  }
  const listing = at(asked > 0 ? asked : 1)
  const last = Math.ceil(listing.total / limit)
  return last > 0 && listing.page > last ? at(last) : listing
}

function unusableNotice({ frame: { strings }, language }: Visit, idp: Idp | undefined): string {
  if (!idp) return strings.errorOrganisation
  return fill(strings.unavailable, { name: isolated(displayName(idp, language)) })
}

export function ask(
  visit: Visit,
  { flow, exit, offer, profile, unusable }: PickerRequest,
  shortcuts: Shortcuts,
  removed?: string,
): Reply {
  const { site, params, path, query, base, frame, language } = visit
  const { service } = flow
  const present = (idp: ListedIdp) => presentIdp(visit, offer, idp)
  const fallback = service?.settings.fallbackIdp && offer.find(service.settings.fallbackIdp)
  const picker: PickerProps = {
    strings: pickerStrings(frame.strings),
    path,
    action: query ? `${path}?${query}` : path,
    carried: carriedBy(visit),
    api: `${base}/api/search?flow=${flow.name}&lang=${language}`,
    forgetUrl: `${visit.origin}${base}/forget`,
    remembered: shortcuts.remembered.map(present),
    pinned: shortcuts.pinned.map(present),
    suggested: shortcuts.suggested.map(({ idp, reason }) => ({
      ...present(idp),
      reason: frame.strings[reason],
    })),
    listing: listingOf(visit, offer),
    fallback: fallback ? present(fallback) : undefined,
    helpUrl:
      service?.settings.helpUrl ?? profile?.helpUrl ?? service?.metadata?.support ?? frame.helpUrl,
    removed,
  }
  const isChosen = site.languages.nearest(params.get('lang')) === language
  if (isChosen && visit.cookies.get(LANGUAGE_COOKIE) !== language) {
    visit.setCookie(LANGUAGE_COOKIE, language)
  }
  return page(
    visit,
    <PickerPage
      frame={frame}
      script={base + site.look.script}
      service={presentService(visit, service, exit.host)}
      notices={unusable ? [unusableNotice(visit, unusable.idp)] : []}
      languageOptions={optionsFor(site.languages)(language)}
      picker={picker}
    />,
  )
}
