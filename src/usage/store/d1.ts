// The usage store in Cloudflare's D1.

import type { UsageStore } from '../model.js'
import { type Row, SQLITE, type Statement, sqliteFailure } from './driver.js'
import { sqlStore } from './sql.js'

interface D1Statement {
  bind(...values: unknown[]): D1Statement
}

/** The part of a D1 binding that the store uses. */
export interface D1 {
  prepare(sql: string): D1Statement
  batch(statements: D1Statement[]): Promise<{ results: unknown[] }[]>
}

/** It holds no state, so it may be made for each request or kept. D1 has no cursor, so a sum comes in one portion. */
export function d1Store(database: D1): UsageStore {
  async function run(statements: Iterable<Statement>): Promise<Row[]> {
    const bound = Array.from(statements, ({ sql, values = [] }) =>
      database.prepare(sql).bind(...values),
    )
    return (await database.batch(bound)).flatMap(({ results }) => results as Row[])
  }
  return sqlStore({
    label: 'in D1',
    dialect: SQLITE,
    write: run,
    async *read(statement) {
      yield await run([statement])
    },
    failure: sqliteFailure,
    close: async () => {},
  })
}
