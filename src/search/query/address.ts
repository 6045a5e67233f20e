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

/** A host that begins more domains than this has only just been started. */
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

/** The word by which an unknown domain may still be named after its organisation. */
export function guessFrom({ host, certain }: TypedHost): string | undefined {
  const finished = certain || /\.([a-z]{2,3}|\w+\.\w+)$/.test(host)
  const label = mainLabel(host).replaceAll('-', '')
  return finished && label.length > 3 ? label : undefined
}

export interface DomainHit {
  document: number
  /** The domain's id in the vocabulary. */
  word: number
  /** The host is that domain or lies in it, and does not merely begin it. */
  whole: boolean
  /** 0 for the longest domain that the host lies in, and more for each one above. */
  distance: number
  own: boolean
}

/** The longest domain that we know comes first; failing all, those that the host begins. */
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
  // Of two IdPs with one domain, the one with less to its name is the organisation as a whole.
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
