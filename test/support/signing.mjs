// Keys by openssl, and XML signatures by xmlsec1.
import { execFileSync, spawnSync } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { scratch, sharedFile } from './processes.mjs'

const ID_ATTRIBUTES = [
  'urn:oasis:names:tc:SAML:2.0:metadata:EntitiesDescriptor',
  'urn:oasis:names:tc:SAML:2.0:metadata:EntityDescriptor',
  'urn:oasis:names:tc:SAML:2.0:protocol:AuthnRequest',
].flatMap((element) => ['--id-attr:ID', element])

export const EXCLUSIVE = 'http://www.w3.org/2001/10/xml-exc-c14n#'
export const INCLUSIVE = 'http://www.w3.org/TR/2001/REC-xml-c14n-20010315'
const DSIG = 'http://www.w3.org/2000/09/xmldsig#'
const MORE = 'http://www.w3.org/2001/04/xmldsig-more#'
const DIGESTS = {
  sha1: `${DSIG}sha1`,
  sha256: 'http://www.w3.org/2001/04/xmlenc#sha256',
  sha384: `${MORE}sha384`,
  sha512: 'http://www.w3.org/2001/04/xmlenc#sha512',
}

export const algorithmUri = (hash, type = 'rsa') =>
  type === 'rsa' && hash === 'sha1' ? `${DSIG}rsa-sha1` : `${MORE}${type}-${hash}`

let keysMade = 0

/** Keys are slow to make, so each test file begins again with the first of a list that all share. */
export function rewindKeys() {
  keysMade = 0
}

/** A key and its certificate. It differs from every other that this test file has made. */
export function makeKey(type = 'rsa') {
  const kind = type === 'rsa' ? ['rsa:2048'] : ['ec', '-pkeyopt', 'ec_paramgen_curve:P-256']
  const source = sharedFile(`${type}-${keysMade++}.pem`, (path) => {
    const rest = ['-keyout', '-', '-nodes', '-subj', '/CN=test', '-days', '365']
    const flags = ['req', '-x509', '-newkey', ...kind, ...rest]
    writeFileSync(path, execFileSync('openssl', flags, { stdio: 'pipe' }))
  })
  const [key, cert] = readFileSync(source, 'utf8').split(/(?=-----BEGIN)/)
  const folder = scratch({ 'key.pem': key, 'cert.pem': cert })
  const [keyFile, certFile] = [join(folder, 'key.pem'), join(folder, 'cert.pem')]
  return { type, keyFile, certFile, key, cert, certData: cert.replace(/-----.*?-----|\s/g, '') }
}

export function signatureTemplate({
  uri = '#feed',
  type = 'rsa',
  hash = 'sha256',
  outer = EXCLUSIVE,
  inner = EXCLUSIVE,
  prefixes,
} = {}) {
  const list = (method) =>
    prefixes && method.startsWith(EXCLUSIVE)
      ? `<ec:InclusiveNamespaces xmlns:ec="${EXCLUSIVE}" PrefixList="${prefixes}"/>`
      : ''
  const transform = inner ? `<ds:Transform Algorithm="${inner}">${list(inner)}</ds:Transform>` : ''
  return `<ds:Signature xmlns:ds="${DSIG}"><ds:SignedInfo><!-- signed or not -->
<ds:CanonicalizationMethod Algorithm="${outer}">${list(outer)}</ds:CanonicalizationMethod>
<ds:SignatureMethod Algorithm="${algorithmUri(hash, type)}"/><ds:Reference URI="${uri}">
<ds:Transforms><ds:Transform Algorithm="${DSIG}enveloped-signature"/>${transform}</ds:Transforms>
<ds:DigestMethod Algorithm="${DIGESTS[hash]}"/><ds:DigestValue/></ds:Reference></ds:SignedInfo>
<ds:SignatureValue/></ds:Signature>`
}

/** Only pinned keys count, and loading the system's certificates would take most of xmlsec1's time. */
const XMLSEC = { stdio: 'pipe', env: { ...process.env, SSL_CERT_FILE: '/dev/null' } }

export function signFile(template, output, { keyFile }) {
  const flags = ['--privkey-pem', keyFile, '--output', output, ...ID_ATTRIBUTES]
  execFileSync('xmlsec1', ['--sign', ...flags, template], XMLSEC)
  return output
}

export function signXml(xml, key) {
  const folder = scratch({ 'template.xml': xml })
  return readFileSync(signFile(join(folder, 'template.xml'), join(folder, 'out.xml'), key), 'utf8')
}

/** Only the pinned key counts, not one in the document. */
export function xmlsecVerifiesFile(file, certFile, options) {
  const flags = ['--pubkey-cert-pem', certFile, '--enabled-key-data', 'key-name', ...ID_ATTRIBUTES]
  return spawnSync('xmlsec1', ['--verify', ...flags, file], options).status === 0
}

export function xmlsecVerifies(xml, { certFile }) {
  const file = join(certFile, '..', 'verify.xml')
  writeFileSync(file, xml)
  return xmlsecVerifiesFile(file, certFile, XMLSEC)
}
