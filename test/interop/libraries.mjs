// Services around the two libraries, pysaml2 and node-saml.
import { randomUUID } from 'node:crypto'
import { join } from 'node:path'
import { SAML } from '@node-saml/node-saml'
import { listen, scratch } from '../support/processes.mjs'
import { makeKey } from '../support/signing.mjs'
import { download, freeOrigin, portOf, startAt, xmlFiles } from './programs.mjs'
import { UID } from './simplesamlphp.mjs'
import { snippet } from './snippets.mjs'

export async function startPysaml2({ picker, documents }, route) {
  const sp = await freeOrigin()
  const code = ['pysaml2', 'pysaml2 with one IdP URL'].map((name) => snippet(name, { picker, sp }))
  const cwd = scratch({
    'snippets.py': code.join('\n'),
    ...xmlFiles('idp', documents),
  })
  const args = [join(import.meta.dirname, 'pysaml2_service.py'), portOf(sp), route]
  // Only Debian's own Python has Debian's pysaml2.
  const { stop } = await startAt(sp, '/usr/bin/python3', args, { cwd })
  return { origin: sp, xml: await download(`${sp}/metadata`), stop }
}

/** `more` are further options of node-saml. With `signs`, it signs its requests. */
export async function startNodeSaml({ picker, certs }, { signs, ...more } = {}) {
  const sessions = new Map()
  const key = makeKey()
  const server = await listen(async (request, response) => {
    const user = sessions.get(/session=([\w-]+)/.exec(request.headers.cookie)?.[1])
    if (user) return response.end(`Welcome, ${user}`)
    if (request.method === 'POST') return consume(request, response)
    if (more.authnRequestBinding) {
      const form = await service.saml.getAuthorizeFormAsync(request.url)
      return response.writeHead(200, { 'content-type': 'text/html' }).end(form)
    }
    response.writeHead(303, { location: await service.loginUrl(request.url) }).end()
  })

  async function consume(request, response) {
    const body = Buffer.concat(await request.toArray()).toString()
    const form = Object.fromEntries(new URLSearchParams(body))
    try {
      const session = randomUUID()
      sessions.set(session, (await service.accept(form))[UID])
      response.writeHead(303, { location: form.RelayState, 'set-cookie': `session=${session}` })
      response.end()
    } catch (error) {
      response.writeHead(403).end(error.message)
    }
  }

  const signing = signs && {
    privateKey: key.key,
    signatureAlgorithm: 'sha256',
    digestAlgorithm: 'sha256',
  }
  class Configured extends SAML {
    constructor(options) {
      super({ ...options, ...signing, ...more })
    }
  }
  const code = snippet('node-saml', { picker, sp: server.url })
  const load = new Function('SAML', 'certs', `${code}; return { saml, loginUrl, accept }`)
  const service = load(Configured, certs)
  const xml = service.saml.generateServiceProviderMetadata(null, signs ? key.cert : null)
  return { origin: server.url, xml, stop: server.stop }
}
