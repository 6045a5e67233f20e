// idp-picker/node
import { InputError, type Problem } from '../base/errors.js'
import { jsonLogger, type Logger } from '../base/log.js'
import { parseSettings } from '../settings/parse.js'
import type { SettingsInput } from '../settings/schema.js'
import { readNamedFiles, readSettingsFile } from './files/config.js'
import { type RunningPicker, runPicker } from './picker.js'

export type { RunningPicker }

/**
 * Reads the sources and keeps them fresh, as `idp-picker serve` does, and leaves listening to you.
 * `settings` is the path of a settings file, or the same as an object.
 *
 * @example
 * const picker = await startPicker('idp-picker.toml')
 * serve({ fetch: picker.app.fetch, port: 8787 })
 */
export async function startPicker(
  settings: string | SettingsInput,
  { log = jsonLogger(console.log) }: { log?: Logger } = {},
): Promise<RunningPicker> {
  const notices: Problem[] = []
  const parsed =
    typeof settings === 'string'
      ? readSettingsFile(settings, notices)
      : readNamedFiles(parseSettings(settings), '.', notices)
  if (parsed.sources.length === 0) throw new InputError('bad-setting', 'sources is empty')
  return runPicker(parsed, log, notices)
}
