// An answer as rows and columns, which each format of `stats` writes in its own way.
import type { Dimension, MissedSearch, Question, Sum, UsageStore } from '../model.js'

export type Row = Record<string, string | number | undefined>
export type NameOf = (kind: 'idp' | 'service', entityID: string) => string | undefined

export interface Table {
  columns: string[]
  /** The rows come in portions, so that a large answer is never in memory as a whole. */
  portions: AsyncIterable<Row[]> | Row[][]
}

export const namedAmong = (by: Dimension[]): ('idp' | 'service')[] =>
  by.filter((one) => one === 'idp' || one === 'service')

/** Without `nameOf`, the table has no columns for names. */
export function sumTable(store: UsageStore, question: Question, nameOf?: NameOf): Table {
  const named = nameOf ? namedAmong(question.by) : []
  const names = [...named.map((kind) => `${kind}Name`), ...(named.length === 1 ? ['name'] : [])]
  const withNames = (sum: Sum): Row => {
    const row: Row = { ...sum }
    for (const kind of named) row.name = row[`${kind}Name`] = nameOf?.(kind, sum[kind] ?? '')
    return row
  }
  async function* portions(): AsyncGenerator<Row[]> {
    for await (const sums of store.sum(question)) yield sums.map(withNames)
  }
  return { columns: [...question.by, 'count', ...names], portions: portions() }
}

export const searchTable = (searches: MissedSearch[]): Table => ({
  columns: ['text', 'days', 'count'],
  portions: [searches.map((search) => ({ ...search }))],
})

/** Characters that could steer a terminal, begin a line, or reverse the text that follows. */
export const STEERING = /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu

export const harmless = (text: string): string => text.replace(STEERING, '\uFFFD')
