// Words that play the same part in the names of organisations everywhere. All are folded.
import { append, sortFew } from '../../base/data.js'
import { KINDS, PLACES, SUBJECTS } from './translations.js'

const words = (list: string): ReadonlySet<string> => new Set(list.trim().split(/\s+/))

/** Articles, prepositions and conjunctions: free to leave out or add, and skipped by initials. */
export const MINOR = words(`
  the of for and at in on to s a an
  der die das des dem den fur fuer und zu zur zum am im
  de du la le les l d et en aux au pour
  del los las el y e da do dos di della delle dello degli dei per para em
  van voor het te i og och for til ved vid v ve w na z u pro za ja ir es si din
`)

/** Words for a login service or a legal form, which do not help to identify an organisation. */
export const FILLER = words(`
  idp shibboleth sso saml aai login identity provider authentication edugain
  gmbh ggmbh ltd inc llc plc
`)

/** Words that mark an IdP as a "twin": a secondary one beside an organisation's main IdP. */
export const TWIN = words(`
  test testing tst dev devel staging stage demo sandbox beta pilot preprod qa uat
  old legacy deprecated obsolete backup alumni alumnae guest guests
  hospital hospitals klinikum universitatsklinikum hopital nemocnice sjukhus ziekenhuis
`)

/** Meanings that stand in for each other when a name is translated, or an organisation is renamed. */
export const RELATED: ReadonlyMap<string, string[]> = new Map([
  ['university', ['hochschule', 'polytechnic', 'college']],
  ['hochschule', ['university', 'college', 'school', 'academy']],
  ['college', ['university', 'hochschule', 'school']],
  ['school', ['hochschule', 'college', 'academy']],
  ['academy', ['university', 'hochschule', 'school']],
  ['institute', ['centre', 'university']],
  ['centre', ['institute']],
  ['polytechnic', ['technology', 'university']],
  ['technology', ['polytechnic']],
])

/** Phrases, without their minor words, for which other languages have a single word. */
export const PHRASES: [meanings: string[], meaning: string][] = [
  [['university', 'applied', 'science'], 'hochschule'],
  [['university', 'college'], 'hochschule'],
  [['higher', 'school'], 'hochschule'],
  [['school', 'higher'], 'hochschule'],
  [['university', 'technology'], 'polytechnic'],
  [['technology', 'university'], 'polytechnic'],
]

export interface Meaning {
  /** The English word. */
  english: string
  /** The word names a kind of organisation, such as "university", and so identifies none. */
  isKind: boolean
  /** The word names a place or a nationality. */
  isPlace: boolean
}

const SHORTEST_STEM = 4
/** More letters than this after a stem are a second word, as in "Universitätsbibliothek". */
const LONGEST_ENDING = 6
const wholeForms = new Map<string, Meaning>()
/** The stems, grouped by their first letters. Each group has the longest stem first. */
const stems = new Map<string, [stem: string, meaning: Meaning][]>()

function learn(list: string, { isKind = false, isPlace = false } = {}): void {
  for (const line of list.trim().split(/\n(?! )/)) {
    const forms = line.trim().split(/\s+/)
    const meaning = { english: forms[0]!.replace('*', ''), isKind, isPlace }
    for (const form of forms) {
      if (!form.endsWith('*')) wholeForms.set(form, meaning)
      else append(stems, form.slice(0, SHORTEST_STEM), [form.slice(0, -1), meaning])
    }
  }
}
learn(KINDS, { isKind: true })
learn(SUBJECTS)
learn(PLACES, { isPlace: true })
for (const group of stems.values()) sortFew(group, ([a], [b]) => b.length - a.length)

export function meaningOf(word: string): Meaning | undefined {
  const fits = ([stem]: [string, Meaning]): boolean =>
    word.startsWith(stem) && word.length - stem.length <= LONGEST_ENDING
  return wholeForms.get(word) ?? stems.get(word.slice(0, SHORTEST_STEM))?.find(fits)?.[1]
}
