// What the app is given by its runtime, and what it works out once from the settings.

import type { Context } from 'hono'
import { unique } from '../base/data.js'
import type { Faults } from '../base/errors.js'
import type { Logger } from '../base/log.js'
import { type Network, parseNetwork } from '../base/network.js'
import type { Catalog } from '../catalog/catalog.js'
import type { SourceStatus } from '../catalog/snapshot/format.js'
import type { Popularity } from '../choice/popularity.js'
import { Refusal } from '../choice/refusal.js'
import type { Setup } from '../choice/request.js'
import { Languages } from '../i18n/strings.js'
import { Directory } from '../mdq/directory.js'
import type { SigningKeys } from '../protocols/saml2-sso/keys.js'
import { clockOf, looksUp } from '../settings/parse.js'
import type { Settings } from '../settings/schema.js'
import type { OnChoice, UsageCounter } from '../usage/model.js'
import { LogoProxy, type Outbound } from './logos/proxy.js'
import type { Metrics } from './metrics.js'
import { RateLimit } from './request/rate-limit.js'
import { Look } from './response/theme.js'

export interface AppOptions {
  settings: Settings
  /** The catalog in service. It is asked once for each request. */
  catalog(): Catalog | undefined
  /** For /health. By default, the sources as they were when the catalog was compiled. */
  sources?(): SourceStatus[] | Promise<SourceStatus[] | undefined>
  /** For /health: how the runtime's other parts are doing, such as its cache. */
  faults?(): Faults | Promise<Faults>
  /** For /health: where the catalog in service came from, on a platform that has several places. */
  store?(): string | undefined
  /** While it says so, responses get no body, which a Worker's start-up does not allow. */
  isWarmingUp?(): boolean
  keys?: SigningKeys
  /** Where an MDQ server's `passwordEnv` is read. By default, the environment or the Worker's secrets. */
  secrets?: Record<string, string | undefined>
  log?: Logger
  /** How remote logos are fetched. Without it, they are not shown. */
  outbound?: Outbound
  /** How MDQ servers are asked. By default, the runtime's own `fetch`. */
  fetch?: typeof fetch
  /** Lets work go on after the answer, on a platform that would end it. */
  keepAlive?(context: Context, work: Promise<unknown>): void
  /** The address at the other end of the connection. */
  peerAddress?(context: Context): string | undefined
  /** The platform's guess at where the visitor is. */
  location?(context: Context): [latitude: number, longitude: number] | undefined
  /** The platform's guess at the visitor's country, as an ISO 3166 code. */
  country?(context: Context): string | undefined
  /** Absent where the platform compresses. */
  gzip?(body: Uint8Array, often: 'once' | 'each time'): Uint8Array
  metrics?: Metrics
  /** Absent unless `[usage]` is set and the runtime has a store. */
  usage?: UsageCounter<Context>
  onChoice?: OnChoice
  /** The recent choices as they were last read. It must not wait for a store. */
  popularity?(): Popularity | undefined
}

export interface Site extends AppOptions {
  keys: SigningKeys
  log: Logger
  now(): number
  /** The basePath, with no slash at its end. */
  base: string
  publicOrigin?: string
  languages: Languages
  look: Look
  proxies: Network[]
  logoProxy?: LogoProxy
  rateLimit?: RateLimit
  mdq?: Directory
  /** Whether anything hears of choices, and of searches with no sure result. */
  countsChoices: boolean
  countsSearches: boolean
}

/** `previous` is the site that this one takes the place of. Its caches go on where their settings are the same. */
export function createSite(options: AppOptions, previous?: Site): Site {
  const { settings, outbound } = options
  const same = (...names: (keyof Settings)[]): Site | undefined =>
    names.every(
      (name) => JSON.stringify(previous?.settings[name]) === JSON.stringify(settings[name]),
    )
      ? previous
      : undefined
  const mdq = same('mdq', 'now', 'refresh')?.mdq
  const rateLimit = same('requestsPerMinute')?.rateLimit
  const proxying = outbound && !settings.offline && settings.look.logos === 'proxy'
  const languages = new Languages(settings)
  const log = options.log ?? (() => {})
  const countsSearches = Boolean(options.usage && settings.usage?.searches)
  return {
    ...options,
    countsChoices: Boolean(options.usage ?? options.onChoice),
    countsSearches,
    mdq: looksUp(settings)
      ? (mdq ?? new Directory(settings, options.fetch ?? fetch, log))
      : undefined,
    keys: options.keys ?? new Map(),
    log,
    now: clockOf(settings),
    base: settings.basePath.replace(/\/$/, ''),
    publicOrigin: settings.publicUrl && new URL(settings.publicUrl).origin,
    languages,
    look: new Look(settings, languages, countsSearches, previous?.look),
    proxies: settings.trustedProxies.map(parseNetwork).filter((network) => network !== undefined),
    logoProxy: proxying ? (previous?.logoProxy ?? new LogoProxy(outbound)) : undefined,
    rateLimit: settings.requestsPerMinute
      ? (rateLimit ?? new RateLimit(settings.requestsPerMinute))
      : undefined,
  }
}

/** The paths at which the parameters tell the protocol. An old URL may lie outside the base path. */
export function rootsOf(base: string, { extraPaths }: Settings): string[] {
  return unique([base || '/', ...['/', ...extraPaths].map((path) => base + path), ...extraPaths])
}

/** Call it once for a request: the catalog may be swapped between two calls. */
export function setupOf(site: Site): Setup {
  const catalog = site.catalog()
  if (catalog)
    return { catalog, settings: site.settings, now: site.now(), popularity: site.popularity?.() }
  throw new Refusal('errorUnavailable', 'no-catalog', 'No metadata is loaded; see /health.', 503)
}
