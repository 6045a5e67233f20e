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

/** The offered language that an Accept-Language header likes best. */
export function acceptedLanguage(
  header: string | undefined,
  offered: string[],
): string | undefined {
  const wishes = (header ?? '').split(',', 20).map((wish) => {
    const [tag = '', parameter = ''] = wish.split(';')
    return { tag: tag.trim(), quality: Number(/q\s*=\s*([\d.]+)/i.exec(parameter)?.[1] ?? 1) }
  })
  for (const { tag, quality } of wishes.sort((a, b) => b.quality - a.quality)) {
    const language = quality > 0 && nearestLanguage(tag, offered)
    if (language) return language
  }
  return undefined
}
