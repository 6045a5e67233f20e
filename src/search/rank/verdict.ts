// Decides whether a scored document is a sure result, a close match, or no result at all.
import { Kind, kindOf, textOf } from '../index/layout.js'
import type { Clue, Query, Way } from '../query/query.js'
import { type Evidence, follows, type Scored, WHOLE_NAME } from './score.js'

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

/** Fewer letters than this at the end of a query are taken for an unfinished word. */
const SHORTEST_WORD = 3

const SOLID: Way[] = ['whole', 'translation', 'generalTranslation', 'shortForm']
/** These kinds of clue match nonsense too often to be the only reason for a result. */
const WEAK: Way[] = ['faint', 'related']

const counts = ({ sure, doubted }: Clue): boolean => sure || doubted

/** Returns the tokens that were typed as one word, but are not next to each other in the name. */
function scatteredIn({ joined }: Query, { chosen }: Scored): number {
  let scattered = 0
  for (let at = 1; joined >> at; at++) {
    if (joined & (1 << at) && !follows(chosen[at - 1], chosen[at])) scattered |= 3 << (at - 1)
  }
  return scattered
}

/** Whether the document has every word of the query, on a generous reading. */
function hasEveryWord(query: Query, scored: Scored): boolean {
  const { complete, evidence } = scored
  if (!complete) return false
  const scattered = scatteredIn(query, scored)
  // Scattered pieces are accepted only if some text of the document has the word as a whole.
  const asWhole = ({ clue }: Evidence): boolean => counts(clue) && (scattered & ~clue.tokens) === 0
  if (scattered && !evidence.some(asWhole)) return false
  // A place or a short form is sure only beside a distinctive word of the name itself: "University
  // of Leeds" is not any university in Leeds, nor anyone else with the initials UL.
  let named = 0
  let placed = 0
  for (const { clue, place } of evidence) {
    if (kindOf(place) === Kind.place) placed |= counts(clue) ? clue.tokens : 0
    else if (counts(clue) && clue.way !== 'shortForm') named |= clue.tokens
  }
  const has = (tokens: number): boolean => (query.needed & ~tokens) === 0
  return (named & query.distinctive) !== 0 || has(named) || has(placed)
}

/** Whether one of a document's texts has all needed tokens. Evidence is in the order of the texts. */
function isInOneText({ needed }: Query, evidence: Evidence[]): boolean {
  let [text, tokens] = [-1, 0]
  for (const { clue, place } of evidence) {
    if (textOf(place) !== text) [text, tokens] = [textOf(place), 0]
    if (clue.sure) tokens |= clue.tokens
    if ((needed & ~tokens) === 0) return true
  }
  return false
}

/** Whether the document has every word of the query with no need for a bold reading. */
function isBeyondDoubt(query: Query, { evidence }: Scored): boolean {
  // General words name an organisation only together, and not each in another of its names.
  if (!query.proper && !isInOneText(query, evidence)) return false
  // The tokens that some clue accounts for: at all, surely, as more than a beginning, and as typed.
  let [any, firm, finished, literal] = [0, 0, 0, 0]
  for (const { clue } of evidence) {
    if (counts(clue)) any |= clue.tokens
    if (!clue.sure || clue.way === 'shortForm') continue
    firm |= clue.tokens
    if (clue.way !== 'beginning') finished |= clue.tokens
    if (clue.way !== 'translation') literal |= clue.tokens
  }
  // Many names share their initials, so a short form needs a word beside it, as in "DHBW Mannheim".
  let confirmed = firm
  for (const { clue } of evidence) {
    const beside = finished & query.proper & ~query.shortPieces & ~clue.tokens
    if (clue.sure && clue.way === 'shortForm' && beside) confirmed |= clue.tokens
  }
  if (query.needed & any & ~confirmed) return false
  // "Universidad del Mar" is not on its way to becoming "University of Maribor".
  const last = query.tokens.at(-1)!
  const mayBeFinished = last.proper && last.whole >= 0 && last.text.length >= SHORTEST_WORD
  const isTranslated = (query.needed & any & ~literal) !== 0
  return !(mayBeFinished && isTranslated && !(finished & query.proper))
}

export function isSure(query: Query, scored: Scored): boolean {
  return hasEveryWord(query, scored) && isBeyondDoubt(query, scored)
}

/** Whether the query is all of one of the document's names, word for word. */
function isWholeName(query: Query, scored: Scored): boolean {
  const isSpelled = (one?: Evidence): boolean =>
    !one || (one.clue.way === 'whole' && kindOf(one.place) <= Kind.alias)
  return scored.covered >= WHOLE_NAME && scored.chosen.every(isSpelled) && isSure(query, scored)
}

/** Whether the document has a word of the query that is no general one, or one much like it. */
function sharesProperWord({ proper }: Query, { evidence }: Scored): boolean {
  return evidence.some(
    ({ clue }) => clue.tokens & proper && clue.way !== 'shortForm' && !WEAK.includes(clue.way),
  )
}

export function isClose(query: Query, scored: Scored, best: Scored): boolean {
  const { complete, score, found, covered, evidence } = scored
  const hasAll = hasEveryWord(query, scored)
  if (hasAll && isBeyondDoubt(query, scored)) return true
  if (isWholeName(query, best) && !sharesProperWord(query, scored)) return false
  if (hasAll) return true
  if (!complete && score < NEAR_BEST * best.score) return false
  let [solid, likely] = [false, false]
  for (const { clue } of evidence) {
    if (!(clue.tokens & query.distinctive) || WEAK.includes(clue.way)) continue
    const isLonePiece = (clue.tokens & (clue.tokens - 1)) === 0 && clue.tokens & query.shortPieces
    solid ||= !isLonePiece && (SOLID.includes(clue.way) || (clue.way === 'typo' && counts(clue)))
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
