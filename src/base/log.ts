import type { Code } from './codes.js'
export type LogLevel = 'info' | 'warning' | 'error'

/** Never give it search text, an e-mail address or a client's address. */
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
