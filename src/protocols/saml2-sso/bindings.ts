// HTTP-Redirect and HTTP-POST, on the way out.
import { Buffer } from 'node:buffer'
import { deflateRawSync } from 'node:zlib'
import { BINDING } from '../../base/saml.js'
import { appendQuery, toQuery } from '../../base/urls.js'
import type { Outgoing } from '../../choice/request.js'
import type { Endpoint, SamlIdp } from '../../metadata/model.js'
import { RSA_URI } from '../../xml/algorithms.js'
import { canonicalise, INCLUSIVE } from '../../xml/canonical.js'
import { type Signer, signText, signTree } from '../../xml/sign.js'
import type { XmlElement } from '../../xml/tree.js'

export function endpointOf(idp: SamlIdp, binding: string): Endpoint | undefined {
  return idp.singleSignOn.find((endpoint) => endpoint.binding === binding)
}

/** As SimpleSAMLphp chooses: the first for HTTP-Redirect, else the first for HTTP-POST. */
export function saml2Endpoint(idp: SamlIdp): Endpoint | undefined {
  return endpointOf(idp, BINDING.redirect) ?? endpointOf(idp, BINDING.post)
}

export function deflated(xml: string | Uint8Array): string {
  return deflateRawSync(xml).toString('base64')
}

export function byPost(
  location: string,
  name: 'SAMLRequest' | 'SAMLResponse',
  xml: string,
  RelayState?: string,
): Outgoing {
  const message = { [name]: Buffer.from(xml).toString('base64') }
  return { location, fields: RelayState ? { ...message, RelayState } : message }
}

export function sendRequest(
  request: XmlElement,
  { binding, location }: Endpoint,
  RelayState: string | undefined,
  signer: Signer | undefined,
): Outgoing {
  if (binding === BINDING.post) {
    if (signer) signTree(request, signer)
    return byPost(location, 'SAMLRequest', canonicalise(request, INCLUSIVE), RelayState)
  }
  const SAMLRequest = deflated(canonicalise(request, INCLUSIVE))
  const query = toQuery({ SAMLRequest, RelayState, SigAlg: signer && RSA_URI[signer.hash] })
  const signature = signer ? `&${toQuery({ Signature: signText(query, signer) })}` : ''
  return { location: appendQuery(location, query + signature) }
}
