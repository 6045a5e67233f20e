// IdPs, services and the front door of the picker, all on loopback.
import { request } from 'node:http'
import { stringify } from 'smol-toml'
import { phpFile } from '../support/metadata.mjs'
import { listen, scratch, serve } from '../support/processes.mjs'
import { makeKey } from '../support/signing.mjs'
import { startWorker } from '../support/worker.mjs'
import { startMellon, startShibboleth } from './apache.mjs'
import { startNodeSaml, startPysaml2 } from './libraries.mjs'
import { xmlFiles } from './programs.mjs'
import { admitServices, startIdp, startSimpleSamlPhpService } from './simplesamlphp.mjs'

/** A reverse proxy, so that the services keep one address for each picker that is tried. */
export async function frontDoor() {
  const door = await listen((incoming, outgoing) => {
    const { method, headers, url } = incoming
    const answer = (response) =>
      response.pipe(outgoing.writeHead(response.statusCode, response.headers))
    incoming.pipe(request(door.target + url, { method, headers, agent: false }, answer))
  }, 'localhost')
  return door
}

/** Lists the picker's key in a service's metadata, as the manual recommends. */
function withKey(xml, { certData }) {
  const key = `<KeyDescriptor xmlns="urn:oasis:names:tc:SAML:2.0:metadata" use="signing"><KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#"><X509Data><X509Certificate>${certData}</X509Certificate></X509Data></KeyInfo></KeyDescriptor>`
  const next = /<(\w+:)?(KeyDescriptor|SingleLogoutService|NameIDFormat|AssertionConsumerService)\b/
  return xml.replace(next, (tag) => key + tag)
}

export async function startWorld() {
  const door = await frontDoor()
  const pickerKey = makeKey()
  const idps = {
    home: await startIdp('Home', ['saml20', 'shib13']),
    strict: await startIdp('Strict', ['saml20'], { 'validate.authnrequest': true }),
    legacy: await startIdp('Legacy', ['shib13']),
  }
  const { home, strict, legacy } = idps
  const remoteFiles = (ofStrict) => ({
    'saml20-idp-remote.php': phpFile({
      ...home.remote('saml20'),
      ...strict.remote('saml20', ofStrict),
    }),
    'shib13-idp-remote.php': phpFile({ ...home.remote('shib13'), ...legacy.remote('shib13') }),
  })
  const known = {
    picker: door.url,
    remoteFiles: remoteFiles(),
    documents: [home.xml, strict.xml],
    certs: new Map([home, strict].map(({ entityID, key }) => [entityID, key.cert])),
  }
  const swapped = new Map([
    [home.entityID, strict.key.cert],
    [strict.entityID, home.key.cert],
  ])
  // SimpleSAMLphp publishes a document for each protocol, and Shibboleth takes only the first.
  const bothProtocols = home.xml.replace(
    /protocolSupportEnumeration="/,
    '$&urn:mace:shibboleth:1.0 urn:oasis:names:tc:SAML:1.1:protocol ',
  )
  const services = {
    simpleSamlPhp: await startSimpleSamlPhpService(known),
    shibboleth: await startShibboleth({
      ...known,
      documents: [bothProtocols, strict.xml, legacy.xml],
    }),
    mellon: await startMellon(known),
    simpleSamlPhpEmbedding: await startSimpleSamlPhpService({ ...known, embeds: true }),
    shibbolethEmbedding: await startShibboleth({ ...known, embeds: true }),
    mellonEmbedding: await startMellon({ ...known, embeds: true }),
    pysaml2: await startPysaml2(known, 'ds'),
    pysaml2WithOneUrl: await startPysaml2(known, 'sso'),
    nodeSaml: await startNodeSaml(known),
    nodeSamlSigning: await startNodeSaml(known, { signs: true }),
    nodeSamlPosting: await startNodeSaml(known, {
      signs: true,
      authnRequestBinding: 'HTTP-POST',
      skipRequestCompression: true,
    }),
    nodeSamlMisled: await startNodeSaml({ ...known, certs: swapped }),
  }
  const documents = Object.values(services).map(({ xml }) => withKey(xml, pickerKey))
  for (const idp of Object.values(idps)) admitServices(idp, documents)

  let picker
  /** Puts a new picker behind the door. `ofStrict` are options in the strict IdP's metadata. */
  async function usePicker(runtime, ofStrict, key = pickerKey) {
    await picker?.stop()
    const signing = { keyEnv: 'PICKER_KEY', cert: key.certFile }
    const settings = {
      sources: [{ location: '.' }],
      offline: true,
      publicUrl: door.url,
      services: Object.fromEntries(
        Object.values(services).map(({ origin }) => [`${origin}/sp`, signing]),
      ),
    }
    const cwd = scratch({
      ...remoteFiles(ofStrict),
      ...xmlFiles('service', documents),
      'idp-picker.toml': stringify(settings),
    })
    const env = { PICKER_KEY: key.key }
    picker = await (runtime === 'Node'
      ? serve([], { cwd, env })
      : startWorker(cwd, { secrets: env, wrangler: true }))
    door.target = picker.url
  }

  const stop = () =>
    Promise.all(
      [door, picker, ...Object.values(idps), ...Object.values(services)].map((one) => one?.stop()),
    )
  return { picker: door.url, idps, services, usePicker, stop }
}
