import type { Flow, FlowName } from '../choice/request.js'
import type { World } from '../choice/service.js'
import { discoveryFlow } from '../protocols/idp-discovery.js'
import { hasSamlRequest } from '../protocols/saml2-sso/incoming.js'
import { loginFlow } from '../protocols/saml2-sso/own-request.js'
import { forwardFlow } from '../protocols/saml2-sso/passed-on.js'
import { wayfFlow } from '../protocols/shibboleth1.js'
import type { Visit } from './visit.js'

export const FLOW_NAMES: FlowName[] = ['login', 'ds', 'wayf', 'sso']

/** The flow that these parameters ask for, if any. */
export function flowNameIn(params: URLSearchParams): FlowName | undefined {
  if (hasSamlRequest(params)) return 'sso'
  if (params.has('shire') || params.has('providerId')) return 'wayf'
  if (params.has('entityID') || params.has('return')) return 'ds'
  return params.has('sp') || params.has('target') ? 'login' : undefined
}

export function readFlow(name: FlowName, visit: Visit, world: World): Flow {
  const { params, query, site } = visit
  switch (name) {
    case 'login':
      return loginFlow(params, world, site.keys)
    case 'ds':
      return discoveryFlow(params, world)
    case 'wayf':
      return wayfFlow(params, world)
    case 'sso':
      return forwardFlow(params, world, site.keys, { query, url: () => visit.origin + visit.path })
  }
}
