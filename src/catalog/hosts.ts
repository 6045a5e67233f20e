// What an entity's addresses say about whose it is.
import { parseUrl } from '../base/urls.js'
import type { Idp } from '../metadata/model.js'

/** Providers of hosted sign-on. Even a single tenant in a small catalog is not named after them. */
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

const isCommon = (host: string): boolean =>
  COMMON_LABEL.test(host) && HOSTING.has(host.split('.').slice(-2).join('.'))

/** What to call an entity that has no name: its host, or on a provider's host what tells the tenant. */
export function standInName({
  entityID,
  scopes = [],
  domainHints = [],
  singleSignOn = [],
}: Pick<Idp, 'entityID'> & Partial<Idp>): string {
  const host = hostOf(entityID)
  if (host && !isCommon(host)) return host
  const endpoints = singleSignOn.flatMap(({ location }) => hostOf(location) ?? [])
  const [own] = [...scopes, ...domainHints, ...endpoints.filter((one) => !isCommon(one))]
  return own ?? entityID.replace(/^https?:\/\/|\/$/gi, '')
}
