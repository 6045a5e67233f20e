// Reads what a domain says of its organisation: the label that names it, and the country.
import { splitWords } from '../text/fold.js'

/** Country codes that are sold for other uses, or are no country. */
const NO_COUNTRY = /^(eu|io|ai|tv|cc|ws|su|fm|to)$/
/** Labels under which a country's organisations register, as in "ac.uk". */
const SECOND_LEVEL = /^(ac|edu|co|com|org|or|gov|go|gob|gouv|govt|gv|net|ne|re|res|sch)$/

export function countryOfHost(host: string | undefined): string | undefined {
  const last = host?.slice(host.lastIndexOf('.') + 1) ?? ''
  if (last === 'uk') return 'GB'
  return /^[a-z]{2}$/.test(last) && !NO_COUNTRY.test(last) ? last.toUpperCase() : undefined
}

/** The label that names the organisation: "ox" in "mail.ox.ac.uk". */
export function mainLabel(host: string): string {
  const labels = host.split('.').filter(Boolean)
  const secondLevel = labels.length > 2 && SECOND_LEVEL.test(labels.at(-2) ?? '')
  return labels.at(secondLevel ? -3 : -2) ?? labels[0] ?? ''
}

/**
 * Whether a label could be short for a name. The letters of its longest part must occur in the name
 * in order, starting with a word's first letter, as "unimw" does in "University of Marlow".
 */
export function abbreviates(label: string, name: string): boolean {
  const part = label.split('-').reduce((a, b) => (b.length >= a.length ? b : a))
  const letters = part.replace(/([aou])e/g, '$1')
  const text = splitWords(name)
    .map((word) => ` ${word.text}`)
    .join('')
  let at = text.indexOf(` ${letters.charAt(0)}`)
  for (const letter of letters) if (at >= 0) at = text.indexOf(letter, at + 1)
  return at >= 0
}
