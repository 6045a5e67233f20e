// idp-picker/worker

import type { ExecutionContext, Hono } from 'hono'
import { asBuffer } from '../base/bytes.js'
import { own, stringOf } from '../base/data.js'
import { publicError, toProblem } from '../base/errors.js'
import { jsonLogger, type Logger } from '../base/log.js'
import { resolveHost } from '../base/resolve.js'
import type { SourceStatus } from '../catalog/snapshot/format.js'
import { createApp } from '../http/app.js'
import { loadKeys, type SigningKeys } from '../protocols/saml2-sso/keys.js'
import { parseSettings, parseSettingsWithoutFiles } from '../settings/parse.js'
import type { Settings, SettingsInput } from '../settings/schema.js'
import type { OnChoice } from '../usage/model.js'
import { assetsOf, type Env, type WorkerContext } from './bindings.js'
import { readBundle } from './bundle.js'
import { refreshIntoKv } from './cron.js'
import { Holder } from './holder.js'
import { deployOf, readJournal } from './journal.js'
import { cloudflareCountry, cloudflareLocation } from './location.js'
import { openStored, SETTINGS_KEY } from './store.js'
import { WorkerUsage } from './usage.js'
import { tinyCatalog, warmUp } from './warm-up.js'

export type { Env }

/**
 * What `createWorker` takes.
 *
 * @example
 * import { createWorker, type WorkerOptions } from 'idp-picker/worker'
 * import bundle from './.wrangler/picker.bin'
 *
 * const options: WorkerOptions = { bundle, settings: { basePath: '/picker' } }
 * export default createWorker(options)
 * // GET /picker/health answers 200
 * // GET /health answers 404
 */
export interface WorkerOptions {
  /** Takes the place of the settings that `build --assets` deployed. It can name no file. */
  settings?: SettingsInput
  /** The file that `build --bundle` wrote. With it, a new isolate answers its first request at once. */
  bundle?: ArrayBuffer
  log?: Logger
  /** Hears of each choice, with its `service`, `idp`, `route` and `how`. If it fails, the login goes on. */
  onChoice?: OnChoice
}

/**
 * The handlers that `createWorker` returns. Export them as they are, or call them from your own.
 *
 * @example
 * import { createWorker, type PickerWorker } from 'idp-picker/worker'
 * import bundle from './.wrangler/picker.bin'
 *
 * const picker = createWorker({ bundle })
 * const worker: PickerWorker = {
 *   async fetch(request, env, context) {
 *     if (new URL(request.url).pathname === '/ping') return new Response(null, { status: 204 })
 *     return picker.fetch(request, env, context)
 *   },
 *   scheduled: picker.scheduled,
 * }
 * export default worker
 * // GET /ping answers 204
 * // GET /health answers 200
 */
export interface PickerWorker {
  fetch(request: Request, env: Env, context: WorkerContext): Promise<Response>
  scheduled(controller: unknown, env: Env): Promise<void>
}

interface Isolate {
  settings: Settings
  holder: Holder
  app: Hono
  keys: SigningKeys
  usage?: WorkerUsage
  /** The bindings, which only a request brings. */
  env?: Env
}

/** A bad or missing key must not take down the routes that need none. */
function keysOf(settings: Settings, env: Env, log: Logger): SigningKeys {
  try {
    return loadKeys(settings, ({ keyEnv }) => {
      const pem = keyEnv && stringOf(own(env as Record<string, unknown>, keyEnv))
      if (keyEnv && !pem) {
        log('warning', 'advice', `the secret ${keyEnv} is not set`, { code: 'signing-key-missing' })
      }
      return pem || undefined
    })
  } catch (error) {
    const { code, message } = toProblem(error)
    log('error', 'advice', message, { code })
    return new Map()
  }
}

/** What the cron trigger last found, if that is about this deploy, and else what the catalog was built from. */
async function statuses({ settings, holder, env = {} }: Isolate): Promise<SourceStatus[]> {
  const { catalog, faults } = holder
  const built = catalog?.meta.sources ?? []
  const ofKv = (error: SourceStatus['error']): SourceStatus[] =>
    error ? [{ name: 'KV', idps: 0, services: 0, error }] : []
  try {
    const journal = await readJournal(env)
    if (journal.sources.length === 0) return [...built, ...faults]
    const isCurrent =
      !catalog ||
      journal.checksum === catalog.checksum ||
      journal.deploy === (await deployOf(settings, env))
    return isCurrent
      ? [...journal.sources, ...ofKv(journal.error), ...faults]
      : [...built, ...faults]
  } catch (error) {
    return [...built, ...(faults.length > 0 ? faults : ofKv(publicError(toProblem(error))))]
  }
}

function createIsolate(
  settings: Settings,
  { log, onChoice }: WorkerOptions & { log: Logger },
  core?: Uint8Array,
  warm = false,
): Isolate {
  const bundled = core && openStored(core, (key) => assetsOf(isolate.env ?? {}).read(key))
  const holder = new Holder(settings, log, bundled)
  const keys: SigningKeys = new Map()
  let practice = warm ? (bundled ?? tinyCatalog()) : undefined
  const usage = settings.usage && new WorkerUsage(settings.usage, settings, log)
  const app = createApp({
    settings,
    keys,
    log: (...entry) => void (practice || log(...entry)),
    catalog: () => practice ?? holder.catalog,
    isWarmingUp: () => practice !== undefined,
    store: () => holder.store,
    sources: () => statuses(isolate),
    faults: usage && (async () => ({ usage: await usage.fault(isolate.env ?? {}) })),
    usage,
    popularity: () => usage?.popularity,
    onChoice,
    // A Worker cannot choose the address that it connects to; nor can it reach a private one.
    outbound: { resolve: resolveHost, fetch: (url, init) => fetch(url, init) },
    keepAlive: ({ executionCtx }, work) => executionCtx.waitUntil(work),
    location: cloudflareLocation,
    country: cloudflareCountry,
    peerAddress: ({ req }) => (practice ? undefined : req.header('cf-connecting-ip')),
  })
  const isolate: Isolate = { settings, holder, app, keys, usage }
  if (practice) warmUp(app, practice, settings)
  practice = undefined
  return isolate
}

/**
 * Makes a Worker that serves what `idp-picker build` wrote, and refreshes it on a cron trigger.
 *
 * @example
 * import { createWorker } from 'idp-picker/worker'
 * import bundle from './.wrangler/picker.bin'
 *
 * export default createWorker({ bundle })
 * // GET /api/search?q=marlow answers 200
 */
export function createWorker({
  log = jsonLogger(console.log),
  ...options
}: WorkerOptions = {}): PickerWorker {
  const bundle = options.bundle && readBundle(options.bundle)
  const known = options.settings
    ? parseSettingsWithoutFiles(options.settings)
    : bundle && parseSettings(bundle.settings)
  // Without settings, an app that is thrown away still gets the code compiled.
  const settings = known ?? parseSettings({ languages: ['en'] })
  const first = createIsolate(settings, { ...options, log }, bundle?.core, true)
  let isolate = known && first

  /** Each request reads for itself until one has finished, as any of them may be ended on the way. */
  async function ready(env: Env): Promise<Isolate> {
    if (!isolate) {
      const deployed = await assetsOf(env).read(SETTINGS_KEY)
      isolate ??= createIsolate(
        parseSettings(deployed && JSON.parse(asBuffer(deployed).toString())),
        { ...options, log },
      )
    }
    if (!isolate.env)
      for (const [name, key] of keysOf(isolate.settings, env, log)) isolate.keys.set(name, key)
    isolate.env = env
    return isolate
  }

  return {
    async fetch(request, env, context) {
      const { holder, app, usage } = await ready(env)
      usage?.readLater(env, context)
      const due = holder.due(env)
      if (due === 'before') await holder.look(env)
      else if (due) context.waitUntil(holder.look(env))
      return app.fetch(request, env, context as ExecutionContext)
    },

    async scheduled(_controller, env) {
      const { settings, holder } = await ready(env)
      try {
        await refreshIntoKv(settings, env, log, holder.faults.length > 0)
      } finally {
        holder.expire()
      }
    },
  }
}
