// Measures how well an IdP's names agree with those of an organisation in ROR. Names alone never
// link the two. They only choose among organisations that share a domain, or rule one out.
import { memoize, memoizeRecent, unique } from '../../base/data.js'
import type { Idp } from '../../metadata/model.js'
import { splitWords } from '../../search/text/fold.js'
import { hostsOf, LONGEST_ALIAS, type RorOrganisation } from './organisation.js'

/** Joining words, legal forms, and what operators add to the name of an IdP. */
const FILLER = new Set(
  `the of at in for and de da do das dos del della di degli studi du des la le les el l d s et e y
  en und fur fuer der am zu im van voor w v i a gmbh ltd inc idp idm sso shibboleth identity provider
  login single sign on test new old staff main campus`.split(/\s+/),
)
const VERSION = /^(v|idp)\d$/
/** Words are compared by this many letters, so that "Universität" is "university". */
const STEM = 7
const MOST_STEMS = 4000

/** Bodies that share a domain with their parent, and are not their parent. */
const SEPARATE = [
  /h[oô]s?pita|ospedal|[ck]lini[ck]|ziekenhuis|sjukhus|sykehus|szpital|nemocnic|hastane|medic\w{1,12} cent|health (system|care)|\bnhs\b|\bchu\b|病院|医院|병원/i,
  /librar|bibliot|knihovn|knji[zž]ni|könyvtár|kirjasto|図書館|图书馆/i,
  /fa[ck]ult|facolt|faculdad|fakült|wydzia|学部/i,
  /\bpress\b|verlag/i,
  /alumni|students?['’]? union/i,
]
/** Bodies that are often a part of a university, though a university may go by such a name too. */
const UNITS = [
  /s[ck]h?ool|[eé]cole|es[ck]u?ola|escuela|scuola/i,
  /[ck]oll?eg/i,
  /i\w?stitu/i,
  /cent(er|re|ro)|zentrum/i,
  /a[ck]adem/i,
  /labora|depart|observato|museum/i,
]
const UNIVERSITY = /univer[sz]/i

export interface Wording {
  /** The stems of each name. */
  names: string[][]
  /** All the names as one text. */
  text: string
}

export interface OrganisationWording extends Wording {
  /** The stems of its names, acronyms, domains, city and country. */
  known: Set<string>
  acronyms: string[]
  /** The name that ROR displays. */
  main: string
  teaches?: boolean
}

export interface Agreement {
  /** From 0 to 1: the share of words that the two most alike names have in common. */
  likeness: number
  /** Every word of one of the IdP's names is among the organisation's `known` stems. */
  explained: boolean
  /** That name also has every word of one of the organisation's names. */
  same: boolean
  /** A name of the IdP has one of the organisation's acronyms in it. */
  abbreviated: boolean
  /** The two share a word or an acronym, other than a general one such as "university". */
  related: boolean
  /** One is a hospital, a library or the like, and the other is not. */
  conflict: boolean
}

const isUnit = (name: string): boolean => UNITS.some((unit) => unit.test(name))

/**
 * Cuts a word to its stem, or to nothing if it is a filler. If the part cut off names a separate
 * body, the stem is marked, so that "Universitätsklinikum" differs from "Universität".
 */
function stemOf(word: string): string {
  if (FILLER.has(word) || VERSION.test(word)) return ''
  const kind = word.length > STEM ? SEPARATE.findIndex((one) => one.test(word.slice(STEM))) : -1
  return word.replace(/([aou])e/g, '$1').slice(0, STEM) + (kind < 0 ? '' : kind)
}

/** The stems of the latest words, since most names are made of the same few. */
const knownStemOf = memoizeRecent(MOST_STEMS, stemOf)

function stemsOf(name: string): string[] {
  const stems = new Set<string>()
  for (const { text, unspaced } of splitWords(name.replace(/\(\d\)/, ''))) {
    const stem = unspaced ? text : knownStemOf(text)
    if (stem) stems.add(stem)
  }
  return [...stems]
}

/**
 * Removes an acronym that abbreviates the rest of the name, as in "UPVD - Université de Perpignan
 * Via Domitia".
 */
function withoutOwnAcronym(name: string): string {
  // Each acronym costs a pass over the name. A name this long cannot match one from ROR anyway.
  if (name.length > LONGEST_ALIAS) return name
  return name.replace(/\b[A-Z]{2,12}\b/g, (acronym) => {
    const initials = splitWords(name.replace(acronym, '')).map(({ text }) => text.charAt(0))
    let at = 0
    for (const initial of initials) if (initial === acronym.charAt(at).toLowerCase()) at++
    return at === acronym.length ? '' : acronym
  })
}

const countryName = memoize(
  (code: string) => new Intl.DisplayNames('en', { type: 'region' }).of(code) ?? '',
)

export function wordingOfIdp({ names, otherNames = [] }: Idp): Wording {
  const shown = Object.values(names)
  const all = unique([...shown, ...shown.map(withoutOwnAcronym)])
  // Other names may be those of whoever runs the IdP, so they count only where it has no name.
  const used = all.length > 0 ? all : otherNames
  return { names: used.map(stemsOf).filter((stems) => stems.length > 0), text: used.join('\n') }
}

export function wordingOfOrganisation(organisation: RorOrganisation): OrganisationWording {
  const { aliases, city = '', country } = organisation
  const long = aliases.filter(({ acronym }) => !acronym).map(({ text }) => text)
  const acronyms = aliases.filter(({ acronym }) => acronym).map(({ text }) => text)
  const labels = hostsOf(organisation).map((host) => host.replace(/\..*/, ''))
  const known = new Set<string>()
  const learn = (text: string): string[] => {
    const stems = stemsOf(text)
    for (const stem of stems) known.add(stem)
    return stems
  }
  const names = long.map((name) => {
    const stems = learn(name)
    // ROR adds the country to the name of a company.
    return name.endsWith(')') ? stemsOf(name.replace(/ \([^()]*\)$/, '')) : stems
  })
  for (const text of [...labels, city, country ? countryName(country) : '']) learn(text)
  return {
    names: names.filter((stems) => stems.length > 0),
    text: long.join('\n'),
    main: aliases[0]?.text ?? '',
    known,
    teaches: organisation.teaches,
    acronyms: acronyms.map((text) => learn(text).join('')),
  }
}

function inConflict(
  idp: string,
  { main, text, teaches }: OrganisationWording,
  abbreviated: boolean,
): boolean {
  if (!idp) return false
  // An acronym such as "BSB München" may hide the word "library", so its absence is no conflict.
  const isSilent = abbreviated && !UNIVERSITY.test(idp)
  const differ = (kind: RegExp): boolean =>
    kind.test(idp) ? !kind.test(text) : kind.test(main) && !isSilent
  if (SEPARATE.some(differ)) return true
  // "University of X, School of Law" is not the university, nor is "X School of Law".
  const namesPart = (name: string): boolean =>
    UNIVERSITY.test(name)
      ? UNITS.some((unit) => unit.test(name) && !unit.test(text))
      : isUnit(name) && !isUnit(text)
  if (idp.split('\n').every(namesPart)) return true
  return UNIVERSITY.test(idp) && !isUnit(idp) && isUnit(main) && !teaches
}

export function agreementOf(idp: Wording, organisation: OrganisationWording): Agreement {
  const result = { likeness: 0, explained: false, same: false, related: false }
  for (const words of idp.names) {
    const known = words.filter((word) => organisation.known.has(word))
    const explained = known.length === words.length
    result.explained ||= explained
    result.related ||= known.some((word) => !UNIVERSITY.test(word) && !isUnit(word))
    for (const name of organisation.names) {
      const common = name.filter((word) => words.includes(word)).length
      result.likeness = Math.max(result.likeness, (2 * common) / (name.length + words.length))
      result.same ||= explained && common === name.length
    }
  }
  const abbreviated = idp.names.flat().some((word) => organisation.acronyms.includes(word))
  const conflict = result.likeness < 1 && inConflict(idp.text, organisation, abbreviated)
  return { ...result, abbreviated, conflict }
}
