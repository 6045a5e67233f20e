// idp-picker: the part that runs anywhere. See docs/api.md.

import type { Context, Hono } from 'hono'
import { InputError } from './base/errors.js'
import type { Logger } from './base/log.js'
import { compile } from './catalog/build/compile.js'
import { Catalog } from './catalog/catalog.js'
import { splitSnapshot } from './catalog/snapshot/snapshot.js'
import { createApp } from './http/app.js'
import type { Outbound as LogoOutbound } from './http/logos/proxy.js'
import { loadKeys } from './protocols/saml2-sso/keys.js'
import { isUpToDate, mergeAll } from './refresh/assemble.js'
import { sourceOf } from './refresh/input.js'
import { unread } from './refresh/state.js'
import { knownLanguages, parseSettingsWithoutFiles } from './settings/parse.js'
import type { Settings, SettingsInput } from './settings/schema.js'
import type { OnChoice } from './usage/model.js'
import { cloudflareCountry, cloudflareLocation } from './worker/location.js'

export { InputError } from './base/errors.js'
export type { Logger, SettingsInput }

/**
 * How the logo proxy reaches other servers. It calls `resolve`, and calls `fetch` only if every
 * address is public. The global `fetch` below looks the name up a second time, so use it only
 * where a firewall keeps it from private addresses. `startPicker` needs no such care.
 *
 * @example
 * import { lookup } from 'node:dns/promises'
 * import { readFileSync } from 'node:fs'
 * import { createPicker, type Outbound } from 'idp-picker'
 *
 * const outbound: Outbound = {
 *   resolve: async (host) => (await lookup(host, { all: true })).map(({ address }) => address),
 *   fetch: (url, init) => fetch(url, init),
 * }
 * console.log(await outbound.resolve('127.0.0.1')) // Prints: [ '127.0.0.1' ]
 * export const picker = createPicker({ snapshot: readFileSync('idps.snapshot'), outbound })
 */
export type Outbound = LogoOutbound

/**
 * What `createPicker` takes. Only `snapshot` is required.
 *
 * @example
 * import { readFileSync } from 'node:fs'
 * import { createPicker, type PickerOptions } from 'idp-picker'
 *
 * const options: PickerOptions = {
 *   snapshot: readFileSync('idps.snapshot'),
 *   settings: { requestsPerMinute: 1 },
 *   // Believe this header only if a proxy of your own sets it.
 *   peerAddress: (context) => context.req.header('x-real-ip'),
 * }
 * const picker = createPicker(options)
 * const search = () => picker.request('/api/search', { headers: { 'x-real-ip': '192.0.2.1' } })
 * console.log((await search()).status) // Prints: 200
 * console.log((await search()).status) // Prints: 429
 */
export interface PickerOptions {
  /** The bytes of a file that `idp-picker build --out` wrote. */
  snapshot: Uint8Array
  /**
   * As in the settings file. Nothing is read from disk: give PEM text, data: URIs and `css`.
   * `sources` and `ror` take effect when the snapshot is built.
   */
  settings?: SettingsInput
  /** Where each service's `keyEnv` is looked up. */
  secrets?: Record<string, string | undefined>
  log?: Logger
  /** Hears of each choice, with its `service`, `idp`, `route` and `how`. If it fails, the login goes on. */
  onChoice?: OnChoice
  /** How remote logos are fetched. Without it, they are shown only with `logos = "direct"`. */
  outbound?: Outbound
  /** The address at the other end of the connection, for IP hints and the rate limit. */
  peerAddress?(context: Context): string | undefined
}

/** The snapshot is compiled again if the settings override IdPs, or if an entity has given way to a later copy. */
function catalogOf(snapshot: Uint8Array, settings: Settings): Catalog {
  const catalog = Catalog.of(splitSnapshot(snapshot))
  if (isUpToDate(catalog.meta, settings)) return catalog
  const { builtAt, sources } = catalog.meta
  const source = sourceOf({ location: 'snapshot', certs: [], dangerouslyAcceptUnsigned: false })
  const entities = mergeAll({ sources: [{ ...unread(source), data: snapshot }] }, settings)
  return Catalog.of(compile(entities, { builtAt, sources, languages: knownLanguages(settings) }))
}

/**
 * Makes a Hono app that serves one snapshot. Throws an InputError for bad settings or a bad snapshot.
 * To serve it under a path, set `basePath` and mount it at `/`.
 *
 * @example
 * import { readFileSync } from 'node:fs'
 * import { Hono } from 'hono'
 * import { createPicker } from 'idp-picker'
 *
 * const snapshot = readFileSync('idps.snapshot')
 * const app = new Hono()
 * app.route('/', createPicker({ snapshot, settings: { basePath: '/picker' } }))
 *
 * const { results } = await (await app.request('/picker/api/search?q=marlow')).json()
 * console.log(results[0].name) // Prints: University of Marlow
 */
export function createPicker({ snapshot, secrets, ...options }: PickerOptions): Hono {
  const settings = parseSettingsWithoutFiles(options.settings)
  if (settings.usage) {
    const message = 'usage needs a store, and createPicker has none: use onChoice, or startPicker'
    throw new InputError('bad-setting', message)
  }
  const catalog = catalogOf(snapshot, settings)
  const keys = loadKeys(settings, ({ keyEnv }) => (keyEnv && secrets?.[keyEnv]) || undefined)
  return createApp({
    ...options,
    settings,
    keys,
    secrets,
    location: cloudflareLocation,
    country: cloudflareCountry,
    catalog: () => catalog,
  })
}
