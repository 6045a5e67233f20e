// /ds: the OASIS Identity Provider Discovery Service Protocol.

import { isTrue } from '../base/saml.js'
import { appendQuery, toQuery } from '../base/urls.js'
import { defaultReturn, verifyReturn } from '../choice/addresses.js'
import { cite, Refusal } from '../choice/refusal.js'
import { type AskingService, wantsAlias } from '../choice/service.js'
import { asksForFreshLogin, type Claims, type Protocol } from './protocol.js'

export interface ReturnAddress {
  returnUrl: string
  /** The parameter for our answer. Absent if the request's policy is unknown, so that we return with no IdP. */
  idParam?: string
}

/** Shibboleth's Embedded Discovery Service spells it without the hyphen. */
const POLICY = /^urn:oasis:names:tc:SAML:profiles:SSO:idp-?discovery-protocol:single$/

export const idpDiscovery: Protocol<Claims, ReturnAddress> = {
  recognises: (params) => params.has('entityID') || params.has('return'),

  read({ params }) {
    const entityID = params.get('entityID')
    if (entityID) return { entityID }
    const problem = 'entityID, which names the service, is missing.'
    throw new Refusal('errorRequest', 'no-entity-id', problem)
  },

  verify(asker, { params }, setup) {
    // `read` has refused a request that names no service.
    const service = asker.service as AskingService
    const returnUrl = params.get('return') || defaultReturn(service)
    const verified = verifyReturn(returnUrl, service, setup.settings)
    const { searchParams } = verified
    const idParam = params.get('returnIDParam') || 'entityID'
    if (searchParams.has(idParam)) {
      const problem = `return already has a parameter ${cite(idParam)}, which is the name for our answer.`
      throw new Refusal('errorRequest', 'bad-return', problem)
    }
    const passive = isTrue(params.get('isPassive') ?? undefined)
    const policy = params.get('policy')
    if (!policy || POLICY.test(policy)) {
      const forceAuthn = asksForFreshLogin(params) || asksForFreshLogin(searchParams)
      return { passive, forceAuthn, skipsLoneIdp: true, verified, returnUrl, idParam }
    }
    // A passive request must be answered, even under a policy that we do not know.
    if (passive) return { passive, returnUrl }
    throw new Refusal('errorRequest', 'bad-policy', `The policy ${cite(policy)} is not supported.`)
  },

  answer({ service, returnUrl, idParam }, idp) {
    if (!idp || !idParam) return { location: returnUrl }
    const name = wantsAlias(service) ? idp.alias : idp.entityID
    return { location: appendQuery(returnUrl, toQuery({ [idParam]: name })) }
  },
}
