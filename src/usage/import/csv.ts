// Reads counts from CSV, as spreadsheets and `stats --csv` write it.
import { decodeAll } from '../../base/decode.js'
import { InputError, quote } from '../../base/errors.js'
import { WAYS } from '../model.js'
import { unguarded } from '../report/csv.js'
import { countReader, dayReader } from './cells.js'
import { type CsvRecord, recordsOf } from './records.js'
import { badRow, IMPORT_LIMITS, type ImportRow, overImportLimit } from './rows.js'

const NEEDED = ['day', 'service', 'idp', 'count'] as const
const COLUMNS = [...NEEDED, 'route', 'how'] as const
const HOWS = [...WAYS, 'unknown'] as const
/** A title may stand above the header, which is looked for in this many lines. */
const HEAD_LINES = 20

type Cells = Record<(typeof COLUMNS)[number], string> & { line: number }

interface Header extends CsvRecord {
  delimiter: string
  /** Where in the text the header begins. */
  offset: number
}

const namesOf = (cells: string[]): string[] => cells.map((cell) => cell.toLowerCase())

function namesOn(line: string, delimiter: string): string[] {
  try {
    const [record] = recordsOf(line, delimiter)
    return namesOf(record?.cells ?? [])
  } catch (error) {
    // The line is a title, or has another delimiter.
    if (error instanceof InputError) return []
    throw error
  }
}

function findHeader(text: string): Header {
  const declared = /^"?sep=([^\n])/i.exec(text)?.[1]
  let best = { line: 1, missing: [...NEEDED] }
  let offset = 0
  for (const [at, line] of text.split('\n', HEAD_LINES).entries()) {
    for (const delimiter of [...(declared ?? ''), ',', ';', '\t', '|']) {
      const cells = namesOn(line, delimiter)
      const missing = NEEDED.filter((name) => !cells.includes(name))
      if (missing.length === 0) return { cells, line: at + 1, delimiter, offset }
      if (missing.length < best.missing.length) best = { line: at + 1, missing }
    }
    offset += line.length + 1
  }
  const lacks = `the header has no column ${best.missing.map(quote).join(' or ')}`
  throw badRow(`${lacks}; it must name ${NEEDED.join(',')}`, best.line)
}

function cellsBelow(header: Header, text: string): Cells[] {
  const names = header.cells
  const twice = COLUMNS.find((name) => names.indexOf(name) !== names.lastIndexOf(name))
  if (twice) throw badRow(`the header has the column ${quote(twice)} twice`, header.line)
  const width = names.findLastIndex(Boolean) + 1
  const rows: Cells[] = []
  for (const { cells, line } of recordsOf(
    text.slice(header.offset),
    header.delimiter,
    header.line,
  )) {
    const cell = (name: string): string => unguarded(cells[names.indexOf(name)] ?? '')
    // Files that were joined end to end repeat the header.
    if (NEEDED.every((name) => cell(name).toLowerCase() === name)) continue
    if (cells.slice(width).some(Boolean)) {
      const advice = `put quotes around a cell that has ${quote(header.delimiter)} in it`
      throw badRow(`the row has more cells than the header; ${advice}`, line)
    }
    if (rows.length === IMPORT_LIMITS.rows) throw overImportLimit('rows', { line })
    rows.push({
      day: cell('day'),
      service: cell('service'),
      idp: cell('idp'),
      count: cell('count'),
      route: cell('route').toLowerCase() || 'import',
      how: cell('how').toLowerCase() || 'unknown',
      line,
    })
  }
  return rows
}

export function* readCsv(bytes: Uint8Array): Generator<ImportRow> {
  if (bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3)
    throw badRow('this is a workbook or a ZIP file; save the sheet as CSV')
  const text = decodeAll(bytes).replace(/\r\n?/g, '\n')
  const header = findHeader(text)
  const rows = cellsBelow(header, text)
  const readDay = dayReader(rows.map(({ day }) => day))
  const counts = rows.map(({ count }) => count)
  const readCount = countReader(counts, header.delimiter)
  for (const row of rows) {
    const { line } = row
    const how = HOWS.find((one) => one === row.how)
    if (!how) throw badRow(`how is ${quote(row.how)}, and not one of ${HOWS.join(', ')}`, line)
    yield { ...row, day: readDay(row.day, line), count: readCount(row.count, line), how }
  }
}
