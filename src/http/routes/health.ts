import { version } from '#release'
import { Offer } from '../../catalog/query/offer.js'
import { EVERY_KIND } from '../../catalog/query/offer-key.js'
import type { SourceStatus } from '../../catalog/snapshot/format.js'
import type { HttpRequest } from '../request/request.js'
import { notFound } from '../response/refuse.js'
import { json, PERSONAL, type Reply } from '../response/reply.js'

const iso = (time: number | undefined): string | null =>
  time === undefined ? null : new Date(time).toISOString()

function describe(
  { name, updatedAt, validUntil, idps, services, error }: SourceStatus,
  now: number,
) {
  const expired = validUntil !== undefined && validUntil <= now
  const state = !updatedAt ? 'missing' : expired ? 'expired' : error ? 'stale' : 'ok'
  return {
    name,
    status: state,
    idps,
    services,
    updatedAt: iso(updatedAt),
    ageSeconds: updatedAt ? Math.max(0, Math.round((Date.now() - updatedAt) / 1000)) : null,
    validUntil: iso(validUntil),
    error: error ? { ...error, at: iso(error.at) } : null,
  }
}

const describeFault = (error: SourceStatus['error']) => ({
  status: error ? 'failing' : 'ok',
  error: error ? { ...error, at: iso(error.at) } : null,
})

function describeRor(status: SourceStatus, now: number) {
  const { idps: _i, services: _s, validUntil: _v, ...rest } = describe(status, now)
  return { ...rest, organisations: status.organisations }
}

async function survey({ site }: HttpRequest) {
  const catalog = site.catalog()
  const statuses = (await site.sources?.()) ?? catalog?.meta.sources ?? []
  const terms = {
    now: site.now(),
    services: 'any' as const,
    kinds: EVERY_KIND,
    withoutMembers: true,
  }
  return {
    idps: catalog ? new Offer(catalog, terms).count() : 0,
    sources: statuses.filter((status) => status.organisations === undefined),
    dump: statuses.find((status) => status.organisations !== undefined),
  }
}

/** Fails only when there is nothing to serve: a stale source is no reason to take a replica out. */
export async function health(http: HttpRequest): Promise<Reply> {
  const { site } = http
  const { idps, sources: statuses, dump } = await survey(http)
  const sources = statuses.map((source) => describe(source, site.now()))
  const ror = dump && describeRor(dump, site.now())
  const mdq = site.mdq?.statuses.map(({ name, error }) => ({ name, ...describeFault(error) }))
  const faults = Object.entries((await site.faults?.()) ?? {})
  const parts = Object.fromEntries(faults.map(([name, error]) => [name, describeFault(error)]))
  const all = [...sources, ror, ...(mdq ?? []), ...Object.values(parts)]
  const degraded = all.some((one) => one && one.status !== 'ok')
  const status = idps === 0 ? 'unavailable' : degraded ? 'degraded' : 'ok'
  const builtAt = iso(site.catalog()?.meta.builtAt)
  return json(
    { status, version, idps, builtAt, store: site.store?.(), sources, ror, mdq, ...parts },
    idps === 0 ? 503 : 200,
  )
}

export async function metrics(http: HttpRequest): Promise<Reply> {
  const { metrics, settings, mdq } = http.site
  const isProxied = ['x-forwarded-for', 'forwarded'].some((name) => http.context.req.header(name))
  if (!metrics || (settings.metrics === 'private' && isProxied)) throw notFound()
  const { idps, sources } = await survey(http)
  return {
    status: 200,
    headers: {
      'content-type': 'text/plain; version=0.0.4; charset=utf-8',
      'cache-control': PERSONAL,
    },
    body: metrics.render(idps, sources, mdq),
  }
}
