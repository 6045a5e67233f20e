// What the adapter tells the server of a page's variables. All but `hiddenCategories` hold entityIDs.
export interface Rules {
  hidden: string[]
  hiddenCategories: string[]
  unhidden: string[]
  /** Shown before the search box, in this order. */
  first: string[]
  additional: { entityID: string; name: string }[]
  /** The IdPs of the service's DiscoFeed, if only those are to be offered. */
  only?: string[]
}

/** The server has not kept the rules that a request names by their key. */
export const RULES_UNKNOWN = 409
