export const BINDING = {
  redirect: 'urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Redirect',
  post: 'urn:oasis:names:tc:SAML:2.0:bindings:HTTP-POST',
  artifact: 'urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Artifact',
  shibboleth: 'urn:mace:shibboleth:1.0:profiles:AuthnRequest',
  saml1Post: 'urn:oasis:names:tc:SAML:1.0:profiles:browser-post',
  saml1Artifact: 'urn:oasis:names:tc:SAML:1.0:profiles:artifact-01',
  discovery: 'urn:oasis:names:tc:SAML:profiles:SSO:idp-discovery-protocol',
} as const

export const NS = {
  md: 'urn:oasis:names:tc:SAML:2.0:metadata',
  mdui: 'urn:oasis:names:tc:SAML:metadata:ui',
  mdattr: 'urn:oasis:names:tc:SAML:metadata:attribute',
  mdrpi: 'urn:oasis:names:tc:SAML:metadata:rpi',
  shibmd: 'urn:mace:shibboleth:metadata:1.0',
  idpdisc: BINDING.discovery,
  saml: 'urn:oasis:names:tc:SAML:2.0:assertion',
  samlp: 'urn:oasis:names:tc:SAML:2.0:protocol',
  ds: 'http://www.w3.org/2000/09/xmldsig#',
  ec: 'http://www.w3.org/2001/10/xml-exc-c14n#',
  trustinfo: 'https://seamlessaccess.org/NS/trustinfo',
} as const

/** Reads an xs:boolean. */
export function isTrue(value: string | undefined): boolean {
  return value?.trim() === 'true' || value?.trim() === '1'
}
