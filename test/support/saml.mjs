import { spawnSync } from 'node:child_process'
import { sign, verify } from 'node:crypto'
import { join } from 'node:path'
import { deflateRawSync } from 'node:zlib'
import { spOf } from './metadata.mjs'
import { scratch } from './processes.mjs'
import { algorithmUri } from './signing.mjs'

export function authnRequest({
  issuer = spOf('library'),
  attributes = {},
  inside = '',
  idpList,
} = {}) {
  const written = Object.entries(attributes).map(([name, value]) => ` ${name}="${value}"`)
  const entries = idpList?.map((id) => `<p:IDPEntry ProviderID="${id}"/>`).join('')
  const scoping = idpList ? `<p:Scoping><p:IDPList>${entries}</p:IDPList></p:Scoping>` : ''
  return `<p:AuthnRequest xmlns:p="urn:oasis:names:tc:SAML:2.0:protocol" ID="_own" Version="2.0" IssueInstant="2026-01-01T00:00:00Z"${written.join('')}><Issuer xmlns="urn:oasis:names:tc:SAML:2.0:assertion">${issuer}</Issuer>${inside}${scoping}</p:AuthnRequest>`
}

/** Escapes are in lower case, so a signature fails if the query is encoded anew on the way. */
export function redirectQuery(xml, relayState, key) {
  const encode = (text) => encodeURIComponent(text).replace(/%../g, (code) => code.toLowerCase())
  let query = `SAMLRequest=${encode(deflateRawSync(xml).toString('base64'))}`
  if (relayState) query += `&RelayState=${encode(relayState)}`
  if (!key) return query
  query += `&SigAlg=${encode(algorithmUri('sha256'))}`
  return `${query}&Signature=${encode(sign('sha256', Buffer.from(query), key.key).toString('base64'))}`
}

export function redirectIsSigned(location, { cert }, hash = 'sha256') {
  const { searchParams } = new URL(location)
  const [signed] = /SAMLRequest=.*(?=&Signature=)/.exec(location) ?? ['']
  const signature = Buffer.from(searchParams.get('Signature') ?? '', 'base64')
  return (
    searchParams.get('SigAlg') === algorithmUri(hash) &&
    verify(hash, Buffer.from(signed), cert, signature)
  )
}

/** What xmllint has against a protocol message, by Debian's copy of the OASIS schema. */
export function schemaErrors(xml) {
  const local = {
    'http://www.w3.org/TR/2002/REC-xmldsig-core-20020212/xmldsig-core-schema.xsd':
      'xmldsig-core-schema.xsd',
    'http://www.w3.org/TR/2002/REC-xmlenc-core-20021210/xenc-schema.xsd': 'xenc-schema.xsd',
  }
  const rules = Object.entries(local).map(
    ([url, file]) => `<system systemId="${url}" uri="file:///usr/share/xml/xmltooling/${file}"/>`,
  )
  const catalog = `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">${rules.join('')}</catalog>`
  const env = { ...process.env, XML_CATALOG_FILES: join(scratch({ catalog }), 'catalog') }
  const schema = '/usr/share/xml/opensaml/saml-schema-protocol-2.0.xsd'
  const args = ['--nonet', '--noout', '--schema', schema, '-']
  const { status, stderr } = spawnSync('xmllint', args, { input: xml, env, encoding: 'utf8' })
  return status === 0 ? '' : stderr
}
