// An OpenID provider on loopback.
import { generateKeyPairSync } from 'node:crypto'
import Provider from 'oidc-provider'
import { listen } from '../support/processes.mjs'
import { download } from './programs.mjs'

export const CLIENT = { client_id: 'wiki', client_secret: 'secret-of-the-wiki' }

/** It has pages of its own, because those of oidc-provider load a font from another site. */
export async function startProvider(name, redirectUri) {
  const server = await listen((request, response) =>
    request.url.startsWith('/interaction/') ? logIn(request, response) : handle(request, response),
  )
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 })
  const provider = new Provider(server.url, {
    clients: [{ ...CLIENT, redirect_uris: [redirectUri] }],
    jwks: { keys: [privateKey.export({ format: 'jwk' })] },
    cookies: { keys: [name] },
    features: { devInteractions: { enabled: false } },
    // The module sends a code challenge only if it is told to.
    pkce: { required: () => false },
    ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
    findAccount: (_, accountId) => ({ accountId, claims: () => ({ sub: accountId }) }),
    renderError: (context, error) => {
      context.body = error
    },
  })
  const handle = provider.callback()

  async function logIn(request, response) {
    if (request.method === 'GET') {
      response.writeHead(200, { 'content-type': 'text/html' })
      return response.end(`<form method="post"><button>Log in at ${name}</button></form>`)
    }
    const accountId = `visitor-${name}`
    const grant = new provider.Grant({ accountId, clientId: CLIENT.client_id })
    grant.addOIDCScope('openid')
    const result = { login: { accountId }, consent: { grantId: await grant.save() } }
    return provider.interactionFinished(request, response, result)
  }

  // mod_auth_openidc names its files after the issuer, without the scheme.
  const file = encodeURIComponent(new URL(server.url).host)
  const metadata = {
    [`${file}.provider`]: await download(`${server.url}/.well-known/openid-configuration`),
    [`${file}.client`]: JSON.stringify(CLIENT),
    [`${file}.conf`]: JSON.stringify({ scope: 'openid' }),
  }
  return { name, issuer: server.url, metadata, stop: server.stop }
}
