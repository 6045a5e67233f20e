// Chooses which translation of a name or description in metadata to show to a visitor.
import { memoize } from '../base/data.js'
import { nearestLanguage } from './negotiate.js'
import { distance, UNRELATED } from './tags.js'

/**
 * Returns a function that ranks a language tag for a reader of `language`. Lower is better: their
 * own language, related ones, English, then any other. Results are cached, so `language` must be
 * one that the page is offered in.
 */
export const rankerFor = memoize((language: string) =>
  memoize((tag: string): number => {
    const own = distance(language, tag)
    return own < UNRELATED ? own : UNRELATED + distance('en', tag)
  }),
)

/**
 * The tag of the translation to show. `alsoRead` are the languages that the visitor reads, the most
 * preferred first. Those that stand before `language` in it come before that, and the rest before English.
 */
export function chooseTag(
  texts: Record<string, unknown> | undefined,
  language: string,
  alsoRead: string[] = [],
): string | undefined {
  if (!texts) return undefined
  for (let at = 0; at < alsoRead.indexOf(language); at++) {
    const tag = nearestLanguage(alsoRead[at], Object.keys(texts))
    if (tag) return tag
  }
  let best: string | undefined
  let least = Number.POSITIVE_INFINITY
  for (const tag in texts) {
    const own = tag === language ? 0 : rankerFor(language)(tag)
    if (own === 0) return tag
    if (best !== undefined && own >= least) continue
    best = tag
    least = own
  }
  if (best === undefined || least < UNRELATED || alsoRead.length === 0) return best
  const tags = Object.keys(texts)
  if (tags.length === 1) return best
  for (const wish of alsoRead) {
    const tag = nearestLanguage(wish, tags)
    if (tag) return tag
  }
  return best
}

export function choose<T>(
  texts: Record<string, T> | undefined,
  language: string,
  alsoRead?: string[],
): T | undefined {
  const tag = chooseTag(texts, language, alsoRead)
  return tag === undefined ? undefined : texts?.[tag]
}

/**
 * Returns `tag` if its text needs a `lang` attribute on a page in `language`, and else undefined.
 */
export function foreignTag(tag: string | undefined, language: string): string | undefined {
  return tag !== undefined && tag !== language && rankerFor(language)(tag) > 2 ? tag : undefined
}
