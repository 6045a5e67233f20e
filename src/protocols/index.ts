// The protocols, each by the name of its route.
import { idpDiscovery } from './idp-discovery.js'
import type { Protocol } from './protocol.js'
import { hasSamlRequest } from './saml2-sso/incoming.js'
import { ownRequest } from './saml2-sso/own-request.js'
import { passedOn } from './saml2-sso/passed-on.js'
import { wayf } from './shibboleth1.js'

export const PROTOCOL_NAMES = ['login', 'ds', 'wayf', 'sso'] as const
export type ProtocolName = (typeof PROTOCOL_NAMES)[number]

export const PROTOCOLS: Record<ProtocolName, Protocol> = {
  login: ownRequest,
  ds: idpDiscovery,
  wayf,
  sso: passedOn,
}

/** The protocol that these parameters belong to, if any. */
export function protocolIn(params: URLSearchParams): ProtocolName | undefined {
  if (hasSamlRequest(params)) return 'sso'
  if (params.has('shire') || params.has('providerId')) return 'wayf'
  if (params.has('entityID') || params.has('return')) return 'ds'
  return params.has('sp') || params.has('target') ? 'login' : undefined
}
