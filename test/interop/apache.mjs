// Shibboleth SP, mod_auth_mellon and mod_auth_openidc, each in an Apache of its own.
import { chmodSync, existsSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { scratch, which, writeFiles } from '../support/processes.mjs'
import { makeKey } from '../support/signing.mjs'
import { download, freeOrigin, portOf, startAt, startUntil, xmlFiles } from './programs.mjs'
import { UID } from './simplesamlphp.mjs'
import { embeddingPages, snippet } from './snippets.mjs'

const MODULES = 'mpm_prefork authn_core authz_core authz_user include alias'.split(' ')
/** Where the manual has mod_auth_openidc's metadata. */
export const METADATA_DIR = '/var/cache/apache2/mod_auth_openidc/metadata'
const LOGGER = `log4j.rootCategory=WARN, out
log4j.appender.out=org.apache.log4j.ConsoleAppender
log4j.appender.out.layout=org.apache.log4j.BasicLayout`

/** Started by root, Apache serves as another user, who must be able to read the folder. */
function sharedFolder(files) {
  const folder = scratch({ page: 'Welcome, <!--#echo var="REMOTE_USER" -->', ...files })
  for (const path of [process.env.SCRATCH, folder]) chmodSync(path, 0o755)
  return folder
}

function startApache(origin, folder, [module, file], directives) {
  const load = (name, file = name) => `LoadModule ${name} /usr/lib/apache2/modules/mod_${file}.so`
  writeFiles(folder, {
    'httpd.conf': `${MODULES.map((name) => load(`${name}_module`, name)).join('\n')}
${load(module, file)}
Listen 127.0.0.1:${portOf(origin)}
ServerName ${origin}
UseCanonicalName On
${process.getuid() === 0 ? 'User www-data\nGroup www-data' : ''}
StartServers 1
MinSpareServers 1
PidFile ${folder}/httpd.pid
DefaultRuntimeDir ${folder}
ErrorLog ${folder}/error.log
DocumentRoot ${folder}
AliasMatch ^/private/ ${folder}/page
<Location /private>
  Options +Includes
  SetOutputFilter INCLUDES
  ForceType text/plain
</Location>
<Files *.html>
  ForceType text/html
</Files>
${directives}\n`,
  })
  // When it stops, Apache signals its whole process group, so it gets one of its own.
  const args = ['-d', folder, '-f', join(folder, 'httpd.conf'), '-DFOREGROUND']
  return startAt(origin, which('apache2'), args, { detached: true })
}

/** `documents` are the XML metadata of the IdPs. `pagesAt` gives further files for the service's origin. */
export async function startShibboleth({ picker, documents, embeds, pagesAt }) {
  const sp = await freeOrigin()
  const { keyFile, certFile } = makeKey()
  const folder = sharedFolder({
    logger: LOGGER,
    ...embeddingPages('Shibboleth SP', { picker, sp }),
    ...pagesAt?.(sp),
  })
  const [config, socket] = [join(folder, 'shibboleth2.xml'), join(folder, 'shibd.sock')]
  const providers = documents.map((xml, at) => {
    writeFiles(folder, { [`idps-${at}.xml`]: xml })
    return `<MetadataProvider type="XML" path="${folder}/idps-${at}.xml" legacyOrgNames="true">
      <DiscoveryFilter type="Exclude" matcher="EntityAttributes" trimTags="true"
        attributeName="http://macedir.org/entity-category"
        attributeValue="http://refeds.org/category/hide-from-discovery"/></MetadataProvider>`
  })
  writeFiles(folder, {
    'shibboleth2.xml': `<SPConfig xmlns="urn:mace:shibboleth:3.0:native:sp:config">
  <OutOfProcess logger="${folder}/logger"/><InProcess logger="${folder}/logger"/>
  <UnixListener address="${socket}"/>
  <ApplicationDefaults entityID="${sp}/sp" REMOTE_USER="uid">
    <Sessions relayState="ss:mem" checkAddress="false" handlerSSL="false" cookieProps="http" redirectLimit="exact">
      ${snippet('Shibboleth SP', { picker, sp, embeds })}
      ${snippet('Shibboleth 1.3', { picker, sp })}
      <Handler type="MetadataGenerator" Location="/Metadata" signing="false"/>
      <Handler type="DiscoveryFeed" Location="/DiscoFeed"/>
    </Sessions>
    ${providers.join('\n')}
    <AttributeExtractor type="XML"><Attributes xmlns="urn:mace:shibboleth:2.0:attribute-map">
      <Attribute name="${UID}" id="uid"/></Attributes></AttributeExtractor>
    <CredentialResolver type="File" key="${keyFile}" certificate="${certFile}"/>
  </ApplicationDefaults>
  <SecurityPolicyProvider type="XML" path="/etc/shibboleth/security-policy.xml"/>
  <ProtocolProvider type="XML" path="/etc/shibboleth/protocols.xml"/>
</SPConfig>`,
  })
  const args = ['-F', '-f', '-c', config, '-p', join(folder, 'shibd.pid')]
  const shibd = await startUntil(() => existsSync(socket), which('shibd'), args)
  const apache = await startApache(
    sp,
    folder,
    ['mod_shib', 'shib'],
    `ShibConfig ${config}
<Location /private>
  AuthType shibboleth
  ShibRequestSetting requireSession 1
  Require shib-session
</Location>`,
  )
  const xml = await download(`${sp}/Shibboleth.sso/Metadata`)
  return { origin: sp, xml, stop: () => Promise.all([apache.stop(), shibd.stop()]) }
}

export async function startMellon({ picker, documents, embeds }) {
  const sp = await freeOrigin()
  const { keyFile, certFile } = makeKey()
  const folder = sharedFolder({
    ...xmlFiles('idp', documents),
    ...embeddingPages('mod_auth_mellon', { picker, sp }),
  })
  const { stop } = await startApache(
    sp,
    folder,
    ['auth_mellon_module', 'auth_mellon'],
    `MellonLockFile ${folder}/mellon.lock
<Location />
  MellonEndpointPath /mellon
  MellonSPentityId ${sp}/sp
  MellonSPPrivateKeyFile ${keyFile}
  MellonSPCertFile ${certFile}
  # Chromium refuses mellon's test cookie, which is SameSite=None, unless it is Secure.
  MellonSecureCookie On
  MellonUser ${UID}
  ${documents.map((_, at) => `MellonIdPMetadataFile ${folder}/idp-${at}.xml`).join('\n')}
  ${snippet('mod_auth_mellon', { picker, sp, embeds })}
</Location>
<Location /private>
  AuthType Mellon
  MellonEnable auth
  Require valid-user
</Location>`,
  )
  return { origin: sp, xml: await download(`${sp}/mellon/metadata`), stop }
}

/** `sp` is its origin, and `metadata` the files of its OIDCMetadataDir. */
export async function startOpenidc({ picker, sp, metadata }) {
  const metadataDir = sharedFolder({})
  rmSync(join(metadataDir, 'page'))
  writeFiles(metadataDir, metadata)
  const page = (heading) => `<!doctype html><html lang="en">${snippet(heading, { picker, sp })}`
  const folder = sharedFolder({
    'openid.html': page('A button for an application'),
    'embedding.html': page('Button for an OpenID application'),
  })
  const directives = snippet('mod_auth_openidc', { picker, sp }).replace(METADATA_DIR, metadataDir)
  const { stop } = await startApache(
    sp,
    folder,
    ['auth_openidc_module', 'auth_openidc'],
    `OIDCCryptoPassphrase only-for-this-test\n${directives}`,
  )
  return { origin: sp, metadataDir, stop }
}
