// Says which parts of which text a query matched, so that a row can mark them.
import { endOf, startOf, textOf } from '../index/layout.js'
import type { Query } from '../query/query.js'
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

function rangesOf(query: Query, chosen: Fit['chosen']): TextMatch['ranges'] {
  const ranges: TextMatch['ranges'] = []
  chosen.forEach((one, at) => {
    if (!one || endOf(one.place) === 0 || (one.clue.way === 'related' && one.quality < MARKABLE))
      return
    const [start, end] = [startOf(one.place), endOf(one.place)]
    const typed = query.tokens.reduce(
      (sum, { text }, token) => (one.clue.tokens & (1 << token) ? sum + text.length : sum),
      0,
    )
    const last = one.clue.way === 'beginning' ? Math.min(end, start + typed) : end
    if (chosen[at - 1] !== one) ranges.push([start, last])
  })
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
