// /ds: the OASIS Identity Provider Discovery Service Protocol.
import { isTrue } from '../base/saml.js'
import { appendQuery, toQuery } from '../base/urls.js'
import { defaultReturn, verifyReturn } from '../choice/addresses.js'
import { cite, Refusal } from '../choice/refusal.js'
import type { Exit, Flow } from '../choice/request.js'
import { findService, refuseIfExpired, type World } from '../choice/service.js'

/** Shibboleth's Embedded Discovery Service spells it without the hyphen. */
const POLICY = /^urn:oasis:names:tc:SAML:profiles:SSO:idp-?discovery-protocol:single$/

export function discoveryFlow(params: URLSearchParams, world: World): Flow {
  const entityID = params.get('entityID')
  if (!entityID) {
    throw new Refusal(
      'errorRequest',
      'no-entity-id',
      'entityID, which names the service, is missing.',
    )
  }
  const service = findService(world, entityID)

  function open(): Exit {
    refuseIfExpired(service, world.now)
    const address = params.get('return') || defaultReturn(service)
    const url = verifyReturn(address, service, world.settings)
    const name = params.get('returnIDParam') || 'entityID'
    if (url.searchParams.has(name)) {
      const message = `return already has a parameter ${cite(name)}, which is the name for our answer.`
      throw new Refusal('errorRequest', 'bad-return', message)
    }
    const passive = isTrue(params.get('isPassive') ?? undefined)
    const empty = passive ? () => ({ location: address }) : undefined
    const policy = params.get('policy')
    if (policy && !POLICY.test(policy)) {
      // A passive request must be answered, but we have no result under a policy that we do not know.
      if (empty) return { to: empty, empty }
      throw new Refusal(
        'errorRequest',
        'bad-policy',
        `The policy ${cite(policy)} is not supported.`,
      )
    }
    return {
      to: (idp) => ({ location: appendQuery(address, toQuery({ [name]: idp.entityID })) }),
      empty,
      host: url.hostname,
    }
  }
  return { name: 'ds', service, protocols: 0, skipsLoneIdp: true, open }
}
