import { closest, distance } from 'fastest-levenshtein'

const plain = (word: string): string => word.toLowerCase().replace(/[-_]/g, '')

/** A sentence that names the word most likely meant, or '' if none is near. */
export function didYouMean(word: string, known: string[]): string {
  const typed = plain(word)
  const nearest = closest(typed, known.map(plain))
  const near = nearest && distance(typed, nearest) <= Math.max(2, typed.length / 3)
  const meant = known.find((candidate) =>
    near ? plain(candidate) === nearest : typed.length > 2 && plain(candidate).startsWith(typed),
  )
  return meant ? ` Did you mean "${meant}"?` : ''
}
