import { isTrue } from '../base/saml.js'
import type { Asker, Outgoing, PickerRequest, Setup } from '../choice/request.js'
import type { Idp } from '../metadata/model.js'
import type { SigningKeys } from './saml2-sso/keys.js'

/** A request as it reached us. */
export interface Message {
  params: URLSearchParams
  /** The query byte for byte, which a signature may cover. */
  query: string
  origin: string
  path: string
}

/** No specification has this parameter. Services pass it on to a discovery service all the same. */
export const asksForFreshLogin = (params: URLSearchParams): boolean =>
  isTrue(params.get('forceAuthn') ?? params.get('ForceAuthn') ?? undefined)

/** `Request` is what the protocol must keep of a request in order to answer it. */
export interface Protocol<Request extends PickerRequest = PickerRequest> {
  /** Verifies nothing, so a visitor is never sent anywhere on the strength of it. */
  asker(message: Message, setup: Setup): Asker
  /** Throws a Refusal if the request is malformed, or has an address that cannot be verified. */
  parse(message: Message, setup: Setup): Request
  /** `idp` is undefined only if the request is passive. */
  answer(request: Request, idp: Idp | undefined, keys: SigningKeys): Outgoing
}
