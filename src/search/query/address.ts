// Finds documents by an e-mail address, a URL or a domain.
import { parseUrl } from '../../base/urls.js'
import { documentOf, type IndexData, Kind, kindOf, Mark, placeOf } from '../index/layout.js'
import type { Range, Vocabulary } from '../index/vocabulary.js'
import { countryOfHost, mainLabel } from './labels.js'
import type { Way } from './query.js'

export interface TypedHost {
  host: string
  /** It has an @ or a scheme, so it cannot be a name with a full stop in it. */
  certain: boolean
}

/** An unfinished host may be the beginning of many domains. Only this many are looked at. */
const MOST_BEGUN = 200
const BARE_DOMAIN = /^([^\s/?#:@][^\s/?#:@.。]*[.。][^\s/?#:@]*)(?:[/?#:]\S*)?$/

/** The host in an e-mail address, a pasted URL or a bare domain. It may be unfinished. */
export function hostIn(query: string): TypedHost | undefined {
  if (!/[@.＠．。]|:\/\//.test(query)) return undefined
  const text = query.normalize('NFKC').trim().toLowerCase()
  const url = /^[a-z]+:\/\/(?:[^\s/@]*@)?([^\s/?#:]*)/.exec(text)
  const mail = url ? null : /(?:^|\S)@([^\s@<>,;]*)[>,;\s]*$/.exec(text)
  const written = (url ?? mail ?? BARE_DOMAIN.exec(text))?.[1]
  if (written === undefined) return undefined
  const host = /^[\w.-]*$/.test(written) ? written : parseUrl(`http://${written}`)?.hostname
  return { host: host ?? written, certain: Boolean(url ?? mail) }
}

/** The host and each domain above it, down to two labels. */
function enclosingDomains(host: string): string[] {
  const labels = host.split('.').filter(Boolean).slice(-10)
  return labels.slice(1).map((_, at) => labels.slice(at).join('.'))
}

/** The labels of public mail providers. An address there says nothing of its owner's organisation. */
const WEBMAIL = new Set(
  `gmail googlemail outlook hotmail live msn yahoo ymail aol icloud me mac proton protonmail pm gmx
  web mail email inbox post posteo mailbox fastmail zoho tuta tutanota yandex ya bk list rambler ukr
  qq foxmail 163 126 sina sohu naver daum hanmail orange free sfr laposte wanadoo libero virgilio
  alice tiscali t-online online freenet bluewin seznam centrum wp onet interia o2 uol bol terra sapo
  sky btinternet comcast verizon att cox shaw rogers bigpond rediffmail`.split(/\s+/),
)
/** Without a country to narrow the search, a shorter label is too many organisations' initials. */
const SHORTEST_WORLDWIDE = 3
const SHORTEST_STEM = 3

/** Whether the host ends as a whole domain does. */
export const looksFinished = (host: string): boolean => /\.[a-z]{2,3}$/.test(host)

export interface Guess {
  /** The country that the domain's ending names. */
  country?: string
  /** What to search for, the likeliest first, and the ways in which its words may match. */
  readings: { text: string; ways: Way[]; universities?: boolean }[]
}

/** Reads the main label of an unknown domain as words: "marlow" for cs.uni-marlow.de. */
export function guessFrom({ host, certain }: TypedHost): Guess {
  const finished = certain || looksFinished(host) || /\.\w+\.\w+$/.test(host)
  const label = mainLabel(host)
  const country = host.includes('.') ? countryOfHost(host) : undefined
  const isAcademic = /\.(edu|(ac|edu)\.[a-z]{2})$/.test(host)
  const isShort = label.length < (country ? 2 : SHORTEST_WORLDWIDE + (isAcademic ? 0 : 1))
  if (!finished || isShort || (WEBMAIL.has(label) && !isAcademic)) return { readings: [] }
  const readings: Guess['readings'] = [{ text: label.replaceAll('-', ''), ways: ['whole'] }]
  if (country || isAcademic) readings.push({ text: label, ways: ['piece'] })
  // A label's shorter parts match too many names in the whole world.
  if (!country) return { readings }
  for (const prefix of ['univ', 'uni', 'u'].filter((one) => label.startsWith(one))) {
    const stem = label.slice(prefix.length)
    if (stem.length < SHORTEST_STEM) continue
    readings.push({ text: stem, ways: ['whole', 'piece', 'beginning'], universities: true })
  }
  if (label.includes('-')) readings.push({ text: label, ways: ['whole', 'translation'] })
  return { country, readings }
}

export interface DomainHit {
  document: number
  /** The domain's id in the vocabulary. */
  word: number
  /** True if the host is the domain or lies under it, and false if it is only its first letters. */
  whole: boolean
  /** How many labels were dropped from the front of the host to reach this domain. */
  distance: number
  /** The domain is the document's own, and not one that it shares. */
  own: boolean
}

/**
 * Finds the documents with a domain that the host lies in, the longest domain first. If there is
 * none, it finds those with a domain that begins with the host.
 */
export function byDomain(data: IndexData, vocabulary: Vocabulary, host: string): DomainHit[] {
  const { postingStarts, postings } = data
  const hits = new Map<number, DomainHit>()
  const add = ({ first, end }: Range, whole: boolean, distance: number): void => {
    for (let word = first; word < end; word++) {
      for (let at = postingStarts[word]!; at < postingStarts[word + 1]!; at++) {
        const document = documentOf(postings[at]!)
        const own = kindOf(placeOf(postings[at]!)) === Kind.domain
        if (!hits.has(document)) hits.set(document, { document, word, whole, distance, own })
      }
    }
  }
  enclosingDomains(host).forEach((domain, distance) => {
    const word = vocabulary.find(Mark.domain + domain)
    if (word >= 0) add({ first: word, end: word + 1 }, true, distance)
  })
  if (hits.size === 0 && host) {
    const { first, end } = vocabulary.startingWith(Mark.domain + host.replace(/^www\./, ''))
    add({ first, end: Math.min(end, first + MOST_BEGUN) }, false, 0)
  }
  return [...hits.values()].sort((a, b) => a.distance - b.distance)
}
