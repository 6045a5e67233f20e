// All that runs under one set of settings. A reload makes the next generation beside the one in service, and takes
// over those of its parts that the change does not touch.
import { gzipSync } from 'node:zlib'
import type { HttpBindings } from '@hono/node-server'
import type { Hono } from 'hono'
import type { Faults, Problem } from '../base/errors.js'
import type { Logger } from '../base/log.js'
import { diagnose } from '../diagnostics/diagnose.js'
import { createApp } from '../http/app.js'
import type { Metrics } from '../http/metrics.js'
import type { SigningKeys } from '../protocols/saml2-sso/keys.js'
import { allOf } from '../refresh/state.js'
import type { Settings } from '../settings/schema.js'
import type { OnChoice } from '../usage/model.js'
import { machineFor } from './files/config.js'
import { outbound } from './network/outbound.js'
import { proxiedFetch } from './network/proxy.js'
import { Refresher } from './refresher.js'
import type { Counting } from './usage/counting.js'

/** The settings, with the content of the files that they name. */
export interface Loaded {
  settings: Settings
  keys: SigningKeys
  demo: boolean
  /** What was noticed while they were read. */
  notices: Problem[]
}

/** What stays the same from the start of the process to its end. */
export interface Surroundings {
  log: Logger
  metrics: Metrics
  onChoice?: OnChoice
  /** For /health: why the settings on disk are not those in service. */
  faults: Faults
  /** The generation in service, once there is one. */
  current?: Generation
  /** Logs each warning once, for as long as it holds. */
  advise(problems: Problem[]): void
}

export interface Generation extends Loaded {
  app: Hono
  refresher: Refresher
  counting?: Counting
}

/** The settings on which the catalog, or the way to it, depends. */
const ofCatalog = ({
  sources,
  ror,
  rorPasswordEnv,
  idps,
  strings,
  refresh,
  now,
  offline,
  cacheDir,
}: Settings) =>
  JSON.stringify([
    sources,
    ror,
    rorPasswordEnv,
    idps,
    Object.keys(strings),
    refresh,
    now,
    offline,
    cacheDir,
  ])

const ofCounting = ({ usage, now }: Settings): string => JSON.stringify([usage, now])

/** Logs what is wrong with the generation in service. */
export function adviseOnCurrent({ current, advise }: Surroundings): void {
  if (!current) return
  const { settings, refresher, keys, notices } = current
  const { warnings, advice } = diagnose(settings, refresher.findings, machineFor(settings, keys))
  advise([...notices, ...warnings, ...advice])
}

/** Stops the parts of `ending` that `staying` does not use. Resolves when the last usage counts are written. */
export async function retire(ending: Partial<Generation>, staying?: Generation): Promise<void> {
  if (ending.refresher !== staying?.refresher) ending.refresher?.close()
  if (ending.counting !== staying?.counting) await ending.counting?.close()
}

function appOf(
  { settings, keys }: Loaded,
  refresher: Refresher,
  isCounting: boolean,
  around: Surroundings,
): Hono {
  const { log, metrics, onChoice, faults } = around
  // A request that began before a reload is counted by the generation that is in service when it ends.
  const tally = () => around.current?.counting?.tally
  const options = { settings, keys, log, onChoice, outbound, fetch: proxiedFetch }
  return createApp(
    {
      ...options,
      metrics: settings.metrics ? metrics : undefined,
      catalog: () => refresher.catalog,
      sources: () => allOf(refresher.pipeline.inputs).map(({ status }) => status),
      faults: () => ({
        ...faults,
        ...refresher.faults,
        ...(isCounting && { usage: tally()?.fault }),
      }),
      usage: isCounting
        ? {
            choice: (choice, client) => tally()?.choice(choice, client),
            search: (text) => tally()?.search(text),
          }
        : undefined,
      popularity: () => around.current?.counting?.popularity,
      peerAddress: ({ env }) => (env as Partial<HttpBindings>)?.incoming?.socket.remoteAddress,
      gzip: (body, often) =>
        gzipSync(body, { level: often === 'once' && body.length < 100_000 ? 9 : 5 }),
    },
    around.current?.app,
  )
}

/** Resolves when the generation is ready to serve. If it rejects, the one in service is as it was. */
export async function prepare(loaded: Loaded, around: Surroundings): Promise<Generation> {
  const { settings, demo } = loaded
  const { log, metrics, current } = around
  const sharing = (part: (settings: Settings) => string): Generation | undefined =>
    current && part(current.settings) === part(settings) ? current : undefined
  const counting =
    settings.usage &&
    (sharing(ofCounting)?.counting ??
      new (await import('./usage/counting.js')).Counting(settings.usage, settings, log))
  const refresher =
    sharing(ofCatalog)?.refresher ??
    new Refresher({
      settings,
      demo,
      log,
      previous: current?.refresher,
      onRefresh: (outcome) => metrics.refresh(outcome),
      onCompiled: () => adviseOnCurrent(around),
    })
  try {
    const app = appOf(loaded, refresher, Boolean(counting), around)
    await Promise.all([
      refresher !== current?.refresher && refresher.start(),
      counting !== current?.counting && counting?.refresh(),
    ])
    return { ...loaded, app, refresher, counting }
  } catch (error) {
    await retire({ refresher, counting }, current)
    throw error
  }
}
