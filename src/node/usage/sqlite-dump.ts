// Reads a dump, as `wrangler d1 export` writes it, into a temporary database.

import { closeSync, openSync, readSync } from 'node:fs'
import { DatabaseSync } from 'node:sqlite'
import { createDecoder } from '../../base/decode.js'
import { messageOf } from '../../base/errors.js'
import { sqliteFailure } from '../../usage/store/driver.js'
import { storeError } from '../../usage/store/sql.js'

/** Twice the largest row that D1 can hold, as a blob takes in hex, and some more. */
const LONGEST_STATEMENT = 5_000_000

/** Only these statements are run. So a dump cannot touch a file, and other programs' tables are passed over. */
const OURS =
  /^(?:CREATE TABLE (?:IF NOT EXISTS )?|INSERT INTO )"?usage_(?:schema|choices|searches)\b/

/** A dump has its indexes after all rows. So one that has our rows and not this was cut off. */
const LAST = /^CREATE INDEX (?:IF NOT EXISTS )?"?usage_batches_by_day/

/** The other statements that a dump has. Anything else may be a row of ours that was damaged. */
const OTHERS = /^(?:$|PRAGMA |BEGIN|COMMIT|CREATE |DELETE FROM |ANALYZE|INSERT INTO "?sqlite_)/
const TABLE = /^(CREATE TABLE (?:IF NOT EXISTS )?|INSERT INTO )"?([^\s"(]+)/

/** What ends a quotation or a comment, by what begins it. */
const CLOSERS: Record<string, string> = { "'": "'", '"': '"', '`': '`', '--': '\n', '/*': '*/' }

function* textOf(path: string): Generator<string> {
  const file = openSync(path, 'r')
  try {
    const bytes = new Uint8Array(1 << 20)
    let length = readSync(file, bytes)
    const decoder = createDecoder(bytes.subarray(0, length))
    for (; length; length = readSync(file, bytes)) yield decoder.decode(bytes.slice(0, length))
    yield decoder.decode()
  } finally {
    closeSync(file)
  }
}

/** Where the semicolon is that ends the statement at `start`, or -1 if the text does not reach it. */
function endOfStatement(text: string, start: number): number {
  const marks = /[;'"`]|--|\/\*/g
  marks.lastIndex = start
  for (let mark = marks.exec(text); mark; mark = marks.exec(text)) {
    const closer = CLOSERS[mark[0]]
    if (!closer) return mark.index
    const closed = text.indexOf(closer, marks.lastIndex)
    if (closed < 0) break
    marks.lastIndex = closed + closer.length
  }
  return -1
}

const breaksIn = (text: string): number => text.split('\n').length - 1

/** Drops the space and the comment lines before a statement. */
function withoutLead(text: string): string {
  let rest = text.trimStart()
  while (rest.startsWith('--')) rest = rest.slice(rest.indexOf('\n') + 1 || rest.length).trimStart()
  return rest
}

export function loadDump(path: string, label: string): DatabaseSync {
  // With no name, SQLite keeps a database in a temporary file, which it removes by itself.
  const database = new DatabaseSync('')
  let line = 1
  let rest = ''
  let whole = true
  const tables = new Set<string>()
  function advanceTo(text: string): string {
    const sql = withoutLead(text)
    line += breaksIn(text.slice(0, text.length - sql.length))
    return sql
  }
  try {
    database.exec('PRAGMA journal_mode = OFF; BEGIN')
    for (const text of textOf(path)) {
      rest += text
      let start = 0
      for (let end = endOfStatement(rest, 0); end >= 0; end = endOfStatement(rest, start)) {
        const sql = advanceTo(rest.slice(start, end))
        const [, verb = '', table = ''] = TABLE.exec(sql) ?? []
        if (verb.startsWith('CREATE')) tables.add(table)
        if (!tables.has(table) && !OTHERS.test(sql)) throw new Error('a dump has no such statement')
        if (OURS.test(sql)) {
          database.prepare(sql).run()
          whole = false
        } else if (LAST.test(sql)) whole = true
        line += breaksIn(sql)
        start = end + 1
      }
      rest = rest.slice(start)
      if (rest.length > LONGEST_STATEMENT) break
    }
    if (advanceTo(rest)) throw new Error('the statement has no end')
    if (!whole) throw new Error('the dump ends too early; export the whole database again')
    database.exec('COMMIT')
    return database
  } catch (error) {
    database.close()
    if (Object(error).syscall) throw error
    if (sqliteFailure(error) === 'usage-full') throw error
    throw storeError('usage-damaged', label, `line ${line}: ${messageOf(error)}`)
  }
}
