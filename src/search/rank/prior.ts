// Orders results by how well they match and by how likely they were before anything was typed.
// Which documents are results, and which of them are sure, is settled earlier and without the prior.
import { memoizeRecent } from '../../base/data.js'
import { Kind, kindOf, leadsText, startOf } from '../index/layout.js'
import type { Query } from '../query/query.js'
import { splitWords } from '../text/fold.js'
import { MINOR, meaningOf } from '../text/lexicon.js'
import { WEIGHTS } from '../weights.js'
import { type Scored, WHOLE_NAME } from './score.js'

/** How likely a document is, in the units of the score. An ordinary document has 0. */
export type Prior = (document: number) => number

type TextAt = (document: number, text: number) => string

/** The share of the prior that is added to a score. The more that is typed, the less it counts. */
const REACH = {
  /** A short word is usually the beginning of a name, and only by accident someone's initials. */
  shortWord: 1,
  oneWord: 0.5,
  severalWords: 0.3,
  /** A close result may be the wrong organisation, so the prior only settles near ties. */
  close: 0.1,
}
const SHORT_WORD = 3
/** Visitors mostly begin at the start of a name, so a match elsewhere gets this share of the prior. */
const NOT_AT_START = 0.5

/** How fully a query spells out a name. The prior never lifts a result past a fuller one. */
const Fullness = { part: 0, everyWord: 1, letterForLetter: 2 } as const

const isShortWord = ({ tokens }: Query): boolean =>
  tokens.length === 1 && !tokens[0]!.unspaced && tokens[0]!.text.length <= SHORT_WORD

export function reachOf(query: Query): number {
  if (isShortWord(query)) return REACH.shortWord
  return query.tokens.length === 1 ? REACH.oneWord : REACH.severalWords
}

/** For a name, where its first telling word starts: "Graz" in "University of Graz". */
const openingOf = memoizeRecent(
  4000,
  (name: string) =>
    splitWords(name).find(({ text }) => !MINOR.has(text) && !meaningOf(text)?.isKind)?.start ?? 0,
)

/** Returns what a document's prior is worth, given where in its name the query begins. */
function worthOf(prior: number, { chosen, document, text }: Scored, textAt: TextAt): number {
  const [first] = chosen
  if (prior <= 0 || !first) return prior
  const isBegun = first.clue.way === 'beginning'
  if (kindOf(first.place) > Kind.alias) return isBegun ? prior * NOT_AT_START : prior
  if (leadsText(first.place)) return prior
  if (openingOf(textAt(document, text)) !== startOf(first.place)) return prior * NOT_AT_START
  // People leave out "University of". A likely name then makes up for the bonus that it missed.
  return isBegun ? prior + Math.min(prior, WEIGHTS.beingTyped) : prior
}

const lettersOf = (words: { text: string }[]): string => words.map(({ text }) => text).join('')

function fullnessOf(query: Query, { chosen, document, text }: Scored, textAt: TextAt): number {
  // A short alias is an acronym, which may fit by accident as initials do.
  const lastKind = isShortWord(query) ? Kind.name : Kind.alias
  let spelled = 0
  for (let at = 0; at < chosen.length; at++) {
    const one = chosen[at]
    if (!one || one === chosen[at - 1] || kindOf(one.place) > lastKind) continue
    if (one.clue.sure && one.clue.way !== 'beginning') spelled += one.share
  }
  // Reading the text is slow, and cannot be of use if most of it is missing from the query.
  if (spelled < WHOLE_NAME / 2) return Fullness.part
  if (lettersOf(splitWords(textAt(document, text))) === lettersOf(query.tokens)) {
    return Fullness.letterForLetter
  }
  return spelled >= WHOLE_NAME ? Fullness.everyWord : Fullness.part
}

/**
 * Takes results in the order of their match, and moves each ahead of those that it outscores
 * once the prior is added.
 */
export function byLikelihood(
  query: Query,
  ranked: Scored[],
  verdict: 'sure' | 'close',
  prior: Prior,
  textAt: TextAt,
): Scored[] {
  const reach = verdict === 'sure' ? reachOf(query) : REACH.close
  const order: { one: Scored; part: number; fullness?: number }[] = []
  const fullness = (item: (typeof order)[number]): number => {
    item.fullness ??= fullnessOf(query, item.one, textAt)
    return item.fullness
  }
  for (const one of ranked) {
    const item = {
      one,
      part: reach * worthOf(prior(one.document), one, textAt),
      fullness: undefined,
    }
    let at = order.length
    for (; at > 0; at--) {
      const rival = order[at - 1]!
      const outscores = one.score + item.part > rival.one.score + rival.part
      // Close results come in the order of their resemblance, which only a greater prior may change.
      const mayPass = verdict === 'sure' || item.part > rival.part
      if (!outscores || !mayPass || fullness(item) < fullness(rival)) break
      order[at] = rival
    }
    order[at] = item
  }
  return order.map(({ one }) => one)
}
