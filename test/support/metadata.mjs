// Writes small metadata documents.
export const BINDING = {
  redirect: 'urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Redirect',
  post: 'urn:oasis:names:tc:SAML:2.0:bindings:HTTP-POST',
  shibboleth: 'urn:mace:shibboleth:1.0:profiles:AuthnRequest',
  saml1Post: 'urn:oasis:names:tc:SAML:1.0:profiles:browser-post',
  saml1Artifact: 'urn:oasis:names:tc:SAML:1.0:profiles:artifact-01',
  discovery: 'urn:oasis:names:tc:SAML:profiles:SSO:idp-discovery-protocol',
}
export const CATEGORY = 'http://macedir.org/entity-category'
export const HIDE = 'http://refeds.org/category/hide-from-discovery'
export const SVG =
  '<svg xmlns="http://www.w3.org/2000/svg" width="64" height="64"><circle cx="32" cy="32" r="30"/></svg>'
export const svgUri = (text = SVG) =>
  `data:image/svg+xml;base64,${Buffer.from(text).toString('base64')}`

export const NAMESPACES = [
  'xmlns="urn:oasis:names:tc:SAML:2.0:metadata"',
  'xmlns:ui="urn:oasis:names:tc:SAML:metadata:ui"',
  'xmlns:attr="urn:oasis:names:tc:SAML:metadata:attribute"',
  'xmlns:rpi="urn:oasis:names:tc:SAML:metadata:rpi"',
  'xmlns:saml="urn:oasis:names:tc:SAML:2.0:assertion"',
  'xmlns:shib="urn:mace:shibboleth:metadata:1.0"',
  'xmlns:ds="http://www.w3.org/2000/09/xmldsig#"',
  `xmlns:disco="${BINDING.discovery}"`,
].join(' ')

export const idOf = (name) => `https://${name}.example/idp`
export const spOf = (name) => `https://${name}.example/sp`

const escapeXml = (text) => text.replace(/[&<>"]/g, (c) => `&#${c.charCodeAt(0)};`)
const attribute = (name, value) =>
  value === undefined ? '' : ` ${name}="${escapeXml(`${value}`)}"`
const each = (items, write) => (items ?? []).map(write).join('')
const around = (tag, content) => content && `<${tag}>${content}</${tag}>`
const translated = (tag, texts = {}) =>
  each(
    Object.entries(typeof texts === 'string' ? { en: texts } : texts),
    ([lang, text]) => `<ui:${tag} xml:lang="${lang}">${escapeXml(text)}</ui:${tag}>`,
  )

function uiInfo({ name, description, keywords, logos }) {
  const logo = ({ url, width = 64, height = 64, lang }) =>
    `<ui:Logo width="${width}" height="${height}"${attribute('xml:lang', lang)}>${escapeXml(url)}</ui:Logo>`
  const texts = translated('DisplayName', name) + translated('Description', description)
  return `<ui:UIInfo>${texts}${translated('Keywords', keywords)}${each(logos, logo)}</ui:UIInfo>`
}

function entity(entityID, { validUntil, authority, attributes = {}, after = '' }, role) {
  const values = each(
    Object.entries(attributes),
    ([name, value]) =>
      `<saml:Attribute Name="${name}"><saml:AttributeValue>${value}</saml:AttributeValue></saml:Attribute>`,
  )
  const registration = authority
    ? `<rpi:RegistrationInfo registrationAuthority="${authority}"/>`
    : ''
  return `<EntityDescriptor entityID="${escapeXml(entityID)}"${attribute('validUntil', validUntil)}>
${around('Extensions', registration + around('attr:EntityAttributes', values))}
${role}${after}</EntityDescriptor>\n`
}

const protocolsFor = (bindings) =>
  bindings.every((binding) => BINDING[binding].includes(':SAML:2.0:'))
    ? 'urn:oasis:names:tc:SAML:2.0:protocol'
    : 'urn:oasis:names:tc:SAML:2.0:protocol urn:oasis:names:tc:SAML:1.1:protocol'

export function idpXml(slug, options = {}) {
  const { bindings = ['redirect'], hints = {}, scope, wantsSigned, query = '' } = options
  const hint = ([kind, value]) => `<ui:${kind}>${value}</ui:${kind}>`
  const endpoint = (binding) =>
    `<SingleSignOnService Binding="${BINDING[binding]}" Location="https://${slug}.example/${binding}${escapeXml(query)}"/>`
  const role = `<IDPSSODescriptor protocolSupportEnumeration="${protocolsFor(bindings)}"${attribute('WantAuthnRequestsSigned', wantsSigned)}>
<Extensions>${scope ? `<shib:Scope>${scope}</shib:Scope>` : ''}${uiInfo({ name: slug, ...options })}
<ui:DiscoHints>${each(Object.entries(hints), hint)}</ui:DiscoHints></Extensions>
${each(bindings, endpoint)}</IDPSSODescriptor>`
  return entity(options.entityID ?? idOf(slug), options, role)
}

export function spXml(slug, options = {}) {
  const { responses, bindings = ['post'], certData, origin = `https://${slug}.example` } = options
  const response = ({ path, isDefault }, index) =>
    `<disco:DiscoveryResponse Binding="${BINDING.discovery}" Location="${origin}${path}" index="${index}"${attribute('isDefault', isDefault)}/>`
  const consumer = (binding, index) =>
    `<AssertionConsumerService Binding="${BINDING[binding]}" Location="${origin}/acs/${binding}" index="${index}"/>`
  const key = certData
    ? `<KeyDescriptor><ds:KeyInfo><ds:X509Data><ds:X509Certificate>${certData}</ds:X509Certificate></ds:X509Data></ds:KeyInfo></KeyDescriptor>`
    : ''
  const role = `<SPSSODescriptor protocolSupportEnumeration="${protocolsFor(bindings)}">
<Extensions>${uiInfo(options)}${each(responses, response)}</Extensions>${key}${each(bindings, consumer)}</SPSSODescriptor>`
  return entity(spOf(slug), options, role)
}

export function aggregate(entities, { validUntil, cacheDuration, signature = '' } = {}) {
  const times = attribute('validUntil', validUntil) + attribute('cacheDuration', cacheDuration)
  return `<?xml version="1.0" encoding="UTF-8"?>
<EntitiesDescriptor ${NAMESPACES} ID="feed"${times}>${signature}\n${entities.join('')}</EntitiesDescriptor>\n`
}

export function phpValue(value) {
  if (typeof value === 'string') return `'${value.replace(/[\\']/g, '\\$&')}'`
  if (typeof value !== 'object') return `${value}`
  const item = ([key, one]) =>
    `${Array.isArray(value) ? '' : `${phpValue(key)} => `}${phpValue(one)}`
  return `[${Object.entries(value).map(item).join(', ')}]`
}

/** One entity a line, from line 2. */
export function phpFile(entities, variable = 'metadata') {
  const line = ([id, options]) => `$${variable}[${phpValue(id)}] = ${phpValue(options)};\n`
  return `<?php\n${each(Object.entries(entities), line)}`
}

/** IdPs named after `slugs`, as PHP. */
export const phpIdps = (slugs) =>
  phpFile(
    Object.fromEntries(
      slugs.map((slug) => [
        idOf(slug),
        { name: slug, SingleSignOnService: `https://${slug}.example/sso` },
      ]),
    ),
  )

export const numbered = (prefix, count) =>
  Array.from({ length: count }, (_, at) => `${prefix}${at + 1}`)
