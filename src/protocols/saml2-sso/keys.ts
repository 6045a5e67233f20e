// The keys that sign requests, and when one is needed.
import { createPrivateKey, createPublicKey, type KeyObject } from 'node:crypto'
import { InputError, quote } from '../../base/errors.js'
import { cite, Refusal } from '../../choice/refusal.js'
import type { AskingService } from '../../choice/service.js'
import { parseCertificates, publicKeyOf } from '../../metadata/certificate.js'
import type { SamlIdp } from '../../metadata/model.js'
import type { ServiceSettings, Settings } from '../../settings/schema.js'
import { signatureAlgorithm } from '../../xml/algorithms.js'
import type { Signer } from '../../xml/sign.js'

/** By the name of their table in [services]. */
export type SigningKeys = Map<string, Omit<Signer, 'hash'>>

/** Gives the PEM text of a service's key, wherever the runtime keeps secrets, if it is set. */
export type ReadKey = (service: ServiceSettings) => string | undefined

function parseKey(pem: string, entityID: string): KeyObject {
  try {
    // A secret that was set from a one-line field has its line ends written out.
    const key = createPrivateKey(pem.replaceAll('\\n', '\n'))
    if (key.asymmetricKeyType === 'rsa') return key
  } catch {
    // The library's message is of no help, and must not quote the key.
  }
  const message = `the key of ${quote(entityID)} is not an RSA private key in PEM with no passphrase`
  throw new InputError('bad-key', message)
}

export function loadKeys({ services }: Settings, readKey: ReadKey): SigningKeys {
  const keys: SigningKeys = new Map()
  for (const [entityID, service] of Object.entries(services)) {
    const pem = readKey(service)
    if (pem === undefined) continue
    const key = parseKey(pem, entityID)
    const [certificate] = service.cert ? parseCertificates(service.cert) : []
    // Not checkPrivateKey, which workerd answers with false.
    const spki = createPublicKey(key).export({ type: 'spki', format: 'der' }).toString('base64')
    if (service.cert && publicKeyOf(certificate?.raw ?? '') !== spki) {
      throw new InputError('bad-key', `the cert of ${quote(entityID)} does not belong to its key`)
    }
    keys.set(entityID, { key, certificate: certificate?.raw.toString('base64') })
  }
  return keys
}

/**
 * Whether requests must be signed, or must not be; undefined if nobody says. The IdP's value
 * overrides the service's, and sign.authnrequest overrides redirect.sign. IdPs refuse an unsigned
 * request from a service whose metadata promises a signature.
 */
export function signatureWish(
  idp: Pick<SamlIdp, 'signRequests' | 'redirectSign'>,
  { settings, metadata }: AskingService,
): boolean | undefined {
  return (
    idp.signRequests ??
    settings.signRequests ??
    metadata?.signRequests ??
    (metadata?.promisesSignature || idp.redirectSign)
  )
}

/** How to sign a request to `idp`, if at all. Throws rather than let a needed signature be left out. */
export function signerFor(
  idp: SamlIdp,
  service: AskingService,
  keys: SigningKeys,
  signedByService = false,
): Signer | undefined {
  const { entityID, settings, metadata } = service
  const wish = signatureWish(idp, service)
  const key = keys.get(entityID) ?? keys.get(service.keyOwner)
  if (wish && !key) {
    const idpInsists = signatureWish(idp, { ...service, settings: { signRequests: false } })
    const waiver = idpInsists ? '' : ' set signRequests = false on it if IdPs take unsigned ones,'
    const message = `Requests to ${cite(idp.entityID)} must be signed, and there is no key for the service ${cite(entityID)}. Set its keyFile or keyEnv,${waiver} or use /ds, where the service signs for itself.`
    throw new Refusal('errorOrganisation', 'signing-key-missing', message)
  }
  if (!key || !(signedByService || (wish ?? metadata?.redirectSign))) return undefined
  const algorithm = signatureAlgorithm(idp.signatureAlgorithm ?? settings.signatureAlgorithm ?? '')
  return { ...key, hash: algorithm?.hash ?? 'sha256' }
}
