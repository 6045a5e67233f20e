// /login: we write the request ourselves, on behalf of a service.

import { BINDING } from '../../base/saml.js'
import { Flag } from '../../catalog/snapshot/format.js'
import { verifyTarget } from '../../choice/addresses.js'
import type { Outgoing, PickerRequest } from '../../choice/request.js'
import { type AskingService, unknownService } from '../../choice/service.js'
import { asSaml, type Idp, type SamlIdp } from '../../metadata/model.js'
import { parseTree } from '../../xml/tree.js'
import { type LoginHint, loginHintIn, withLoginHint } from '../login-hint.js'
import { asksForFreshLogin, type Claims, type Protocol } from '../protocol.js'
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

export interface Kept {
  target?: string
  loginHint?: LoginHint
}

function requestTo(
  idp: SamlIdp,
  { service, protocols = 0, target, forceAuthn }: PickerRequest & Kept,
  keys: SigningKeys,
): Outgoing {
  const endpoint = protocols & Flag.saml2 ? saml2Endpoint(idp) : undefined
  // With no service there is nobody to ask on behalf of, so the visitor gets the bare endpoint.
  if (!service)
    return { location: (endpoint ?? endpointOf(idp, BINDING.shibboleth))?.location ?? '' }
  if (!endpoint) return shibbolethLogin(idp, service, target)
  const xml = authnRequest(service, idp, endpoint.location, forceAuthn)
  const request = shapeFor(idp, parseTree(xml))
  return sendRequest(request, endpoint, target, signerFor(idp, service, keys))
}

export const ownRequest: Protocol<Claims, Kept> = {
  recognises: (params) => params.has('sp') || params.has('target'),
  read: ({ params }) => ({ entityID: params.get('sp'), orDefault: true }),
  needs: protocolsOf,

  verify({ service }, { params }, setup) {
    const forceAuthn = asksForFreshLogin(params)
    const loginHint = loginHintIn(params, setup.settings)
    if (!service) return { forceAuthn, loginHint }
    if (!service.known) throw unknownService(service, 'name it with --sp or in [services]')
    const target = params.get('target') || undefined
    if (target) verifyTarget(target, service, setup.settings)
    return { target, forceAuthn, loginHint }
  },

  answer: (request, idp: Idp, keys) =>
    withLoginHint(requestTo(asSaml(idp), request, keys), idp, request.loginHint),
}
