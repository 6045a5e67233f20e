// The second of a search's two passes: how well one document answers a query. It asks both ways:
// how much of the query the document accounts for, and how much of one of its names the query does.
import {
  endOf,
  type IndexData,
  Kind,
  kindOf,
  leadsText,
  Standing,
  shareOf,
  startOf,
  textOf,
  wordOf,
} from '../index/layout.js'
import type { Clue, Query } from '../query/query.js'
import { WEIGHTS } from '../weights.js'

/** An entry of a document that a clue leads to. */
export interface Evidence {
  clue: Clue
  /** See `entryPlace`. */
  place: number
  share: number
  quality: number
}

/** How one text of a document fits a query. */
export interface Fit {
  text: number
  score: number
  /** The shares, from 0 to 1, of the query that is found and of the text that is covered. */
  found: number
  covered: number
  /** For each token of the query, its best evidence in this text. */
  chosen: (Evidence | undefined)[]
}

export interface Scored extends Fit {
  document: number
  evidence: Evidence[]
  /** The document has every token that the query needs, if doubted clues are counted. */
  complete: boolean
}

/** Between two neighbouring words stand at most this many characters, as in " - ". */
const WIDEST_GAP = 3
/** A query that has this share of a name has the whole name, since the rest is minor words. */
export const WHOLE_NAME = 0.92
/** No more evidence than this is gathered for a document, which bounds the work of scoring it. */
const MOST_EVIDENCE = 120
/** A query that only begins some initials or a domain's label gets this fraction of their share. */
const BEGUN_SHORT_FORM = 0.25
const BUCKETS = 64

/** Returns how far each kind of entry is trusted, indexed by `Kind`. */
export function trustByKind(): number[] {
  const { alias, part, keyword, initials, looseInitials, domain, looseDomain, place } = WEIGHTS
  return [1, alias, part, keyword, initials, looseInitials, domain, looseDomain, place]
}

/** Returns the part of a document's score that does not depend on the query. */
export function priorOf(standing: number): number {
  const university = standing & Standing.university ? WEIGHTS.university : 0
  return standing & Standing.twin ? university - WEIGHTS.twin : university
}

/** Whether `after` is the next word after `before` in their text, or the same evidence. */
export function follows(before: Evidence | undefined, after: Evidence | undefined): boolean {
  if (!before || !after) return false
  const gap = startOf(after.place) - endOf(before.place)
  // Pairs of characters in an unspaced script overlap by one.
  return before === after || (gap >= -1 && gap <= WIDEST_GAP && endOf(after.place) > 0)
}

/** Whether an earlier token has already been matched to this word of the text. */
function isTaken(chosen: Fit['chosen'], one: Evidence): boolean {
  for (const rival of chosen) {
    if (rival && rival !== one && rival.place === one.place && endOf(one.place) > 0) return true
  }
  return false
}

/** Picks the best evidence for each token. The items from `from` up to `to` must be of one text. */
export function bestEvidence(
  query: Query,
  evidence: Evidence[],
  from: number,
  to: number,
): Fit['chosen'] {
  const chosen: Fit['chosen'] = []
  let previous: Evidence | undefined
  for (let token = 0; token < query.tokens.length; token++) {
    let best: Evidence | undefined
    for (let at = from; at < to; at++) {
      const one = evidence[at]!
      if (!(one.clue.tokens & (1 << token))) continue
      const lead = one.quality - (best?.quality ?? 0)
      if ((lead > 0 || (lead === 0 && follows(previous, one))) && !isTaken(chosen, one)) best = one
    }
    chosen.push(best)
    previous = best
  }
  return chosen
}

/** Scores documents for one query. */
export class Scorer {
  private readonly data: IndexData
  private readonly query: Query
  private readonly trust = trustByKind()
  /** Clues of one word, in buckets by the word's lowest bits, and clues of several words. */
  private readonly single = new Array<Clue[] | undefined>(BUCKETS).fill(undefined)
  private readonly ranges: Clue[] = []
  /**
   * For each token, what it is worth to a text that lacks it, if another of the document's texts
   * has it.
   */
  private readonly elsewhere: number[]

  constructor(data: IndexData, query: Query) {
    this.data = data
    this.query = query
    this.elsewhere = query.tokens.map(({ weight }) => weight)
    for (const clue of query.clues) {
      const bucket = clue.end - clue.first > 1 ? this.ranges : this.single[clue.first % BUCKETS]
      if (bucket) bucket.push(clue)
      else this.single[clue.first % BUCKETS] = [clue]
    }
  }

  /** The document must have a word that some clue leads to. */
  score(document: number): Scored {
    const { query, elsewhere } = this
    const evidence = this.evidenceIn(document)
    const standing = this.data.standings[document]!
    // A document whose country is unknown counts as matching the country in the query.
    let sure = standing & Standing.stateless && query.country !== query.needed ? query.country : 0
    for (let token = 0; token < elsewhere.length; token++) elsewhere[token] = 0
    for (const { clue, quality, place } of evidence) {
      if (clue.sure || clue.doubted) sure |= clue.tokens
      // A city or country is not expected to be in a name, so it loses nothing for being elsewhere.
      const worth = kindOf(place) === Kind.place ? quality : quality * WEIGHTS.elsewhere
      for (let bits = clue.tokens; bits !== 0; bits &= bits - 1) {
        const token = 31 - Math.clz32(bits & -bits)
        if (worth > elsewhere[token]!) elsewhere[token] = worth
      }
    }

    let best: Fit | undefined
    for (let from = 0, to = 0; from < evidence.length; from = to) {
      const text = textOf(evidence[from]!.place)
      while (to < evidence.length && textOf(evidence[to]!.place) === text) to++
      const fit = this.fit(text, bestEvidence(query, evidence, from, to))
      if (!best || fit.score > best.score) best = fit
    }
    const { text, found, covered, chosen } = best!
    const complete = (query.needed & ~sure) === 0
    const score = best!.score + priorOf(standing) + (complete ? WEIGHTS.complete : 0)
    return { document, text, score, found, covered, chosen, evidence, complete }
  }

  private evidenceIn(document: number): Evidence[] {
    const { entryStarts, entryWords } = this.data
    const { single, ranges } = this
    const evidence: Evidence[] = []
    for (
      let entry = entryStarts[document]!, end = entryStarts[document + 1]!;
      entry < end;
      entry++
    ) {
      const word = wordOf(entryWords[entry]!)
      const bucket = single[word % BUCKETS]
      for (let at = 0; bucket !== undefined && at < bucket.length; at++) {
        if (bucket[at]!.first === word) evidence.push(this.evidence(bucket[at]!, entry))
      }
      for (let at = 0; at < ranges.length; at++) {
        const clue = ranges[at]!
        if (word >= clue.first && word < clue.end) evidence.push(this.evidence(clue, entry))
      }
      if (evidence.length >= MOST_EVIDENCE) break
    }
    return evidence
  }

  private evidence(clue: Clue, entry: number): Evidence {
    const place = this.data.entryPlaces[entry]!
    const kind = kindOf(place)
    const begun = clue.way === 'beginning' && kind >= Kind.initials
    const share = shareOf(this.data.entryWords[entry]!) * (begun ? BEGUN_SHORT_FORM : 1)
    return { clue, place, share, quality: clue.quality * this.trust[kind]! }
  }

  private fit(text: number, chosen: Fit['chosen']): Fit {
    const { tokens, weight, country } = this.query
    let found = 0
    let covered = 0
    /** The share of the text that the query has word for word. */
    let spelled = 0
    let neighbours = 0
    let startsName = chosen[0] !== undefined && leadsText(chosen[0].place)
    let previous: Evidence | undefined
    for (let token = 0; token < tokens.length; token++) {
      const one = chosen[token]
      const elsewhere = this.elsewhere[token]!
      const inName =
        one !== undefined && (one.clue.sure || one.clue.doubted) && kindOf(one.place) <= Kind.alias
      const inOrder = follows(previous, one)
      found += (tokens[token]!.weight / weight) * Math.max(one ? one.quality : 0, elsewhere)
      if (one && one !== previous) {
        covered += one.share * one.quality
        if (inName && one.clue.way !== 'beginning') spelled += one.share
      }
      const isAddedCountry = !one && (country & (1 << token)) !== 0 && elsewhere > 0
      if (inOrder || isAddedCountry) neighbours++
      if (!isAddedCountry) startsName &&= inName && (token === 0 || inOrder)
      previous = one ?? previous
    }
    covered = Math.min(1, covered)
    const unfinished = chosen[tokens.length - 1]?.clue.way === 'beginning'
    const score =
      found +
      covered * (WEIGHTS.covered + WEIGHTS.mutual * found) +
      (spelled >= WHOLE_NAME ? WEIGHTS.wholeName * found : 0) +
      (startsName ? (unfinished ? WEIGHTS.beingTyped : WEIGHTS.startsName) : 0) +
      (WEIGHTS.inOrder * neighbours) / Math.max(1, tokens.length - 1)
    return { text, score, found, covered, chosen }
  }
}
