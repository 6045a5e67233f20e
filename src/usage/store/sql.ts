// The usage store over any driver. It keeps nothing between calls, so a database may go away, come
// back or be replaced at any time, and a Worker's request leaves no promise behind.

import { InputError, messageOf } from '../../base/errors.js'
import type { Sum, UsageStore } from '../model.js'
import type { Driver, Row, Statement } from './driver.js'
import { fromStored, schema, VERSION } from './schema.js'
import { adding, importing, missedSearches, pruning, summing } from './statements.js'

const SAYS = {
  'usage-unreachable': 'cannot be used',
  'usage-locked': 'is locked',
  'usage-full': 'is full',
  'usage-damaged': 'is damaged, or is not a usage store',
  'usage-newer': 'was written by a later release',
}

export function storeError(code: keyof typeof SAYS, label: string, reason: string): InputError {
  return new InputError(code, `the usage store ${label} ${SAYS[code]}: ${reason}`)
}

function explained(driver: Driver, error: unknown): InputError {
  if (error instanceof InputError) return error
  const failure = driver.failure(error)
  const code = failure === 'no-table' || failure === 'duplicate' ? 'usage-damaged' : failure
  return storeError(code, driver.label, messageOf(error))
}

async function allRows(driver: Driver, statement: Statement): Promise<Row[]> {
  const rows: Row[][] = []
  for await (const portion of driver.read(statement)) rows.push(portion)
  return rows.flat()
}

/** Makes the schema if there is none, and refuses any other version than ours. */
async function prepare(driver: Driver): Promise<void> {
  const { label } = driver
  const query = { sql: 'SELECT max(version) AS version FROM usage_schema' }
  const [row] = await allRows(driver, query).catch((error: unknown) => {
    if (driver.failure(error) !== 'no-table') throw error
    if (driver.readOnly) throw storeError('usage-unreachable', label, 'it has no counts yet')
    return driver.write([...schema(driver.dialect), query])
  })
  const version = Number(row?.version)
  if (version > VERSION) {
    const reason = `its schema has version ${version}, and this release knows ${VERSION}`
    throw storeError('usage-newer', label, reason)
  }
  if (version !== VERSION) throw storeError('usage-damaged', label, 'its schema has no version')
}

function sumOf(row: Row): Sum {
  const sum: Row = {}
  for (const name in row)
    sum[name] = name === 'count' || name === 'repeats' ? Number(row[name]) : fromStored(row[name])
  return sum as Sum
}

export function sqlStore(driver: Driver): UsageStore {
  const { dialect } = driver

  async function prepared<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      await prepare(driver)
      return await work()
    } catch (error) {
      throw explained(driver, error)
    }
  }

  async function write(statements: Iterable<Statement>): Promise<Row[]> {
    if (driver.readOnly) throw storeError('usage-unreachable', driver.label, 'it can only be read')
    return driver.write(statements)
  }

  return {
    add: (batch) =>
      prepared(async () => {
        await write(adding(dialect, batch)).catch((error: unknown) => {
          if (batch.id === undefined || driver.failure(error) !== 'duplicate') throw error
        })
      }),
    import: (imports) =>
      prepared(async () => {
        const [before, after] = await write(importing(dialect, imports))
        return Number(after?.total) - Number(before?.total)
      }),
    async *sum(question) {
      try {
        await prepare(driver)
        for await (const rows of driver.read(summing(question)))
          if (rows.length) yield rows.map(sumOf)
      } catch (error) {
        throw explained(driver, error)
      }
    },
    searches: (period, leastDays) =>
      prepared(async () =>
        (await allRows(driver, missedSearches(period, leastDays))).map((row) => ({
          text: fromStored(row.text),
          days: Number(row.days),
          count: Number(row.count),
        })),
      ),
    prune: (before) => prepared(async () => void (await write(pruning(before)))),
    close: () => driver.close(),
  }
}
