// Finds documents by an e-mail address, a URL or a domain.
import { parseUrl } from '../../base/urls.js'
import {
  documentOf,
  type IndexData,
  Kind,
  kindOf,
  Mark,
  placeOf,
  Standing,
} from '../index/layout.js'
import type { Range, Vocabulary } from '../index/vocabulary.js'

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

/** The label that names the organisation: "ox" in "mail.ox.ac.uk". */
function mainLabel(host: string): string {
  const labels = host.split('.').filter(Boolean)
  const secondLevel = labels.length > 2 && /^(ac|edu|co|com|org|gov|net)$/.test(labels.at(-2) ?? '')
  return labels.at(secondLevel ? -3 : -2) ?? labels[0] ?? ''
}

/**
 * Returns the main label of an unknown domain, to search for as a word: "oxford" for oxford.edu.
 */
export function guessFrom({ host, certain }: TypedHost): string | undefined {
  const finished = certain || /\.([a-z]{2,3}|\w+\.\w+)$/.test(host)
  const label = mainLabel(host).replaceAll('-', '')
  return finished && label.length > 3 ? label : undefined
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
  const { postingStarts, postings, standings, entryStarts } = data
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
  const twin = ({ document }: DomainHit): number => standings[document]! & Standing.twin
  // Of two IdPs with one domain, the one with fewer entries comes first. It is more likely the
  // whole organisation than one of its departments.
  const size = ({ document }: DomainHit): number =>
    entryStarts[document + 1]! - entryStarts[document]!
  return [...hits.values()].sort(
    (a, b) =>
      a.distance - b.distance ||
      Number(b.own) - Number(a.own) ||
      twin(a) - twin(b) ||
      size(a) - size(b),
  )
}
