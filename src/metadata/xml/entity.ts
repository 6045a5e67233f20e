// One md:EntityDescriptor.
import { isTrue, NS } from '../../base/saml.js'
import type { XmlElement } from '../../xml/tree.js'
import { type Attributes, profilesOf, traitsOf } from '../attributes.js'
import { splitKeywords, type Texts, type Warn } from '../clean.js'
import type { Collector, EntityDraft, IdpDraft, ServiceDraft } from '../collector.js'
import { readProfiles } from '../filters.js'
import { type Endpoint, earliest, type Profile } from '../model.js'
import { domainInPattern } from '../scopes.js'
import { stagesOf, supportedEndpoints } from './roles.js'
import { cacheDurationOf, validUntilOf } from './times.js'

/** What an entity takes over from the groups around it. */
export interface Inherited {
  expires?: number
  /** The md:Extensions of those groups, innermost first. */
  extensions: XmlElement[]
}

function within(
  parents: XmlElement[],
  uri: string,
  local: string,
  ...below: string[]
): XmlElement[] {
  const found: XmlElement[] = []
  for (const parent of parents) parent.gather(found, uri, local, below)
  return found
}

function texts(elements: XmlElement[]): Texts {
  return elements.map((element) => [element.attribute('xml:lang'), element.text])
}

function endpoints(elements: XmlElement[]): Endpoint[] {
  return elements.map((element) => {
    const [index, isDefault] = [element.attribute('index'), element.attribute('isDefault')]
    return {
      binding: element.attribute('Binding') ?? '',
      location: element.attribute('Location') ?? '',
      index: index && /^\d+$/.test(index) ? Number(index) : undefined,
      isDefault: isDefault === undefined ? undefined : isTrue(isDefault),
    }
  })
}

function attributesOf(extensions: XmlElement[]): Attributes {
  const holders = within(extensions, NS.mdattr, 'EntityAttributes')
  return within(holders, NS.saml, 'Attribute').flatMap((attribute) =>
    attribute
      .all(NS.saml, 'AttributeValue')
      .map(({ text }): [string, string] => [attribute.attribute('Name')?.trim() ?? '', text]),
  )
}

/** The XML form of entity selection profiles, put into the shape of the JSON form. */
function trustInfoProfiles(extensions: XmlElement[]): Record<string, Profile> {
  const found = within(extensions, NS.trustinfo, 'TrustInfo', 'TrustProfile').map((profile) => [
    profile.attribute('name') ?? '',
    {
      strict: profile.attribute('strict'),
      fallback_handler: { handler: profile.first(NS.trustinfo, 'FallbackHandler')?.text.trim() },
      entity: profile
        .all(NS.trustinfo, 'TrustedEntity')
        .map((one) => ({ entity_id: one.text.trim(), include: one.attribute('include') })),
      entities: profile.all(NS.trustinfo, 'TrustedEntities').map((clause) => ({
        select: clause.text.trim(),
        match: clause.attribute('match'),
        include: clause.attribute('include'),
      })),
    },
  ])
  return readProfiles({ profiles: Object.fromEntries(found) })
}

/** The descriptors of one role of an entity; there may be one for each protocol. */
class Role {
  readonly descriptors: XmlElement[]
  /** The role's own md:Extensions, then the entity's. */
  readonly extensions: XmlElement[]
  readonly attributes: Attributes
  private readonly entity: XmlElement
  private readonly inherited: Inherited

  constructor(entity: XmlElement, descriptors: XmlElement[], inherited: Inherited) {
    this.entity = entity
    this.descriptors = descriptors
    this.inherited = inherited
    this.extensions = within([...descriptors, entity], NS.md, 'Extensions')
    this.attributes = attributesOf([...this.extensions, ...inherited.extensions])
  }

  ui(local: string): XmlElement[] {
    return within(this.extensions, NS.mdui, 'UIInfo', local)
  }

  hints(local: string): string[] {
    return within(this.extensions, NS.mdui, 'DiscoHints', local).map(({ text }) => text)
  }

  children(local: string, ...below: string[]): XmlElement[] {
    return within(this.descriptors, NS.md, local, ...below)
  }

  says(attribute: string): boolean {
    return this.descriptors.some((descriptor) => isTrue(descriptor.attribute(attribute)))
  }

  draft(entityID: string): EntityDraft {
    const owners = [...this.descriptors, this.entity]
    const organisation = (local: string): Texts =>
      texts(within(owners, NS.md, 'Organization', local))
    const supporters = within(owners, NS.md, 'ContactPerson').filter(
      (contact) => contact.attribute('contactType') === 'support',
    )
    const allExtensions = [...this.extensions, ...this.inherited.extensions]
    const [registration] = within(allExtensions, NS.mdrpi, 'RegistrationInfo')
    const authority = registration?.attribute('registrationAuthority')
    return {
      entityID,
      names: texts(this.ui('DisplayName')),
      organisationNames: [
        texts(this.children('AttributeConsumingService', 'ServiceName')),
        organisation('OrganizationDisplayName'),
        organisation('OrganizationName'),
      ],
      // AD FS gives its name only on its WS-Federation roles.
      fallbackNames: [...this.descriptors, ...this.entity.all(NS.md, 'RoleDescriptor')].map(
        (role) => [undefined, role.attribute('ServiceDisplayName') ?? ''],
      ),
      descriptions: texts(this.ui('Description')),
      informationUrls: texts(this.ui('InformationURL')),
      organisationUrls: organisation('OrganizationURL'),
      privacyUrls: texts(this.ui('PrivacyStatementURL')),
      logos: this.ui('Logo').map((logo) => ({
        url: logo.text,
        width: logo.attribute('width'),
        height: logo.attribute('height'),
        lang: logo.attribute('xml:lang'),
      })),
      support: within(supporters, NS.md, 'EmailAddress')[0]?.text,
      traits: { ...traitsOf(this.attributes), registrationAuthority: authority ? [authority] : [] },
      expires: earliest(this.inherited.expires, ...owners.map((owner) => validUntilOf(owner.tag))),
    }
  }
}

function readIdp(role: Role, entityID: string, warn: Warn): IdpDraft {
  // A spread with more fields after it is many times slower on Node 20.
  return Object.assign(role.draft(entityID), {
    singleSignOn: endpoints(supportedEndpoints(role.descriptors, 'SingleSignOnService', warn)),
    signRequests: role.says('WantAuthnRequestsSigned') || undefined,
    keywords: texts(role.ui('Keywords')).flatMap(([lang, list]) =>
      splitKeywords(list).map((keyword): Texts[number] => [lang, keyword]),
    ),
    scopes: within(role.extensions, NS.shibmd, 'Scope').flatMap(
      (scope) =>
        (isTrue(scope.attribute('regexp')) ? domainInPattern(scope.text) : scope.text) ?? [],
    ),
    domainHints: role.hints('DomainHint'),
    ipHints: role.hints('IPHint'),
    locations: role.hints('GeolocationHint'),
  })
}

function readService(role: Role, entityID: string, warn: Warn): ServiceDraft {
  const keys = role.children('KeyDescriptor').filter((key) => key.attribute('use') !== 'encryption')
  return {
    ...role.draft(entityID),
    assertionConsumers: endpoints(
      supportedEndpoints(role.descriptors, 'AssertionConsumerService', warn),
    ),
    discoveryResponses: endpoints(within(role.extensions, NS.idpdisc, 'DiscoveryResponse')),
    certificates: within(keys, NS.ds, 'KeyInfo', 'X509Data', 'X509Certificate').map((c) => c.text),
    promisesSignature: role.says('AuthnRequestsSigned'),
    profiles: { ...trustInfoProfiles(role.extensions), ...profilesOf(role.attributes, warn) },
  }
}

export function addEntity(collector: Collector, entity: XmlElement, inherited: Inherited): void {
  collector.entity(
    entity.attribute('entityID'),
    { line: entity.line },
    entity,
    (entityID, warn) => {
      const idps = entity.all(NS.md, 'IDPSSODescriptor')
      const services = entity.all(NS.md, 'SPSSODescriptor')
      const drafts = <T>(
        descriptors: XmlElement[],
        read: (role: Role, id: string, warn: Warn) => T,
      ): T[] =>
        stagesOf(descriptors, collector.options.now).map((stage, at) =>
          read(new Role(entity, stage, inherited), entityID, at === 0 ? warn : () => {}),
        )
      const [idp, ...laterIdps] = drafts(idps, readIdp)
      if (idp) collector.addIdp(idp, warn, laterIdps)
      const [service, ...laterServices] = drafts(services, readService)
      if (service) collector.addService(service, warn, laterServices)
      const durations = [entity, ...idps, ...services].map(({ tag }) => cacheDurationOf(tag))
      collector.reading.cacheDuration = earliest(collector.reading.cacheDuration, ...durations)
    },
  )
}
