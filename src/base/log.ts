import type { Code } from './codes.js'
export type LogLevel = 'info' | 'warning' | 'error'

/**
 * Receives each entry of the log. Callers must never pass it search text, an e-mail address or a
 * client's address.
 *
 * @example
 * import type { Logger } from 'idp-picker'
 * import { startPicker } from 'idp-picker/node'
 *
 * const log: Logger = (level, _event, _message, fields) => {
 *   if (fields?.code === 'unknown-idp') console.log(level, fields.code) // Prints: warning unknown-idp
 * }
 * const sources = [{ location: 'saml20-idp-remote.php' }]
 * const idps = { 'https://misspelt.example/idp': { hidden: true } }
 * const picker = await startPicker({ sources, idps }, { log })
 * picker.close()
 */
export type Logger = (
  level: LogLevel,
  event: string,
  message: string,
  fields?: Record<string, unknown> & { code?: Code },
) => void

/** One JSON object a line, which also keeps foreign text from forging a line. */
export function jsonLogger(write: (line: string) => void): Logger {
  return (level, event, message, fields) =>
    write(JSON.stringify({ time: new Date().toISOString(), level, event, message, ...fields }))
}
