// /login for an application: a login that a third party begins (OpenID Connect Core, section 4).
import { appendQuery, toQuery } from '../../base/urls.js'
import { Flag } from '../../catalog/snapshot/format.js'
import { verifyTargetLink } from '../../choice/addresses.js'
import { cite, Refusal } from '../../choice/refusal.js'
import type { AskingService } from '../../choice/service.js'
import type { Idp } from '../../metadata/model.js'
import { type LoginHint, loginHintIn, withLoginHint } from '../login-hint.js'
import { asksForFreshLogin, type Claims, type Protocol } from '../protocol.js'

export interface Initiation {
  target?: string
  loginHint?: LoginHint
}

function loginUriOf(service: AskingService | undefined): URL {
  const uri = service?.settings.initiateLoginUri
  if (uri) return new URL(uri)
  const message = `The application ${cite(service?.entityID ?? '')} has no initiateLoginUri, so /login cannot begin a login there. Set one, or have the application ask at /oidc.`
  throw new Refusal('errorService', 'bad-callback', message)
}

export const initiatedLogin: Omit<Protocol<Claims, Initiation>, 'recognises' | 'read'> = {
  needs: () => Flag.oidc,

  verify({ service }, { params }, { settings }) {
    const { origin } = loginUriOf(service)
    const given = params.get('target') || undefined
    // target_link_uri is a whole URL, so a path is taken to be on the application's own origin.
    const target = given?.startsWith('/') && !given.startsWith('//') ? origin + given : given
    if (target) verifyTargetLink(target, service as AskingService, settings)
    const loginHint = loginHintIn(params, settings)
    return { target, forceAuthn: asksForFreshLogin(params), loginHint }
  },

  answer({ service, target, loginHint }, idp: Idp) {
    const url = loginUriOf(service)
    const fields = { iss: idp.entityID, target_link_uri: target }
    // Most applications read only the first of two parameters with one name.
    for (const [name, value] of Object.entries(fields))
      if (value && url.searchParams.has(name)) url.searchParams.delete(name)
    return withLoginHint({ location: appendQuery(url.href, toQuery(fields)) }, idp, loginHint)
  },
}
