// Signs outgoing SAML messages, as plain text or with an enveloped XML signature.
import { Buffer } from 'node:buffer'
import { createHash, type KeyObject, sign } from 'node:crypto'
import { NS } from '../base/saml.js'
import { DIGEST_URI, ENVELOPED, type HashName, RSA_URI } from './algorithms.js'
import { canonicalise, EXCLUSIVE } from './canonical.js'
import { parseTree, type XmlElement } from './tree.js'
import { element, text } from './write.js'

export interface Signer {
  key: KeyObject
  hash: HashName
  /** Base64. */
  certificate?: string
}

/** An RSA signature, in base64. */
export function signText(content: string, { key, hash }: Signer): string {
  return sign(hash, Buffer.from(content), key).toString('base64')
}

/** Puts an enveloped signature into a SAML message, where the schema wants it: after the Issuer. */
export function signTree(root: XmlElement, signer: Signer): void {
  const { hash, certificate } = signer
  const method = (name: string, Algorithm: string): string => element(`ds:${name}`, { Algorithm })
  const digest = createHash(hash).update(canonicalise(root, EXCLUSIVE)).digest('base64')
  const reference = element(
    'ds:Reference',
    { URI: `#${root.attribute('ID')}` },
    element('ds:Transforms', {}, method('Transform', ENVELOPED), method('Transform', NS.ec)),
    method('DigestMethod', DIGEST_URI[hash]),
    text('ds:DigestValue', digest),
  )
  const info = element(
    'ds:SignedInfo',
    { 'xmlns:ds': NS.ds },
    method('CanonicalizationMethod', NS.ec),
    method('SignatureMethod', RSA_URI[hash]),
    reference,
  )
  const data = certificate && element('ds:X509Data', {}, text('ds:X509Certificate', certificate))
  const signature = element(
    'ds:Signature',
    { 'xmlns:ds': NS.ds },
    info,
    text('ds:SignatureValue', signText(canonicalise(parseTree(info), EXCLUSIVE), signer)),
    data && element('ds:KeyInfo', {}, data),
  )
  const issuer = root.first(NS.saml, 'Issuer')
  root.content.splice(issuer ? root.content.indexOf(issuer) + 1 : 0, 0, parseTree(signature))
}
