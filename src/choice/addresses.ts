// Every address that comes from a request is verified here before a visitor is sent towards it.
import { memoizeFor } from '../base/data.js'
import { parseWebUrl } from '../base/urls.js'
import type { Endpoint } from '../metadata/model.js'
import type { ServiceSettings, Settings } from '../settings/schema.js'
import { cite, Refusal } from './refusal.js'
import { type AskingService, defaultEndpoint, unknownService } from './service.js'

/** SimpleSAMLphp 2.4 and later publish this with the name of the auth source, and use it without. */
const SIMPLESAMLPHP = /(?<=\/module\.php\/saml\/sp\/discoResponse)\/[^/]+$/
/** By the parameter or attribute that holds the address. */
const CODES = {
  return: 'bad-return',
  shire: 'bad-shire',
  target: 'bad-target',
  AssertionConsumerServiceURL: 'bad-consumer',
} as const
const TRUST = 'trust the origin with --trust-origin'

const urlOf = memoizeFor(({ location }: Endpoint) => new URL(location))
const originsOf = memoizeFor(
  ({ trustOrigins }: Settings) => new Set(trustOrigins.map((origin) => new URL(origin).origin)),
)
const withoutQuery = (url: URL): string => url.origin + url.pathname

function hasOrigin(endpoints: Endpoint[] = [], url: URL): boolean {
  return endpoints.some((endpoint) => urlOf(endpoint).origin === url.origin)
}

export const isTrustedOrigin = (url: URL, settings: Settings): boolean =>
  originsOf(settings).has(url.origin)

const applicationOrigins = memoizeFor(({ redirectUris = [], initiateLoginUri }: ServiceSettings) =>
  redirectUris.concat(initiateLoginUri ?? []).map((uri) => new URL(uri).origin),
)

/** Whether an application's `redirectUris` or `initiateLoginUri` are on the origin of `url`. */
const isApplicationAt = (service: AskingService | undefined, url: URL): boolean =>
  service?.isApplication === true && applicationOrigins(service.settings).includes(url.origin)

/** Whether one of the service's endpoints is on the origin of `url`. */
export function isOriginOf(service: AskingService | undefined, url: URL): boolean {
  const { discoveryResponses, assertionConsumers } = service?.metadata ?? {}
  return (
    hasOrigin(assertionConsumers, url) ||
    hasOrigin(discoveryResponses, url) ||
    isApplicationAt(service, url)
  )
}

/** Passes `address` if the operator trusts its origin, or if `fits`. */
function verify(
  name: keyof typeof CODES,
  address: string,
  service: AskingService,
  settings: Settings,
  fits: (url: URL) => boolean,
  expected: string,
): URL {
  const code = CODES[name]
  const url = parseWebUrl(address)
  if (!url) throw new Refusal('errorRequest', code, `${name} is not a plain http(s) URL.`)
  if (isTrustedOrigin(url, settings) || fits(url)) return url
  if (service.isApplication) {
    const message = `${name} ${cite(withoutQuery(url))} is not an address of the application ${cite(service.entityID)}. Correct it, or ${TRUST}.`
    throw new Refusal('errorService', code, message)
  }
  if (!service.metadata || service.byMdq === 'failed') throw unknownService(service, TRUST)
  const message = `${name} ${cite(withoutQuery(url))} is not ${expected} of the service ${cite(service.entityID)}. Correct its metadata, or ${TRUST}.`
  throw new Refusal('errorService', code, message)
}

export function verifyReturn(address: string, service: AskingService, settings: Settings): URL {
  const { discoveryResponses = [], assertionConsumers } = service.metadata ?? {}
  if (discoveryResponses.length === 0) {
    const expected =
      'a DiscoveryResponse (there is none), nor on the origin of an AssertionConsumerService'
    const fits = (url: URL): boolean => hasOrigin(assertionConsumers, url)
    return verify('return', address, service, settings, fits, expected)
  }
  const published = discoveryResponses.map((endpoint) => withoutQuery(urlOf(endpoint)))
  const fits = (url: URL): boolean =>
    published.some((one) => [one, one.replace(SIMPLESAMLPHP, '')].includes(withoutQuery(url)))
  return verify('return', address, service, settings, fits, 'a DiscoveryResponse')
}

/** For a `return` that is given no answer, as at /forget. It may be any page of an application. */
export function verifyWayBack(address: string, service: AskingService, settings: Settings): void {
  const url = parseWebUrl(address)
  if (!url || !isApplicationAt(service, url)) verifyReturn(address, service, settings)
}

/** The page that an application shows after the login must be on one of its own origins. */
export function verifyTargetLink(target: string, service: AskingService, settings: Settings): void {
  const fits = (url: URL): boolean => isApplicationAt(service, url)
  verify('target', target, service, settings, fits, 'on an origin')
}

/** Where the answer goes if the request does not say. */
export function defaultReturn(service: AskingService): string {
  if (!service.metadata) throw unknownService(service, `send return and ${TRUST}`)
  const usable = (service.metadata.discoveryResponses ?? []).filter(
    (endpoint) => !SIMPLESAMLPHP.test(urlOf(endpoint).pathname),
  )
  const endpoint = defaultEndpoint(usable)
  if (endpoint) return endpoint.location
  const message = `The request has no return, and the service ${cite(service.entityID)} has no DiscoveryResponse that works without one.`
  throw new Refusal('errorRequest', 'no-return', message)
}

export function verifyConsumer(
  name: 'shire' | 'AssertionConsumerServiceURL',
  address: string,
  service: AskingService,
  settings: Settings,
): URL {
  const fits = ({ href }: URL): boolean =>
    service.metadata?.assertionConsumers.some((endpoint) => urlOf(endpoint).href === href) ?? false
  return verify(name, address, service, settings, fits, 'an AssertionConsumerService')
}

/**
 * The service redirects to `target` after the login. It may be a path, a token such as
 * Shibboleth's `ss:mem:…`, or a URL on one of the service's origins.
 */
export function verifyTarget(target: string, service: AskingService, settings: Settings): void {
  // Browsers skip blanks and control characters, and read a backslash as a slash.
  const leavesSite = /\p{Cc}|^\s|^[/\\]{2}|^(?!ss:|cookie:)[a-z][a-z0-9+.-]*:/iu.test(target)
  if (!leavesSite) return
  const fits = (url: URL): boolean => isOriginOf(service, url)
  verify('target', target, service, settings, fits, 'on the origin of an endpoint')
}
