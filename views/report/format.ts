// How the report writes numbers and dates.
import type { Days } from './props.js'

export const number = (value: number): string => value.toLocaleString('en')

export const counted = (count: number, noun: string): string =>
  `${number(count)} ${noun}${count === 1 ? '' : 's'}`

/** Rounding never turns a few into none, or nearly all into all. */
export function share(count: number, total: number): string {
  const percent = (100 * count) / total
  if (percent > 0 && percent < 0.1) return '<0.1%'
  if (percent > 99.9 && percent < 100) return '>99.9%'
  return `${percent.toFixed(1)}%`
}

export function change(count: number, before: number): string {
  if (before === 0) return 'from 0'
  if (count === before) return '0%'
  const percent = Math.abs((100 * (count - before)) / before)
  // Only a fall to nothing is written as −100%.
  const nearlyAll = count > 0 && count < before && percent > 99
  const shown = nearlyAll ? Math.min(percent, 99.9) : Math.max(percent, 0.1)
  const size = shown.toLocaleString('en', {
    maximumFractionDigits: nearlyAll || percent < 10 ? 1 : 0,
  })
  return `${count > before ? '+' : '−'}${size}%`
}

const format = (options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat =>
  new Intl.DateTimeFormat('en-GB', { timeZone: 'UTC', ...options })

export const date = (
  day: string,
  options: Intl.DateTimeFormatOptions = { dateStyle: 'long' },
): string => format(options).format(Date.parse(day))

export const range = ({ from, until }: Days, dateStyle: 'long' | 'medium' = 'long'): string =>
  format({ dateStyle }).formatRange(Date.parse(from), Date.parse(until))
