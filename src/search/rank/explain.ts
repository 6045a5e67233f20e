// Says which parts of which text a query matched, so that a row can mark them.
import { endOf, startOf, textOf } from '../index/layout.js'
import type { Clue, Query } from '../query/query.js'
import { bestEvidence, type Fit, type Scored } from './score.js'

export interface TextMatch {
  /** The position among the document's texts. */
  text: number
  /** Empty if only the text's initials matched. */
  ranges: [start: number, end: number][]
}

/**
 * A related word of lower quality than this is not marked, as the mark would puzzle the visitor.
 */
const MARKABLE = 0.5

/** How many letters of the query a clue accounts for. */
function typedFor({ tokens }: Query, clue: Clue): number {
  let letters = 0
  for (let at = 0; at < tokens.length; at++) {
    if (clue.tokens & (1 << at)) letters += tokens[at]!.text.length
  }
  return letters
}

function rangesOf(query: Query, chosen: Fit['chosen']): TextMatch['ranges'] {
  const ranges: TextMatch['ranges'] = []
  for (let at = 0; at < chosen.length; at++) {
    const one = chosen[at]
    if (!one || (at > 0 && chosen[at - 1] === one)) continue
    const { place, clue, quality } = one
    if (endOf(place) === 0 || (clue.way === 'related' && quality < MARKABLE)) continue
    const end = clue.way === 'beginning' ? startOf(place) + typedFor(query, clue) : endOf(place)
    ranges.push([startOf(place), Math.min(end, endOf(place))])
  }
  return ranges
}

/**
 * Reports the match in the name that the visitor will see (`shown`) if that name shows all of it,
 * and otherwise in the text that scored best.
 */
export function explain(query: Query, scored: Scored, shown: number): TextMatch {
  const best = { text: scored.text, ranges: rangesOf(query, scored.chosen) }
  if (shown === scored.text) return best
  const evidence = scored.evidence.filter(({ place }) => textOf(place) === shown)
  const chosen = bestEvidence(query, evidence, 0, evidence.length)
  const showsAll = scored.chosen.every((one, at) => {
    const way = chosen[at]?.clue.way
    const matters = one !== undefined && (query.needed & (1 << at)) !== 0
    return !matters || way === one.clue.way || way === 'whole' || way === 'beginning'
  })
  const ranges = rangesOf(query, chosen)
  return showsAll && ranges.length > 0 ? { text: shown, ranges } : best
}
