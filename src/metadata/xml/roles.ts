// An entity may have several descriptors of one role. Each has its own protocols and its own expiry.
import { unique } from '../../base/data.js'
import { quote } from '../../base/errors.js'
import { NS } from '../../base/saml.js'
import type { XmlElement } from '../../xml/tree.js'
import type { Warn } from '../clean.js'
import { validUntilOf } from './times.js'

/** More descriptors with different dates than this are treated as ending together. */
const MOST_STAGES = 4
const SAML1 = /^urn:(oasis:names:tc:SAML:1\.|mace:shibboleth:)/

/**
 * The descriptors that are valid now, then those that are left when the first has expired, and so
 * on. If none is valid, all of them, so that the entity is known as expired.
 */
export function stagesOf(descriptors: XmlElement[], now: number): XmlElement[][] {
  if (descriptors.length < 2) return descriptors.map((one) => [one])
  const endOf = ({ tag }: XmlElement): number => validUntilOf(tag) ?? Number.POSITIVE_INFINITY
  const ends = unique(descriptors.map(endOf).filter((end) => end > now)).sort((a, b) => a - b)
  const stages = ends
    .slice(0, MOST_STAGES)
    .map((end) => descriptors.filter((one) => endOf(one) >= end))
  return stages.length > 0 ? stages : [descriptors]
}

/** The endpoints whose binding is of a protocol that their descriptor supports. */
export function supportedEndpoints(
  descriptors: XmlElement[],
  name: string,
  warn: Warn,
): XmlElement[] {
  return descriptors.flatMap((descriptor) => {
    const protocols = descriptor.attribute('protocolSupportEnumeration')?.trim().split(/\s+/)
    const saml2 = protocols?.includes(NS.samlp) ?? true
    const saml1 = protocols?.some((one) => SAML1.test(one)) ?? true
    return descriptor.all(NS.md, name).filter((endpoint) => {
      const binding = endpoint.attribute('Binding')?.trim() ?? ''
      if (binding.includes(':SAML:2.0:') ? saml2 : saml1 || !SAML1.test(binding)) return true
      const message = `the ${name} for ${quote(binding)} is ignored: add its protocol to protocolSupportEnumeration`
      warn('wrong-protocol', message)
      return false
    })
  })
}
