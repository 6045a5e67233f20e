// Decides whether a scored document is a sure result, a close match, or no result at all.
import { Kind, kindOf } from '../index/layout.js'
import type { Query, Way } from '../query/query.js'
import { type Evidence, follows, type Scored } from './score.js'

/** A close result accounts for at least this share of the query, or twice that of a name. */
const LEAST_FOUND = 0.2
/** A result that has only similar words and beginnings must account for this share of the query. */
const LEAST_FOUND_BY_LIKENESS = 0.5
/** A close result that lacks a word must score at least this share of the best result's score. */
const NEAR_BEST = 0.45
/** A query clearly names an organisation if it covers this share of one of its names. */
const NAMING_COVERAGE = 0.6
/**
 * This share is enough if no other result is sure. A city or a country covers none of a name, so it
 * never names an organisation by itself.
 */
const LEAST_NAMING_COVERAGE = 0.1

const SOLID: Way[] = ['whole', 'translation', 'shortForm']
/** These kinds of clue match nonsense too often to be the only reason for a result. */
const WEAK: Way[] = ['faint', 'related']

/** Returns the tokens that were typed as one word, but are not next to each other in the name. */
function scatteredIn({ joined }: Query, { chosen }: Scored): number {
  let scattered = 0
  for (let at = 1; joined >> at; at++) {
    if (joined & (1 << at) && !follows(chosen[at - 1], chosen[at])) scattered |= 3 << (at - 1)
  }
  return scattered
}

export function isSure(query: Query, scored: Scored): boolean {
  const { complete, evidence } = scored
  if (!complete) return false
  const scattered = scatteredIn(query, scored)
  // Scattered pieces are accepted only if some text of the document has the word as a whole.
  const asWhole = ({ clue }: Evidence): boolean => clue.sure && (scattered & ~clue.tokens) === 0
  if (scattered && !evidence.some(asWhole)) return false
  // A place or a short form is sure only beside a distinctive word of the name itself: "University
  // of Leeds" is not any university in Leeds, nor anyone else with the initials UL.
  let named = 0
  let placed = 0
  for (const { clue, place } of evidence) {
    if (kindOf(place) === Kind.place) placed |= clue.sure ? clue.tokens : 0
    else if (clue.sure && clue.way !== 'shortForm') named |= clue.tokens
  }
  const has = (tokens: number): boolean => (query.needed & ~tokens) === 0
  return (named & query.distinctive) !== 0 || has(named) || has(placed)
}

export function isClose(query: Query, scored: Scored, best: Scored): boolean {
  const { complete, score, found, covered, evidence } = scored
  if (complete && isSure(query, scored)) return true
  if (!complete && score < NEAR_BEST * best.score) return false
  let [solid, likely] = [false, false]
  for (const { clue } of evidence) {
    if (!(clue.tokens & query.distinctive) || WEAK.includes(clue.way)) continue
    const isLonePiece = (clue.tokens & (clue.tokens - 1)) === 0 && clue.tokens & query.shortPieces
    solid ||= !isLonePiece && (SOLID.includes(clue.way) || (clue.way === 'typo' && clue.sure))
    likely ||= !isLonePiece
  }
  if (solid) return Math.max(found, covered / 2) >= LEAST_FOUND
  return likely && found >= LEAST_FOUND_BY_LIKENESS
}

/**
 * Whether the query clearly names the first of `ranked`: it spells out most of a name, or no other
 * document is a sure result.
 */
export function namesFirst(query: Query, [first, ...others]: Scored[]): boolean {
  if (!first || !isSure(query, first)) return false
  const finished = first.chosen.every(
    (one) => one?.clue.way !== 'beginning' || !(one.clue.tokens & query.distinctive),
  )
  if (finished && first.covered >= NAMING_COVERAGE) return true
  return first.covered >= LEAST_NAMING_COVERAGE && !others.some((one) => isSure(query, one))
}
