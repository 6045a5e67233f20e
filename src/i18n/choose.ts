import { memoize } from '../base/data.js'
import { nearestLanguage } from './negotiate.js'
import { distance, UNRELATED } from './tags.js'

/**
 * How badly a text in some language suits a reader of `language`: their own, then its relatives,
 * then English, then any. `language` must be one that the page is offered in.
 */
export const rankerFor = memoize((language: string) =>
  memoize((tag: string): number => {
    const own = distance(language, tag)
    return own < UNRELATED ? own : UNRELATED + distance('en', tag)
  }),
)

/**
 * The tag of the translation to show. `alsoRead` are the further languages that the visitor's
 * browser names; each in its turn comes before English.
 */
export function chooseTag(
  texts: Record<string, unknown> | undefined,
  language: string,
  alsoRead: string[] = [],
): string | undefined {
  const rank = rankerFor(language)
  let best: string | undefined
  for (const tag in texts) if (best === undefined || rank(tag) < rank(best)) best = tag
  if (best === undefined || rank(best) < UNRELATED || alsoRead.length === 0) return best
  const tags = Object.keys(texts ?? {})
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

/** `tag` if a text in it must be marked as foreign on a page in `language`. */
export function foreignTag(tag: string | undefined, language: string): string | undefined {
  return tag !== undefined && rankerFor(language)(tag) > 2 ? tag : undefined
}
