// idp-picker/node
import type { Hono } from 'hono'
import { InputError, type Problem } from '../base/errors.js'
import { jsonLogger, type Logger } from '../base/log.js'
import { definesIdps, parseSettings } from '../settings/parse.js'
import type { SettingsInput } from '../settings/schema.js'
import type { OnChoice } from '../usage/model.js'
import { readNamedFiles, readSettingsFile } from './files/config.js'
import { Picker } from './picker.js'

/**
 * What `startPicker` returns: the Hono `app`, `reload()` to read the settings and the sources now, and `close()`.
 *
 * @example
 * import { type RunningPicker, startPicker } from 'idp-picker/node'
 *
 * const picker: RunningPicker = await startPicker('idp-picker.toml', { log: () => {} })
 * await picker.reload()
 * const health = await (await picker.app.request('/health')).json()
 * console.log(health.status) // Prints: ok
 * await picker.close()
 */
export interface RunningPicker {
  /** Serve it, or mount it in another Hono app with `route`. */
  app: Hono
  /**
   * Reads the settings again. If they have changed, they take over; if not, every source is read now. Resolves
   * when the result is in service. Wrong settings do not make it reject: the log and /health tell of them.
   */
  reload(): Promise<void>
  /** Stops refreshing. Resolves when the last usage counts are written. */
  close(): Promise<void>
}

/**
 * Reads the sources and keeps them fresh, as `idp-picker serve` does, and leaves listening to you:
 * give `picker.app.fetch` to a server such as @hono/node-server. `settings` is the path of a
 * settings file, or the same as an object. Without `log`, the log goes to standard output.
 * `onChoice` hears of each choice, with its `service`, `idp`, `route` and `how`.
 *
 * @example
 * import { startPicker } from 'idp-picker/node'
 *
 * const sources = [{ location: 'saml20-idp-remote.php' }]
 * const picker = await startPicker({ sources }, { log: () => {} })
 * const { results } = await (await picker.app.request('/api/search?q=marlow')).json()
 * console.log(results[0].entityID) // Prints: https://idp.marlow.example/idp
 * await picker.close()
 */
export async function startPicker(
  settings: string | SettingsInput,
  { log = jsonLogger(console.log), onChoice }: { log?: Logger; onChoice?: OnChoice } = {},
): Promise<RunningPicker> {
  const file = typeof settings === 'string' ? settings : undefined
  function load() {
    const notices: Problem[] = []
    const parsed = file
      ? readSettingsFile(file, notices)
      : readNamedFiles(parseSettings(settings), '.', notices)
    if (parsed.sources.length === 0 && !definesIdps(parsed))
      throw new InputError('bad-setting', 'sources is empty')
    return { settings: parsed, notices, demo: false }
  }
  const { app, reload, close } = await new Picker({ load, file, log, onChoice }).start()
  return { app, reload, close }
}
