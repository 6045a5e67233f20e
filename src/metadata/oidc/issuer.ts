// An OpenID provider is known by its issuer, a URL that is compared exactly and so is never tidied.
import { InputError, quote } from '../../base/errors.js'
import { isExposed } from '../../base/exposed.js'
import { parseUrl, parseWebUrl } from '../../base/urls.js'
import type { Metadata } from '../model.js'

export const ISSUER_RULE =
  'an https URL (or http on loopback) of up to 1,024 characters, with no query or fragment'

export function isIssuer(text: string): boolean {
  const url = text.length <= 1024 && !/[?#]/.test(text) && parseWebUrl(text)
  return url ? !isExposed(url) : false
}

const WELL_KNOWN = /\/\.well-known\/(?:openid-configuration|oauth-authorization-server)(?=\/|$)/

const withoutSlash = (url: string): string => url.replace(/\/$/, '')

/**
 * The issuer that a well-known URL stands for, but for a final slash. OpenID Connect puts the
 * well-known part after the issuer's path, and RFC 8414 puts it before.
 */
function issuerAt(location: string): string | undefined {
  const url = /^https?:/i.test(location) ? parseUrl(location) : undefined
  if (!url || !WELL_KNOWN.test(url.pathname)) return undefined
  return withoutSlash(url.origin + url.pathname.replace(WELL_KNOWN, ''))
}

/** Spells the host and port as a URL's origin does, and leaves the path alone. */
const withPlainOrigin = (issuer: string): string =>
  issuer.replace(/^[^/]*\/\/[^/]*/, (origin) => parseUrl(origin)?.origin ?? origin)

/**
 * A well-known URL may speak only for its own provider. `location` is the URL in the settings,
 * and not where a redirect led.
 */
export function refuseOtherIssuer(location: string, { idps, services }: Metadata): void {
  const expected = issuerAt(location)
  if (expected === undefined) return
  const other =
    idps.find(
      ({ protocol, entityID }) =>
        protocol !== 'oidc' || withoutSlash(withPlainOrigin(entityID)) !== expected,
    ) ??
    idps[1] ??
    services[0]
  if (!other) return
  const message = `this URL may describe only the OpenID provider ${quote(expected)}, and it names ${quote(other.entityID)}; use the well-known URL of the issuer that you mean`
  throw new InputError('wrong-issuer', message)
}
