import { isTrue } from '../base/saml.js'
import type { Asker, Outgoing, PickerRequest, Setup } from '../choice/request.js'
import type { AskingService } from '../choice/service.js'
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

/** No discovery specification has `forceAuthn`, but services send it all the same. */
export const asksForFreshLogin = (params: URLSearchParams): boolean =>
  isTrue(params.get('forceAuthn') ?? params.get('ForceAuthn') ?? undefined)

/** What a message says of itself. Anyone can write anything here. */
export interface Claims {
  /** The service that asks. */
  entityID?: string | null
  /** The service itself, from a protocol that finds it by other means than an entityID. */
  service?: AskingService
  /** If the message names no service, the operator's own (`--sp`) is meant. */
  orDefault?: boolean
  /** The IdPs that it accepts. */
  idpList?: string[]
  /** The services on whose behalf it asks. By default, the URL's `RequesterID` parameters. */
  requesterIds?: string[]
  /** The user's name, which may be an e-mail address. */
  subject?: string
}

/** `Read` is what the protocol reads from a message, and `Kept` what it needs later in order to answer. */
export interface Protocol<Read extends Claims = Claims, Kept = unknown> {
  /** Whether a request to `/`, where the path names no protocol, belongs to this one. */
  recognises(params: URLSearchParams): boolean
  /** Runs once for a request, before its service is looked up. Throws a Refusal if the message is malformed. */
  read(message: Message, setup: Setup): Read
  /** The endpoints, as bits of Flag, of which an IdP must have one. Without this, any IdP will do. */
  needs?(service: AskingService | undefined): number
  /** Throws a Refusal unless the service and its addresses can be trusted. The result is added to `asker`. */
  verify(asker: Asker & Read, message: Message, setup: Setup): PickerRequest & Kept
  /** `idp` is undefined only if the request is passive. */
  answer(request: PickerRequest & Read & Kept, idp: Idp | undefined, keys: SigningKeys): Outgoing
}
