// Whether a result is sure, merely close, or no result at all. It is asked of the best few only.
import { Kind, kindOf } from './layout.js'
import type { Query, Way } from './query.js'
import { follows, type Scored } from './score.js'

/** A close result accounts for at least this share of the query, or twice that of a name. */
const LEAST_FOUND = 0.2
/** With only likenesses and beginnings to go by, it must account for this much. */
const LEAST_FOUND_BY_LIKENESS = 0.42
/** It also scores at least this share of what the best result does. */
const NEAR_BEST = 0.45
/** A query clearly names an organisation if it covers this share of one of its names. */
const NAMING_COVERAGE = 0.6
/** With no rival, less will do. A city or a country covers nothing, and so names no one. */
const LEAST_NAMING_COVERAGE = 0.1

const SOLID: Way[] = ['whole', 'translation', 'shortForm']

export function isSure(query: Query, { complete, chosen, evidence }: Scored): boolean {
  if (!complete) return false
  // The pieces of one typed word must be neighbours in the name too.
  const scattered = chosen.some((one, at) => {
    const next = chosen[at + 1]
    return one?.clue.way === 'piece' && query.joined & (2 << at) && !(next && follows(one, next))
  })
  if (scattered) return false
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
  if (complete) return true
  if (score < NEAR_BEST * best.score) return false
  const solid = evidence.some(
    ({ clue }) => clue.tokens & query.distinctive && SOLID.includes(clue.way),
  )
  return solid ? Math.max(found, covered / 2) >= LEAST_FOUND : found >= LEAST_FOUND_BY_LIKENESS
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
