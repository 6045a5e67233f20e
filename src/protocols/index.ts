// The protocols, each by the name of its route.
import { idpDiscovery } from './idp-discovery.js'
import { login } from './login.js'
import { oidcDiscovery } from './oidc/discover.js'
import type { Protocol } from './protocol.js'
import { passedOn } from './saml2-sso/passed-on.js'
import { wayf } from './shibboleth1.js'

/** If two protocols recognise a request, the later one gets it. */
const BY_ROUTE = { login, ds: idpDiscovery, wayf, sso: passedOn, oidc: oidcDiscovery }

export type ProtocolName = keyof typeof BY_ROUTE
export const PROTOCOLS: Record<ProtocolName, Protocol> = BY_ROUTE
export const PROTOCOL_NAMES = Object.keys(BY_ROUTE) as ProtocolName[]

/** The protocol that these parameters belong to, if any. */
export const protocolIn = (params: URLSearchParams): ProtocolName | undefined =>
  PROTOCOL_NAMES.findLast((name) => PROTOCOLS[name].recognises(params))
