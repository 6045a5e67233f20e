// /entities/ and /DiscoFeed, for clients that were written for thiss-mdq and Shibboleth.

import { Buffer } from 'node:buffer'
import { ReadableStream as Stream } from 'node:stream/web'
import { version } from '#embedded'
import { collect } from '../../base/bytes.js'
import { contentKey, memoizeFor, sha1 } from '../../base/data.js'
import type { Catalog } from '../../catalog/catalog.js'
import { find } from '../../catalog/query/find.js'
import { logoReader } from '../../catalog/query/logo-reader.js'
import type { Offer } from '../../catalog/query/offer.js'
import type { ListedIdp } from '../../catalog/snapshot/format.js'
import type { Asker, Setup } from '../../choice/request.js'
import { select } from '../../choice/selection.js'
import { passes } from '../../metadata/filters.js'
import { isExpired } from '../../metadata/model.js'
import type { Answer } from '../handler.js'
import {
  discoFeedRecord,
  type LogoUrls,
  logoUrlsOf,
  thissIdp,
  thissService,
} from '../presenters/feed-records.js'
import { withAsker } from '../request/asker.js'
import type { HttpRequest } from '../request/request.js'
import { notFound } from '../response/refuse.js'
import { json, type Reply } from '../response/reply.js'

const MOST_RESULTS = 100
/** With more inline logos than this, a whole list is streamed and not kept. */
const MOST_INLINE_BYTES = 2_000_000
const CHUNK_SIZE = 65_536

type ToRecord = (idp: ListedIdp, logos: LogoUrls) => unknown

/** The last whole list of each feed, which is megabytes and the same for most clients. */
const lastWhole = memoizeFor((_: Catalog) => new Map<string, { etag: string; body: Uint8Array }>())

interface Feed {
  offer: Offer
  etag: string
  toThiss: ToRecord
}

/** A feed takes `entityID` and `trustProfile`, and then holds what that service is offered. */
function route(answer: (http: HttpRequest, feed: Feed) => Promise<Reply>): Answer {
  return (http) => {
    const read = () => ({ entityID: http.params.get('entityID') ?? http.params.get('entityid') })
    return withAsker(http, { read }, (asker, setup) => answer(http, feedFor(http, asker, setup)))
  }
}

function feedFor(http: HttpRequest, asker: Asker, setup: Setup): Feed {
  const { offer, profile } = select(asker, setup)
  const hinted = (idp: ListedIdp): true | undefined =>
    (profile?.strict === false && passes(profile.filter, idp.entityID, idp.traits)) || undefined
  // Within one catalog an offer changes only as IdPs expire, so their count is enough for the ETag.
  const state = [
    version,
    setup.catalog.checksum,
    offer.count(),
    offer.terms.filters,
    profile,
    http.path,
    http.query,
  ]
  return {
    offer,
    etag: `W/"${contentKey(JSON.stringify(state))}"`,
    toThiss: (idp, logos) => ({ ...thissIdp(idp, logos), hint: hinted(idp) }),
  }
}

async function feed(
  http: HttpRequest,
  etag: string,
  body: () => Promise<Reply['body']>,
): Promise<Reply> {
  const { headers } = json(null)
  Object.assign(headers, {
    etag,
    'cache-control': 'public, max-age=300',
    'access-control-expose-headers': 'ETag',
  })
  const known = http.context.req.header('if-none-match') ?? ''
  if (known.includes(etag.slice(2)) || known === '*') return { status: 304, headers }
  return { status: 200, headers, body: await body() }
}

async function* listOf(
  catalog: Catalog,
  idps: ListedIdp[],
  toRecord: ToRecord,
): AsyncGenerator<Uint8Array> {
  const readLogo = logoReader(catalog, idps)
  let text = '['
  for (const [at, idp] of idps.entries()) {
    text += (at > 0 ? ',\n' : '') + JSON.stringify(toRecord(idp, await logoUrlsOf(idp, readLogo)))
    if (text.length < CHUNK_SIZE) continue
    yield Buffer.from(text)
    text = ''
  }
  yield Buffer.from(`${text}]`)
}

function whole(
  http: HttpRequest,
  name: string,
  offer: Offer,
  etag: string,
  toRecord: ToRecord,
): Promise<Reply> {
  return feed(http, etag, async () => {
    const { catalog } = offer
    const last = lastWhole(catalog).get(name)
    if (last?.etag === etag) return last.body
    // Clients take an entityID for the key of a record, so members are left out.
    const idps = offer.with({ withoutMembers: true }).list('en', 0, catalog.idps.length)
    const inline = catalog.meta.packs.reduce((sum, { length }) => sum + length, 0)
    if (inline > MOST_INLINE_BYTES)
      return Stream.from(listOf(catalog, idps, toRecord)) as ReadableStream
    const body = await collect(listOf(catalog, idps, toRecord))
    lastWhole(catalog).set(name, { etag, body })
    return body
  })
}

export const discoFeed = route((http, { offer, etag }) =>
  whole(http, 'DiscoFeed', offer, etag, discoFeedRecord),
)

export const entities = route((http, { offer, etag, toThiss }) => {
  const query = (http.params.get('q') ?? http.params.get('query'))?.trim()
  if (!query) return whole(http, 'entities', offer, etag, toThiss)
  return feed(http, etag, async () => {
    const { results } = find(offer, query, { language: 'en', limit: MOST_RESULTS })
    // thiss's clients cannot tell a close result from a sure one, so the two are never mixed.
    const sure = results.filter(({ close }) => !close)
    const idps = (sure.length > 0 ? sure : results).map(({ idp }) => idp)
    return (await collect(listOf(offer.catalog, idps, toThiss))).toString()
  })
})

/** By `{sha1}` and the hash of an entityID, or by the entityID itself. */
export const entity = route(async (http, { offer, etag, toThiss }) => {
  const { catalog } = offer
  const id = (http.context.req.param('id') ?? '').replace(/\.json$/, '')
  const hash = /^\{sha1\}([0-9a-f]{40})$/i.exec(id)?.[1]?.toLowerCase() ?? sha1(id)
  const idp = offer.at(catalog.positionOfHash(hash))
  const service = catalog.serviceOfHash(hash)
  const found = idp ?? (service && !isExpired(service, offer.now) ? service : undefined)
  if (!found || sha1(found.entityID) !== hash) throw notFound('There is no such entity.')
  const logos = await logoUrlsOf(found, logoReader(catalog, [found]))
  const record = idp ? toThiss(idp, logos) : service && thissService(service, logos)
  return feed(http, etag, async () => JSON.stringify(record))
})
