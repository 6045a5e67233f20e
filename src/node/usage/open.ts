// Opens the store that the setting usage.store names.

import { isBuiltin } from 'node:module'
import { InputError } from '../../base/errors.js'
import type { UsageSettings } from '../../settings/schema.js'
import type { UsageStore } from '../../usage/model.js'
import { sqlStore } from '../../usage/store/sql.js'
import { postgresDriver } from './postgres.js'
import { sqliteDriver } from './sqlite.js'

const schemeOf = (store: string): string | undefined =>
  /^([a-z][a-z\d+.:-]{1,30}):\/\//i.exec(store)?.[1]?.toLowerCase()

/** An @ after the host shows that a password with /, ? or # was taken for something else. */
function urlOf(store: string): URL | undefined {
  if (!URL.canParse(store)) return undefined
  const url = new URL(store)
  return `${url.pathname}${url.search}${url.hash}`.includes('@') ? undefined : url
}

/** Names the store in messages. It has no password, and no query, which may hold one. */
export function storeLabel({ store }: UsageSettings): string {
  const scheme = schemeOf(store)
  if (!scheme) return store
  const url = urlOf(store)
  if (!url?.host) return `${scheme}://…`
  return `${scheme}://${url.username && `${url.username}@`}${url.host}${url.pathname}`
}

/** Connects when the store is first used, and again after a failure. With `readOnly`, nothing is created. */
export function openUsageStore(
  settings: UsageSettings,
  { readOnly = false }: { readOnly?: boolean } = {},
): UsageStore {
  const { store, passwordEnv } = settings
  const label = storeLabel(settings)
  const refused = (reason: string): InputError =>
    new InputError('bad-setting', `usage.store: ${label} ${reason}`)
  const scheme = schemeOf(store)
  if (!scheme) {
    if (isBuiltin('node:sqlite')) return sqlStore(sqliteDriver(store, readOnly))
    throw refused(
      `needs SQLite, which Node ${process.versions.node} lacks; use Node 22.13 or later, or a postgres:// URL`,
    )
  }
  if (scheme !== 'postgres' && scheme !== 'postgresql')
    throw refused('is neither the name of a SQLite file nor a postgres:// URL')
  const url = urlOf(store)
  if (!url)
    throw refused(
      'is not a valid URL; write it as postgres://USER@HOST/DATABASE, and use passwordEnv',
    )
  return sqlStore(postgresDriver({ url, label, passwordEnv, readOnly }))
}
