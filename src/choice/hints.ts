// The parameters by which a link names an IdP, or the visitor's domain.
import { unique } from '../base/data.js'
import type { Offer } from '../catalog/query/offer.js'
import type { ListedIdp } from '../catalog/snapshot/format.js'

const MOST_HINTS = 50
const LONGEST_HINT = 1024

function decoded(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}

/** The value of AARC's hint parameters: one entityID, or several joined by commas. */
export function hintsIn(params: URLSearchParams): string {
  return params.get('aarc_idp_hint') || params.get('idphint') || ''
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

/** What a request says of the visitor's domain, in the order in which it is tried. */
export function domainHintsIn(params: URLSearchParams, subject = ''): string[] {
  if (params.get('hints') === 'off') return []
  const addresses = [params.get('login_hint') ?? '', subject].map(domainPart)
  const hints = [params.get('domain_hint'), params.get('whr'), ...addresses]
  return hints.filter((hint): hint is string => Boolean(hint) && `${hint}`.length <= LONGEST_HINT)
}

/** The IdPs on offer that a domain belongs to. WS-Federation's `whr` may also be an entityID. */
export function resolveDomain(hint: string, offer: Offer): ListedIdp[] {
  const named = offer.find(hint)
  if (named) return [named]
  // A URL here is some realm's name, and its host says nothing of whose users log in there.
  if (hint.includes('/')) return []
  const { owners, isShared } = offer.catalog.searcher.ownersOf(hint)
  // With no scope, a domain is a guess from the entityID. Among others on that domain, it may be a tenant's.
  const isSure = ({ scopes, domainHints }: ListedIdp): boolean =>
    !isShared || Boolean(scopes ?? domainHints)
  return owners.flatMap((position) => offer.at(position) ?? []).filter(isSure)
}
