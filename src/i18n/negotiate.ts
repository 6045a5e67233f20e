// Reads Accept-Language, and matches a language tag to the languages on offer.
import { parseAccept } from 'hono/utils/accept'
import { distance, UNRELATED } from './tags.js'

/** The offered language nearest to `tag`, if any is related to it. */
export function nearestLanguage(
  tag: string | null | undefined,
  offered: string[],
): string | undefined {
  if (!tag || tag.length > 35) return undefined
  if (offered.includes(tag)) return tag
  const start = tag.slice(0, 2).toLowerCase()
  // Most tags are told apart by their first letters, which spares parsing every offered one.
  const likely = offered.filter((language) => language.startsWith(start))
  let [best, least]: [string | undefined, number] = [undefined, UNRELATED]
  for (const language of likely.length > 0 ? likely : offered) {
    const far = distance(tag, language)
    if (far < least) [best, least] = [language, far]
  }
  return best
}

const MOST_TAGS = 12

/** Returns the tags of an Accept-Language header, the most preferred first. */
export function acceptedLanguages(header: string | undefined): string[] {
  if (!header) return []
  return parseAccept(header)
    .slice(0, MOST_TAGS)
    .flatMap(({ type, q }) => (q > 0 ? type : []))
}
