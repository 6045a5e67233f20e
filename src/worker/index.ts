// idp-picker/worker

import type { Hono } from 'hono'
import { asBuffer } from '../base/bytes.js'
import { own, stringOf } from '../base/data.js'
import { toProblem } from '../base/errors.js'
import { jsonLogger, type Logger } from '../base/log.js'
import { resolveHost } from '../base/resolve.js'
import type { SourceStatus } from '../catalog/format.js'
import { createApp } from '../http/app.js'
import { loadKeys, type SigningKeys } from '../protocols/saml2-sso/keys.js'
import { parseSettings, parseSettingsWithoutFiles } from '../settings/parse.js'
import type { Settings, SettingsInput } from '../settings/schema.js'
import { assetReader, type Env, type WorkerContext } from './bindings.js'
import { readJournal, refreshIntoKv } from './cron.js'
import { Holder } from './holder.js'
import { cloudflareLocation } from './location.js'
import { SETTINGS_KEY } from './store.js'
import { warmUp } from './warm-up.js'

export type { Env }

export interface WorkerOptions {
  /** Takes the place of the settings that `build --assets` deployed. It can name no file. */
  settings?: SettingsInput
  log?: Logger
}

export interface PickerWorker {
  fetch(request: Request, env: Env, context: WorkerContext): Promise<Response>
  scheduled(controller: unknown, env: Env): Promise<void>
}

interface Isolate {
  settings: Settings
  holder: Holder
  app: Hono
}

/** KV itself may be this stale, so looking more often gains little. */
const RECHECK_SECONDS = 60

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

async function statuses(env: Env, { catalog, faults }: Holder): Promise<SourceStatus[]> {
  const journal = await readJournal(env)
  const current = !catalog || journal.checksum === catalog.checksum
  return [...(current ? journal.sources : catalog.meta.sources), ...faults]
}

async function start(env: Env, given: Settings | undefined, log: Logger): Promise<Isolate> {
  const holder = new Holder(env, log)
  const [deployed] = await Promise.all([
    given ? undefined : assetReader(env)(SETTINGS_KEY),
    holder.check(),
  ])
  const settings = given ?? parseSettings(deployed && JSON.parse(asBuffer(deployed).toString()))
  const app = createApp({
    settings,
    log,
    keys: keysOf(settings, env, log),
    catalog: () => holder.catalog,
    sources: () => statuses(env, holder),
    // A Worker cannot choose the address that it connects to; nor can it reach a private one.
    outbound: { resolve: resolveHost, fetch: (url, init) => fetch(url, init) },
    location: cloudflareLocation,
    peerAddress: ({ req }) => req.header('cf-connecting-ip'),
  })
  return { settings, holder, app }
}

/**
 * A Worker that serves what `idp-picker build --assets` wrote, and refreshes it on a cron trigger.
 *
 * @example
 * import { createWorker } from 'idp-picker/worker'
 * export default createWorker()
 */
export function createWorker({
  log = jsonLogger(console.log),
  ...options
}: WorkerOptions = {}): PickerWorker {
  const given = options.settings && parseSettingsWithoutFiles(options.settings)
  warmUp()
  let starting: Promise<Isolate> | undefined
  const isolate = (env: Env): Promise<Isolate> => {
    starting ??= start(env, given, log).catch((error) => {
      starting = undefined
      throw error
    })
    return starting
  }

  return {
    async fetch(request, env, context) {
      // Other requests may be waiting for the start, so it must outlive this one.
      if (!starting) context.waitUntil(isolate(env))
      const { settings, holder, app } = await isolate(env)
      const interval = Math.min(RECHECK_SECONDS, settings.refresh.intervalSeconds) * 1000
      if (!holder.catalog) await holder.check()
      else if (env.CATALOG && Date.now() - holder.checkedAt > interval)
        context.waitUntil(holder.check())
      return app.fetch(request, env)
    },

    async scheduled(_controller, env) {
      const { settings, holder } = await isolate(env)
      await refreshIntoKv(settings, env, log)
      await holder.check()
    },
  }
}
