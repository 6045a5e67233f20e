// What the report of `stats --html` shows. Days are written as 2027-01-31, in UTC.

/** Both days are included. */
export interface Days {
  from: string
  until: string
}

export type Unit = 'day' | 'week' | 'month' | 'year'

/** One bar of the chart. */
export interface Step extends Days {
  count: number
  /** The period has only some days of this week, month or year. */
  partial: boolean
}

export interface Named {
  /** Empty for choices that had no service. */
  entityID: string
  name?: string
}

export interface Ranked extends Named {
  count: number
  /** The count in the period before. */
  before: number
}

export interface Ranking {
  top: Ranked[]
  /** How many there are beyond `top`, and the sum of their choices. */
  others: { size: number; count: number }
  /** How many have an entityID and at least one choice. */
  size: number
  total: number
}

/** The equally long period before the report's. */
export interface Earlier extends Days {
  total: number
  firstCounted: string
}

export interface ReportProps {
  title?: string
  period: Days
  /** The one service to which the report is narrowed. */
  service?: Named
  total: number
  /** It is absent if that period has no counts. */
  earlier?: Earlier
  unit: Unit
  steps: Step[]
  idps: Ranking
  services: Ranking
  ways: { how: string; count: number }[]
  offered: number
  unchosen: Named[]
}
