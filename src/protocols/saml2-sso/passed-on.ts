// /sso: the service's own request is passed on, with a new Destination.
import { memoizeFor } from '../../base/data.js'
import { BINDING, isTrue, NS } from '../../base/saml.js'
import { parseWebUrl } from '../../base/urls.js'
import type { Catalog } from '../../catalog/catalog.js'
import { Flag } from '../../catalog/format.js'
import { verifyConsumer } from '../../choice/addresses.js'
import { cite, Refusal } from '../../choice/refusal.js'
import type { Exit, Flow, Outgoing } from '../../choice/request.js'
import {
  type AskingService,
  consumerOf,
  findService,
  refuseIfExpired,
  unknownService,
  type World,
} from '../../choice/service.js'
import type { Endpoint, Idp } from '../../metadata/model.js'
import { XmlElement } from '../../xml/tree.js'
import { byPost, saml2Endpoint, sendRequest } from './bindings.js'
import { type IncomingRequest, readIncoming } from './incoming.js'
import { type SigningKeys, signatureWish, signerFor } from './keys.js'
import { noPassiveResponse } from './messages.js'
import { shapeFor } from './shaping.js'

/** The request as it reached us. */
export interface Arrival {
  query: string
  /** Our own address, with no query. */
  url(): string
}

const placeOf = ({ host, pathname }: URL): string => host + pathname

const endpointsIn = memoizeFor(({ idps }: Catalog) => {
  const endpoints = idps.all().flatMap(({ singleSignOn }) => singleSignOn)
  return new Set(endpoints.map(({ location }) => placeOf(new URL(location))))
})

/** Why the request cannot be taken for the service's own, or undefined if it can. */
function doubtAbout(
  request: IncomingRequest,
  service: AskingService,
  us: URL,
  world: World,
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
  const isIdps = !world.settings.publicUrl && endpointsIn(world.catalog).has(placeOf(meant))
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

export function forwardFlow(
  params: URLSearchParams,
  world: World,
  keys: SigningKeys,
  arrival: Arrival,
): Flow {
  const request = readIncoming(params, arrival.query)
  const { root, relayState } = request
  const service = findService(world, request.issuer)
  const idpList = root
    .all(NS.samlp, 'Scoping', 'IDPList', 'IDPEntry')
    .flatMap((entry) => entry.attribute('ProviderID') ?? [])

  function open(): Exit {
    refuseIfExpired(service, world.now)
    const given = root.attribute('AssertionConsumerServiceURL')
    const url =
      given === undefined
        ? undefined
        : verifyConsumer('AssertionConsumerServiceURL', given, service, world.settings)
    if (!url && !service.known) throw unknownService(service, 'name it in [services]')
    const doubt = doubtAbout(request, service, new URL(arrival.url()), world)

    function to(idp: Idp): Outgoing {
      const signer = signerFor(idp, service, keys, true)
      if (doubt && signatureWish(idp, service)) {
        const message = `Requests to ${cite(idp.entityID)} must be signed, and we sign only what is verified as the service's own. This request is not: ${doubt}.`
        throw new Refusal('errorOrganisation', 'unverified-request', message)
      }
      const endpoint = saml2Endpoint(idp) as Endpoint
      const outgoing = shapeFor(idp, readdressed(root, endpoint.location))
      return sendRequest(outgoing, endpoint, relayState, doubt ? undefined : signer)
    }

    function empty(): Outgoing {
      const index = Number(root.attribute('AssertionConsumerServiceIndex'))
      const indexed = service.metadata?.assertionConsumers.find(
        (endpoint) => endpoint.index === index && endpoint.binding === BINDING.post,
      )
      const consumer = given ?? (indexed ?? consumerOf(service, BINDING.post))?.location
      if (!consumer) {
        const message = `The request is passive, and ${cite(service.entityID)} has no AssertionConsumerService for HTTP-POST to take the answer.`
        throw new Refusal('errorService', 'no-consumer', message)
      }
      return byPost(consumer, 'SAMLResponse', noPassiveResponse(request.id, consumer), relayState)
    }
    return {
      to,
      empty: isTrue(root.attribute('IsPassive')) ? empty : undefined,
      host: url?.hostname,
    }
  }
  const skipsLoneIdp = idpList.length > 0
  return { name: 'sso', service, protocols: Flag.saml2, idpList, skipsLoneIdp, open }
}
