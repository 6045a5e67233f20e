// The SAML 2.0 messages that we write.
import { randomBytes } from 'node:crypto'
import { BINDING, NS } from '../../base/saml.js'
import { type AskingService, consumerOf, forcesAuthn } from '../../choice/service.js'
import type { SamlIdp } from '../../metadata/model.js'
import { element, text } from '../../xml/write.js'
import { authnContext, nameIdPolicy } from './shaping.js'

const STATUS = 'urn:oasis:names:tc:SAML:2.0:status:'

/** The time is the real one even under --now, as the receiver judges it by its own clock. */
function envelope(destination: string): Record<string, string> {
  return {
    'xmlns:samlp': NS.samlp,
    'xmlns:saml': NS.saml,
    ID: `_${randomBytes(20).toString('hex')}`,
    Version: '2.0',
    IssueInstant: new Date().toISOString().replace(/\.\d+Z$/, 'Z'),
    Destination: destination,
  }
}

export function authnRequest(
  service: AskingService,
  idp: SamlIdp,
  destination: string,
  forceAuthn = false,
): string {
  const { settings, metadata } = service
  const consumer = consumerOf(service, BINDING.post) ?? consumerOf(service, BINDING.artifact)
  const classes = settings.authnContext ?? metadata?.authnContext ?? []
  const given = metadata?.nameIdPolicy ?? { format: metadata?.nameIdFormat }
  const policy = settings.nameIdFormat ? { ...given, format: settings.nameIdFormat } : given
  return element(
    'samlp:AuthnRequest',
    {
      ...envelope(destination),
      AssertionConsumerServiceURL: consumer?.location,
      ProtocolBinding: consumer?.binding,
      ForceAuthn: forceAuthn || forcesAuthn(service) ? 'true' : undefined,
    },
    text('saml:Issuer', service.entityID),
    policy &&
      nameIdPolicy({ ...policy, spNameQualifier: policy.spNameQualifier ?? idp.spNameQualifier }),
    classes.length > 0 && authnContext(classes, metadata?.authnComparison),
  )
}

/** Tells a service that its passive request cannot be met. It asserts nothing, so it is not signed. */
export function noPassiveResponse(requestId: string, destination: string): string {
  const detail = element('samlp:StatusCode', { Value: `${STATUS}NoPassive` })
  const code = element('samlp:StatusCode', { Value: `${STATUS}Responder` }, detail)
  return element(
    'samlp:Response',
    { ...envelope(destination), InResponseTo: requestId },
    element('samlp:Status', {}, code),
  )
}
