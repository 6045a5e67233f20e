// Debian's SimpleSAMLphp, as an IdP or a service, in PHP's own web server.
import { dirname } from 'node:path'
import { phpValue } from '../support/metadata.mjs'
import { scratch, writeFiles } from '../support/processes.mjs'
import { makeKey } from '../support/signing.mjs'
import { download, freeOrigin, portOf, startAt, xmlFiles } from './programs.mjs'
import { embeddingPages, snippet } from './snippets.mjs'

export const SIMPLESAMLPHP = '/usr/share/simplesamlphp'
export const UID = 'urn:oid:0.9.2342.19200300.100.1.1'
export const LOGIN = { username: 'visitor', password: 'open-sesame' }

const PROTECTED_PAGE = `<?php
if (preg_match('~^/(journal|discovery)[.]html~', $_SERVER['REQUEST_URI'], $page)) exit(file_get_contents(__DIR__ . $page[0]));
if (strpos($_SERVER['REQUEST_URI'], '/private/') !== 0) return false;
require '${SIMPLESAMLPHP}/lib/_autoload.php';
$source = new SimpleSAML\\Auth\\Simple('default-sp');
$source->requireAuth();
echo 'Welcome, ', $source->getAttributes()['${UID}'][0];`

/** `files` go into its folder, which is also its folder of metadata. */
export async function startSimpleSamlPhp(origin, files, config) {
  const folder = scratch({ 'router.php': PROTECTED_PAGE, ...files })
  const name = `ssp${portOf(origin)}`
  const settings = {
    baseurlpath: `${origin}/`,
    secretsalt: name,
    metadatadir: `${folder}/`,
    tempdir: folder,
    timezone: 'UTC',
    showerrors: true,
    'admin.checkforupdates': false,
    'logging.handler': 'errorlog',
    'module.enable': { exampleauth: true, discopower: true },
    // Cookies ignore ports.
    'session.phpsession.cookiename': name,
    'session.authtoken.cookiename': `${name}token`,
    'session.phpsession.savepath': folder,
    'session.cookie.secure': false,
    ...config,
  }
  writeFiles(folder, { 'config.php': `<?php $config = ${phpValue(settings)};` })
  const args = ['-S', `127.0.0.1:${portOf(origin)}`, '-t', `${SIMPLESAMLPHP}/www`, 'router.php']
  const env = { SIMPLESAMLPHP_CONFIG_DIR: folder }
  const { stop } = await startAt(origin, 'php', args, { cwd: folder, env })
  return { origin, folder, stop }
}

/** `protocols` are "saml20" and "shib13". Its user is `visitor-NAME`. */
export async function startIdp(name, protocols, options) {
  const origin = await freeOrigin()
  const entityID = `${origin}/idp`
  const key = makeKey()
  const hosted = {
    host: '__DEFAULT__',
    auth: 'users',
    privatekey: 'key.pem',
    certificate: 'cert.pem',
    'attributes.NameFormat': 'urn:oasis:names:tc:SAML:2.0:attrname-format:uri',
    ...options,
  }
  const user = { [UID]: [`visitor-${name}`] }
  const users = { 0: 'exampleauth:UserPass', [`${LOGIN.username}:${LOGIN.password}`]: user }
  const files = {
    'authsources.php': `<?php $config = ${phpValue({ users })};`,
  }
  const config = { certdir: `${dirname(key.keyFile)}/` }
  for (const protocol of protocols) {
    files[`${protocol}-idp-hosted.php`] = `<?php $metadata['${entityID}'] = ${phpValue(hosted)};`
    config[`enable.${protocol}-idp`] = true
  }
  const idp = await startSimpleSamlPhp(origin, files, config)
  const path = { saml20: 'saml2', shib13: 'shib13' }
  const urlOf = (protocol, script) => `${origin}/${path[protocol]}/idp/${script}.php`
  return {
    ...idp,
    entityID,
    key,
    xml: await download(urlOf(protocols[0], 'metadata')),
    /** Its entry in PROTOCOL-idp-remote.php. */
    remote: (protocol, more) => ({
      [entityID]: {
        name: { en: `${name} University` },
        SingleSignOnService: urlOf(protocol, 'SSOService'),
        certData: key.certData,
        ...more,
      },
    }),
  }
}

/** Turns the services' XML into an IdP's *-sp-remote.php, with SimpleSAMLphp's own converter. */
export function admitServices(idp, documents) {
  const convert = (method) => `<?php
foreach (glob(__DIR__ . '/service-*.xml') as $file) {
  $entity = SimpleSAML\\Metadata\\SAMLParser::parseFile($file)->${method}();
  if ($entity) $metadata[$entity['entityid']] = array_diff_key($entity, ['validate.authnrequest' => 0]);
}`
  writeFiles(idp.folder, {
    ...xmlFiles('service', documents),
    'saml20-sp-remote.php': convert('getMetadata20SP'),
    'shib13-sp-remote.php': convert('getMetadata1xSP'),
  })
}

export async function startSimpleSamlPhpService({ picker, remoteFiles, embeds }) {
  const sp = await freeOrigin()
  const sources = `<?php $config = [${snippet('SimpleSAMLphp', { picker, sp, embeds })}];`
  const service = await startSimpleSamlPhp(sp, {
    'authsources.php': sources,
    ...remoteFiles,
    ...embeddingPages('SimpleSAMLphp', { picker, sp }),
  })
  const xml = await download(`${sp}/module.php/saml/sp/metadata.php/default-sp`)
  return { ...service, xml }
}
