// The driver for PostgreSQL. The package `pg` is loaded when the first connection is made.

import type { Pool, PoolClient } from 'pg'
import { messageOf } from '../../base/errors.js'
import type { Driver, Failure, Row, Statement } from '../../usage/store/driver.js'
import { PORTION } from '../../usage/store/driver.js'

const CONNECT_MS = 5000
const LOCK_MS = 3000
const QUICK_MS = 15_000
const SLOW_MS = 600_000

/**
 * Writers take turns, as in SQLite. So two replicas can neither deadlock, nor both make the schema,
 * nor together pass the limit of searches. The number is arbitrary, and every release must use it.
 */
const TAKE_TURN = 'DO $$ BEGIN PERFORM pg_advisory_xact_lock(1768190069); END $$'

/** The last limit frees the turn of a replica that vanished in the middle of a transaction. */
const LIMITS = `SET LOCAL lock_timeout = ${LOCK_MS}; SET LOCAL statement_timeout = ${SLOW_MS}`
const BEGIN_WRITE = `BEGIN ISOLATION LEVEL READ COMMITTED; ${LIMITS}; SET LOCAL idle_in_transaction_session_timeout = 60000; ${TAKE_TURN}`

/** By SQLSTATE. */
const FAILURES: Record<string, Failure> = {
  '42P01': 'no-table',
  '23505': 'duplicate',
  '55P03': 'usage-locked',
  '40P01': 'usage-locked',
  '53100': 'usage-full',
  '42703': 'usage-damaged',
  XX001: 'usage-damaged',
  XX002: 'usage-damaged',
}

interface Options {
  url: URL
  label: string
  passwordEnv: string | undefined
  readOnly: boolean
}

async function makePool({ url, passwordEnv }: Options): Promise<Pool> {
  const address = new URL(url)
  if (passwordEnv) {
    const password = process.env[passwordEnv]
    if (!password) throw new Error(`its password is to come from ${passwordEnv}, which is not set`)
    address.searchParams.set('password', password)
  }
  const { default: pg } = await import('pg')
  const pool = new pg.Pool({
    connectionString: address.href,
    fallback_application_name: 'idp-picker',
    connectionTimeoutMillis: CONNECT_MS,
    keepAlive: true,
    allowExitOnIdle: true,
    max: 4,
  })
  // An error that nobody listens for ends the process. The query that meets it reports it.
  pool.on('error', () => {})
  pool.on('connect', (client) => client.on('error', () => {}))
  return pool
}

async function run(client: PoolClient, { sql, values, slow }: Statement): Promise<Row[]> {
  let number = 0
  const text = sql.replaceAll('?', () => `$${++number}`)
  const query = { text, values, query_timeout: slow ? SLOW_MS : QUICK_MS }
  return (await client.query<Row>(query)).rows
}

export function postgresDriver(options: Options): Driver {
  let pool: Promise<Pool> | undefined

  async function connect(): Promise<PoolClient> {
    pool ??= makePool(options).catch((error: unknown) => {
      pool = undefined
      throw error
    })
    return (await pool).connect().catch((error: unknown) => {
      // When all addresses of a host refuse, Node's error has no message of its own.
      if (error instanceof AggregateError) throw new Error(error.errors.map(messageOf).join(', '))
      throw error
    })
  }

  // A connection whose transaction did not end well is closed, which rolls the transaction back.
  return {
    label: options.label,
    readOnly: options.readOnly,
    dialect: {
      text: 'TEXT COLLATE "C"',
      tableOptions: '',
      items: 'json_array_elements(CAST(? AS json))',
    },
    async write(statements) {
      const client = await connect()
      let ended = false
      try {
        const rows: Row[] = []
        await run(client, { sql: BEGIN_WRITE })
        for (const statement of statements) rows.push(...(await run(client, statement)))
        await run(client, { sql: 'COMMIT' })
        ended = true
        return rows
      } finally {
        client.release(!ended)
      }
    },
    async *read(statement) {
      const client = await connect()
      let ended = false
      try {
        // The last setting has the query planned for all of its rows, not for the first few.
        await run(client, {
          sql: `BEGIN READ ONLY; ${LIMITS}; SET LOCAL cursor_tuple_fraction = 1`,
        })
        await run(client, {
          ...statement,
          sql: `DECLARE answer NO SCROLL CURSOR FOR ${statement.sql}`,
        })
        let rows: Row[]
        do {
          rows = await run(client, { sql: `FETCH ${PORTION} FROM answer`, slow: statement.slow })
          yield rows
        } while (rows.length === PORTION)
        await run(client, { sql: 'COMMIT' })
        ended = true
      } finally {
        client.release(!ended)
      }
    },
    failure: (error) => FAILURES[String(Object(error).code)] ?? 'usage-unreachable',
    async close() {
      const closing = pool
      pool = undefined
      await (await closing?.catch(() => undefined))?.end()
    },
  }
}
