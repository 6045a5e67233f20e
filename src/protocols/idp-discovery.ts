// /ds: the OASIS Identity Provider Discovery Service Protocol.

import { isTrue } from '../base/saml.js'
import { appendQuery, toQuery } from '../base/urls.js'
import { defaultReturn, verifyReturn } from '../choice/addresses.js'
import { cite, Refusal } from '../choice/refusal.js'
import type { PickerRequest, Setup } from '../choice/request.js'
import { type AskingService, findService, refuseIfExpired } from '../choice/service.js'
import type { Message, Protocol } from './protocol.js'
import { asksForFreshLogin } from './protocol.js'

export interface DiscoveryRequest extends PickerRequest {
  returnUrl: string
  /** The parameter for our answer. Absent if we have none under the request's policy. */
  idParam?: string
}

/** Shibboleth's Embedded Discovery Service spells it without the hyphen. */
const POLICY = /^urn:oasis:names:tc:SAML:profiles:SSO:idp-?discovery-protocol:single$/

function asker({ params }: Message, setup: Setup): { service: AskingService } {
  const entityID = params.get('entityID')
  if (entityID) return { service: findService(setup, entityID) }
  throw new Refusal(
    'errorRequest',
    'no-entity-id',
    'entityID, which names the service, is missing.',
  )
}

export const idpDiscovery: Protocol<DiscoveryRequest> = {
  asker,

  parse(message, setup) {
    const { params } = message
    const { service } = asker(message, setup)
    refuseIfExpired(service, setup.now)
    const returnUrl = params.get('return') || defaultReturn(service)
    const { hostname: host, searchParams } = verifyReturn(returnUrl, service, setup.settings)
    const idParam = params.get('returnIDParam') || 'entityID'
    if (searchParams.has(idParam)) {
      const problem = `return already has a parameter ${cite(idParam)}, which is the name for our answer.`
      throw new Refusal('errorRequest', 'bad-return', problem)
    }
    const passive = isTrue(params.get('isPassive') ?? undefined)
    const policy = params.get('policy')
    if (!policy || POLICY.test(policy)) {
      const forceAuthn = asksForFreshLogin(params) || asksForFreshLogin(searchParams)
      return { service, passive, forceAuthn, skipsLoneIdp: true, host, returnUrl, idParam }
    }
    // A passive request must be answered, even under a policy that we do not know.
    if (passive) return { service, passive, returnUrl }
    throw new Refusal('errorRequest', 'bad-policy', `The policy ${cite(policy)} is not supported.`)
  },

  answer: ({ returnUrl, idParam }, idp) => ({
    location:
      idp && idParam ? appendQuery(returnUrl, toQuery({ [idParam]: idp.entityID })) : returnUrl,
  }),
}
