// What a search is given, and what it returns.
import type { Countries } from './query/countries.js'
import type { TextMatch } from './rank/explain.js'
import type { Prior } from './rank/prior.js'
import type { Admission } from './rank/shortlist.js'

export interface SearchOptions extends Admission {
  limit: number
  offset?: number
  countries?: Countries
  /** Orders the results of a search by words. It changes neither what is found nor what is sure. */
  prior?: Prior
  /** Returns the position, among a document's texts, of the name that the visitor will see. */
  shownText?(document: number): number
  /** Returns one of a document's texts in full, as the index holds only their words. */
  textAt(document: number, text: number): string
}

export interface Hit {
  document: number
  match: TextMatch
  /** The result is only a close match: it lacks a word of the query, or another fits better. */
  close: boolean
}

export interface Hits {
  total: number
  /** The sure results come before the close matches. */
  hits: Hit[]
  /** A document that the query clearly names but `accepts` refuses. It is shown as unavailable. */
  withheld?: number
}
