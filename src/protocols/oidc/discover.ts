// /oidc: the discovery page of mod_auth_openidc, its OIDCDiscoverURL.
import { appendQuery, toQuery } from '../../base/urls.js'
import { Flag } from '../../catalog/snapshot/format.js'
import { isPickerParam } from '../../choice/params.js'
import type { Idp } from '../../metadata/model.js'
import { type LoginHint, loginHintIn, withLoginHint } from '../login-hint.js'
import { asksForFreshLogin, type Claims, type Protocol } from '../protocol.js'
import { type Callback, verifyCallback } from './callback.js'

export interface HandedBack {
  /** The application's own parameters, each as an encoded `name=value`, in the order in which they came. */
  handedBack: string[]
  loginHint?: LoginHint
}

/** An `iss` in the request is dropped, because the application might read it in the place of ours. */
const isHandedBack = (name: string): boolean =>
  name !== 'iss' && name !== 'oidc_callback' && !isPickerParam(name)

export const oidcDiscovery: Protocol<Claims & Callback, HandedBack> = {
  recognises: (params) =>
    params.has('oidc_callback') || (params.has('target_link_uri') && params.has('x_csrf')),
  read: ({ params }, setup) => verifyCallback(params, setup),
  needs: () => Flag.oidc,

  verify: (_, { params }, { settings }) => ({
    skipsLoneIdp: true,
    forceAuthn: asksForFreshLogin(params),
    loginHint: loginHintIn(params, settings),
    handedBack: [...params].flatMap(([name, value]) =>
      isHandedBack(name) ? toQuery({ [name]: value }) : [],
    ),
  }),

  answer({ callback, handedBack, loginHint }, idp: Idp) {
    const query = [toQuery({ iss: idp.entityID }), ...handedBack].join('&')
    return withLoginHint({ location: appendQuery(callback, query) }, idp, loginHint)
  },
}
