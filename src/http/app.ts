// The one Hono app, which both runtimes serve.

import { type Handler, Hono } from 'hono'
import { bodyLimit } from 'hono/body-limit'
import { cors } from 'hono/cors'
import { LIMITS, overLimit } from '../base/limits.js'
import { PROTOCOL_NAMES } from '../protocols/index.js'
import { type Answer, handler, type Route } from './handler.js'
import { brokenForm } from './request/forms.js'
import { notingMount } from './request/mount.js'
import { notAllowed, notFound, refuse } from './response/refuse.js'
import { choiceBeacon, searchBeacon } from './routes/beacons.js'
import { demoIdp, demoJournal, demoService } from './routes/demo.js'
import { EMBED_NAMES, embedAnswer, embedScript, embedVersion } from './routes/embed.js'
import { discoFeed, entities, entity } from './routes/feeds.js'
import { asset, logo } from './routes/files.js'
import { forgetByForm, forgetByLink } from './routes/forget.js'
import { health, metrics } from './routes/health.js'
import { switchLanguage } from './routes/language.js'
import { localAnswer } from './routes/local.js'
import { pick, pickByForm } from './routes/picker.js'
import { search } from './routes/search.js'
import { type AppOptions, createSite, rootsOf, type Site } from './site.js'
import { switchwayfRoutes } from './switchwayf/routes.js'

const UNUSED_METHODS = ['PUT', 'PATCH', 'DELETE']
const preflight = cors({ allowMethods: ['GET'], allowHeaders: ['*'], maxAge: 86_400 })

const sites = new WeakMap<Hono, Site>()

/** `previous` is the app that this one takes the place of. It hands on its caches. */
export function createApp(options: AppOptions, previous?: Hono): Hono {
  const site = createSite(options, previous && sites.get(previous))
  const app = new Hono()
  sites.set(app, site)
  const under = (...paths: string[]): string[] => paths.map((path) => site.base + path)

  function on(methods: string[], paths: string[], first: Handler, ...rest: Handler[]): void {
    for (const path of paths) app.on(methods, [path], notingMount(path, first), ...rest)
  }

  function page(name: string, paths: string[], get: Answer, post = get): void {
    const handle = (answer: Answer) => handler(site, { name }, answer)
    const onError = handle((http) => refuse(http, overLimit('request')))
    on(['GET'], paths, handle(get))
    on(['POST'], paths, bodyLimit({ maxSize: LIMITS.request, onError }), handle(post))
    on([...UNUSED_METHODS, 'OPTIONS'], paths, handle(notAllowed(false)))
  }

  function data(name: string, paths: string[], get: Answer, unlimited = false): void {
    const route: Route = { name, isData: true, unlimited }
    on(['GET'], paths, handler(site, route, get))
    on(['OPTIONS'], paths, preflight)
    on([...UNUSED_METHODS, 'POST'], paths, handler(site, route, notAllowed(true)))
  }

  function posted(name: string, paths: string[], post: Answer, most?: [number, () => Error]): void {
    const [maxSize, refusal] = most ?? [LIMITS.request, () => overLimit('request')]
    const handle = (answer: Answer) => handler(site, { name, isData: true }, answer)
    const onError = handle((http) => refuse(http, refusal(), { isData: true }))
    on(['POST'], paths, bodyLimit({ maxSize, onError }), handle(post))
  }

  const beacon = (name: string, post: Answer): void => posted(name, under(`/api/${name}`), post)

  const old =
    site.settings.switchwayf && switchwayfRoutes(site.settings.switchwayf, { page, data, posted })
  old?.addFixed()
  for (const name of PROTOCOL_NAMES) {
    const get: Answer = (http) => pick(http, name)
    page(name, under(`/${name}`, `/${name}/`), get, (http) => pickByForm(http, name))
  }
  page('forget', under('/forget'), forgetByLink, forgetByForm)
  page('language', under('/language'), switchLanguage)
  page('demo', under('/demo/idp/:name'), demoIdp)
  page('demo', under('/demo/journal'), demoJournal)
  page('demo', under('/demo/service'), demoService)
  data('search', under('/api/search'), search)
  data('embed', under('/api/embed'), embedAnswer)
  data('local', under('/api/local'), localAnswer)
  if (site.countsChoices) beacon('choice', choiceBeacon)
  if (site.countsSearches) beacon('searched', searchBeacon)
  data(
    'assets',
    under(...['embed.js', ...EMBED_NAMES].map((name) => `/${name}`)),
    embedScript,
    true,
  )
  data('assets', under('/embed.json'), embedVersion, true)
  data('entities', under('/entities', '/entities/'), entities)
  data('entities', under('/entities/:id'), entity)
  data('discofeed', under('/DiscoFeed'), discoFeed)
  data('logos', under('/logos/:key'), logo, true)
  data('assets', under('/assets/:name'), asset, true)
  data('health', under('/health'), health, true)
  data('metrics', under('/metrics'), metrics, true)
  page('picker', rootsOf(site.base, site.settings), pick, pickByForm)
  old?.addOpenEnded()
  const refusing = (refusal: () => Error) =>
    handler(site, { name: 'other' }, (http) => refuse(http, refusal()))
  app.notFound(refusing(notFound))
  // Handlers catch their own errors, so this one is bodyLimit's, from an upload that broke off.
  app.onError((_, context) => refusing(brokenForm)(context))
  return app
}
