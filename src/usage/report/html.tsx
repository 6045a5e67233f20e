// Works out the figures of the page that `stats --html` writes.
import { renderToString } from 'preact-render-to-string'
import type { Days, Earlier, Named, Ranking } from '../../../views/report/props.js'
import { Report } from '../../../views/report/report.js'
import { type Dimension, dayOf, type UsageStore } from '../model.js'
import { daysIn, stepsOf, unitFor } from './html-steps.js'

const TOP = 10
/** A longer period before the report's would begin on a day that no store can name. */
const EARLIEST = Date.parse('0001-01-01')

type Kind = 'idp' | 'service'
type Tally = Map<string, number>

export interface ReportInput extends Days {
  store: UsageStore
  service?: string
  title?: string
  nameOf(kind: Kind, entityID: string): string | undefined
  /** The entityIDs of the IdPs on offer. */
  offered: string[]
}

const totalOf = (tally: Tally): number => [...tally.values()].reduce((sum, one) => sum + one, 0)

const largestFirst = (tally: Tally): [key: string, count: number][] =>
  [...tally].sort(([a, countA], [b, countB]) => countB - countA || (a < b ? -1 : 1))

/** Adds up the choices by each of the dimensions apart, in one pass over the store. */
async function tally<By extends Dimension>(
  { store, service }: ReportInput,
  { from, until }: Days,
  by: By[],
): Promise<Record<By, Tally>> {
  const tallies = Object.fromEntries(by.map((one) => [one, new Map()])) as Record<By, Tally>
  for await (const rows of store.sum({ from, until, service, by })) {
    for (const row of rows) {
      if (row.count === 0) continue
      for (const dimension of by) {
        const key = row[dimension] ?? ''
        tallies[dimension].set(key, (tallies[dimension].get(key) ?? 0) + row.count)
      }
    }
  }
  return tallies
}

/** The equally long period before the report's, if it has counts. */
async function periodBefore(
  input: ReportInput,
): Promise<(Earlier & Record<Kind, Tally>) | undefined> {
  const start = Date.parse(input.from)
  const length = Math.min(daysIn(input), daysIn({ from: dayOf(EARLIEST), until: input.from }) - 1)
  if (length < 1) return undefined
  const period = { from: dayOf(start, length), until: dayOf(start, 1) }
  const { day, service } = await tally(input, period, ['day', 'service'])
  const [firstCounted] = [...day.keys()].sort()
  if (!firstCounted) return undefined
  const { idp } = await tally(input, period, ['idp'])
  return { ...period, total: totalOf(day), firstCounted, idp, service }
}

function rank(now: Tally, before: Tally | undefined, named: (id: string) => Named): Ranking {
  const all = largestFirst(now)
  const others = new Map(all.slice(TOP))
  const top = all
    .slice(0, TOP)
    .map(([id, count]) => ({ ...named(id), count, before: before?.get(id) ?? 0 }))
  // Two entities of one name, such as an IdP and its successor, are told apart by entityID.
  const isShared = (name?: string): boolean => top.filter((one) => one.name === name).length > 1
  return {
    top: top.map((one) =>
      one.name && isShared(one.name) ? { ...one, name: `${one.name} (${one.entityID})` } : one,
    ),
    others: { size: others.size, count: totalOf(others) },
    size: now.size - Number(now.has('')),
    total: totalOf(now),
  }
}

/** One self-contained page. It reads the period twice, and the period before it at most twice. */
export async function htmlReport(input: ReportInput): Promise<string> {
  const { from, until, service, title } = input
  const period = { from, until }
  const namer =
    (kind: Kind) =>
    (entityID: string): Named => ({ entityID, name: input.nameOf(kind, entityID) })

  // Day and service begin the store's key, so that pair is added up without sorting every row.
  const { day, service: services } = await tally(input, period, ['day', 'service'])
  const { idp: idps, how } = await tally(input, period, ['idp', 'how'])
  const earlier = await periodBefore(input)

  const offered = [...new Set(input.offered)]
  const { compare } = new Intl.Collator('en')
  const unit = unitFor(period)
  const page = (
    <Report
      title={title}
      period={period}
      service={service === undefined ? undefined : namer('service')(service)}
      total={totalOf(day)}
      earlier={earlier}
      unit={unit}
      steps={stepsOf(period, unit, day)}
      idps={rank(idps, earlier?.idp, namer('idp'))}
      services={rank(services, earlier?.service, namer('service'))}
      ways={largestFirst(how).map(([way, count]) => ({ how: way, count }))}
      offered={offered.length}
      unchosen={offered
        .filter((entityID) => !idps.has(entityID))
        .map(namer('idp'))
        .sort((a, b) => compare(a.name || a.entityID, b.name || b.entityID))}
    />
  )
  return `<!doctype html>${renderToString(page)}\n`
}
