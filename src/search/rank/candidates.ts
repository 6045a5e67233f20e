// The first of a search's two passes. It reads the postings of a query's clues and gives each
// document a rough score, by which a few are picked to be scored in full.
import { sortFew } from '../../base/data.js'
import { documentOf, type IndexData, LEADS, placeOf, shareOf } from '../index/layout.js'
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

const STANDINGS = 8
const PLACES = 32

/** Documents with rough scores. The next call of `gather` overwrites the arrays. */
export interface Candidates {
  documents: Uint32Array
  /** The rough scores, indexed by document. */
  scores: Float32Array
  /** For each document, a bit for each token that a sure clue accounts for. */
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
  /** For each document, a bit for each token that has already added to its score. */
  private readonly counted: Uint32Array
  private size = 0
  // `read` goes through thousands of postings, and these tables spare it a division and two branches.
  private readonly shares = Float64Array.from({ length: 256 }, (_, share) => shareOf(share))
  /** By a document's standing, its `priorOf`. */
  private readonly priors = new Float64Array(STANDINGS)
  /** By a posting's `placeOf`: how far the current clue is trusted there, and its bonus for leading a text. */
  private readonly trusted = new Float64Array(PLACES)
  private readonly leads = new Float64Array(PLACES)

  constructor(data: IndexData) {
    const { length } = data.standings
    this.data = data
    this.documents = new Uint32Array(length)
    this.scores = new Float32Array(length)
    this.found = new Uint32Array(length)
    this.counted = new Uint32Array(length)
  }

  gather(query: Query): Candidates {
    const { documents, scores, found, counted, priors } = this
    for (let at = 0; at < this.size; at++) counted[documents[at]!] = 0
    this.size = 0

    const { bringing, adding } = this.plan(query)
    const trust = trustByKind()
    for (let standing = 0; standing < STANDINGS; standing++) priors[standing] = priorOf(standing)
    for (const clue of bringing) this.read(query, clue, true, trust)
    // If all the candidates fit on the shortlist, their rough scores need no refining.
    if (this.size > SHORTLIST) for (const clue of adding) this.read(query, clue, false, trust)
    return { documents: documents.subarray(0, this.size), scores, found }
  }

  /**
   * Divides the clues into those that make a document a candidate (`bringing`), and those that only
   * add to a candidate's score (`adding`). A token counts once for a document, so each list has the
   * best clues first.
   */
  private plan({ clues, needed, distinctive }: Query): { bringing: Clue[]; adding: Clue[] } {
    const { postingStarts, standings } = this.data
    const sizeOf = ({ first, end }: Clue): number => postingStarts[end]! - postingStarts[first]!
    const common = Math.max(SHORTLIST * 5, standings.length / COMMON)
    // These are the tokens with a sure clue, with a translation, and with very many documents.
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
    for (const clue of sortFew(clues.slice(), (a, b) => sizeOf(a) - sizeOf(b))) {
      const { tokens, way } = clue
      const isLarge = sizeOf(clue) > common
      // Some clues are not worth reading in this pass, and the second pass still sees them. A
      // common word is skipped if it has a translation, whose postings include the word's own.
      const isSkipped =
        way === 'related'
          ? (tokens & (tokens - 1)) === 0
          : isLarge && (!clue.sure || (way === 'whole' && tokens & translated))
      if (isSkipped || !(tokens & needed)) continue
      budget -= sizeOf(clue)
      if (budget < 0) break
      // If the query has a rare word, its common words bring in no candidates: there would be too
      // many.
      const reasons = isLarge && rare ? rare : distinctive
      if (tokens & reasons && way !== 'related') bringing.push(clue)
      else adding.push(clue)
    }
    const byQuality = (a: Clue, b: Clue): number => b.quality - a.quality
    return { bringing: sortFew(bringing, byQuality), adding: sortFew(adding, byQuality) }
  }

  private read(query: Query, clue: Clue, brings: boolean, trust: number[]): void {
    const { documents, scores, found, counted, shares, priors, trusted, leads } = this
    const { postingStarts, postings, standings } = this.data
    const { tokens, quality } = clue
    const weight = shareOfTokens(query, tokens)
    const sure = clue.sure ? tokens : 0
    const unfinished = query.tokens.length > 1 || clue.way === 'beginning'
    const lead = tokens & 1 ? (unfinished ? WEIGHTS.beingTyped : WEIGHTS.startsName) : 0
    const coverage = WEIGHTS.covered + WEIGHTS.mutual
    for (let kind = 0; kind < trust.length; kind++) {
      trusted[kind] = trusted[kind | LEADS] = quality * trust[kind]!
      leads[kind | LEADS] = lead
    }
    let { size } = this
    for (let at = postingStarts[clue.first]!, end = postingStarts[clue.end]!; at < end; at++) {
      const posting = postings[at]!
      const document = documentOf(posting)
      const before = counted[document]!
      if (before === 0) {
        if (!brings) continue
        documents[size++] = document
        scores[document] = priors[standings[document]!]!
        found[document] = 0
      }
      found[document]! |= sure
      const fresh = tokens & ~before
      if (fresh === 0) continue
      counted[document] = before | tokens
      const place = placeOf(posting)
      const ofQuery = fresh === tokens ? weight : shareOfTokens(query, fresh)
      const worth = trusted[place]! * (ofQuery + coverage * shares[posting & 255]!)
      scores[document]! += worth + leads[place]!
    }
    this.size = size
  }
}
