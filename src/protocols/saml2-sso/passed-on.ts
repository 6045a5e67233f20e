// /sso: the service's own request is passed on, with a new Destination.
import { memoizeFor } from '../../base/data.js'
import { BINDING, isTrue, NS } from '../../base/saml.js'
import { parseWebUrl } from '../../base/urls.js'
import type { Catalog } from '../../catalog/catalog.js'
import { Flag } from '../../catalog/snapshot/format.js'
import { verifyConsumer } from '../../choice/addresses.js'
import { cite, Refusal } from '../../choice/refusal.js'
import type { Outgoing, Setup } from '../../choice/request.js'
import { type AskingService, consumerOf, unknownService } from '../../choice/service.js'
import { asSaml, type Endpoint, isSaml } from '../../metadata/model.js'
import { XmlElement } from '../../xml/tree.js'
import type { Claims, Protocol } from '../protocol.js'
import { byPost, saml2Endpoint, sendRequest } from './bindings.js'
import { hasSamlRequest, type IncomingRequest, readIncoming } from './incoming.js'
import { signatureWish, signerFor } from './keys.js'
import { noPassiveResponse } from './messages.js'
import { shapeFor } from './shaping.js'

export interface Verified {
  service: AskingService
  /** Why the request cannot be taken for the service's own, and so must not be signed. */
  doubt?: string
}

const placeOf = ({ host, pathname }: URL): string => host + pathname

const endpointsIn = memoizeFor(({ idps }: Catalog) => {
  const endpoints = idps
    .all()
    .filter(isSaml)
    .flatMap(({ singleSignOn }) => singleSignOn)
  return new Set(endpoints.map(({ location }) => placeOf(new URL(location))))
})

/** Why we must not sign the request, if there is a reason. Throws if it has a signature that is wrong. */
function doubtAbout(
  request: IncomingRequest,
  service: AskingService,
  us: URL,
  setup: Setup,
): string | undefined {
  const keys = service.metadata?.publicKeys ?? []
  if (!request.isSignedBy) return 'it is not signed'
  if (keys.length === 0) return "the service's metadata has no signing certificate"
  if (!request.isSignedBy(keys)) {
    const message = `No certificate in the metadata of ${cite(service.entityID)} verifies the signature of the SAMLRequest.`
    throw new Refusal('errorRequest', 'bad-signature', message)
  }
  // A request that was signed for some IdP must not be turned into one for another.
  const meant = parseWebUrl(request.root.attribute('Destination') ?? '')
  if (!meant || placeOf(meant) !== placeOf(us)) {
    return `its Destination is not ${cite(us.href)} (see the setting publicUrl)`
  }
  // Without publicUrl, our own address is whatever the sender put in the Host header.
  const isIdps = !setup.settings.publicUrl && endpointsIn(setup.catalog).has(placeOf(meant))
  return isIdps ? "its Destination is an IdP's endpoint (if it is ours, set publicUrl)" : undefined
}

function readdressed({ tag, line, content }: XmlElement, value: string): XmlElement {
  const Destination = { name: 'Destination', local: 'Destination', prefix: '', uri: '', value }
  const copy = new XmlElement({ ...tag, attributes: { ...tag.attributes, Destination } }, line)
  copy.content = content.filter(
    (node) => !(node instanceof XmlElement && node.is(NS.ds, 'Signature')),
  )
  return copy
}

/** Tells the service that its passive request cannot be met. */
function noPassive({ root, id, relayState }: IncomingRequest, service: AskingService): Outgoing {
  const index = Number(root.attribute('AssertionConsumerServiceIndex'))
  const indexed = service.metadata?.assertionConsumers.find(
    (endpoint) => endpoint.index === index && endpoint.binding === BINDING.post,
  )
  const consumer =
    root.attribute('AssertionConsumerServiceURL') ??
    (indexed ?? consumerOf(service, BINDING.post))?.location
  if (consumer) return byPost(consumer, 'SAMLResponse', noPassiveResponse(id, consumer), relayState)
  const message = `The request is passive, and ${cite(service.entityID)} has no AssertionConsumerService for HTTP-POST to take the answer.`
  throw new Refusal('errorService', 'no-consumer', message)
}

export const passedOn: Protocol<Claims & { incoming: IncomingRequest }, Verified> = {
  recognises: hasSamlRequest,
  needs: () => Flag.saml2,

  read({ params, query }) {
    const incoming = readIncoming(params, query)
    const { root, issuer: entityID } = incoming
    const entries = root.all(NS.samlp, 'Scoping', 'IDPList', 'IDPEntry')
    const idpList = entries.flatMap((entry) => entry.attribute('ProviderID') ?? [])
    const requesterIds = root.all(NS.samlp, 'Scoping', 'RequesterID').map(({ text }) => text.trim())
    const subject = root.all(NS.saml, 'Subject', 'NameID')[0]?.text.trim()
    return { entityID, idpList, requesterIds, subject, incoming }
  },

  verify({ incoming, idpList = [], service: named }, { origin, path }, setup) {
    // `read` has refused a request with no Issuer.
    const service = named as AskingService
    const consumer = incoming.root.attribute('AssertionConsumerServiceURL')
    const url =
      consumer === undefined
        ? undefined
        : verifyConsumer('AssertionConsumerServiceURL', consumer, service, setup.settings)
    if (!url && !service.known) throw unknownService(service, 'name it in [services]')
    return {
      service,
      doubt: doubtAbout(incoming, service, new URL(origin + path), setup),
      skipsLoneIdp: idpList.length > 0,
      verified: url,
      forceAuthn: isTrue(incoming.root.attribute('ForceAuthn')),
      passive: isTrue(incoming.root.attribute('IsPassive')),
    }
  },

  answer({ service, incoming, doubt }, chosen, keys) {
    if (!chosen) return noPassive(incoming, service)
    const idp = asSaml(chosen)
    const signer = signerFor(idp, service, keys, true)
    if (doubt && signatureWish(idp, service)) {
      const message = `Requests to ${cite(idp.entityID)} must be signed, and we sign only what is verified as the service's own. This request is not: ${doubt}.`
      throw new Refusal('errorOrganisation', 'unverified-request', message)
    }
    const endpoint = saml2Endpoint(idp) as Endpoint
    const outgoing = shapeFor(idp, readdressed(incoming.root, endpoint.location))
    return sendRequest(outgoing, endpoint, incoming.relayState, doubt ? undefined : signer)
  },
}
