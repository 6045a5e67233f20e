import { discoveryFlow } from '../discovery/protocol.js'
import type { Flow, FlowName } from '../discovery/request.js'
import type { World } from '../discovery/service.js'
import { forwardFlow } from '../signon/forward.js'
import { hasSamlRequest } from '../signon/incoming.js'
import { loginFlow } from '../signon/login.js'
import { wayfFlow } from '../signon/shibboleth.js'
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
