// Finds the host in an entityID, and a name to show for an entity whose metadata gives none.
import { parseUrl } from '../base/urls.js'
import type { SamlIdp } from '../metadata/model.js'

/**
 * The domains of hosted sign-on providers. An IdP is never shown with one of these as its own
 * domain, even if it is the provider's only tenant in the catalog.
 */
export const HOSTING = new Set(
  `windows.net microsoftonline.com microsoft.com google.com okta.com oktapreview.com okta-emea.com
  onelogin.com auth0.com pingone.com pingone.eu pingidentity.com duosecurity.com jumpcloud.com
  openathens.net cirrusidentity.com amazonaws.com salesforce.com oraclecloud.com ondemand.com
  b2clogin.com rapididentity.com quicklaunch.io ex-tic.com`.split(/\s+/),
)
/** A provider's host with such a first label serves all of its tenants. */
const COMMON_LABEL = /^(www|login|sts|accounts|app|sso|auth|idp|portal)\./
const LONGEST_HOST = 253

/** The host of a URL, the last domain in a URN, or an entityID that is itself a host. */
export function hostOf(entityID: string): string | undefined {
  if (/^https?:\/\//i.test(entityID)) return parseUrl(entityID)?.hostname
  const isHost = (part: string): boolean =>
    part.length <= LONGEST_HOST && /^(?:[a-z0-9-]+\.)+[a-z]{2,}$/.test(part)
  return entityID.toLowerCase().split(/[:/]/).findLast(isHost)
}

/** An entityID without the scheme and the final slash of a URL. */
export const shortId = (entityID: string): string => entityID.replace(/^https?:\/\/|\/$/gi, '')

const isCommon = (host: string): boolean =>
  COMMON_LABEL.test(host) && HOSTING.has(host.split('.').slice(-2).join('.'))

/**
 * Returns a name for an entity that has none. That is its host, unless all of a provider's tenants
 * share the host. Then it is a scope, a domain hint, an endpoint's host or the entityID.
 */
export function standInName({
  entityID,
  scopes = [],
  domainHints = [],
  singleSignOn = [],
}: Pick<SamlIdp, 'entityID'> &
  Partial<Pick<SamlIdp, 'scopes' | 'domainHints' | 'singleSignOn'>>): string {
  const host = hostOf(entityID)
  if (host && !isCommon(host)) return host
  const endpoints = singleSignOn.flatMap(({ location }) => hostOf(location) ?? [])
  const [own] = [...scopes, ...domainHints, ...endpoints.filter((one) => !isCommon(one))]
  return own ?? shortId(entityID)
}
