// The XML Signature algorithms that are supported, and the check of a signature against keys.
import { Buffer } from 'node:buffer'
import { createPublicKey, verify } from 'node:crypto'
import { NS } from '../base/saml.js'

export type HashName = 'sha1' | 'sha256' | 'sha384' | 'sha512'

export interface SignatureAlgorithm {
  key: 'rsa' | 'ec'
  hash: HashName
}

const MORE = 'http://www.w3.org/2001/04/xmldsig-more#'

export const ENVELOPED = `${NS.ds}enveloped-signature`

export const DIGEST_URI: Record<HashName, string> = {
  sha1: `${NS.ds}sha1`,
  sha256: 'http://www.w3.org/2001/04/xmlenc#sha256',
  sha384: `${MORE}sha384`,
  sha512: 'http://www.w3.org/2001/04/xmlenc#sha512',
}

export const RSA_URI: Record<HashName, string> = {
  sha1: `${NS.ds}rsa-sha1`,
  sha256: `${MORE}rsa-sha256`,
  sha384: `${MORE}rsa-sha384`,
  sha512: `${MORE}rsa-sha512`,
}

const HASHES = Object.keys(DIGEST_URI) as HashName[]

export function digestAlgorithm(uri: string): HashName | undefined {
  return HASHES.find((hash) => DIGEST_URI[hash] === uri)
}

export function signatureAlgorithm(uri: string): SignatureAlgorithm | undefined {
  for (const hash of HASHES) {
    if (uri === RSA_URI[hash]) return { key: 'rsa', hash }
    if (uri === `${MORE}ecdsa-${hash}`) return { key: 'ec', hash }
  }
  return undefined
}

/** The first of `keys` (SubjectPublicKeyInfo, base64) that made the signature. */
export function findSigner(
  keys: string[],
  algorithm: SignatureAlgorithm,
  signed: string,
  signature: Uint8Array,
): string | undefined {
  return keys.find((spki) => {
    try {
      const key = { key: Buffer.from(spki, 'base64'), format: 'der', type: 'spki' } as const
      return (
        createPublicKey(key).asymmetricKeyType === algorithm.key &&
        verify(
          algorithm.hash,
          Buffer.from(signed),
          { ...key, dsaEncoding: 'ieee-p1363' },
          signature,
        )
      )
    } catch {
      // A key or signature of the wrong form verifies nothing.
      return false
    }
  })
}
