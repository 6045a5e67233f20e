// idp-picker: the part that runs anywhere. See docs/api.md.

import type { Context, Hono } from 'hono'
import type { Logger } from './base/log.js'
import { compile } from './catalog/build/compile.js'
import { Catalog } from './catalog/catalog.js'
import { splitSnapshot, turnoverOf } from './catalog/snapshot/snapshot.js'
import { createApp } from './http/app.js'
import type { Outbound } from './http/logos/proxy.js'
import { loadKeys } from './protocols/saml2-sso/keys.js'
import { mergeAll } from './refresh/assemble.js'
import { sourceOf } from './refresh/source.js'
import { unread } from './refresh/state.js'
import { clockOf, knownLanguages, parseSettingsWithoutFiles } from './settings/parse.js'
import type { Settings, SettingsInput } from './settings/schema.js'
import { cloudflareLocation } from './worker/location.js'

export { InputError } from './base/errors.js'
export type { Logger, Outbound, SettingsInput }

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
  /** How remote logos are fetched. Without it, they are shown only with `logos = "direct"`. */
  outbound?: Outbound
  /** The address at the other end of the connection, for IP hints and the rate limit. */
  peerAddress?(context: Context): string | undefined
}

/** The snapshot is compiled again if the settings override IdPs, or if an entity has given way to a later copy. */
function catalogOf(snapshot: Uint8Array, settings: Settings): Catalog {
  const catalog = Catalog.of(splitSnapshot(snapshot))
  const isCurrent = turnoverOf(catalog.meta) > clockOf(settings)()
  if (isCurrent && Object.keys(settings.idps).length === 0) return catalog
  const { builtAt, sources } = catalog.meta
  const source = sourceOf({ location: 'snapshot', certs: [], dangerouslyAcceptUnsigned: false })
  const entities = mergeAll([{ ...unread(source), data: snapshot }], settings)
  return Catalog.of(compile(entities, { builtAt, sources, languages: knownLanguages(settings) }))
}

/**
 * A picker that serves one snapshot. Throws an InputError for bad settings or a bad snapshot.
 *
 * @example
 * const picker = createPicker({ snapshot, settings: { trustOrigins: ['https://sp.example.org'] } })
 * app.route('/discovery', picker)
 */
export function createPicker({ snapshot, secrets, ...options }: PickerOptions): Hono {
  const settings = parseSettingsWithoutFiles(options.settings)
  const catalog = catalogOf(snapshot, settings)
  const keys = loadKeys(settings, ({ keyEnv }) => (keyEnv && secrets?.[keyEnv]) || undefined)
  return createApp({
    ...options,
    settings,
    keys,
    location: cloudflareLocation,
    catalog: () => catalog,
  })
}
