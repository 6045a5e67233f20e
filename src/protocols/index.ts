// The protocols, each by the name of its route.
import { idpDiscovery } from './idp-discovery.js'
import type { Protocol } from './protocol.js'
import { ownRequest } from './saml2-sso/own-request.js'
import { passedOn } from './saml2-sso/passed-on.js'
import { wayf } from './shibboleth1.js'

/** If two protocols recognise a request, the later one gets it. */
const BY_ROUTE = { login: ownRequest, ds: idpDiscovery, wayf, sso: passedOn }

export type ProtocolName = keyof typeof BY_ROUTE
export const PROTOCOLS: Record<ProtocolName, Protocol> = BY_ROUTE
export const PROTOCOL_NAMES = Object.keys(BY_ROUTE) as ProtocolName[]

/** The protocol that these parameters belong to, if any. */
export const protocolIn = (params: URLSearchParams): ProtocolName | undefined =>
  PROTOCOL_NAMES.findLast((name) => PROTOCOLS[name].recognises(params))
