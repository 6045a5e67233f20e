// The one Hono app, which both runtimes serve.
import { type Context, Hono } from 'hono'
import { unique } from '../base/data.js'
import { LIMITS, overLimit } from '../base/limits.js'
import { Refusal } from '../choice/refusal.js'
import { FLOW_NAMES } from './flows.js'
import { notFound, refuse } from './refuse.js'
import { type Reply, toResponse } from './reply.js'
import { demoIdp, demoService } from './routes/demo.js'
import { discoFeed, entities, entity, preflight } from './routes/feeds.js'
import { asset, logo } from './routes/files.js'
import { forgetAll } from './routes/forget.js'
import { health, metrics } from './routes/health.js'
import { picker } from './routes/picker.js'
import { search } from './routes/search.js'
import { type AppOptions, createSite, type Site } from './site.js'
import { Visit } from './visit.js'

interface Route {
  /** Its label in /metrics. */
  name: string
  paths: string[]
  /** A page takes GET and POST. The others take GET, allow CORS, and refuse in JSON. */
  kind: 'page' | 'data'
  unlimited?: boolean
  answer(visit: Visit): Reply | Promise<Reply>
}

const ROUTES: Route[] = [
  ...FLOW_NAMES.map(
    (name): Route => ({
      name,
      paths: [`/${name}`, `/${name}/`],
      kind: 'page',
      answer: picker(name),
    }),
  ),
  { name: 'forget', paths: ['/forget'], kind: 'page', answer: forgetAll },
  { name: 'demo', paths: ['/demo/idp/:name'], kind: 'page', answer: demoIdp },
  { name: 'demo', paths: ['/demo/service'], kind: 'page', answer: demoService },
  { name: 'search', paths: ['/api/search'], kind: 'data', answer: search },
  { name: 'entities', paths: ['/entities', '/entities/'], kind: 'data', answer: entities },
  { name: 'entities', paths: ['/entities/:id'], kind: 'data', answer: entity },
  { name: 'discofeed', paths: ['/DiscoFeed'], kind: 'data', answer: discoFeed },
  { name: 'logos', paths: ['/logos/:key'], kind: 'data', unlimited: true, answer: logo },
  { name: 'assets', paths: ['/assets/:name'], kind: 'data', unlimited: true, answer: asset },
  { name: 'health', paths: ['/health'], kind: 'data', unlimited: true, answer: health },
  { name: 'metrics', paths: ['/metrics'], kind: 'data', unlimited: true, answer: metrics },
]

const ALLOWED = { page: ['GET', 'HEAD', 'POST'], data: ['GET', 'HEAD', 'OPTIONS'] }

function admit(route: Route, visit: Visit): Reply | Promise<Reply> {
  const { method } = visit.context.req
  if (!ALLOWED[route.kind].includes(method)) {
    const refusal = new Refusal('errorRequest', 'bad-method', 'The method is not allowed.', 405)
    const reply = refuse(visit, refusal, route.kind === 'data')
    reply.headers.allow = ALLOWED[route.kind].join(', ')
    return reply
  }
  if (method === 'OPTIONS') return preflight()
  if (visit.query.length > LIMITS.request) throw overLimit('request')
  if (!route.unlimited && visit.site.rateLimit?.allows(visit.address()) === false) {
    throw new Refusal('errorBusy', 'rate-limit', 'This address is over requestsPerMinute.', 429)
  }
  return route.answer(visit)
}

/** Stays synchronous where the route is, which is most of the time. */
function handler(site: Site, route: Route): (context: Context) => Response | Promise<Response> {
  return (context) => {
    const start = performance.now()
    const visit = new Visit(site, context)
    const finish = (reply: Reply): Response => {
      const response = toResponse(visit, reply)
      site.metrics?.request(route.name, reply.status, (performance.now() - start) / 1000)
      return response
    }
    const fail = (error: unknown): Response => finish(refuse(visit, error, route.kind === 'data'))
    try {
      const reply = admit(route, visit)
      return reply instanceof Promise ? reply.then(finish).catch(fail) : finish(reply)
    } catch (error) {
      return fail(error)
    }
  }
}

export function createApp(options: AppOptions): Hono {
  const site = createSite(options)
  const { base, settings } = site
  const app = new Hono()
  const add = (route: Route, paths: string[]): void => {
    for (const path of unique(paths)) app.all(path, handler(site, route))
  }
  for (const route of ROUTES) {
    add(
      route,
      route.paths.map((path) => base + path),
    )
  }
  // An old URL may lie outside the base path.
  const extra = settings.extraPaths.flatMap((path) => [path, base + path])
  const inferred: Route = { name: 'picker', paths: [], kind: 'page', answer: picker() }
  add(inferred, [base || '/', `${base}/`, ...extra])
  app.notFound(
    handler(site, {
      ...inferred,
      name: 'other',
      answer: (visit) => refuse(visit, notFound(), false),
    }),
  )
  return app
}
