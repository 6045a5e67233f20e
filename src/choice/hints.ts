// The parameters by which a link names an IdP.
import { unique } from '../base/data.js'
import type { Idp } from '../metadata/model.js'

const MOST_HINTS = 50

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
export function resolveHints(hints: string, lookUp: (entityID: string) => Idp | undefined): Idp[] {
  const find = (hint: string): Idp | undefined =>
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
