// The parameters by which a link names an IdP, or the visitor's domain.
import { unique } from '../base/data.js'
import type { Offer } from '../catalog/query/offer.js'
import type { ListedIdp } from '../catalog/snapshot/format.js'

const MOST_HINTS = 50
const LONGEST_HINT = 1024

/** What a request says about the IdP that the visitor may want. */
export interface Hints {
  /** The value of AARC's hint parameters: one entityID, or several joined by commas. */
  idpHint?: string
  /** The entityID that the URL gives as a choice already made, as SimpleSAMLphp's links do. */
  linked?: string
  /** The visitor's domains, in the order in which they are tried. */
  domains?: string[]
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}

/** An entityID may hold a comma or a question mark, so each hint is first tried as it stands. */
export function resolveHints(
  hints: string,
  lookUp: (entityID: string) => ListedIdp | undefined,
): ListedIdp[] {
  const find = (hint: string): ListedIdp | undefined =>
    lookUp(hint) ??
    lookUp(decoded(hint)) ??
    // A hint may carry a further one, which is for a proxy behind the IdP that it names.
    lookUp(decoded(hint).replace(/[?&](aarc_idp_hint|idphint)=.*/s, ''))
  if (!hints) return []
  const whole = lookUp(hints)
  return whole ? [whole] : unique(hints.split(',', MOST_HINTS).flatMap((hint) => find(hint) ?? []))
}

/** A choice in a URL or a form, as SimpleSAMLphp's pages make them. */
export function choiceIn(params: URLSearchParams): string | undefined {
  const named = params.get('IdPentityID') || params.get('idpentityid')
  return named || [...params.keys()].find((name) => name.startsWith('idp_'))?.slice('idp_'.length)
}

/** Of an e-mail address, only the part from the @ on. A user name with no domain gives nothing. */
export const domainPart = (address: string): string =>
  address.includes('@') ? address.slice(address.lastIndexOf('@')) : ''

/** `subject` is the user's name in the protocol's own message, which may be an e-mail address. */
export function hintsIn(params: URLSearchParams, subject = ''): Hints {
  const addresses = [params.get('login_hint') ?? '', subject].map(domainPart)
  const given = [params.get('domain_hint') ?? '', params.get('whr') ?? '', ...addresses]
  const domains = given.filter((hint) => hint && hint.length <= LONGEST_HINT)
  const idpHint = params.get('aarc_idp_hint') || params.get('idphint') || ''
  return {
    idpHint,
    linked: choiceIn(params),
    domains: params.get('hints') === 'off' ? [] : domains,
  }
}

/** The IdPs on offer that a domain belongs to. WS-Federation's `whr` may also be an entityID. */
export function resolveDomain(hint: string, offer: Offer): ListedIdp[] {
  const named = offer.find(hint)
  if (named) return [named]
  // A URL here is some realm's name, and its host says nothing of whose users log in there.
  if (hint.includes('/')) return []
  const { owners, isShared } = offer.catalog.searcher.ownersOf(hint)
  // The domain of an IdP with no scope is only guessed from its entityID. If other IdPs share that
  // domain, it may be a hosting provider's, so the guess is not trusted.
  const isSure = ({ scopes, domainHints }: ListedIdp): boolean =>
    !isShared || Boolean(scopes ?? domainHints)
  return owners.flatMap((position) => offer.at(position) ?? []).filter(isSure)
}
