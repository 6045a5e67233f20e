// Warnings about OpenID applications, and about services that are answered with an alias.
import { quote } from '../base/errors.js'
import { offersAny } from '../catalog/query/offer.js'
import type { Setup } from '../choice/request.js'
import {
  type AskingService,
  EVERY_SERVICE,
  findService,
  kindsFor,
  NEVER_INHERITED,
} from '../choice/service.js'
import { callbackOwners } from '../protocols/oidc/callback.js'
import type { Advice } from './named-idps.js'
import { noEffect } from './no-effect.js'

/** Whether there are providers and no SAML IdP, so that advice about SAML would be of no use. */
export const isOpenIdOnly = ({ catalog, now }: Setup): boolean =>
  offersAny(catalog, now, { kinds: ['oidc'] }) && !offersAny(catalog, now, { kinds: ['saml'] })

/** A service that its filters leave with nothing is told so elsewhere. */
function* aboutOffer({ catalog, now }: Setup, service: AskingService): Generator<Advice> {
  const { entityID, isApplication } = service
  const terms = { ...kindsFor(service), services: [entityID] }
  if (!(isApplication || terms.needsAlias) || offersAny(catalog, now, terms)) return
  const message = terms.needsAlias
    ? `the service ${quote(entityID)} has answerWith = "alias", and no IdP on offer to it has an alias; give each one an alias under [idps]`
    : `the application ${quote(entityID)} is offered no OpenID provider; add one to a source, or under [idps] with protocol = "oidc"`
  yield ['never-offered', message]
}

export function* aboutApplications(setup: Setup): Generator<Advice> {
  const { settings } = setup
  for (const key of NEVER_INHERITED.filter((one) => settings.services[EVERY_SERVICE]?.[one])) {
    const why = "no service inherits it; move it to the service's own table"
    yield ['no-effect', noEffect(`${key} in [services."*"]`, why).message]
  }
  const services = Object.keys(settings.services)
    .filter((entityID) => entityID !== EVERY_SERVICE)
    .map((entityID) => findService(setup, entityID))
  for (const service of services) {
    yield* aboutOffer(setup, service)
    for (const uri of service.settings.redirectUris ?? []) {
      const owner = callbackOwners(settings).get(uri) ?? ''
      if (owner === service.entityID) continue
      const what = `${quote(uri)} in redirectUris of ${quote(service.entityID)}`
      yield ['no-effect', noEffect(what, `${quote(owner)} has it too; remove one`).message]
    }
  }
  const hasAsker = services.some((one) => kindsFor(one).kinds.includes('oidc'))
  if (!hasAsker && settings.trustOrigins.length === 0 && isOpenIdOnly(setup)) {
    yield [
      'no-service',
      'no application is set, so /oidc must refuse every request; give a service redirectUris, or add its origin to trustOrigins',
    ]
  }
}
