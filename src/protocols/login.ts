// /login begins a login on behalf of a service, in the protocol that the service speaks.
import type { AskingService } from '../choice/service.js'
import { type Initiation, initiatedLogin } from './oidc/initiate.js'
import type { Claims, Protocol } from './protocol.js'
import { ownRequest } from './saml2-sso/own-request.js'

const wayOf = (service: AskingService | undefined): typeof initiatedLogin =>
  service?.isApplication ? initiatedLogin : ownRequest

export const login: Protocol<Claims, Initiation> = {
  recognises: ownRequest.recognises,
  read: ownRequest.read,
  needs: (service) => wayOf(service).needs?.(service) ?? 0,
  verify: (asker, message, setup) => wayOf(asker.service).verify(asker, message, setup),
  answer: (request, idp, keys) => wayOf(request.service).answer(request, idp, keys),
}
