// /login: we write the request ourselves, on behalf of a service.

import { BINDING } from '../../base/saml.js'
import { Flag } from '../../catalog/snapshot/format.js'
import { verifyTarget } from '../../choice/addresses.js'
import type { PickerRequest } from '../../choice/request.js'
import {
  type AskingService,
  refuseIfExpired,
  serviceOrDefault,
  unknownService,
} from '../../choice/service.js'
import type { Idp } from '../../metadata/model.js'
import { parseTree } from '../../xml/tree.js'
import type { Protocol } from '../protocol.js'
import { asksForFreshLogin } from '../protocol.js'
import { shibbolethLogin, speaksSaml1 } from '../shibboleth1.js'
import { endpointOf, saml2Endpoint, sendRequest } from './bindings.js'
import { signerFor } from './keys.js'
import { authnRequest } from './messages.js'
import { shapeFor } from './shaping.js'

function protocolsOf(service: AskingService | undefined): number {
  if (!service) return Flag.saml2 | Flag.shibboleth
  if (!speaksSaml1(service)) return Flag.saml2
  const isSaml2 = ({ binding }: { binding: string }): boolean => binding.includes(':SAML:2.0:')
  return Flag.shibboleth | (service.metadata?.assertionConsumers.some(isSaml2) ? Flag.saml2 : 0)
}

export const ownRequest: Protocol<PickerRequest & { target?: string }> = {
  asker({ params }, setup) {
    const service = serviceOrDefault(setup, params.get('sp'))
    return { service, protocols: protocolsOf(service) }
  },

  parse(message, setup) {
    const { service, protocols } = ownRequest.asker(message, setup)
    const forceAuthn = asksForFreshLogin(message.params)
    if (!service) return { protocols, forceAuthn }
    if (!service.known) throw unknownService(service, 'name it with --sp or in [services]')
    refuseIfExpired(service, setup.now)
    const target = message.params.get('target') || undefined
    if (target) verifyTarget(target, service, setup.settings)
    return { service, protocols, target, forceAuthn }
  },

  answer({ service, protocols = 0, target, forceAuthn }, idp: Idp, keys) {
    const endpoint = protocols & Flag.saml2 ? saml2Endpoint(idp) : undefined
    // With no service there is nobody to ask on behalf of, so the visitor gets the bare endpoint.
    if (!service)
      return { location: (endpoint ?? endpointOf(idp, BINDING.shibboleth))?.location ?? '' }
    if (!endpoint) return shibbolethLogin(idp, service, target)
    const request = shapeFor(
      idp,
      parseTree(authnRequest(service, idp, endpoint.location, forceAuthn)),
    )
    return sendRequest(request, endpoint, target, signerFor(idp, service, keys))
  },
}
