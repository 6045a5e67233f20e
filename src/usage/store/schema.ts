// The tables, and how text is kept in them. This is a stored format: test/fixtures/usage-1 must keep opening.

import { createHash } from 'node:crypto'
import type { Dialect, Statement } from './driver.js'

export const VERSION = 1

/**
 * The day leads the key, so that a period is one stretch of the table and new rows go to its end.
 * The counts have no second index, because D1 charges for each entry of one as for a row.
 */
export const KEY = 'day, service, idp, route, how, origin'

/** Makes the schema. It changes nothing if another process has just done the same. */
export function schema({ text, tableOptions }: Dialect): Statement[] {
  const texts = (names: string): string[] =>
    names.split(', ').map((name) => `${name} ${text} NOT NULL`)
  const table = (name: string, columns: string[], key: string): string =>
    `CREATE TABLE IF NOT EXISTS ${name} (${columns.join(', ')}, PRIMARY KEY (${key})) ${tableOptions}`
  const count = 'count BIGINT NOT NULL'
  return [
    table('usage_schema', ['version INTEGER NOT NULL'], 'version'),
    table('usage_choices', [...texts(KEY), count, 'repeats BIGINT NOT NULL'], KEY),
    table('usage_searches', [...texts('day, text'), count], 'day, text'),
    table('usage_batches', texts('id, day'), 'id'),
    'CREATE INDEX IF NOT EXISTS usage_batches_by_day ON usage_batches (day)',
    `INSERT INTO usage_schema SELECT ${VERSION} WHERE NOT EXISTS (SELECT 1 FROM usage_schema)`,
  ].map((sql) => ({ sql }))
}

/** The most bytes of an entityID or a search, and of any other text. A whole key then fits PostgreSQL's index. */
export const LONG = 1024
export const SHORT = 160

const HASH_LENGTH = 16

/**
 * Text in a form that every database and every dump keeps unchanged. A control character, half a
 * surrogate pair or U+FFFD becomes U+FFFD and four hex digits. Text that is too long is cut, and ends
 * in a hash of the whole, so that one odd name cannot make a batch fail for ever.
 */
export function toStored(text: string, mostBytes: number): string {
  const escaped = text.replace(
    /[\p{Cc}\p{Cs}\uFFFD]/gu,
    (unit) => `\uFFFD${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
  if (escaped.length * 3 <= mostBytes || Buffer.byteLength(escaped) <= mostBytes) return escaped
  const room = new Uint8Array(mostBytes - HASH_LENGTH - 1)
  const { read } = new TextEncoder().encodeInto(escaped, room)
  const hash = createHash('sha256').update(escaped).digest('hex').slice(0, HASH_LENGTH)
  return `${escaped.slice(0, read)}~${hash}`
}

export function fromStored(text: unknown): string {
  return String(text).replace(/\uFFFD([0-9a-f]{4})/g, (_, hex: string) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  )
}
