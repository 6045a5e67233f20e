// Reads X.509 certificates: their fingerprints, their expiry and their public keys.
import { Buffer } from 'node:buffer'
import { X509Certificate } from 'node:crypto'
import { asBuffer } from '../base/bytes.js'
import { decodeAll } from '../base/decode.js'
import { InputError } from '../base/errors.js'
import type { CertificateFacts } from './model.js'

const PEM = /-----BEGIN CERTIFICATE-----([^-]+)-----END CERTIFICATE-----/g

function parse(der: Uint8Array): X509Certificate[] {
  try {
    return [new X509Certificate(der)]
  } catch {
    return []
  }
}

/** The certificates in PEM, bare base64 or DER. Empty if there is none that parses. */
export function parseCertificates(input: string | Uint8Array): X509Certificate[] {
  if (typeof input !== 'string') {
    const der = input[0] === 0x30 ? parse(asBuffer(input)) : []
    return der.length > 0 ? der : parseCertificates(decodeAll(input))
  }
  const bodies = [...input.matchAll(PEM)].map((match) => match[1] ?? '')
  return (bodies.length > 0 ? bodies : [input]).flatMap((body) =>
    parse(Buffer.from(body, 'base64')),
  )
}

export function factsOf(certificate: X509Certificate): CertificateFacts {
  const notAfter = new Date(certificate.validTo)
  return {
    sha1: certificate.fingerprint,
    sha256: certificate.fingerprint256,
    notAfter: Number.isNaN(notAfter.getTime()) ? '' : notAfter.toISOString(),
  }
}

/**
 * The SubjectPublicKeyInfo of a certificate, in base64. It steps over the fields before the key
 * by their lengths: OpenSSL's full parse would add seconds to a federation with thousands of services.
 */
export function publicKeyOf(certificate: string | Uint8Array): string | undefined {
  const der =
    typeof certificate === 'string' ? Buffer.from(certificate, 'base64') : asBuffer(certificate)
  const field = (at: number): { body: number; end: number } => {
    const first = der.readUInt8(at + 1)
    const extra = first < 0x80 ? 0 : first - 0x80
    const body = at + 2 + extra
    return { body, end: body + (extra ? der.readUIntBE(at + 2, extra) : first) }
  }
  try {
    let at = field(field(0).body).body
    // An optional version, then serial number, signature algorithm, issuer, validity and subject.
    for (let skip = der[at] === 0xa0 ? 6 : 5; skip > 0; skip--) at = field(at).end
    const { end } = field(at)
    return der[at] === 0x30 && end <= der.length ? der.toString('base64', at, end) : undefined
  } catch {
    return undefined
  }
}

/** The public keys of the certificates that the settings pin. */
export function pinnedKeys({ certs }: { certs: string[] }): string[] {
  return certs.flatMap((pem) => {
    const keys = parseCertificates(pem).flatMap(({ raw }) => publicKeyOf(raw) ?? [])
    if (keys.length > 0) return keys
    throw new InputError('bad-certificate', 'an entry of certs is not an X.509 certificate')
  })
}
