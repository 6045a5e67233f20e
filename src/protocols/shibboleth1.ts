// Shibboleth 1.3: its request to an IdP, and /wayf, which passes one on.
import { BINDING } from '../base/saml.js'
import { appendQuery, toQuery } from '../base/urls.js'
import { Flag } from '../catalog/format.js'
import { verifyConsumer, verifyTarget } from '../choice/addresses.js'
import { cite, Refusal } from '../choice/refusal.js'
import type { Exit, Flow, Outgoing } from '../choice/request.js'
import {
  type AskingService,
  consumerOf,
  refuseIfExpired,
  serviceOrDefault,
  type World,
} from '../choice/service.js'
import type { Idp } from '../metadata/model.js'
import { endpointOf } from './saml2-sso/bindings.js'

interface ShibbolethRequest {
  providerId: string
  shire: string
  target?: string
  time?: string
}

function send(idp: Idp, { providerId, shire, target, time }: ShibbolethRequest): Outgoing {
  const query = toQuery({
    shire,
    time: time ?? String(Math.floor(Date.now() / 1000)),
    target: target || 'default',
    providerId,
  })
  return { location: appendQuery(endpointOf(idp, BINDING.shibboleth)?.location ?? '', query) }
}

export function speaksSaml1(service: AskingService): boolean {
  return Boolean(
    consumerOf(service, BINDING.saml1Post) ?? consumerOf(service, BINDING.saml1Artifact),
  )
}

/** A request on behalf of `service`. */
export function shibbolethLogin(idp: Idp, service: AskingService, target?: string): Outgoing {
  const artifact = idp.useArtifact ?? service.metadata?.useArtifact
  const binding = artifact ? BINDING.saml1Artifact : BINDING.saml1Post
  const shire = consumerOf(service, binding)?.location
  if (shire) return send(idp, { providerId: service.entityID, shire, target })
  const message = `saml1.useartifact is ${artifact ? 'on' : 'off'} for ${cite(idp.entityID)}, and the service ${cite(service.entityID)} has no AssertionConsumerService with the binding ${binding}.`
  throw new Refusal('errorOrganisation', 'no-consumer', message)
}

export function wayfFlow(params: URLSearchParams, world: World): Flow {
  const service = serviceOrDefault(world, params.get('providerId'))

  function open(): Exit {
    const shire = params.get('shire')
    if (!shire || !service) {
      throw new Refusal('errorRequest', 'no-shire', 'A WAYF request needs shire and providerId.')
    }
    refuseIfExpired(service, world.now)
    const { hostname } = verifyConsumer('shire', shire, service, world.settings)
    const target = params.get('target') ?? ''
    verifyTarget(target, service, world.settings)
    const time = /^\d{1,12}$/.exec(params.get('time') ?? '')?.[0]
    const request = { providerId: service.entityID, shire, target, time }
    return { to: (idp) => send(idp, request), host: hostname }
  }
  return { name: 'wayf', service, protocols: Flag.shibboleth, skipsLoneIdp: false, open }
}
