// Counts for a reader at a terminal.
import { count, withCommas } from '../../base/errors.js'
import type { Dimension, Question, UsageStore } from '../model.js'
import { harmless, type NameOf, type Row, sumTable, type Table } from './table.js'

const TOP = 10
/** One long cell must not push a whole column aside. */
const WIDEST_PADDING = 70

function cellOf(row: Row, key: string): string {
  const value = row[key]
  if (typeof value === 'number') return withCommas(value)
  if (!value) return '(none)'
  const name = row[`${key}Name`]
  return harmless(name ? `${name} (${value})` : value)
}

export function describeScope({ from, until, service }: Omit<Question, 'by'>): string {
  const days = [from && `from ${from}`, until && `until ${until}`].filter(Boolean).join(' ')
  return `${days} (UTC)${service ? `, for ${harmless(service)}` : ''}`
}

/** A table with the count first. A column widens when a later portion needs more room. */
export async function* textOf(
  { columns, portions }: Table,
  describeTotal: (total: number) => string,
): AsyncGenerator<string> {
  const keys = ['count', ...columns.filter((key) => !/^count$|name$/i.test(key))]
  const widths = keys.map((key) => key.length)
  const lineOf = (cells: string[]): string =>
    cells
      .map((cell, at) => (at === 0 ? cell.padStart(11) : cell.padEnd(widths[at] ?? 0)))
      .join('  ')
      .trimEnd()
  let [head, total] = [[keys], 0]
  for await (const rows of portions) {
    if (rows.length === 0) continue
    const lines = rows.map((row) => keys.map((key) => cellOf(row, key)))
    for (const cells of lines) {
      for (const [at, { length }] of cells.entries())
        widths[at] = Math.max(widths[at] ?? 0, Math.min(length, WIDEST_PADDING))
    }
    for (const row of rows) total += Number(row.count)
    yield `${[...head, ...lines].map(lineOf).join('\n')}\n`
    head = []
  }
  yield `${total > 0 ? '\n' : ''}${describeTotal(total)}\n`
}

const SECTIONS: [Dimension, string][] = [
  ['idp', 'IdPs'],
  ['service', 'Services'],
  ['how', 'How people chose'],
  ['route', 'Routes'],
]

/** The total, and the largest rows of each dimension with their share of it. */
export async function* summaryOf(
  store: UsageStore,
  scope: Omit<Question, 'by'>,
  nameOf?: NameOf,
): AsyncGenerator<string> {
  for (const [dimension, title] of SECTIONS) {
    const top: Row[] = []
    let [length, total] = [0, 0]
    for await (const rows of sumTable(store, { ...scope, by: [dimension] }, nameOf).portions) {
      top.push(...rows.slice(0, TOP - top.length))
      length += rows.length
      for (const row of rows) total += Number(row.count)
    }
    if (dimension === 'idp') yield `${count(total, 'choice')} ${describeScope(scope)}\n`
    if (total === 0) return
    const lines = top.map((row) => {
      const share = `${((100 * Number(row.count)) / total).toFixed(1)}%`
      return `${cellOf(row, 'count').padStart(11)}  ${share.padStart(6)}  ${cellOf(row, dimension)}\n`
    })
    const more = `: the top ${TOP} of ${withCommas(length)} (--by ${dimension} lists all)`
    yield `\n${title}${length > TOP ? more : ''}\n${lines.join('')}`
  }
}
