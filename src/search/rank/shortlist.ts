// Picks, by their rough scores, the few candidates that are scored in full.

import type { Query } from '../query/query.js'
import { type Candidates, SHORTLIST } from './candidates.js'
import { type Prior, reachOf } from './prior.js'

export interface Admission {
  /** Whether a document may be a result. It is asked before the list is cut. */
  accepts(document: number): boolean
  /** Whether the visitor may be told that a refused document exists but is unavailable. */
  mentions(document: number): boolean
}

/** A query of one word needs a shorter list, as its rough scores are nearly the full ones. */
const SHORTLIST_OF_ONE_WORD = 12
/** This many further documents are scored in full when there is a prior. */
const MOST_LIKELY = 30
const MOST_MENTIONED = 4
/** A document that lacks a word needs this share of the best rough score. */
const PROMISING = 0.4

/** Keeps the documents with the highest scores, best first. Among equals, the earlier comes first. */
class Best {
  readonly documents: number[] = []
  private readonly scores: Float32Array
  private readonly size: number
  private floor: number

  /** A document with a score below `floor` is not wanted. */
  constructor(scores: Float32Array, size: number, floor = Number.NEGATIVE_INFINITY) {
    this.floor = floor
    this.scores = scores
    this.size = size
  }

  wants(document: number): boolean {
    return this.scores[document]! >= this.floor
  }

  add(document: number): void {
    const { documents, scores, size } = this
    const score = scores[document]!
    let at = documents.length
    for (; at > 0; at--) {
      const rival = documents[at - 1]!
      if (scores[rival]! > score || (scores[rival] === score && rival < document)) break
      if (at < size) documents[at] = rival
    }
    if (at < size) documents[at] = document
    if (documents.length === size) this.floor = scores[documents[size - 1]!]!
  }
}

export class Shortlist {
  readonly accepted: number[] = []
  readonly mentioned: number[]
  /** How many accepted documents have every word, but are not on the list. */
  readonly furtherCount: number
  private readonly query: Query
  private readonly candidates: Candidates
  private readonly admission: Admission

  constructor(query: Query, candidates: Candidates, admission: Admission) {
    this.query = query
    this.candidates = candidates
    this.admission = admission
    const { documents, scores, found } = candidates
    const { needed } = query
    const accepted = new Best(scores, query.tokens.length > 1 ? SHORTLIST : SHORTLIST_OF_ONE_WORD)
    const mentioned = new Best(scores, MOST_MENTIONED)
    let complete = 0
    for (let at = 0; at < documents.length; at++) {
      const document = documents[at]!
      const hasAll = (needed & ~found[document]!) === 0
      if (!hasAll && !accepted.wants(document)) continue
      if (admission.accepts(document)) {
        if (accepted.wants(document)) accepted.add(document)
        if (hasAll) complete++
      } else if (mentioned.wants(document) && admission.mentions(document)) mentioned.add(document)
    }
    const least = PROMISING * (accepted.documents.length > 0 ? scores[accepted.documents[0]!]! : 0)
    for (const document of accepted.documents) {
      const hasAll = this.hasAll(document)
      if (hasAll || scores[document]! >= least) this.accepted.push(document)
      if (hasAll) complete--
    }
    this.mentioned = mentioned.documents
    this.furtherCount = complete
  }

  /**
   * Adds the prior to the rough scores, and returns the best of the documents that `furtherCount`
   * counts. Call it at most once.
   */
  likeliest(prior: Prior): number[] {
    const { documents, scores, found } = this.candidates
    const { needed } = this.query
    const reach = reachOf(this.query)
    // A document that stays behind the whole list is not worth scoring in full.
    let least = Number.POSITIVE_INFINITY
    for (const document of this.accepted) {
      least = Math.min(least, Math.fround(scores[document]! + reach * prior(document)))
    }
    const best = new Best(scores, MOST_LIKELY, least)
    for (let at = 0; at < documents.length; at++) {
      const document = documents[at]!
      if (needed & ~found[document]!) continue
      scores[document]! += reach * prior(document)
      if (!best.wants(document) || scores[document] === least) continue
      if (this.isFurther(document)) best.add(document)
    }
    return best.documents
  }

  /** Lists the documents that `furtherCount` counts, in the order of their rough scores. */
  further(): number[] {
    const { documents, scores } = this.candidates
    const further = [...documents.filter((document) => this.isFurther(document))]
    return further.sort((a, b) => scores[b]! - scores[a]! || a - b)
  }

  private isFurther(document: number): boolean {
    return (
      this.hasAll(document) && this.admission.accepts(document) && !this.accepted.includes(document)
    )
  }

  private hasAll(document: number): boolean {
    return (this.query.needed & ~this.candidates.found[document]!) === 0
  }
}
