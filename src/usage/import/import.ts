// Puts the rows of files into a store, whatever their format, so that each file counts once.
import { contentKey } from '../../base/data.js'
import { count, type Problem, quote } from '../../base/errors.js'
import type { ChoiceCount, Import, Period, Sum, UsageStore } from '../model.js'
import {
  badRow,
  type CheckedCsv,
  type CheckedFile,
  IMPORT_LIMITS,
  type ImportRow,
  overImportLimit,
} from './rows.js'

/** A log shares its first and its last day with its neighbours, so an overlap of this many days is no cause for a warning. */
const EDGE_DAYS = 2

export interface Imported {
  /** By how much the store's total has changed. */
  added: number
  warnings: Problem[]
}

type Keyed = Omit<Sum, 'count' | 'repeats'>
const keyOf = ({ day, service, idp, route, how }: Keyed): string =>
  [day, service, idp, route, how].join('\n')
/** Imported counts have a route of their own unless the file gives one, so overlaps are judged by day and route. */
const slotOf = ({ day, route }: Keyed): string => `${day} ${route}`

function checkRow({ day, service, idp, route, count, line }: ImportRow, today: string): void {
  if (day > today) throw badRow(`the day ${day} is in the future; today is ${today} in UTC`, line)
  if (day < '2000') throw badRow(`the day ${day} is before the year 2000`, line)
  if (!idp) throw badRow('the row names no IdP', line)
  for (const id of [service, idp]) {
    if (id.length > IMPORT_LIMITS.entityID) throw overImportLimit('entityID', { line })
    if (/\p{Cc}/u.test(id))
      throw badRow(`the entityID ${quote(id)} has a line break or a control character`, line)
  }
  if (!/^[a-z][a-z0-9-]{0,31}$/.test(route))
    throw badRow(`the route ${quote(route)} is not a short word such as ds or login`, line)
  if (count > IMPORT_LIMITS.count) throw overImportLimit('count', { line })
}

/** Throws at the first bad row, and past `room` rows. */
export function checkCsv(
  name: string,
  rows: Iterable<ImportRow>,
  today: string,
  room: number,
): CheckedCsv {
  const file: CheckedCsv = { kind: 'csv', name, origin: '', rows: 0, total: 0, choices: new Map() }
  for (const row of rows) {
    const { line, ...choice } = row
    checkRow(row, today)
    if (++file.rows > room) throw overImportLimit('rows', { line })
    const key = keyOf(row)
    // Stores hold this hash. If its recipe changed, files that were imported before would count again.
    file.origin ||= contentKey(`${key}\n${row.count}`)
    file.total += row.count
    const count = row.count + (file.choices.get(key)?.count ?? 0)
    if (count > IMPORT_LIMITS.count) throw overImportLimit('count', { line })
    if (count > 0) file.choices.set(key, { ...choice, count, repeats: 0 })
  }
  return file
}

function periodOf(slots: Iterable<string>): Period {
  const days = [...slots].map((slot) => slot.slice(0, 10)).sort()
  return { from: days[0], until: days.at(-1) }
}

function slotsOf(file: CheckedFile): Map<string, number> {
  const slots = new Map<string, number>()
  for (const row of file.kind === 'csv' ? file.choices.values() : file.choices)
    slots.set(slotOf(row), (slots.get(slotOf(row)) ?? 0) + row.count)
  return slots
}

async function storedSlots(store: UsageStore, period: Period): Promise<Map<string, number>> {
  const slots = new Map<string, number>()
  for await (const rows of store.sum({ ...period, by: ['day', 'route'] }))
    for (const row of rows) slots.set(slotOf(row), row.count)
  return slots
}

/** Whether the store has, on the file's days and routes, exactly the file's rows. */
async function isStored(
  file: CheckedCsv,
  store: UsageStore,
  stored: Map<string, number>,
): Promise<boolean> {
  const slots = slotsOf(file)
  if ([...slots].some(([slot, total]) => stored.get(slot) !== total)) return false
  const period = periodOf(slots.keys())
  for await (const rows of store.sum({
    ...period,
    by: ['day', 'service', 'idp', 'route', 'how'],
  })) {
    const differs = (row: Sum): boolean => row.count !== (file.choices.get(keyOf(row))?.count ?? 0)
    if (rows.some((row) => slots.has(slotOf(row)) && differs(row))) return false
  }
  return true
}

/** Equal for files that have the same counts, in whatever order. */
const contentOf = ({ choices }: CheckedCsv): string =>
  contentKey(
    Array.from(choices, ([key, { count }]) => contentKey(`${key}\n${count}`))
      .sort()
      .join(),
  )

const daysIn = (slots: string[]): number => new Set(slots.map((slot) => slot.slice(0, 10))).size

function describeDays(slots: string[]): string {
  const { from, until } = periodOf(slots)
  return `${count(daysIn(slots), 'day')} (${from === until ? from : `${from} to ${until}`})`
}

/** Stores all of the files or nothing. `keptFrom` is the first day that `keepDays` keeps. */
export async function importFiles(
  store: UsageStore,
  files: CheckedFile[],
  keptFrom: string,
): Promise<Imported> {
  const warnings: Problem[] = []
  const warn = ({ name }: CheckedFile, code: Problem['code'], message: string): void => {
    warnings.push({ severity: 'warning', code, message, source: name })
  }
  const period = periodOf(files.flatMap((file) => [...slotsOf(file).keys()]))
  const before = await storedSlots(store, period)
  const contents = new Set<string>()
  const origins = new Map<string, Map<string, ChoiceCount>>()
  const logs: Import[] = []
  const taken: CheckedFile[] = []
  for (const file of files) {
    const old = [...slotsOf(file).keys()].filter((slot) => slot < keptFrom)
    if (old.length > 0) {
      const fate = 'the picker will remove them unless you raise keepDays'
      warn(file, 'import-old', `the rows of ${describeDays(old)} are older than keepDays; ${fate}`)
    }
    if (file.kind === 'log') {
      warnings.push(...file.warnings)
      if (file.total === 0) continue
      // Two parts of a day may have the same counts, so a log is known by its origin alone.
      logs.push(file)
      taken.push(file)
      continue
    }
    // A file that was only sorted differently has another origin, and is known by its counts.
    const content = files.length > 1 ? contentOf(file) : ''
    if (file.total === 0 || contents.has(content) || (await isStored(file, store, before))) continue
    contents.add(content)
    const earlier = origins.get(file.origin)
    if (earlier) {
      const effect = 'so it is taken for a later copy, and replaces the rows that both have'
      warn(file, 'import-overlap', `it begins with the same row as an earlier file, ${effect}`)
      for (const [key, choice] of file.choices) earlier.set(key, choice)
    } else origins.set(file.origin, new Map(file.choices))
    taken.push(file)
  }
  if (taken.length === 0) return { added: 0, warnings }

  const imports = Array.from(origins, ([origin, rows]) => ({ origin, choices: [...rows.values()] }))
  const added = await store.import([...imports, ...logs])
  const after = await storedSlots(store, period)
  const firstOrigin = new Map<string, string>()
  for (const file of taken) {
    const slots = [...slotsOf(file).keys()]
    for (const slot of slots) if (!firstOrigin.has(slot)) firstOrigin.set(slot, file.origin)
    const change = (slot: string): number => (after.get(slot) ?? 0) - (before.get(slot) ?? 0)
    const hadCounts = (slot: string): boolean =>
      before.has(slot) || firstOrigin.get(slot) !== file.origin
    const raised = slots.filter((slot) => change(slot) > 0 && hadCounts(slot))
    if (daysIn(raised) > (file.kind === 'log' ? EDGE_DAYS : 0)) {
      const risk = 'if both tell of the same choices, these now count twice'
      warn(
        file,
        'import-overlap',
        `it adds to ${describeDays(raised)} that had counts already; ${risk}`,
      )
    }
    const lowered = slots.filter((slot) => change(slot) < 0)
    if (file.kind === 'csv' && lowered.length > 0) {
      const why = 'it begins with the same row as a file imported before, whose counts it replaces'
      warn(file, 'import-overlap', `it lowers the counts of ${describeDays(lowered)}: ${why}`)
    }
  }
  return { added, warnings }
}
