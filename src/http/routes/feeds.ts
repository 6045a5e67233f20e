// /entities/ and /DiscoFeed, for clients that were written for thiss-mdq and Shibboleth.

import { collect } from '../../base/bytes.js'
import { contentKey, sha1 } from '../../base/data.js'
import { find } from '../../catalog/query/find.js'
import { logoReader } from '../../catalog/query/logo-reader.js'
import type { Offer } from '../../catalog/query/offer.js'
import { filterKey } from '../../catalog/query/offer-key.js'
import { priorFrom, publicParts } from '../../choice/prior.js'
import type { Asker, Setup } from '../../choice/request.js'
import { type Selection, select } from '../../choice/selection.js'
import { findService, lookUpFailed, needsLookUp } from '../../choice/service.js'
import type { LookUp } from '../../mdq/directory.js'
import { passes } from '../../metadata/filters.js'
import { type Filter, isExpired } from '../../metadata/model.js'
import type { Answer } from '../handler.js'
import { discoFeedRecord, logoUrlsOf, thissIdp, thissService } from '../presenters/feed-records.js'
import { callerOf, withAsker } from '../request/asker.js'
import type { HttpRequest } from '../request/request.js'
import { listOf, type ToRecord, type WholeList, wholeList } from '../response/lists.js'
import { notFound } from '../response/refuse.js'
import { compressAhead, json, type Reply } from '../response/reply.js'

const MOST_RESULTS = 100

interface Feed {
  setup: Setup
  selection: Selection
  offer: Offer
  /** The filter of a profile that is not strict. The IdPs that pass it are marked. */
  marking?: Filter
  toThiss: ToRecord
}

/** A feed takes `entityID` and `trustProfile`, and then holds what that service is offered. */
export function route(answer: (http: HttpRequest, feed: Feed) => Promise<Reply>): Answer {
  return (http) => {
    const read = () => ({ entityID: http.params.get('entityID') ?? http.params.get('entityid') })
    return withAsker(http, { read }, (asker, setup) => answer(http, feedFor(asker, setup)))
  }
}

function feedFor(asker: Asker, setup: Setup): Feed {
  const selection = select(asker, setup)
  const { profile, offer: ofService } = selection
  // The clients of these feeds speak only SAML.
  const offer = ofService.with({ kinds: ofService.terms.kinds?.filter((kind) => kind === 'saml') })
  const marking = profile?.strict === false ? profile.filter : undefined
  const toThiss: ToRecord = async (idp, readLogo) => ({
    ...thissIdp(idp, await logoUrlsOf(idp, readLogo)),
    hint: (marking && passes(marking, idp.entityID, idp.traits)) || undefined,
  })
  return { setup, selection, offer, marking, toThiss }
}

const toDiscoFeed: ToRecord = async (idp, readLogo) =>
  discoFeedRecord(idp, await logoUrlsOf(idp, readLogo))

/** The reply without its body: 304 if the client has the content with this digest, and else 200. */
function headFor(http: HttpRequest, digest: string): Reply {
  const { headers } = json(null)
  Object.assign(headers, {
    etag: `W/"${digest}"`,
    'cache-control': 'public, max-age=300',
    'access-control-expose-headers': 'ETag',
  })
  const known = http.context.req.header('if-none-match') ?? ''
  return { status: known.includes(`"${digest}"`) || known === '*' ? 304 : 200, headers }
}

function small(http: HttpRequest, body: string): Reply {
  const head = headFor(http, contentKey(body))
  return head.status === 304 ? head : { ...head, body }
}

export async function whole(http: HttpRequest, list: WholeList): Promise<Reply> {
  const head = headFor(http, list.digest)
  if (head.status === 304) return head
  const body = await list.body()
  if (body instanceof Uint8Array) await compressAhead(http, body)
  return { ...head, body }
}

export const discoFeed = route(async (http, { offer }) =>
  whole(http, await wholeList(offer, 'DiscoFeed', toDiscoFeed)),
)

export const entities = route(async (http, { setup, selection, offer, marking, toThiss }) => {
  const query = (http.params.get('q') ?? http.params.get('query'))?.trim()
  const form = `entities ${marking ? filterKey(marking) : ''}`
  if (!query) return whole(http, await wholeList(offer, form, toThiss))
  // A shared cache may keep this answer, so nothing about the visitor may order it.
  const prior = priorFrom(publicParts(offer.catalog, selection, setup.popularity))
  const { results } = find(offer, query, { language: 'en', limit: MOST_RESULTS, prior })
  // thiss's clients cannot tell a close result from a sure one, so the two are never mixed.
  const sure = results.filter(({ close }) => !close)
  const idps = (sure.length > 0 ? sure : results).map(({ idp }) => idp)
  const bytes = await collect(listOf(idps, toThiss, logoReader(offer.catalog, idps)))
  return small(http, bytes.toString())
})

/** Finds a service in the catalog or by MDQ, under the same rules as for a request that names it. */
async function serviceOfHash(http: HttpRequest, setup: Setup, hash: string): Promise<LookUp> {
  const { mdq } = http.site
  const stored = setup.catalog.serviceOfHash(hash)
  const listed = stored && sha1(stored.entityID) === hash ? stored : undefined
  const local = { service: listed && !isExpired(listed, setup.now) ? listed : undefined }
  const mayLookUp = (entityID: string): boolean => needsLookUp(setup, findService(setup, entityID))
  if (!mdq || (listed && !mayLookUp(listed.entityID))) return local
  const found = await mdq.findByHash(hash, callerOf(http))
  if (found.failed && !found.wasMissing && !local.service) throw lookUpFailed(`{sha1}${hash}`)
  const entityID = found.service?.entityID
  if (!entityID || !mayLookUp(entityID)) return local
  const { metadata } = findService({ ...setup, lookedUp: new Map([[entityID, found]]) }, entityID)
  return { service: metadata, images: found.images }
}

/** By `{sha1}` and the hash of an entityID, or by the entityID itself. */
export const entity = route(async (http, { setup, offer, toThiss }) => {
  const { catalog } = offer
  const id = (http.context.req.param('id') ?? '').replace(/\.json$/, '')
  const hash = /^\{sha1\}([0-9a-f]{40})$/i.exec(id)?.[1]?.toLowerCase() ?? sha1(id)
  const idp = offer.at(catalog.positionOfHash(hash))
  if (idp && sha1(idp.entityID) === hash)
    return small(http, JSON.stringify(await toThiss(idp, logoReader(catalog, [idp]))))
  const { service, images } = await serviceOfHash(http, setup, hash)
  if (!service) throw notFound('There is no such entity.')
  const readLogo = logoReader(catalog, [service])
  const logos = await logoUrlsOf(service, async (key) => images?.get(key) ?? readLogo(key))
  return small(http, JSON.stringify(thissService(service, logos)))
})
