// Splits CSV text into cells. Each record has the line on which it begins, so that an error can name it.
import { countLines } from '../../base/data.js'
import { badRow, IMPORT_LIMITS, overImportLimit } from './rows.js'

export interface CsvRecord {
  cells: string[]
  line: number
}

/** The position of the quote that closes the one at `open`, or -1. Two quotes in a row stand for one. */
function closingQuote(text: string, open: number): number {
  let at = text.indexOf('"', open + 1)
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2)
  return at
}

/** Lines in `text` end with \n. Cells are trimmed, and records with no text are left out. */
export function* recordsOf(text: string, delimiter: string, firstLine = 1): Generator<CsvRecord> {
  let [at, line] = [0, firstLine]
  const readPlain = (): string => {
    const start = at
    while (at < text.length && text[at] !== delimiter && text[at] !== '\n') at++
    return text.slice(start, at).trim()
  }
  const readCell = (): string => {
    while (text[at] === ' ') at++
    if (text[at] !== '"') return readPlain()
    const [end, start] = [closingQuote(text, at), line]
    if (end < 0) throw badRow('a quote is opened and never closed', start)
    const cell = text.slice(at + 1, end)
    line += countLines(cell)
    at = end + 1
    if (readPlain()) throw badRow('a quoted cell has text after its closing quote', start)
    return cell.replaceAll('""', '"').trim()
  }
  for (; at < text.length; line++) {
    const record: CsvRecord = { cells: [], line }
    do {
      if (record.cells.push(readCell()) > IMPORT_LIMITS.columns)
        throw overImportLimit('columns', { line: record.line })
    } while (text[at++] === delimiter)
    if (record.cells.some(Boolean)) yield record
  }
}
