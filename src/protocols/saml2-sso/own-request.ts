// /login: we write the request ourselves, on behalf of a service.
import { BINDING } from '../../base/saml.js'
import { Flag } from '../../catalog/format.js'
import { verifyTarget } from '../../choice/addresses.js'
import type { Exit, Flow, Outgoing } from '../../choice/request.js'
import {
  type AskingService,
  refuseIfExpired,
  serviceOrDefault,
  unknownService,
  type World,
} from '../../choice/service.js'
import type { Idp } from '../../metadata/model.js'
import { parseTree } from '../../xml/tree.js'
import { shibbolethLogin, speaksSaml1 } from '../shibboleth1.js'
import { endpointOf, saml2Endpoint, sendRequest } from './bindings.js'
import { type SigningKeys, signerFor } from './keys.js'
import { authnRequest } from './messages.js'
import { shapeFor } from './shaping.js'

function protocolsOf(service: AskingService | undefined): number {
  if (!service) return Flag.saml2 | Flag.shibboleth
  if (!speaksSaml1(service)) return Flag.saml2
  const isSaml2 = ({ binding }: { binding: string }): boolean => binding.includes(':SAML:2.0:')
  return Flag.shibboleth | (service.metadata?.assertionConsumers.some(isSaml2) ? Flag.saml2 : 0)
}

/** With no service there is nobody to ask on behalf of. */
function bareEndpoint(idp: Idp): Outgoing {
  return { location: (saml2Endpoint(idp) ?? endpointOf(idp, BINDING.shibboleth))?.location ?? '' }
}

export function loginFlow(params: URLSearchParams, world: World, keys: SigningKeys): Flow {
  const service = serviceOrDefault(world, params.get('sp'))
  const protocols = protocolsOf(service)

  function open(): Exit {
    if (!service) return { to: bareEndpoint }
    if (!service.known) throw unknownService(service, 'name it with --sp or in [services]')
    refuseIfExpired(service, world.now)
    const target = params.get('target') || undefined
    if (target) verifyTarget(target, service, world.settings)
    return {
      to(idp) {
        const endpoint = protocols & Flag.saml2 ? saml2Endpoint(idp) : undefined
        if (!endpoint) return shibbolethLogin(idp, service, target)
        const request = shapeFor(idp, parseTree(authnRequest(service, idp, endpoint.location)))
        return sendRequest(request, endpoint, target, signerFor(idp, service, keys))
      },
    }
  }
  return { name: 'login', service, protocols, skipsLoneIdp: false, open }
}
