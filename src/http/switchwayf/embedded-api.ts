// PATH/embedded-wayf.json: the answers of /api/embed and /api/search, with a page's rules applied.
// The rules are one more filter on the service's offer, so they cannot widen it.
import type { EmbedAnswer } from '../../../views/embed/answer.js'
import { idOf, type Organisation, pageSize, type Results } from '../../../views/props.js'
import { RULES_UNKNOWN } from '../../../views/switchwayf/rules.js'
import { memoizeFor, unique } from '../../base/data.js'
import type { Catalog } from '../../catalog/catalog.js'
import { viewIn } from '../../catalog/query/browse.js'
import { Offer } from '../../catalog/query/offer.js'
import { isIdpList } from '../../choice/params.js'
import { Refusal } from '../../choice/refusal.js'
import type { Selection } from '../../choice/selection.js'
import type { Filter } from '../../metadata/model.js'
import { pairsOf } from '../presenters/facets.js'
import { presentIdp, presentResults } from '../presenters/present.js'
import type { HttpRequest } from '../request/request.js'
import { json, type Reply } from '../response/reply.js'
import { embedAnswer, withEmbedDecision } from '../routes/embed.js'
import { withOffer } from '../routes/search.js'
import { setupOf } from '../site.js'
import { type PageRules, rulesOf } from './embedded-rules.js'

/** An empty IDPList would mean no list, so each list has this entry, which is no IdP's. */
const NO_IDP = ' '

function narrowed(selection: Selection, filter: Filter): Selection {
  const { offer } = selection
  return { ...selection, offer: offer.with({ filters: [...(offer.terms.filters ?? []), filter] }) }
}

const wordsOf = (text: string): string[] =>
  text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu) ?? []

/** The page's own IdPs in whose name each word of the query begins a word. */
function ownFound(own: Organisation[], query: string): Organisation[] {
  if (!query) return own
  const asked = unique(wordsOf(query.slice(0, 256)))
  return own.filter(({ name, entityID }) => {
    const words = ` ${wordsOf(name).join(' ')}`
    return entityID === query || (asked[0] && asked.every((one) => words.includes(` ${one}`)))
  })
}

const summaryOf = ({ site, language }: HttpRequest, total: number): string =>
  site.languages.translation(language).found(total)

/** One page of results, in which the page's own IdPs come before ours. */
function resultsOf(http: HttpRequest, selection: Selection, rules: PageRules): Results {
  const query = http.params.get('q')?.trim() ?? ''
  const view = viewIn(http.params, http.language)
  const offset = Math.min(Math.max(Math.floor(Number(http.params.get('offset'))) || 0, 0), 1e6)
  const own = pairsOf(view).length > 0 ? [] : ownFound(rules.own, query)
  const shown = own.slice(offset, offset + pageSize(query))
  const ours = presentResults(http, narrowed(selection, rules.filter), query, {
    limit: pageSize(query) - shown.length,
    offset: Math.max(0, offset - own.length),
    view,
  })
  const total = ours.total + own.length
  const isOwn = rules.own.some(({ entityID }) => entityID === ours.unavailable?.entityID)
  return {
    ...ours,
    total,
    results: [...shown, ...ours.results],
    summary: summaryOf(http, total),
    unavailable: isOwn || own.length > 0 ? undefined : ours.unavailable,
  }
}

/** The entityIDs that pass a filter, whether or not any service is offered them. */
const passing = memoizeFor((catalog: Catalog) =>
  memoizeFor((filter: Filter) => {
    const offer = new Offer(catalog, { now: 0, services: 'any', filters: [filter] })
    const ids = new Set<string>()
    for (let position = 0; position < catalog.idps.length; position++) {
      if (offer.includes(position, true)) ids.add(catalog.idps.get(position).entityID)
    }
    return ids
  }),
)

/** The request as one to /api/embed, with an IDPList that holds the page's rules and its own IDPList. */
function asEmbedRequest(http: HttpRequest, { filter, own }: PageRules): HttpRequest {
  const { catalog } = setupOf(http.site)
  const ids = passing(catalog)(filter)
  const isLetThrough = (id: string): boolean => {
    const position = catalog.positionOf(id)
    if (position === undefined) return !own.some(({ entityID }) => entityID === id)
    return ids.has(catalog.idps.get(position).entityID)
  }
  const given = [...http.params]
  const params = new URLSearchParams(
    given.filter(([name, value]) => (name === 'saved' ? isLetThrough(value) : !isIdpList(name))),
  )
  const listed = given.flatMap(([name, value]) => (value && isIdpList(name) ? value : []))
  const list = listed.length > 0 ? listed.filter((id) => ids.has(id)) : ids
  for (const id of [NO_IDP, ...list]) params.append('IDPList', id)
  return { ...http, params }
}

/** Adds the page's own IdPs to an answer, and puts its most used ones first. */
function completed(
  http: HttpRequest,
  answer: EmbedAnswer,
  selection: Selection,
  { own, first }: PageRules,
): EmbedAnswer {
  const ownOne = (id: string) => own.find(({ entityID }) => entityID === id)
  const remembered = unique(http.params.getAll('saved')).flatMap(
    (id) => ownOne(id) ?? answer.remembered.find((idp) => idOf(idp) === id) ?? [],
  )
  const shown = new Set(remembered.map(idOf))
  const isNew = (idp: Organisation): boolean => !shown.has(idOf(idp)) && !!shown.add(idOf(idp))
  const mostUsed = first.flatMap((id) => {
    const idp = selection.offer.find(id)
    return ownOne(id) ?? (idp ? presentIdp(http, selection, idp) : [])
  })
  const pinned = [...mostUsed, ...answer.pinned].filter(isNew)
  const { listing, local, few } = answer
  const total = listing.total + own.length
  const results = listing.results && [...own, ...listing.results].slice(0, pageSize(''))
  return {
    ...answer,
    carried: [
      ...answer.carried.filter(([name]) => !isIdpList(name)),
      ...[...http.params].filter(([name]) => isIdpList(name)),
    ],
    remembered,
    pinned,
    suggested: answer.suggested.filter(isNew),
    local: local && { ...local, rows: local.rows?.filter(isNew) },
    listing: { ...listing, total, results, summary: summaryOf(http, total) },
    few: few && total <= 5,
    offered: few && total <= 5 ? results : undefined,
  }
}

/** A discovery page with one IdP on offer is skipped, but not if the page has IdPs of its own too. */
async function answerTo(http: HttpRequest, { own }: PageRules): Promise<EmbedAnswer> {
  let verified: EmbedAnswer['answerTo']
  try {
    if (own.length > 0) {
      await withEmbedDecision(http, undefined, ({ decision, request: { returnUrl, idParam } }) => {
        const isLone = decision.kind === 'proceed' && decision.how === 'list'
        if (isLone && returnUrl && idParam) verified = [returnUrl, idParam]
        return json({})
      })
    }
  } catch (error) {
    // `embedAnswer` meets the same refusal, and puts it into words.
    if (!(error instanceof Refusal)) throw error
  }
  if (verified) for (const name of ['flow', 'return']) http.params.delete(name)
  const answer: EmbedAnswer = JSON.parse((await embedAnswer(http)).body as string)
  return verified ? { ...answer, answerTo: verified } : answer
}

export async function embeddedAnswer(given: HttpRequest): Promise<Reply> {
  const rules = await rulesOf(given)
  if (!rules) return json({ message: 'Send the rules again.' }, RULES_UNKNOWN)
  const params = new URLSearchParams(given.params)
  for (const name of ['call', 'rules']) params.delete(name)
  const http = { ...given, params }
  const reply = (answer: object): Reply => json({ ...answer, rules: rules.key })
  if (given.params.get('call') === 'search') {
    return withOffer(http, (selection) => reply(resultsOf(http, selection, rules)))
  }
  const answer = await answerTo(asEmbedRequest(http, rules), rules)
  if (answer.refused || answer.location) return reply(answer)
  const search = new URLSearchParams([...params, ['flow', 'ds']])
  return withOffer({ ...http, params: search }, (selection) =>
    reply(completed(http, answer, narrowed(selection, rules.filter), rules)),
  )
}
