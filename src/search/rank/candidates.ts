// The first of a search's two passes. It reads the postings of a query's clues and gives each
// document a rough score, by which a few are picked to be scored in full.
import { documentOf, type IndexData, kindOf, leadsText, placeOf, shareOf } from '../index/layout.js'
import type { Clue, Query } from '../query/query.js'
import { WEIGHTS } from '../weights.js'
import { priorOf, trustByKind } from './score.js'

/** How many documents are scored in full. Any further ones keep the order of their rough scores. */
export const SHORTLIST = 20
/** One query reads at most this many postings for each document of the index, and a few more. */
const POSTINGS_PER_DOCUMENT = 3
const FEW_POSTINGS = 5000
/** A word is common if one document in this many has it. */
const COMMON = 40

/** Documents with rough scores. The arrays are only good until the next call of `gather`. */
export interface Candidates {
  documents: Uint32Array
  /** By document. */
  scores: Float32Array
  /** By document: the tokens that a sure clue accounts for. */
  found: Uint32Array
}

function shareOfTokens({ tokens, weight }: Query, bits: number): number {
  let sum = 0
  for (let at = 0; at < tokens.length; at++) if (bits & (1 << at)) sum += tokens[at]!.weight
  return sum / weight
}

export class Gatherer {
  private readonly data: IndexData
  private readonly documents: Uint32Array
  private readonly scores: Float32Array
  private readonly found: Uint32Array
  /** By document: the tokens that have been counted. */
  private readonly counted: Uint32Array
  private size = 0

  constructor(data: IndexData) {
    const { length } = data.standings
    this.data = data
    this.documents = new Uint32Array(length)
    this.scores = new Float32Array(length)
    this.found = new Uint32Array(length)
    this.counted = new Uint32Array(length)
  }

  gather(query: Query): Candidates {
    const { documents, scores, found, counted } = this
    for (let at = 0; at < this.size; at++) counted[documents[at]!] = 0
    this.size = 0

    const { bringing, adding } = this.plan(query)
    const trust = trustByKind()
    for (const clue of bringing) this.read(query, clue, true, trust)
    // A few documents are all scored in full, so their rough order is of no use.
    if (this.size > SHORTLIST) for (const clue of adding) this.read(query, clue, false, trust)
    return { documents: documents.subarray(0, this.size), scores, found }
  }

  /**
   * Which clues bring documents in, and which only add to those that are in. A token counts once
   * for a document, so each list has the best clues first.
   */
  private plan({ clues, needed, distinctive }: Query): { bringing: Clue[]; adding: Clue[] } {
    const { postingStarts, standings } = this.data
    const sizeOf = ({ first, end }: Clue): number => postingStarts[end]! - postingStarts[first]!
    const common = Math.max(SHORTLIST * 5, standings.length / COMMON)
    // The tokens that a clue accounts for: surely, with a translation, and with very many documents.
    let [known, translated, crowded] = [0, 0, 0]
    for (const clue of clues) {
      if (clue.sure && clue.way !== 'shortForm') known |= clue.tokens
      if (clue.way === 'translation') translated |= clue.tokens
      if (clue.sure && sizeOf(clue) > common) crowded |= clue.tokens
    }
    const rare = distinctive & known & ~crowded
    const bringing: Clue[] = []
    const adding: Clue[] = []
    let budget = FEW_POSTINGS + POSTINGS_PER_DOCUMENT * standings.length
    for (const clue of clues.toSorted((a, b) => sizeOf(a) - sizeOf(b))) {
      const { tokens, way } = clue
      const isLarge = sizeOf(clue) > common
      // The full score sees these all the same. The documents of a word are among its meaning's.
      const isSpared =
        way === 'related'
          ? (tokens & (tokens - 1)) === 0
          : isLarge && (!clue.sure || (way === 'whole' && tokens & translated))
      if (isSpared || !(tokens & needed)) continue
      budget -= sizeOf(clue)
      if (budget < 0) break
      // Where a query has a rare word, its common ones would only bring in a crowd.
      const reasons = isLarge && rare ? rare : distinctive
      if (tokens & reasons && way !== 'related') bringing.push(clue)
      else adding.push(clue)
    }
    const byQuality = (a: Clue, b: Clue): number => b.quality - a.quality
    return { bringing: bringing.sort(byQuality), adding: adding.sort(byQuality) }
  }

  private read(query: Query, clue: Clue, brings: boolean, trust: number[]): void {
    const { documents, scores, found, counted } = this
    const { postingStarts, postings, standings } = this.data
    const { tokens, quality } = clue
    const weight = shareOfTokens(query, tokens)
    const sure = clue.sure ? tokens : 0
    const unfinished = query.tokens.length > 1 || clue.way === 'beginning'
    const lead = tokens & 1 ? (unfinished ? WEIGHTS.beingTyped : WEIGHTS.startsName) : 0
    const coverage = WEIGHTS.covered + WEIGHTS.mutual
    let { size } = this
    for (let at = postingStarts[clue.first]!, end = postingStarts[clue.end]!; at < end; at++) {
      const posting = postings[at]!
      const document = documentOf(posting)
      const before = counted[document]!
      if (before === 0) {
        if (!brings) continue
        documents[size++] = document
        scores[document] = priorOf(standings[document]!)
        found[document] = 0
      }
      found[document]! |= sure
      const fresh = tokens & ~before
      if (fresh === 0) continue
      counted[document] = before | tokens
      const place = placeOf(posting)
      const ofQuery = fresh === tokens ? weight : shareOfTokens(query, fresh)
      const worth = quality * trust[kindOf(place)]! * (ofQuery + coverage * shareOf(posting))
      scores[document]! += leadsText(place) ? worth + lead : worth
    }
    this.size = size
  }
}
