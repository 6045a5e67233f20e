// The parts of an AuthnRequest that an IdP's metadata has a say in. As in SimpleSAMLphp, what it
// says overrides the service's wish, both in our own requests and in those that we pass on.
import { NS } from '../../base/saml.js'
import type { NameIdPolicy, SamlIdp } from '../../metadata/model.js'
import { parseTree, XmlElement } from '../../xml/tree.js'
import { element, text } from '../../xml/write.js'

/** The end of the sequence that the schema prescribes for an AuthnRequest's children. */
const ORDER = ['NameIDPolicy', 'Conditions', 'RequestedAuthnContext', 'Scoping']
const NAMESPACES = { 'xmlns:samlp': NS.samlp, 'xmlns:saml': NS.saml }

export function nameIdPolicy(
  { format, allowCreate = true, spNameQualifier }: NameIdPolicy,
  namespaces = {},
): string {
  const attributes = { Format: format, SPNameQualifier: spNameQualifier }
  return element('samlp:NameIDPolicy', {
    ...namespaces,
    ...attributes,
    AllowCreate: `${allowCreate}`,
  })
}

export function authnContext(classes: string[], Comparison = 'exact', namespaces = {}): string {
  const references = classes.map((name) => text('saml:AuthnContextClassRef', name))
  return element('samlp:RequestedAuthnContext', { ...namespaces, Comparison }, ...references)
}

/** Puts `xml` in the place of the child `name`. With no `xml`, removes that child. */
function replace(request: XmlElement, name: string, xml?: string): void {
  const rankOf = (node: unknown): number =>
    node instanceof XmlElement ? ORDER.indexOf(node.tag.local) : -1
  const rank = ORDER.indexOf(name)
  const others = request.content.filter((node) => rankOf(node) !== rank)
  const next = others.findIndex((node) => rankOf(node) > rank)
  request.content = xml
    ? others.toSpliced(next < 0 ? others.length : next, 0, parseTree(xml))
    : others
}

/** Changes `request` in place. */
export function shapeFor(idp: SamlIdp, request: XmlElement): XmlElement {
  const { nameIdPolicy: policy, authnComparison, spNameQualifier } = idp
  if (policy !== undefined) {
    const xml = policy ? nameIdPolicy({ spNameQualifier, ...policy }, NAMESPACES) : undefined
    replace(request, 'NameIDPolicy', xml)
  }
  const asked = request.first(NS.samlp, 'RequestedAuthnContext')
  const classes =
    idp.authnContext ?? asked?.all(NS.saml, 'AuthnContextClassRef').map((one) => one.text.trim())
  if (classes?.length && (idp.authnContext || authnComparison)) {
    replace(request, 'RequestedAuthnContext', authnContext(classes, authnComparison, NAMESPACES))
  }
  if (idp.disableScoping) replace(request, 'Scoping')
  return request
}
