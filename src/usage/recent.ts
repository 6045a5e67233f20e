// Sums up the recent choices for the ranking. This runs now and again, and never within a request.
import { own } from '../base/data.js'
import type { Popularity, RecentChoices } from '../choice/popularity.js'
import type { Settings } from '../settings/schema.js'
import { dayOf, type UsageStore } from './model.js'

export type { Popularity }

/** Choices count as recent for this many days. */
const RECENT_DAYS = 90
/** An IdP with fewer choices counts as having none, so that one client's day never shows in the order of results. */
const LEAST = 5

/** The recent choices of each service, without repeats. It is plain data, so that a Worker can keep it in D1. */
export type Recent = [service: string, total: number, counts: [idp: string, count: number][]][]

/** Reads the `mostPairs` largest counts of a service and an IdP, which bounds the memory. */
export async function readRecent(
  store: UsageStore,
  now: number,
  mostPairs: number,
): Promise<Recent> {
  const period = { from: dayOf(now, RECENT_DAYS), until: dayOf(now) }
  const services = new Map<string, Recent[number]>()
  for await (const rows of store.sum({ ...period, by: ['service'] })) {
    for (const { service = '', count, repeats } of rows)
      services.set(service, [service, count - repeats, []])
  }
  for await (const rows of store.sum({ ...period, by: ['service', 'idp'], limit: mostPairs })) {
    for (const { service = '', idp = '', count, repeats } of rows)
      services.get(service)?.[2].push([idp, count - repeats])
  }
  return [...services.values()]
}

function choicesOf(total: number, counts: Iterable<[string, number]>): RecentChoices {
  const enough = [...counts].filter(([, count]) => count >= LEAST)
  return { total, counts: new Map(enough.sort((a, b) => b[1] - a[1])) }
}

/** Undefined if there is nothing to go by. */
export function popularityOf(recent: Recent, { services }: Settings): Popularity | undefined {
  const byService = new Map<string, RecentChoices>()
  const sums = new Map<string, number>()
  let all = 0
  for (const [service, total, counts] of recent) {
    if ((own(services, service)?.popular ?? services['*']?.popular) === false) continue
    byService.set(service, choicesOf(total, counts))
    for (const [idp, count] of counts) sums.set(idp, (sums.get(idp) ?? 0) + count)
    all += total
  }
  const popularity = { all: choicesOf(all, sums), byService }
  return popularity.all.counts.size > 0 ? popularity : undefined
}

/**
 * For how many milliseconds a sum stays good: a second for every five choices in it. The more there are, the more it
 * costs to sum them up, and the less the next ones can change.
 */
export const lifeOf = (recent: Recent): number =>
  200 * recent.reduce((sum, [, total]) => sum + total, 0)
