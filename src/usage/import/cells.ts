// Days and counts as spreadsheets write them. One cell may be ambiguous, so each reader sees the whole column first.
import { memoize } from '../../base/data.js'
import { quote } from '../../base/errors.js'
import { badRow } from './rows.js'

export type CellReader<T> = (text: string, line: number) => T

const MONTHS =
  'january february march april may june july august september october november december'.split(' ')
const ORDERS = ['dmy', 'mdy', 'ymd'] as const
type Order = (typeof ORDERS)[number]
const LONGEST_CELL = 40

/** Whether the text is a day of the calendar, written as 2027-01-31. */
export const isDay = (text: string): boolean =>
  /^\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.startsWith(text) === true

function dayIn(parts: string[], order: Order): string | undefined {
  const [year = '', month = '', day = ''] = [...'ymd'].map((one) => parts[order.indexOf(one)])
  const named = month.length > 2 ? MONTHS.findIndex((name) => name.startsWith(month)) + 1 : 0
  const fullYear = year.length === 2 ? `20${year}` : year
  const text = `${fullYear}-${String(named || month).padStart(2, '0')}-${day.padStart(2, '0')}`
  return isDay(text) ? text : undefined
}

/** The day that the text means in each order of day, month and year that makes sense of it. */
function readingsOf(text: string): Map<Order, string> {
  const readings = new Map<Order, string>()
  if (text.length > LONGEST_CELL) return readings
  const date = text
    .toLowerCase()
    .replace(/[t\s](0?0:00(:00(\.0+)?)?(z|\+00:?00)?|12:00(:00)?\sam)$/, '')
    .replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3')
  const parts = date.split(/[\s,./年月日-]+/).filter(Boolean)
  for (const order of parts.length === 3 ? ORDERS : []) {
    // Where dates have dots, or a month's name in the middle, the day is first unless a whole year is.
    const isDayFirst = /^\d\d?(\.|[\s-][a-z])/.test(date)
    const day = isDayFirst && order !== 'dmy' ? undefined : dayIn(parts, order)
    if (day) readings.set(order, day)
  }
  return readings
}

/** Reads 03/04/2027 only if another cell of the column, such as 13/04/2027, shows the order. */
export function dayReader(column: Iterable<string>): CellReader<string> {
  const readings = memoize(readingsOf)
  const shown = new Set<Order>()
  for (const text of column) {
    const [only, ...others] = readings(text).keys()
    // A date that begins with a whole year says nothing about the others.
    if (only && others.length === 0 && !/^\d{4}|[a-z]{3}/i.test(text)) shown.add(only)
  }
  return (text, line) => {
    const all = [...readings(text)]
    if (all.length === 0)
      throw badRow(`the day ${quote(text)} is not a date; write it as 2027-01-31`, line)
    const fitting = shown.size === 1 ? all.filter(([order]) => shown.has(order)) : []
    const [day = '', ...others] = new Set((fitting.length ? fitting : all).map(([, one]) => one))
    if (others.length === 0) return day
    const either = [day, ...others].join(' or ')
    throw badRow(`the day ${quote(text)} may be ${either}; write days in that form`, line)
  }
}

const PLAIN = /^(\d+)([.,](00?|0{4,}))?$/
const GROUPED = /^([1-9]\d{0,2}([.,'’\s])\d{3}(\2\d{3})*)((?!\2)[.,]0+)?$/

/** Counts are whole, so a mark before three digits groups thousands, unless the file suggests decimals. */
export function countReader(column: string[], delimiter: string): CellReader<number> {
  // A column that is formatted with three decimals has them in every cell.
  const mayHaveDecimals = column.every((text) => /[.,]000$/.test(text))
  return (text, line) => {
    const short = text.length > LONGEST_CELL ? '' : text
    const digits = PLAIN.exec(short)?.[1] ?? GROUPED.exec(short)?.[1]
    if (!digits) throw badRow(`the count ${quote(text)} is not a whole number of 0 or more`, line)
    const mark = /^\d+([.,])\d{3}$/.exec(text)?.[1]
    const isInDoubt = delimiter === ',' ? mark === '.' : mark && mayHaveDecimals
    if (!isInDoubt) return Number(digits.replace(/\D/g, ''))
    const advice = 'write it with digits only'
    throw badRow(`the count ${quote(text)} may have decimals or thousands; ${advice}`, line)
  }
}
