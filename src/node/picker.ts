// The app, joined to Node: files and URLs that refresh, compression, metrics.

import { gzipSync } from 'node:zlib'
import type { HttpBindings } from '@hono/node-server'
import type { Hono } from 'hono'
import type { Problem } from '../base/errors.js'
import type { Logger } from '../base/log.js'
import { diagnose } from '../diagnostics/diagnose.js'
import { adviser } from '../diagnostics/log.js'
import { createApp } from '../http/app.js'
import { Metrics } from '../http/metrics.js'
import { allOf } from '../refresh/state.js'
import type { Settings } from '../settings/schema.js'
import type { OnChoice } from '../usage/model.js'
import { machineFor, readKeys } from './files/config.js'
import { outbound } from './network/outbound.js'
import { proxiedFetch } from './network/proxy.js'
import { Refresher } from './refresher.js'

export interface RunningPicker {
  /** Serve it, or mount it in another Hono app with `route`. */
  app: Hono
  /** Reads every source now. Resolves when the result is in service. */
  reload(): Promise<void>
  /** Stops refreshing. Resolves when the last usage counts are written. */
  close(): Promise<void>
}

export interface RunOptions {
  log: Logger
  /** What was noticed while the settings were read. */
  notices: Problem[]
  demo?: boolean
  onChoice?: OnChoice
}

export async function runPicker(settings: Settings, options: RunOptions): Promise<RunningPicker> {
  const { log, notices, demo = false, onChoice } = options
  adviser(log)(notices)
  const keys = readKeys(settings)
  const metrics = settings.metrics ? new Metrics() : undefined
  const advise = adviser(log)
  const { usage } = settings
  const counting = usage && new (await import('./usage/counting.js')).Counting(usage, settings, log)
  const refresher = new Refresher({
    settings,
    demo,
    log,
    onRefresh: (outcome) => metrics?.refresh(outcome),
    onFindings(findings) {
      const { warnings, advice } = diagnose(settings, findings, machineFor(settings, keys))
      advise([...warnings, ...advice])
    },
  })
  const app = createApp({
    settings,
    keys,
    log,
    metrics,
    outbound,
    fetch: proxiedFetch,
    catalog: () => refresher.catalog,
    sources: () => allOf(refresher.pipeline.inputs).map(({ status }) => status),
    faults: () => ({ ...refresher.faults, ...(counting && { usage: counting.tally.fault }) }),
    usage: counting?.tally,
    popularity: () => counting?.popularity,
    onChoice,
    peerAddress: ({ env }) => (env as Partial<HttpBindings>)?.incoming?.socket.remoteAddress,
    gzip: (body, often) =>
      gzipSync(body, { level: often === 'once' && body.length < 100_000 ? 9 : 5 }),
  })
  async function reload(): Promise<void> {
    await Promise.all([refresher.reload(), counting?.refresh()])
  }
  async function close(): Promise<void> {
    refresher.close()
    await counting?.close()
  }
  try {
    await Promise.all([refresher.start(), counting?.refresh()])
  } catch (error) {
    await close()
    throw error
  }
  return { app, reload, close }
}
