// What the one SQL store needs of a database. SQLite, D1 and PostgreSQL each have a driver.

import type { Code } from '../../base/codes.js'

export interface Statement {
  /** Each `?` stands for one of `values`. */
  sql: string
  values?: (string | number)[]
  /** It may go through a whole table, so a driver that has a time limit gives it a long one. */
  slow?: boolean
}

export type Row = Record<string, unknown>

/** The words in which the databases differ. */
export interface Dialect {
  /** The type of text that is compared byte by byte. */
  text: string
  tableOptions: string
  /** A table with a `value` for each item of the JSON array in one parameter. */
  items: string
}

export const SQLITE: Dialect = {
  text: 'TEXT',
  tableOptions: 'WITHOUT ROWID',
  items: 'json_each(?)',
}

export type Failure = Extract<Code, `usage-${string}`> | 'no-table' | 'duplicate'

export interface Driver {
  /** Names the database in messages. */
  label: string
  dialect: Dialect
  readOnly?: boolean
  /** Runs the statements in one transaction, while no other writes. Resolves to all rows that they gave. */
  write(statements: Iterable<Statement>): Promise<Row[]>
  /** Gives the rows of a query in portions. */
  read(statement: Statement): AsyncIterable<Row[]>
  /** Says what an error from `write` or `read` means. */
  failure(error: unknown): Failure
  close(): Promise<void>
}

/** The most rows in one portion of an answer. */
export const PORTION = 2000

const SQLITE_FAILURES: [Failure, RegExp][] = [
  ['no-table', /no such table/],
  ['duplicate', /UNIQUE constraint failed/],
  ['usage-locked', /is locked|SQLITE_BUSY/],
  ['usage-full', /disk is full|SQLITE_FULL|maximum (DB size|account storage)|daily row/i],
  ['usage-damaged', /malformed|not a database|no such column|has no column|SQLITE_CORRUPT/],
]

/** D1 passes on only the text of SQLite's errors, so both are told apart by their text. */
export function sqliteFailure(error: unknown): Failure {
  const found = SQLITE_FAILURES.find(([, words]) => words.test(String(error)))
  return found?.[0] ?? 'usage-unreachable'
}
