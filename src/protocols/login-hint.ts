// Passes the visitor's e-mail address on to an IdP for which the operator has set forwardLoginHint.
import { appendQuery, toQuery } from '../base/urls.js'
import type { Outgoing } from '../choice/request.js'
import type { Idp } from '../metadata/model.js'
import type { Settings } from '../settings/schema.js'

/** SMTP carries no longer address. */
const LONGEST_ADDRESS = 254

export interface LoginHint {
  address: string
  /** These settings say which IdPs may have it. */
  idps: Settings['idps']
}

/** Only a whole address counts, and not the bare "@domain" that our own links carry. */
export function loginHintIn(params: URLSearchParams, { idps }: Settings): LoginHint | undefined {
  const address = params.get('login_hint')?.trim()
  if (!address || address.length > LONGEST_ADDRESS || params.get('hints') === 'off')
    return undefined
  return /^[^@\s\p{Cc}]+@[^@\s\p{Cc}]+$/u.test(address) ? { address, idps } : undefined
}

/** The address goes beside the finished request, so that no signature covers it. */
export function withLoginHint(outgoing: Outgoing, idp: Idp, hint?: LoginHint): Outgoing {
  if (!hint?.idps[idp.entityID]?.forwardLoginHint) return outgoing
  const { location, fields } = outgoing
  const added = { login_hint: hint.address }
  return fields
    ? { location, fields: { ...fields, ...added } }
    : { location: appendQuery(location, toQuery(added)) }
}
