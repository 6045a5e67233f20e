// A service's own AuthnRequest, on the way in.
import { Buffer } from 'node:buffer'
import { inflateRawSync } from 'node:zlib'
import { isFields } from '../../base/data.js'
import { decodeAll } from '../../base/decode.js'
import { messageOf } from '../../base/errors.js'
import { LIMITS, overLimit } from '../../base/limits.js'
import { NS } from '../../base/saml.js'
import { toQuery } from '../../base/urls.js'
import { Refusal } from '../../choice/refusal.js'
import { findSigner, signatureAlgorithm } from '../../xml/algorithms.js'
import { parseTree, type XmlElement } from '../../xml/tree.js'
import { SignatureVerifier } from '../../xml/verify.js'
import { deflated } from './bindings.js'

/**
 * A redirect's signature covers the bytes of its query, which a form would encode anew. So the
 * picker's forms and links carry those bytes whole, as the value of this parameter.
 */
const CARRIED = 'signedQuery'
const SIGNED = ['SAMLRequest', 'RelayState', 'SigAlg']

export interface IncomingRequest {
  root: XmlElement
  id: string
  issuer: string
  relayState?: string
  /** Present if it came with a signature: says whether one of `keys` made it. */
  isSignedBy?: (keys: string[]) => boolean
}

export function hasSamlRequest(params: URLSearchParams): boolean {
  return params.has('SAMLRequest') || params.has(CARRIED)
}

function unreadable(why: string): Refusal {
  return new Refusal('errorRequest', 'bad-saml-request', `The SAMLRequest ${why}.`)
}

/** Some services deflate for HTTP-POST too, so either form is taken from either binding. */
function decode(base64: string): Buffer {
  const bytes = Buffer.from(base64.replaceAll(' ', '+'), 'base64')
  try {
    return inflateRawSync(bytes, { maxOutputLength: LIMITS.samlRequest })
  } catch (error) {
    const tooLarge =
      error instanceof RangeError || (isFields(error) && /TOO_LARGE/.test(`${error.code}`))
    if (tooLarge) throw overLimit('samlRequest')
    if (/^\s*</.test(decodeAll(bytes))) return bytes
    throw unreadable('is not base64 of XML, deflated or plain')
  }
}

export function requestXml(base64: string): string {
  return decodeAll(decode(base64))
}

/** The first occurrence of each named parameter, as it was sent. */
function rawPairs(query: string, names: string[]): string {
  const pairs = query.split('&')
  return names.flatMap((name) => pairs.find((pair) => pair.startsWith(`${name}=`)) ?? []).join('&')
}

/** The parameters that the picker's own forms and links must send to keep the request. */
export function carriedParams(params: URLSearchParams, query: string): URLSearchParams {
  if (!params.has('Signature') || !params.has('SAMLRequest') || params.has(CARRIED)) return params
  const names = [...SIGNED, 'Signature']
  const others = [...params].filter(([name]) => !names.includes(name))
  return new URLSearchParams([[CARRIED, rawPairs(query, names)], ...others])
}

/** The query for a request that came by HTTP-POST. A signature inside the XML stays there. */
export function queryForPosted(form: URLSearchParams): string {
  const SAMLRequest = deflated(decode(form.get('SAMLRequest') ?? ''))
  return toQuery({ SAMLRequest, RelayState: form.get('RelayState') || undefined })
}

function envelopedBy(root: XmlElement, keys: string[]): boolean {
  const verifier = new SignatureVerifier(keys)
  try {
    root.replay(verifier)
    return Boolean(verifier.verdict())
  } catch {
    return false
  }
}

export function readIncoming(params: URLSearchParams, rawQuery: string): IncomingRequest {
  const query = params.get(CARRIED) ?? rawQuery
  // What is used is read from the very bytes that a signature covers.
  const signed = rawPairs(query, SIGNED)
  const fields = new URLSearchParams(signed)
  const encoded = fields.get('SAMLRequest')
  if (!encoded) throw unreadable('is missing')
  const xml = requestXml(encoded)
  let root: XmlElement
  try {
    root = parseTree(xml)
  } catch (error) {
    throw unreadable(`cannot be read: ${messageOf(error)}`)
  }
  const id = root.attribute('ID')
  const [issuer, ...more] = root.all(NS.saml, 'Issuer').map(({ text }) => text.trim())
  if (!root.is(NS.samlp, 'AuthnRequest') || !id || !issuer || more.length > 0) {
    throw unreadable('is not a SAML 2.0 AuthnRequest with an ID and one Issuer')
  }

  const request: IncomingRequest = {
    root,
    id,
    issuer,
    relayState: fields.get('RelayState') || undefined,
  }
  const signature = new URLSearchParams(query).get('Signature')
  if (signature) {
    const algorithm = signatureAlgorithm(fields.get('SigAlg') ?? '')
    const bytes = Buffer.from(signature.replaceAll(' ', '+'), 'base64')
    request.isSignedBy = (keys) => Boolean(algorithm && findSigner(keys, algorithm, signed, bytes))
  } else if (root.first(NS.ds, 'Signature')) request.isSignedBy = (keys) => envelopedBy(root, keys)
  return request
}
