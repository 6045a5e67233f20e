// Checks of the options that only a service provider acts on. They never make an entity unusable.
import { Buffer } from 'node:buffer'
import type { X509Certificate } from 'node:crypto'
import { stringsOf } from '../../base/data.js'
import { InputError, quote } from '../../base/errors.js'
import { BINDING } from '../../base/saml.js'
import { factsOf, parseCertificates } from '../certificate.js'
import { cleanEndpoints, type Warn } from '../clean.js'
import type { CollectOptions } from '../collector.js'
import type { CertificateFacts } from '../model.js'
import type { Options } from './options.js'

const RSA_1_5 = 'http://www.w3.org/2001/04/xmlenc#rsa-1_5'
/** The values of 'sharedkey_algorithm', each with its PHP constant and the length of its key. */
export const CIPHERS = [128, 192, 256].flatMap((bits) => [
  { constant: `AES${bits}_CBC`, uri: `http://www.w3.org/2001/04/xmlenc#aes${bits}-cbc`, bits },
  { constant: `AES${bits}_GCM`, uri: `http://www.w3.org/2009/xmlenc11#aes${bits}-gcm`, bits },
])
const VALIDATION = ['validate.logout', 'redirect.validate']
const SWITCHES = ['sign.logout', 'assertion.encryption', 'nameid.encryption', 'base64attributes']
const NEEDS = [
  ['OrganizationName', 'OrganizationURL'],
  ['OrganizationDisplayName', 'OrganizationName'],
  ['OrganizationURL', 'OrganizationName'],
] as const

/** Base64 of the certificates in `certData` and `keys` that may sign. */
export function signingCertificates(options: Options): string[] {
  const keys = options.records('keys').filter((key) => key.signing !== false)
  return stringsOf([options.fields.certData, ...keys.map((key) => key.X509Certificate)])
}

function certificatesOf(
  options: Options,
  { readCertificate }: CollectOptions,
  warn: Warn,
): X509Certificate[] {
  const parsed = (name: string, content: string | Uint8Array): X509Certificate[] => {
    const certificates = parseCertificates(content)
    if (certificates.length === 0) warn('bad-certificate', `${name} is not an X.509 certificate`)
    return certificates
  }
  const fromFile = (option: string): X509Certificate[] => {
    const file = options.string(option)
    if (!file || !readCertificate) return []
    const content = readCertificate(file)
    if (!content) warn('missing-file', `'${option}' names ${quote(file)}, which is not in certDir`)
    return content ? parsed(`'${option}' ${quote(file)}`, content) : []
  }
  options.string('certData')
  fromFile('caFile')
  const inline = signingCertificates(options).flatMap((text) =>
    parsed(text === options.fields.certData ? "'certData'" : "an entry of 'keys'", text),
  )
  return [...inline, ...fromFile('certificate')]
}

function checkFingerprints(options: Options, certificates: CertificateFacts[], warn: Warn): void {
  const bare = (fingerprint: string): string => fingerprint.replace(/[:\s]/g, '').toLowerCase()
  const given = options.strings('certFingerprint').map(bare)
  const valid = given.filter((fingerprint) => /^[0-9a-f]{40}$/.test(fingerprint))
  if (valid.length < given.length) {
    warn('bad-fingerprint', "'certFingerprint' must be SHA-1 fingerprints of 40 hex digits")
  }
  const [first] = certificates
  if (first && valid.length > 0 && !certificates.some(({ sha1 }) => valid.includes(bare(sha1)))) {
    warn('fingerprint-mismatch', `no 'certFingerprint' matches the certificate's, ${first.sha1}`)
  }
}

function checkLogout(options: Options, warn: Warn): void {
  for (const name of ['SingleLogoutService', 'SingleLogoutServiceResponse']) {
    const warnOf: Warn = (code, message) => warn(code, `'${name}': ${message}`)
    try {
      cleanEndpoints(options.endpoints(name, BINDING.redirect), warnOf)
    } catch (error) {
      if (!(error instanceof InputError)) throw error
      warn('bad-option', error.message)
    }
  }
}

function checkEncryption(options: Options, warn: Warn): void {
  const key = options.string('sharedkey')
  const algorithm = options.oneOf(
    'sharedkey_algorithm',
    CIPHERS.map(({ uri }) => uri),
  )
  const bytes = (CIPHERS.find(({ uri }) => uri === algorithm)?.bits ?? 128) / 8
  // PHP's byte escapes have been decoded to characters, so either length may be the key's true one.
  if (key !== undefined && key.length !== bytes && Buffer.byteLength(key) !== bytes) {
    const why = algorithm
      ? "to fit its 'sharedkey_algorithm'"
      : "unless 'sharedkey_algorithm' names a longer cipher"
    warn('bad-sharedkey', `'sharedkey' must be ${bytes * 8} bits long (${bytes} bytes), ${why}`)
  }
  const blacklist = 'encryption.blacklisted-algorithms'
  if (!options.has(blacklist)) return
  if (typeof options.fields[blacklist] !== 'object') options.wrongType(blacklist, 'a list')
  if (!options.strings(blacklist).includes(RSA_1_5)) {
    warn('weak-encryption', `'${blacklist}' lacks ${RSA_1_5}, which is broken`)
  }
}

/** Warns of what is wrong, and returns the facts of the entity's certificates. */
export function checkOptions(
  options: Options,
  context: CollectOptions,
  warn: Warn,
): CertificateFacts[] {
  const certificates = certificatesOf(options, context, warn).map(factsOf)
  for (const { notAfter, sha1 } of certificates) {
    if (Date.parse(notAfter) <= context.now) {
      warn('certificate-expired', `the certificate ${sha1} expired at ${notAfter}`)
    }
  }
  checkFingerprints(options, certificates, warn)
  checkLogout(options, warn)
  checkEncryption(options, warn)

  const hasCertificate = certificates.length > 0 || options.has('certificate')
  for (const name of VALIDATION) {
    if (options.boolean(name) && !hasCertificate) {
      warn('needs-certificate', `'${name}' needs a certificate in 'certData' or 'certificate'`)
    }
  }
  for (const name of SWITCHES) options.boolean(name)
  for (const [name, needed] of NEEDS) {
    if (options.has(name) && !options.has(needed)) {
      warn('incomplete-organization', `'${name}' needs '${needed}'`)
    }
  }
  if (typeof options.fields.authproc !== 'object') options.wrongType('authproc', 'an array')
  return certificates
}
