// What is counted, and the one interface behind which the counts are stored. No value here says anything
// about a visitor: there is no address, cookie, user agent, hint or time of day.

/** The ways in which a visitor comes to an IdP. docs/usage.md explains each. */
export const WAYS = [
  'search',
  'list',
  'remembered',
  'suggested',
  'hint',
  'always',
  'passive',
] as const
export type How = (typeof WAYS)[number]

/** One visitor who was sent on with an IdP that was on offer. */
export interface Choice {
  /** The service's entityID, or the trusted origin of a service that no source has. Empty if there is no service. */
  service: string
  /** The IdP's entityID. */
  idp: string
  /** `ds`, `login`, `wayf` or `sso`, or `embed` for a choice in the elements. */
  route: string
  how: How
}

/** Hears of each choice. If it throws or rejects, that is logged and the login goes on. */
export type OnChoice = (choice: Choice) => unknown

/** What the routes count with. Its methods return at once, and never throw. `Request` is whatever the runtime needs to write later. */
export interface UsageCounter<Request = unknown> {
  /** `client` tells one client from another, so that repeats can be damped. It is never stored. */
  choice(choice: Choice, client: string | undefined, request: Request): void
  /** The final text of a search that had no sure result, as it was sent. The counter makes it safe to keep, or drops it. */
  search(text: string, request: Request): void
}

/** The choices of one day that agree in service, IdP, route and way. */
export interface ChoiceCount extends Omit<Choice, 'how'> {
  /** In UTC, as 2027-01-31. */
  day: string
  /** An imported count may not say, and then has `unknown`. */
  how: How | 'unknown'
  count: number
  /** How many of `count` only repeat one client's choice. Ranking leaves these out, and reports do not. */
  repeats: number
}

/** How often a search for one text ended with no sure result on one day. */
export interface SearchCount {
  day: string
  text: string
  count: number
}

export interface Batch {
  /** A batch whose ID the store has seen is not added again, so it may be sent again after a lost answer. */
  id?: string
  choices: ChoiceCount[]
  searches: SearchCount[]
}

/** Counts from another program's file. */
export interface Import {
  /** Names the file by its beginning, so that it is known again when it has grown or has been renamed. */
  origin: string
  /** Each has a key (day, service, IdP, route, way) of its own. They replace those of this origin that have the same key.
   * If the origin begins with `LOG_ORIGIN`, they replace only smaller counts. */
  choices: Iterable<ChoiceCount>
}

export const DIMENSIONS = ['idp', 'service', 'day', 'month', 'route', 'how'] as const
export type Dimension = (typeof DIMENSIONS)[number]

/** Both days are included. */
export interface Period {
  from?: string
  until?: string
}

export interface Question extends Period {
  /** With none, the answer is one row with the total. */
  by: Dimension[]
  service?: string
  /** The most rows to give. */
  limit?: number
}

/** It has the dimensions that were asked for. A month is written as 2027-01. */
export type Sum = Partial<Record<Dimension, string>> & Pick<ChoiceCount, 'count' | 'repeats'>

export interface MissedSearch {
  text: string
  /** On how many days it was seen. */
  days: number
  count: number
}

/** Each method connects and makes the schema if that is still to be done, and rejects with an InputError. */
export interface UsageStore {
  /** Adds all of a batch or nothing of it. An empty batch shows whether the store can be written. */
  add(batch: Batch): Promise<void>
  /** Stores all of the imports or nothing of them. Resolves to the number by which the total has changed. */
  import(imports: Import[]): Promise<number>
  /** The rows come in portions, by day or month if that is asked for, and then with the largest count first. */
  sum(question: Question): AsyncIterable<Sum[]>
  /** The texts that were seen on at least `leastDays` days, the most frequent first. */
  searches(period: Period, leastDays: number): Promise<MissedSearch[]>
  /** Removes everything from before this day. */
  prune(before: string): Promise<void>
  close(): Promise<void>
}

export const DAY_MS = 86_400_000

/** The day of a time in UTC, or the day that lies `daysBefore` before it. */
export const dayOf = (time: number, daysBefore = 0): string =>
  new Date(time - daysBefore * DAY_MS).toISOString().slice(0, 10)
