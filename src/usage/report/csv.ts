// CSV that a spreadsheet opens as text and numbers, and never as formulas.
import { harmless, type Row, type Table } from './table.js'

// Apostrophes before the sign count too, so that `unguarded` can undo the guard exactly.
const FORMULA = /^['\s]*[=+\-@＝＋－＠]/

/** Takes away the apostrophes that `csvOf` puts before a text that looks like a formula. */
export const unguarded = (text: string): string =>
  (text.startsWith("'") && FORMULA.test(text) ? text.slice(1) : text).replace(
    /;'(?=['\s"]*[=+\-@])/g,
    ';',
  )

function cellOf(value: Row[string] = ''): string {
  if (typeof value === 'number') return String(value)
  const text = harmless(FORMULA.test(value) ? `'${value}` : value)
    // Where Excel splits at semicolons it ignores our quotes, so a cell may also begin after one.
    .replace(/;(?=['\s"]*[=+\-@])/g, ";'")
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text
}

export async function* csvOf({ columns, portions }: Table): AsyncGenerator<string> {
  // Excel reads a file as UTF-8 only if it has a byte-order mark.
  let head = `\uFEFF${columns.join()}\r\n`
  for await (const rows of portions) {
    yield head + rows.map((row) => `${columns.map((key) => cellOf(row[key])).join()}\r\n`).join('')
    head = ''
  }
  yield head
}
