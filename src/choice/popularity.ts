// What was chosen lately, as far as it may bear on the order of results and on suggestions.

export interface RecentChoices {
  /** All recent choices, including those of IdPs that are too seldom chosen to be in `counts`. */
  total: number
  /** By entityID, with the largest count first. One client's repeats are left out. */
  counts: Map<string, number>
}

/** It never changes. A newer one takes its place, so whatever is worked out from it may be kept with it. */
export interface Popularity {
  all: RecentChoices
  /** By the service as it is counted. A service with `popular = false` is neither here nor in `all`. */
  byService: Map<string, RecentChoices>
}
