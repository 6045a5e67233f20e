// Shibboleth 1.3: its request to an IdP, and /wayf, which passes one on.
import { BINDING } from '../base/saml.js'
import { appendQuery, toQuery } from '../base/urls.js'
import { Flag } from '../catalog/snapshot/format.js'
import { verifyConsumer, verifyTarget } from '../choice/addresses.js'
import { cite, Refusal } from '../choice/refusal.js'
import type { Outgoing } from '../choice/request.js'
import { type AskingService, consumerOf } from '../choice/service.js'
import { asSaml, type Idp, type SamlIdp } from '../metadata/model.js'
import type { Claims, Protocol } from './protocol.js'
import { endpointOf } from './saml2-sso/bindings.js'

export interface ShibbolethRequest {
  providerId: string
  shire: string
  target?: string
  time?: string
}

function send({ providerId, shire, target, time }: ShibbolethRequest, idp: SamlIdp): Outgoing {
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
export function shibbolethLogin(idp: SamlIdp, service: AskingService, target?: string): Outgoing {
  const artifact = idp.useArtifact ?? service.metadata?.useArtifact
  const binding = artifact ? BINDING.saml1Artifact : BINDING.saml1Post
  const shire = consumerOf(service, binding)?.location
  if (shire) return send({ providerId: service.entityID, shire, target }, idp)
  const message = `saml1.useartifact is ${artifact ? 'on' : 'off'} for ${cite(idp.entityID)}, and the service ${cite(service.entityID)} has no AssertionConsumerService with the binding ${binding}.`
  throw new Refusal('errorOrganisation', 'no-consumer', message)
}

export const wayf: Protocol<Claims, ShibbolethRequest> = {
  recognises: (params) => params.has('shire') || params.has('providerId'),
  read: ({ params }) => ({ entityID: params.get('providerId'), orDefault: true }),
  needs: () => Flag.shibboleth,

  verify({ service }, { params }, setup) {
    const shire = params.get('shire')
    if (!shire || !service) {
      throw new Refusal('errorRequest', 'no-shire', 'A WAYF request needs shire and providerId.')
    }
    const verified = verifyConsumer('shire', shire, service, setup.settings)
    const target = params.get('target') ?? ''
    verifyTarget(target, service, setup.settings)
    const time = /^\d{1,12}$/.exec(params.get('time') ?? '')?.[0]
    return { verified, providerId: service.entityID, shire, target, time }
  },

  answer: (request, idp: Idp) => send(request, asSaml(idp)),
}
