// Seeded counts with a federation's shape: a few large members, quiet weekends and summers, and growth.
import { dayOf } from '../../src/usage/model.ts'

const WAYS = [
  ...Array(8).fill('remembered'),
  ...Array(5).fill('search'),
  ...['always', 'always', 'always', 'suggested', 'suggested', 'list', 'list', 'hint'],
]
const BY_MONTH = [0.8, 1, 1.1, 1, 1.05, 0.75, 0.45, 0.4, 0.95, 1.2, 1.15, 0.75]

/** Makes `perDay` counts for each of the `days` days up to `until`. */
export function madeUpCounts({ idps, services, until, days, perDay = 20, seed = 1 }) {
  let state = seed
  const random = () => {
    state = (state * 48_271) % 2_147_483_647
    return state / 2_147_483_647
  }
  const pick = (list, skew) => list[Math.floor(list.length * random() ** skew)]
  return Array.from({ length: days }, (_, back) => {
    const day = dayOf(Date.parse(until), back)
    const date = new Date(day)
    const size =
      (BY_MONTH[date.getUTCMonth()] * (date.getUTCDay() % 6 ? 1 : 0.3)) / (1 + back / 4e3)
    return Array.from({ length: perDay }, () => ({
      day,
      idp: pick(idps, 2),
      service: pick(services, 2),
      route: 'ds',
      how: pick(WAYS, 1),
      count: Math.ceil(300 * size * random()),
      repeats: 0,
    }))
  }).flat()
}
