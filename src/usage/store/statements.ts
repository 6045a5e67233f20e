// The SQL that writes and reads counts, for all three databases.
// Rows travel as one JSON parameter, because D1 allows few parameters and few queries.

import type { Batch, ChoiceCount, Import, Period, Question, SearchCount } from '../model.js'
import { DIMENSIONS, dayOf } from '../model.js'
import type { Dialect, Statement } from './driver.js'
import { KEY, LONG, SHORT, toStored } from './schema.js'

/** Once a day has this many texts, only those are counted further. */
const SEARCHES_A_DAY = 1000
/** For how long a batch that is sent again is known by its ID. */
const BATCH_DAYS = 14
/** Keeps a parameter below D1's 2 MB, at three bytes a character. */
const PARAMETER_LENGTH = 500_000

/** Begins the origin of a log. A log only grows, so an older copy of it never lowers a count. */
export const LOG_ORIGIN = 'log:'

interface Counted {
  key: string[]
  counts: number[]
}

function choiceRow(choice: ChoiceCount, origin: string): Counted {
  const { day, service, idp, route, how, count, repeats } = choice
  const names = [toStored(service, LONG), toStored(idp, LONG), toStored(route, SHORT)]
  return { key: [day, ...names, how, origin], counts: [count, repeats] }
}

/** Adds up rows that have one key, which PostgreSQL refuses in one statement, and puts them in a fixed order. */
function merged(rows: Counted[]): Counted[] {
  const byKey = new Map<string, Counted>()
  for (const { key, counts } of rows) {
    const name = key.join('\0')
    const before = byKey.get(name)?.counts
    byKey.set(name, { key, counts: counts.map((count, at) => count + (before?.[at] ?? 0)) })
  }
  return [...byKey].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, row]) => row)
}

function* portions(rows: Iterable<Counted>): Generator<Counted[]> {
  let portion: Counted[] = []
  let length = 0
  for (const row of rows) {
    portion.push(row)
    length += JSON.stringify(row).length
    if (length < PARAMETER_LENGTH) continue
    yield portion
    portion = []
    length = 0
  }
  if (portion.length) yield portion
}

const json = (rows: Counted[]): string =>
  JSON.stringify(rows.map(({ key, counts }) => [...key, ...counts]))

// Without a WHERE, SQLite would take ON CONFLICT for the condition of a join.
const upsert = ({ items }: Dialect, change: string): string =>
  `INSERT INTO usage_choices (${KEY}, count, repeats)
   SELECT value->>0, value->>1, value->>2, value->>3, value->>4, value->>5,
     CAST(value->>6 AS BIGINT), CAST(value->>7 AS BIGINT)
   FROM ${items} WHERE true ON CONFLICT (${KEY}) DO UPDATE SET ${change}`

function* addSearches({ items }: Dialect, searches: SearchCount[]): Generator<Statement> {
  const given = `(SELECT value->>0 AS day, value->>1 AS text, CAST(value->>2 AS BIGINT) AS count FROM ${items}) AS given`
  const countKnown = `INSERT INTO usage_searches (day, text, count) SELECT * FROM ${given}
    WHERE EXISTS (SELECT 1 FROM usage_searches WHERE day = given.day AND text = given.text)
    ON CONFLICT (day, text) DO UPDATE SET count = usage_searches.count + excluded.count`
  const addNew = `INSERT INTO usage_searches (day, text, count) SELECT * FROM ${given}
    WHERE NOT EXISTS (SELECT 1 FROM usage_searches WHERE day = given.day AND text = given.text)
    ORDER BY count DESC, text
    LIMIT (SELECT CASE WHEN count(*) < ${SEARCHES_A_DAY} THEN ${SEARCHES_A_DAY} - count(*) ELSE 0 END
      FROM usage_searches WHERE day = ?)`
  for (const day of [...new Set(searches.map((search) => search.day))].sort()) {
    const rows = searches
      .filter((search) => search.day === day)
      .map(({ text, count }) => ({ key: [day, toStored(text, LONG)], counts: [count] }))
    for (const portion of portions(merged(rows))) {
      yield { sql: countKnown, values: [json(portion)] }
      yield { sql: addNew, values: [json(portion), day] }
    }
  }
}

/** A known ID breaks the key of `usage_batches`, and so undoes the whole transaction. */
export function* adding(dialect: Dialect, { id, choices, searches }: Batch): Generator<Statement> {
  if (id !== undefined) {
    const values = [toStored(id, SHORT), dayOf(Date.now())]
    yield { sql: 'INSERT INTO usage_batches (id, day) VALUES (?, ?)', values }
    yield {
      sql: 'DELETE FROM usage_batches WHERE day < ?',
      values: [dayOf(Date.now(), BATCH_DAYS)],
    }
  } else if (!choices.length && !searches.length) {
    yield { sql: 'UPDATE usage_schema SET version = version' }
  }
  const sql = upsert(
    dialect,
    'count = usage_choices.count + excluded.count, repeats = usage_choices.repeats + excluded.repeats',
  )
  for (const portion of portions(merged(choices.map((choice) => choiceRow(choice, '')))))
    yield { sql, values: [json(portion)] }
  yield* addSearches(dialect, searches)
}

function* importedRows({ origin, choices }: Import): Generator<Counted> {
  // The empty origin is that of the live counts, which no import may replace.
  const stored = toStored(origin || '\0', SHORT)
  for (const choice of choices) yield choiceRow(choice, stored)
}

/** Gives two rows: the `total` of all imported counts before, and after. */
export function* importing(dialect: Dialect, imports: Import[]): Generator<Statement> {
  const total = {
    sql: `SELECT coalesce(sum(count), 0) AS total FROM usage_choices WHERE origin <> ''`,
    slow: true,
  }
  const replace = upsert(dialect, 'count = excluded.count, repeats = excluded.repeats')
  const raise = `${replace} WHERE excluded.count > usage_choices.count`
  yield total
  for (const file of imports) {
    const sql = file.origin.startsWith(LOG_ORIGIN) ? raise : replace
    for (const portion of portions(importedRows(file)))
      yield { sql, values: [json(merged(portion))], slow: true }
  }
  yield total
}

export function pruning(before: string): Statement[] {
  return ['usage_choices', 'usage_searches'].map((table) => ({
    sql: `DELETE FROM ${table} WHERE day < ?`,
    values: [before],
    slow: true,
  }))
}

function narrowed({ from, until }: Period, service?: string): { where: string; values: string[] } {
  const conditions = Object.entries({
    'day >= ?': from,
    'day <= ?': until,
    'service = ?': service && toStored(service, LONG),
  }).filter((entry): entry is [string, string] => entry[1] !== undefined)
  return {
    where: conditions.length ? `WHERE ${conditions.map(([sql]) => sql).join(' AND ')}` : '',
    values: conditions.map(([, value]) => value),
  }
}

export function summing(question: Question): Statement {
  const by = DIMENSIONS.filter((name) => question.by.includes(name))
  const { where, values } = narrowed(question, question.service)
  const sums = 'coalesce(sum(count), 0) AS count, coalesce(sum(repeats), 0) AS repeats'
  let source = `usage_choices ${where}`
  if (!by.length) return { sql: `SELECT ${sums} FROM ${source}`, values, slow: true }
  // SQLite sorts all rows to group them, unless the groups follow the key. So those are added up first.
  if (by.every((name) => name === 'day' || name === 'month' || name === 'service')) {
    const start = by.includes('service') ? 'day, service' : 'day'
    source = `(SELECT ${start}, ${sums} FROM ${source} GROUP BY ${start}) AS daily`
  }
  const columns = by.map((name) => (name === 'month' ? 'substr(day, 1, 7) AS month' : name))
  const times = by.filter((name) => name === 'day' || name === 'month')
  const order = [...times, 'count DESC', ...by.filter((name) => !times.some((t) => t === name))]
  const sql = `SELECT ${columns.join(', ')}, ${sums} FROM ${source} GROUP BY ${by.join(', ')} ORDER BY ${order.join(', ')}`
  const { limit } = question
  return { sql: limit ? `${sql} LIMIT ${Math.floor(limit)}` : sql, values, slow: true }
}

export function missedSearches(period: Period, leastDays: number): Statement {
  const { where, values } = narrowed(period)
  const sql = `SELECT text, count(*) AS days, sum(count) AS count FROM usage_searches ${where}
    GROUP BY text HAVING count(*) >= ? ORDER BY 3 DESC, text`
  return { sql, values: [...values, leastDays], slow: true }
}
