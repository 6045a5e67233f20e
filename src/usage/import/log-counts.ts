// The counts of a log, packed so that years of them fit in memory: a count's key is one number, and each name is held once.
import { type ChoiceCount, WAYS } from '../model.js'
import { IMPORT_LIMITS, overImportLimit } from './rows.js'

type Key = Omit<ChoiceCount, 'count' | 'repeats'>
type Day = Record<'counts' | 'repeats', Map<number, number>>

const HOWS = [...WAYS, 'unknown'] as const
const NAMES = IMPORT_LIMITS.names

/** What all logs of one import share, so that the limits hold for them together. */
export class LogRoom {
  rows = 0
  readonly names: string[] = []
  private readonly numbers = new Map<string, number>()

  numberOf(name: string): number {
    const known = this.numbers.get(name)
    if (known !== undefined) return known
    if (this.names.length === NAMES) throw overImportLimit('names', {})
    // A part of a string keeps the whole string in memory, and a copy does not.
    const copy = structuredClone(name)
    this.numbers.set(copy, this.names.length)
    return this.names.push(copy) - 1
  }
}

const raise = (map: Map<number, number>, key: number): unknown =>
  map.set(key, (map.get(key) ?? 0) + 1)

export class LogCounts implements Iterable<ChoiceCount> {
  private readonly days = new Map<string, Day>()
  private readonly room: LogRoom

  constructor(room: LogRoom) {
    this.room = room
  }

  add({ day, service, idp, route, how }: Key, isRepeat: boolean): void {
    const { room } = this
    const pair = room.numberOf(service) * NAMES + room.numberOf(idp)
    const key = (pair * NAMES + room.numberOf(route)) * HOWS.length + HOWS.indexOf(how)
    const maps = this.days.get(day) ?? { counts: new Map(), repeats: new Map() }
    this.days.set(day, maps)
    if (!maps.counts.has(key) && ++room.rows > IMPORT_LIMITS.logRows)
      throw overImportLimit('logRows', {})
    raise(maps.counts, key)
    if (isRepeat) raise(maps.repeats, key)
  }

  *[Symbol.iterator](): Generator<ChoiceCount> {
    for (const [day, { counts, repeats }] of this.days) {
      for (const [key, count] of counts) {
        const name = (place: number): string =>
          this.room.names[Math.floor(key / (HOWS.length * NAMES ** place)) % NAMES] ?? ''
        yield {
          day,
          service: name(2),
          idp: name(1),
          route: name(0),
          how: HOWS[key % HOWS.length] ?? 'unknown',
          count,
          repeats: repeats.get(key) ?? 0,
        }
      }
    }
  }
}
