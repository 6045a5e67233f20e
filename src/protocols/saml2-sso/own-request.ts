// /login: we write the request ourselves, on behalf of a service.

import { BINDING } from '../../base/saml.js'
import { Flag } from '../../catalog/snapshot/format.js'
import { verifyTarget } from '../../choice/addresses.js'
import { type AskingService, unknownService } from '../../choice/service.js'
import type { Idp } from '../../metadata/model.js'
import { parseTree } from '../../xml/tree.js'
import { asksForFreshLogin, type Claims, type Protocol } from '../protocol.js'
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

export const ownRequest: Protocol<Claims, { target?: string }> = {
  recognises: (params) => params.has('sp') || params.has('target'),
  read: ({ params }) => ({ entityID: params.get('sp'), orDefault: true }),
  needs: protocolsOf,

  verify({ service }, { params }, setup) {
    const forceAuthn = asksForFreshLogin(params)
    if (!service) return { forceAuthn }
    if (!service.known) throw unknownService(service, 'name it with --sp or in [services]')
    const target = params.get('target') || undefined
    if (target) verifyTarget(target, service, setup.settings)
    return { target, forceAuthn }
  },

  answer({ service, protocols = 0, target, forceAuthn }, idp: Idp, keys) {
    const endpoint = protocols & Flag.saml2 ? saml2Endpoint(idp) : undefined
    // With no service there is nobody to ask on behalf of, so the visitor gets the bare endpoint.
    if (!service)
      return { location: (endpoint ?? endpointOf(idp, BINDING.shibboleth))?.location ?? '' }
    if (!endpoint) return shibbolethLogin(idp, service, target)
    const xml = authnRequest(service, idp, endpoint.location, forceAuthn)
    const request = shapeFor(idp, parseTree(xml))
    return sendRequest(request, endpoint, target, signerFor(idp, service, keys))
  },
}
