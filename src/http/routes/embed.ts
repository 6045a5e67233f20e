// /embed.js and /api/embed: the elements for a service's own page, and what they ask us.

import { Buffer } from 'node:buffer'
import { hash } from 'node:crypto'
import { embeds, embedWithSearches } from '#embedded'
import { EMBED_STRINGS, type EmbedAnswer } from '../../../views/embed/answer.js'
import { memoize } from '../../base/data.js'
import type { Visitor } from '../../choice/decide.js'
import { memoryOf } from '../../choice/memory.js'
import { Refusal } from '../../choice/refusal.js'
import { select } from '../../choice/selection.js'
import { wantsAlias } from '../../choice/service.js'
import { idpDiscovery, type ReturnAddress } from '../../protocols/idp-discovery.js'
import type { Claims, Protocol } from '../../protocols/protocol.js'
import { asPlainTexts, topNotices } from '../presenters/notices.js'
import { noticesOf, pickerProps } from '../presenters/picker-props.js'
import { FOR_ELEMENTS } from '../presenters/present.js'
import { countChoice, leadsToPicker, pageOf } from '../request/counting.js'
import { type Outcome, withDecision } from '../request/decision.js'
import type { HttpRequest } from '../request/request.js'
import { visitorOf } from '../request/visitor.js'
import { frameOf } from '../response/page.js'
import { FOR_GOOD, file, json, type Reply } from '../response/reply.js'

export const EMBED_NAMES = Object.keys(embeds)
const [CURRENT = ''] = EMBED_NAMES
const FOR_AN_HOUR = 'public, max-age=3600'
const NOT_FOR_SEARCH = /^(saved|flow|return|entityID|lang)$/
const UNKNOWN_SERVICE = 'No source has this service, so only the default filters apply.'
const UNKNOWN_PROFILE = "The service's metadata has no such trust profile, so none applies."

const bytesOf = memoize((name: string) => Buffer.from(embeds[name] ?? embedWithSearches))

export function embedScript({ path, site }: HttpRequest): Reply {
  const versioned = EMBED_NAMES.find((name) => path.endsWith(`/${name}`))
  const type = 'text/javascript; charset=utf-8'
  // A versioned script's bytes never vary, so only /embed.js can follow the settings.
  const name = versioned ?? (site.countsSearches ? 'embed.js' : CURRENT)
  return file(type, bytesOf(name), versioned ? FOR_GOOD : FOR_AN_HOUR)
}

/** The current script's versioned URL, and the value for its `integrity`. */
export function embedVersion({ origin, base }: HttpRequest): Reply {
  const integrity = `sha384-${hash('sha384', bytesOf(CURRENT), 'base64')}`
  return json({ url: `${origin}${base}/${CURRENT}`, integrity })
}

/** An element that is not on a discovery page sends the visitor on by itself, so there is no address to verify. */
const withoutReturn: Pick<Protocol<Claims, Partial<ReturnAddress>>, 'read' | 'verify'> = {
  read: ({ params }) => ({ entityID: params.get('entityID'), orDefault: true }),
  verify: () => ({}),
}

const isDiscoveryPage = ({ params }: HttpRequest): boolean =>
  params.has('return') || params.has('flow')

/** Decides on an element's request. `chosen` is what the visitor has submitted in it, if anything. */
export function withEmbedDecision(
  http: HttpRequest,
  chosen: Pick<Visitor, 'choice' | 'query'> | undefined,
  show: (outcome: Outcome<Partial<ReturnAddress>>) => Reply,
): Reply | Promise<Reply> {
  const memory = memoryOf(http.params.getAll('saved'))
  const wantsPicker = chosen !== undefined || !isDiscoveryPage(http)
  return withDecision(http, isDiscoveryPage(http) ? idpDiscovery : withoutReturn, {
    embedded: true,
    // Any page can read the answer, so nothing in it may come from our cookie.
    visitorOf(selection) {
      const { address, location } = visitorOf(http, selection)
      return { ...chosen, address, location, memory, wantsPicker }
    },
    show,
  })
}

function fieldsOf(
  http: HttpRequest,
  outcome: Outcome<Partial<ReturnAddress>>,
): Partial<EmbedAnswer> {
  const { request, selection, decision, setup } = outcome
  const { service, returnUrl = '', idParam } = request
  if (decision.kind !== 'ask') {
    const answer = idpDiscovery.answer(
      { service, returnUrl, idParam },
      decision.idp,
      http.site.keys,
    )
    const page = http.site.countsChoices && pageOf(http, service)
    if (page && !leadsToPicker(http, returnUrl)) countChoice(http, 'embed', outcome, page)
    return answer
  }
  const props = pickerProps(http, service && 'ds', selection, decision)
  const carried = props.carried.filter(([name]) => !NOT_FOR_SEARCH.test(name))
  if (service) carried.push(['entityID', service.entityID])
  const { offer } = select({ service }, setup)
  const withdrawn = http.params.getAll('saved').filter((id) => !offer.find(id))
  const warnings = [
    service?.known === false && UNKNOWN_SERVICE,
    http.params.get('trustProfile') && !selection.profile && UNKNOWN_PROFILE,
  ]
  const reasons = noticesOf(http, selection, decision)
  const top = topNotices(http, selection.notices)
  const { remembered, pinned, suggested, listing } = props
  const rows = [...remembered, ...pinned, ...suggested, ...(listing.results ?? [])]
  const plain = asPlainTexts(top, rows)
  return {
    ...props,
    api: wantsAlias(service) ? `${props.api}&${FOR_ELEMENTS}=1` : props.api,
    carried,
    asksZone: undefined,
    answerTo: returnUrl && idParam ? [returnUrl, idParam] : undefined,
    withdrawn,
    tellsOfWithdrawn: (withdrawn.length > 0 && !selection.unusable) || undefined,
    message: warnings.filter(Boolean).join(' ') || undefined,
    notices: [...plain, ...reasons],
    alerts: plain.length > 0 ? [...top, ...reasons.map((text) => ({ text }))] : undefined,
    narrowedByDomain: selection.narrowedByDomain || undefined,
    countsChoices: http.site.countsChoices || undefined,
    countsSearches: http.site.countsSearches || undefined,
  }
}

export function embedAnswer(http: HttpRequest): Reply | Promise<Reply> {
  const { language, direction, strings: all } = frameOf(http)
  const strings = Object.fromEntries(EMBED_STRINGS.map((key) => [key, all[key]]))
  function refused(error: unknown): Reply {
    if (!(error instanceof Refusal) || error.status >= 500) throw error
    // The element needs the strings in order to tell the visitor, so this is no HTTP error.
    const { code, message } = error
    http.site.log('warning', 'refused', 'a request was refused', { code, path: http.path })
    return json({ language, direction, strings, remembered: [], refused: code, message })
  }
  try {
    const reply = withEmbedDecision(http, undefined, (outcome) =>
      json({ language, direction, strings, ...fieldsOf(http, outcome) }),
    )
    return reply instanceof Promise ? reply.catch(refused) : reply
  } catch (error) {
    return refused(error)
  }
}
