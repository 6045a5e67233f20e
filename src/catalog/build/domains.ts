// Works out which domains are an IdP's own, and its country.
import { parse } from 'tldts'
import { unique } from '../../base/data.js'
import type { Idp } from '../../metadata/model.js'
import { abbreviates, countryOfHost, mainLabel } from '../../search/query/labels.js'
import { HOSTING, hostOf } from '../hosts.js'
import type { ListedIdp } from '../snapshot/format.js'

/** Labels that name a machine or its job, and not an organisation. */
const TECHNICAL =
  /^((www|idp|sso|login|logon|weblogin|webauth|sts|shib|shibb|shibbo|shibidp|shibboleth|adfs|fs|auth|id|idm|iam|identity|aai|cas|saml|fed|federation|signon|accounts|proxy|edugain|eduid|cafe|kimlik|yetkim|v)\d*(-|$))+$/
/** Country codes that many outside the country use too. */
const SOLD_ABROAD = /\.(ac|co|me|nu)$/

/** A host or a domain with more IdPs than this is taken to be shared by several organisations. */
const MOST_ON_HOST = 2
const MOST_IN_DOMAIN = 3

interface Home {
  host: string
  /** The registrable domain. */
  domain: string
  /** The host without its leading technical labels. */
  site: string
}

/**
 * An OpenID provider has no home. Its issuer is often on a vendor's host, and counting it here
 * would change the domains of the SAML IdPs beside it.
 */
export function homeOf({ entityID, protocol }: Idp): Home | undefined {
  if (protocol === 'oidc') return undefined
  const host = hostOf(entityID)
  const { domain, subdomain } = parse(host ?? '', { allowPrivateDomains: true })
  if (!host || !domain || HOSTING.has(domain)) return undefined
  const labels = subdomain ? subdomain.split('.') : []
  const site = [...labels.slice(labels.findLastIndex((l) => TECHNICAL.test(l)) + 1), domain].join(
    '.',
  )
  return { host, domain, site }
}

/**
 * Whether the IdP's name fits its subdomain and not the domain above, as "Marlow Observatory" does
 * at marlow.science.example. The domain is then someone else's.
 */
function isTenant({ names }: Idp, { site, domain }: Home): boolean {
  const fits = (label: string): boolean =>
    Object.values(names).some((name) => abbreviates(label, name))
  const label =
    site
      .slice(0, -domain.length - 1)
      .split('.')
      .at(-1) ?? ''
  return site !== domain && label.length > 2 && fits(label) && !fits(mainLabel(domain))
}

function counter(keys: (string | undefined)[]): (key: string) => number {
  const counts = new Map<string | undefined, number>()
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1)
  return (key) => counts.get(key) ?? 0
}

/**
 * Reads the country from a scope. This is tried before the registration authority, because a
 * federation may register universities of a neighbouring country.
 */
function countryOfScope(scope: string | undefined): string | undefined {
  return scope && SOLD_ABROAD.test(scope) ? undefined : countryOfHost(scope)
}

function countryOf(idp: Idp, host: string | undefined): string | undefined {
  const authority = idp.traits?.registrationAuthority?.[0]
  const registrar = authority && hostOf(authority)
  if (registrar && /(^|\.)incommon\.org$/.test(registrar)) return 'US'
  // A few universities outside the USA have a .edu domain. They also give a name in their own
  // language, so only an IdP whose names are all English is taken to be American.
  const american =
    /\.(edu|gov|mil)$/.test(host ?? '') && Object.keys(idp.names).every((tag) => /^en\b/i.test(tag))
  return countryOfHost(registrar) ?? countryOfHost(host) ?? (american ? 'US' : undefined)
}

/** Adds domains and country to each IdP. */
export function locateAll(idps: Idp[]): ListedIdp[] {
  const homes = idps.map(homeOf)
  const onHost = counter(homes.map((home) => home?.host))
  const onSite = counter(homes.map((home) => home?.site))
  const inDomain = counter(homes.map((home) => home?.domain))

  /** Works out an IdP's own and shared domains from the host of its entityID. */
  function fromEntityId(idp: Idp, home: Home | undefined): { own: string[]; shared: string[] } {
    if (!home || onHost(home.host) > MOST_ON_HOST) return { own: [], shared: [] }
    const { host, site, domain } = home
    if (inDomain(domain) === 1 && isTenant(idp, home)) return { own: [site], shared: [domain] }
    if (inDomain(domain) === 1 || site === domain) {
      const crowded = onSite(site) > MOST_IN_DOMAIN
      return crowded ? { own: [], shared: [host, domain] } : { own: [domain], shared: [] }
    }
    const named = site !== host && onSite(site) <= MOST_ON_HOST
    if (named) return { own: [site], shared: [domain] }
    return inDomain(domain) <= MOST_IN_DOMAIN
      ? { own: [domain], shared: [host] }
      : { own: [], shared: [host, domain] }
  }

  return idps.map((idp, at) => {
    const hinted = (idp.domainHints ?? []).map((hint) => hint.replace(/^www\.(?=.*\.)/, ''))
    // The domain to show is the first that is no subdomain of another of the IdP's.
    const given = unique([...(idp.scopes ?? []), ...hinted]).slice(0, 200)
    const outermost = given.find((one) => !given.some((other) => one.endsWith(`.${other}`)))
    const derived = fromEntityId(idp, homes[at])
    const [domain, ...more] = outermost ? unique([outermost, ...given]) : derived.own
    const shared = outermost ? derived.own.filter((one) => !given.includes(one)) : derived.shared
    return Object.assign({}, idp, {
      domain,
      moreDomains: more.length > 0 ? more : undefined,
      sharedDomains: shared.length > 0 ? unique(shared) : undefined,
      country:
        idp.ror?.country ??
        countryOfScope(outermost) ??
        countryOf(idp, domain) ??
        countryOf(idp, homes[at]?.host ?? hostOf(idp.entityID)),
    })
  })
}
