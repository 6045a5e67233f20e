// Each format's reader hands over its entities as raw "drafts". The Collector cleans them and turns
// them into the model, in the same way for every format.
import { detached, own, unique } from '../base/data.js'
import { InputError, type Place, type Problem, quote } from '../base/errors.js'
import { LIMITS, overLimit } from '../base/limits.js'
import { BINDING } from '../base/saml.js'
import { signatureAlgorithm } from '../xml/algorithms.js'
import { publicKeyOf } from './certificate.js'
import {
  cleanDomains,
  cleanEndpoints,
  cleanIpHints,
  cleanKeywords,
  cleanLocations,
  cleanSupport,
  cleanText,
  cleanTraits,
  type Texts,
  translated,
  translatedUrls,
  type Warn,
  withoutEmpty,
} from './clean.js'
import { type IconPlaces, type LogoDraft, resolveLogo } from './logos.js'
import {
  type Entity,
  type Idp,
  isExpired,
  type Logo,
  type Reading,
  type SamlEntity,
  type SamlIdp,
  type Service,
} from './model.js'

interface RawFields {
  names?: Texts
  /** Shown only if there are no `names`; the first list that has any is used. */
  organisationNames?: Texts[]
  /** Used only if there is no other name at all. */
  fallbackNames?: Texts
  descriptions?: Texts
  informationUrls?: Texts
  organisationUrls?: Texts
  privacyUrls?: Texts
  logos?: LogoDraft[]
}

export type EntityDraft = Omit<SamlEntity, keyof RawFields> & RawFields
export type IdpDraft = EntityDraft &
  Partial<
    Omit<
      SamlIdp,
      keyof SamlEntity | 'keywords' | 'locations' | 'otherNames' | 'organisationNames' | 'successor'
    >
  > & {
    keywords?: Texts
    /** geo: URIs. */
    locations?: string[]
  }
export type ServiceDraft = EntityDraft &
  Partial<Omit<Service, keyof SamlEntity | 'publicKeys' | 'successor'>> & {
    certificates?: string[]
  }

export interface CollectOptions extends IconPlaces {
  /** The source's name in messages. For a PHP file, the file name may also tell the protocol. */
  name: string
  now: number
  /** Also check the options that only a service provider acts on, as `check` does. */
  inspect?: boolean
  /** Reads from the source's folder of certificates. */
  readCertificate?: (path: string) => Uint8Array | undefined
}

/** A format's reader: it takes text as it streams in, and fills a Collector. */
export interface TextReader {
  write(text: string): void
  end(): void
}

const HIDE = 'http://refeds.org/category/hide-from-discovery'
const MOST_WARNINGS = 10_000
const SIGN_ON_BINDINGS: string[] = [BINDING.redirect, BINDING.post, BINDING.shibboleth]

const QUIET: Warn = () => {}

/** Whether a text is a real name. Some tools fill an empty name with a URL or the entityID. */
function isName(text: string, { entityID }: EntityDraft): boolean {
  const name = text.trim()
  return !/^https?:\/\/\S+$/i.test(name) && !(name === entityID && name.includes(':'))
}

function hasOnlyProfiles({
  profiles,
  names,
  assertionConsumers,
  discoveryResponses,
}: Service): boolean {
  const isBare = assertionConsumers.length === 0 && Object.keys(names).length === 0
  return profiles !== undefined && isBare && !discoveryResponses
}

/** The first of `stages`, each with the next as its successor. */
function chained<T extends { successor?: T }>(stages: T[]): T {
  return stages.reduceRight((successor, stage) => Object.assign(stage, { successor }))
}

export class Collector {
  readonly options: CollectOptions
  readonly reading: Reading
  private readonly idpsById = new Map<string, Idp>()
  private readonly servicesById = new Map<string, Service>()
  private seen = 0

  constructor(format: Reading['format'], options: CollectOptions) {
    this.options = options
    this.reading = {
      format,
      idps: [],
      services: [],
      images: new Map(),
      problems: [],
      certificates: new Map(),
      places: options.inspect ? new Map() : undefined,
    }
  }

  /** Returns a function that records warnings about one place, and one entity if that is given. */
  warner(place: Place, entityID?: string): Warn {
    return (code, message) => {
      const { problems } = this.reading
      if (problems.length > MOST_WARNINGS) return
      const source = place.source ?? this.options.name
      const problem: Omit<Problem, 'severity'> =
        problems.length < MOST_WARNINGS
          ? { code, message: entityID ? `${quote(entityID)}: ${message}` : message, entityID }
          : { code: 'many-warnings', message: 'further warnings are left out' }
      problems.push(detached({ severity: 'warning', ...problem, source, line: place.line }))
    }
  }

  /** Reads one entity. If it is bad, it is skipped with a warning and the source goes on. */
  entity(
    entityID: unknown,
    place: Place,
    raw: unknown,
    read: (entityID: string, warn: Warn) => void,
  ): void {
    if (++this.seen > LIMITS.entities) throw overLimit('entities', place)
    const id = typeof entityID === 'string' ? entityID.trim() : ''
    const warn = this.warner(place, id)
    if (!id || id.length > 1024 || /[\p{Cc}\p{Cs}\uFFFE\uFFFF]/u.test(id)) {
      warn('bad-entity', 'an entity is skipped: it needs an entityID of up to 1,024 characters')
      return
    }
    const before = this.reading.idps.length
    try {
      read(id, warn)
      const { places, idps } = this.reading
      // If an entityID appears both as a service and as an IdP, the IdP's place is recorded.
      if (places && idps.length > before) places.set(detached(id), place)
    } catch (error) {
      if (!(error instanceof InputError) || error.code !== 'bad-entity') throw error
      const { places } = this.reading
      if (places && !places.has(id))
        places.set(detached(id), { ...place, text: JSON.stringify(raw) })
      warn(error.code, `skipped: ${error.message}`)
    }
  }

  /** `successors` are the later forms of the IdP: what remains as each of its roles expires. */
  addIdp(draft: IdpDraft, warn: Warn, successors: IdpDraft[] = []): void {
    const idp = chained<Idp>([
      this.idp(draft, warn),
      ...successors.map((one) => this.idp(one, QUIET)),
    ])
    this.keep(this.reading.idps, this.idpsById, draft, warn, idp)
  }

  addProvider(issuer: string, warn: Warn): void {
    const provider: Idp = { entityID: issuer, protocol: 'oidc', names: {} }
    this.keep(this.reading.idps, this.idpsById, { entityID: issuer }, warn, provider)
  }

  addService(draft: ServiceDraft, warn: Warn, successors: ServiceDraft[] = []): void {
    const later = successors.map((one) => this.service(one, QUIET))
    const service = chained([this.service(draft, warn), ...later])
    // pyFF writes a service's profiles as records of their own, before or after the service's.
    const first = this.servicesById.get(draft.entityID)
    if (first && (hasOnlyProfiles(service) || hasOnlyProfiles(first))) {
      const profiles = first.profiles ?? {}
      for (const [name, value] of Object.entries(detached(service.profiles ?? {}))) {
        // Defined and not assigned, since a profile may be named "__proto__".
        if (!own(profiles, name)) Object.defineProperty(profiles, name, { value, enumerable: true })
      }
      Object.assign(first, hasOnlyProfiles(first) && detached(service), { profiles })
    } else this.keep(this.reading.services, this.servicesById, draft, warn, service)
  }

  /** Cleans a draft, and does not keep it. */
  idp(draft: IdpDraft, warn: Warn): SamlIdp {
    const singleSignOn = cleanEndpoints(draft.singleSignOn, warn)
    if (draft.singleSignOn?.length && singleSignOn.length === 0) {
      throw new InputError('bad-entity', 'it has no valid SingleSignOnService')
    }
    if (draft.singleSignOn && !singleSignOn.some((e) => SIGN_ON_BINDINGS.includes(e.binding))) {
      warn('no-endpoint', 'no SingleSignOnService that we can use, so it is on offer for /ds only')
    }
    const entity = this.common(draft, warn)
    const shown = new Set(Object.values(entity.names))
    const otherNames = (draft.organisationNames ?? []).flat().map(([, name]) => cleanText(name))
    const organisation = translated(draft.organisationNames?.flat())
    const languages = new Set(Object.keys(entity.names).map((tag) => tag.toLowerCase()))
    const untranslated = Object.entries(organisation).filter(
      ([tag, name]) => !languages.has(tag.toLowerCase()) && !shown.has(name) && isName(name, draft),
    )
    return Object.assign(
      entity,
      { singleSignOn: singleSignOn.map(({ binding, location }) => ({ binding, location })) },
      withoutEmpty({
        hidden: draft.hidden || entity.traits?.entityCategory?.includes(HIDE) || undefined,
        keywords: cleanKeywords(draft.keywords),
        otherNames: unique(otherNames).filter((name) => name && !shown.has(name)),
        organisationNames: Object.fromEntries(untranslated),
        scopes: cleanDomains(draft.scopes),
        domainHints: cleanDomains(draft.domainHints),
        ipHints: cleanIpHints(draft.ipHints, warn),
        locations: cleanLocations(draft.locations),
        weight: draft.weight,
        fromList: draft.fromList,
        spNameQualifier: draft.spNameQualifier && cleanText(draft.spNameQualifier),
        signatureAlgorithm: checkedAlgorithm(draft.signatureAlgorithm, warn),
        disableScoping: draft.disableScoping,
      }),
    )
  }

  private service(draft: ServiceDraft, warn: Warn): Service {
    return {
      ...this.common(draft, warn),
      assertionConsumers: cleanEndpoints(draft.assertionConsumers, warn),
      ...withoutEmpty({
        discoveryResponses: cleanEndpoints(draft.discoveryResponses, warn),
        publicKeys: unique(draft.certificates?.flatMap((text) => publicKeyOf(text) ?? []) ?? []),
        promisesSignature: draft.promisesSignature || undefined,
        filters: draft.filters,
        profiles: draft.profiles,
        forceAuthn: draft.forceAuthn,
      }),
    }
  }

  private keep<T extends Entity>(
    list: T[],
    byId: Map<string, T>,
    { entityID, set = 'saml20' }: EntityDraft,
    warn: Warn,
    entity: T,
  ): void {
    const copy = detached(entity)
    const id = set === 'saml20' ? copy.entityID : detached(`${set} ${entityID}`)
    if (byId.has(id)) warn('duplicate-entity', 'it appears twice; the first is used')
    else {
      list.push(copy)
      byId.set(id, copy)
    }
  }

  private common(draft: EntityDraft, warn: Warn): SamlEntity {
    const names = [draft.names, ...(draft.organisationNames ?? []), draft.fallbackNames]
      .map((texts) => translated(texts?.filter(([, name]) => isName(name, draft))))
      .find((candidate) => Object.keys(candidate).length > 0)
    if (isExpired(draft, this.options.now)) {
      warn('expired', `expired at ${new Date(draft.expires ?? 0).toISOString()}`)
    }
    return {
      entityID: draft.entityID,
      names: names ?? {},
      ...withoutEmpty({
        descriptions: translated(draft.descriptions),
        logos: this.logos(draft.logos, warn),
        informationUrls: translatedUrls(draft.informationUrls),
        organisationUrls: translatedUrls(draft.organisationUrls),
        privacyUrls: translatedUrls(draft.privacyUrls),
        support: cleanSupport(draft.support),
        traits: cleanTraits(draft.traits),
        expires: draft.expires,
        set: draft.set,
        signRequests: draft.signRequests,
        redirectSign: draft.redirectSign,
        useArtifact: draft.useArtifact,
        authnContext: draft.authnContext?.map(cleanText),
        authnComparison: draft.authnComparison,
        nameIdPolicy: draft.nameIdPolicy,
      }),
    }
  }

  private logos(drafts: LogoDraft[] = [], warn: Warn): Logo[] {
    return drafts.flatMap((draft) => {
      try {
        return draft.url.trim() ? resolveLogo(draft, this.reading.images, this.options) : []
      } catch (error) {
        if (!(error instanceof InputError)) throw error
        warn(error.code, `${error.message}, so it is not shown`)
        return []
      }
    })
  }
}

function checkedAlgorithm(uri: string | undefined, warn: Warn): string | undefined {
  if (uri === undefined) return undefined
  const algorithm = signatureAlgorithm(uri)
  if (algorithm?.key !== 'rsa') {
    warn('bad-algorithm', `signature.algorithm ${quote(uri)} is not supported; RSA-SHA256 is used`)
    return undefined
  }
  if (algorithm.hash === 'sha1') warn('sha1', 'signature.algorithm asks for SHA-1, which is weak')
  return uri
}
