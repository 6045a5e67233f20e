// The thread on which SQLite runs. Each transaction or query is a session that opens the file anew,
// so a file that has been moved away, replaced or mended is noticed at once.

import { existsSync, type Stats, statSync } from 'node:fs'
import { dirname } from 'node:path'
import { DatabaseSync, type StatementSync } from 'node:sqlite'
import { parentPort, workerData } from 'node:worker_threads'
import type { Code } from '../../base/codes.js'
import { InputError, messageOf } from '../../base/errors.js'
import { PORTION, type Row, type Statement, sqliteFailure } from '../../usage/store/driver.js'
import { storeError } from '../../usage/store/sql.js'
import { loadDump } from './sqlite-dump.js'

export interface Setup {
  path: string
  label: string
  readOnly: boolean
  isDump: boolean
}

export type Call = { session: number } & (
  | { step: 'begin' | 'commit' | 'end' }
  | { step: 'run' | 'fetch'; statement: Statement }
)

export type Answer = { rows: Row[] } | { message: string; code?: Code }

interface Session {
  database: DatabaseSync
  inode?: number
  /** The query is kept with its rows, because some releases of Node would otherwise free it. */
  cursor?: { query: StatementSync; rows: Iterator<Row> }
}

const LOCK_MS = 3000
const SMALLEST_PAGE = 512

const { path, label, readOnly, isDump } = workerData as Setup
const sessions = new Map<number, Session>()
let dump: DatabaseSync | undefined

const fileNow = (): Stats | undefined => statSync(path, { throwIfNoEntry: false })

/** With a write-ahead log, a long report does not hold up a server's writes. */
function startLog(database: DatabaseSync): void {
  const until = Date.now() + LOCK_MS
  for (;;) {
    try {
      database.exec('PRAGMA journal_mode = WAL')
      return
    } catch (error) {
      // SQLite does not wait by itself when two processes do this at once.
      if (sqliteFailure(error) !== 'usage-locked' || Date.now() > until) throw error
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10)
    }
  }
}

function open(): Session {
  const file = fileNow()
  if (!file && readOnly) throw new Error('there is no such file')
  if (!file && !existsSync(dirname(path))) throw new Error('its folder does not exist')
  if (file && !file.isFile()) throw new Error('it is not a file')
  if (isDump) {
    dump ??= loadDump(path, label)
    return { database: dump }
  }
  // SQLite would take a file of one byte for an empty one, and write over it.
  if (file?.size && file.size < SMALLEST_PAGE)
    throw storeError('usage-damaged', label, 'file is not a database')
  // A connection that was opened read-only would leave the files of the log behind.
  const database = new DatabaseSync(path)
  try {
    database.exec(`PRAGMA busy_timeout = ${LOCK_MS}; PRAGMA query_only = ${readOnly}`)
    const names = database.prepare('SELECT name FROM sqlite_master').all()
    if (names.length && !names.some(({ name }) => name === 'usage_schema'))
      throw storeError('usage-damaged', label, "it has another program's tables")
    if (!readOnly) startLog(database)
    return { database, inode: fileNow()?.ino }
  } catch (error) {
    database.close()
    throw error
  }
}

function fetchRows(session: Session, { sql, values = [] }: Statement): Row[] {
  if (!session.cursor) {
    const query = session.database.prepare(sql)
    session.cursor = { query, rows: query.iterate(...values) }
  }
  const rows: Row[] = []
  while (rows.length < PORTION) {
    const next = session.cursor.rows.next()
    if (next.done) break
    rows.push(next.value)
  }
  return rows
}

function end(id: number): void {
  const session = sessions.get(id)
  sessions.delete(id)
  session?.cursor?.rows.return?.()
  // Closing rolls back what was not committed.
  if (!isDump) session?.database.close()
}

function carryOut(call: Call): Row[] {
  if (call.step === 'end') {
    end(call.session)
    return []
  }
  const session = sessions.get(call.session) ?? open()
  sessions.set(call.session, session)
  if (call.step === 'fetch') return fetchRows(session, call.statement)
  if (call.step === 'run')
    return session.database.prepare(call.statement.sql).all(...(call.statement.values ?? []))
  if (fileNow()?.ino !== session.inode) throw new Error('it was moved while it was being written')
  session.database.exec(call.step === 'begin' ? 'BEGIN IMMEDIATE' : 'COMMIT')
  return []
}

function answerTo(call: Call): Answer {
  try {
    return { rows: carryOut(call) }
  } catch (error) {
    return { message: messageOf(error), code: error instanceof InputError ? error.code : undefined }
  }
}

parentPort?.on('message', (call: Call) => parentPort?.postMessage(answerTo(call)))
