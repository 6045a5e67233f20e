// Divides a period into the bars of the report's chart.
import type { Days, Step, Unit } from '../../../views/report/props.js'
import { DAY_MS, dayOf } from '../model.js'

export const daysIn = ({ from, until }: Days): number =>
  (Date.parse(until) - Date.parse(from)) / DAY_MS + 1

/** Each unit serves as long as its bars can be told apart on a phone. */
export function unitFor(period: Days): Unit {
  const days = daysIn(period)
  return days <= 62 ? 'day' : days <= 240 ? 'week' : days <= 6 * 366 ? 'month' : 'year'
}

/** The times at which the unit around `time` begins, and the next one. A week begins on Monday. */
function boundsOf(time: number, unit: Unit): { start: number; next: number } {
  const date = new Date(time)
  switch (unit) {
    case 'day':
      return { start: time, next: date.setUTCDate(date.getUTCDate() + 1) }
    case 'week': {
      const start = date.setUTCDate(date.getUTCDate() - ((date.getUTCDay() + 6) % 7))
      return { start, next: date.setUTCDate(date.getUTCDate() + 7) }
    }
    case 'month':
      return { start: date.setUTCDate(1), next: date.setUTCMonth(date.getUTCMonth() + 1) }
    case 'year':
      return { start: date.setUTCMonth(0, 1), next: date.setUTCMonth(12) }
  }
}

/** Every day of the period is in one step, also a day that `byDay` lacks. */
export function stepsOf(period: Days, unit: Unit, byDay: Map<string, number>): Step[] {
  const steps: Step[] = []
  const end = boundsOf(Date.parse(period.until), 'day').next
  const days = [...byDay.keys()].sort().reverse()
  for (let time = Date.parse(period.from); time < end; ) {
    const { start, next } = boundsOf(time, unit)
    const until = dayOf(Math.min(next, end), 1)
    let count = 0
    for (let day = days.at(-1); day && day <= until; day = days.at(-1)) {
      count += byDay.get(day) ?? 0
      days.pop()
    }
    steps.push({ from: dayOf(time), until, count, partial: start < time || next > end })
    time = next
  }
  return steps
}
