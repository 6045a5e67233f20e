// The one schema of the settings. The JSON Schema for editors is generated from it.
import * as v from 'valibot'
import { parseNetwork } from '../base/network.js'
import { RSA_URI } from '../xml/algorithms.js'
import {
  atMost,
  byKey,
  domain,
  flag,
  instant,
  list,
  number,
  optional,
  origin,
  path,
  preset,
  shortTranslated,
  table,
  tag,
  text,
  textThat,
  translated,
  translatedLink,
  webUrl,
  webUrlWithLogin,
} from './values.js'

const traits = {
  registrationAuthority: v.optional(list(text)),
  entityCategory: v.optional(list(text)),
  entityCategorySupport: v.optional(list(text)),
  assurance: v.optional(list(text)),
  tag: v.optional(list(text)),
  source: optional(list(text), 'The names of sources.'),
}

const selector = table({
  entityID: v.optional(list(text)),
  ...traits,
  all: optional(table(traits), 'Values that must all be present.'),
})

const weight = optional(number(0, 1_000_000), 'More comes first, and 100 is ordinary.')
const tags = optional(atMost(100, text), 'Further tags, to browse and select by.')

const passwordEnv = optional(
  text,
  'The environment variable or Workers secret with the password for the user in its URL.',
)

const source = table({
  location: v.pipe(text, v.description('A file, a folder or a URL.')),
  name: optional(text, 'What selectors, /health and the log call it.'),
  partOf: optional(text, 'What selectors call it instead, so that sources can share a name.'),
  passwordEnv,
  certs: preset(list(text), [], 'Certificates (files or PEM text); XML must be signed with one.'),
  dangerouslyAcceptUnsigned: preset(flag, false, 'Trust a URL whose content nothing vouches for.'),
  include: optional(selector, 'Keep only these IdPs.'),
  exclude: optional(selector, 'Leave out these IdPs and services.'),
  weight,
  tags,
  baseUrl: optional(webUrl, 'The SimpleSAMLphp base URL that relative icons hang off.'),
  iconDir: optional(text, 'A folder that holds the relative icons.'),
  certDir: optional(text, "SimpleSAMLphp's certificate folder, for `check`."),
})

const mdq = table({
  location: v.pipe(webUrlWithLogin, v.description('The base URL, to which entities/ is added.')),
  passwordEnv,
  certs: v.pipe(
    list(text),
    v.nonEmpty('must name a certificate'),
    v.description('Certificates (files or PEM text); each answer must be signed with one.'),
  ),
  timeoutSeconds: preset(number(0.1, 60), 3, 'How long a visitor waits for an answer.'),
})

const member = table({
  name: v.pipe(translated, v.description('The name of its row.')),
  icon: optional(text, 'Its logo: a file, a URL or a data: URI.'),
  keywords: optional(list(text), 'Further words that find it.'),
})

const idp = table({
  name: optional(translated, 'Replaces its names.'),
  icon: optional(text, 'Replaces its logos: a file, a URL or a data: URI.'),
  keywords: optional(list(text), 'Further words that find it.'),
  hidden: optional(flag, 'Hides it, or shows it although its metadata hides it.'),
  weight,
  tags,
  singleSignOnService: optional(
    webUrl,
    'Its endpoint for HTTP-Redirect. With a name, it defines an IdP that no source has.',
  ),
  protocol: optional(
    v.picklist(['saml', 'oidc'], 'must be "saml" or "oidc"'),
    'With "oidc" and a name, the table defines an OpenID provider, and its key is the issuer.',
  ),
  domains: optional(atMost(200, domain), 'Its domains, for e-mail addresses and hints.'),
  alias: optional(text, 'The short name by which a broker such as Keycloak knows it.'),
  forwardLoginHint: optional(flag, 'Has /login pass an e-mail address on to it, as login_hint.'),
  onlyFor: optional(
    v.pipe(list(text), v.nonEmpty('must name a service')),
    'The only services at which it is on offer.',
  ),
  members: optional(
    list(member),
    'Organisations that log in through it, each with a row of its own.',
  ),
})

const service = table({
  name: optional(translated, 'The name that the picker shows for it.'),
  pinned: optional(list(text), 'IdPs to recommend.'),
  popular: optional(flag, 'With false, its usage counts neither suggest IdPs nor order results.'),
  fallbackIdp: optional(text, 'An IdP to offer when a search finds nothing.'),
  guests: optional(atMost(10, text), 'IdPs for those who have no organisation.'),
  order: optional(
    v.picklist(['name', 'random'], 'must be "name" or "random"'),
    'The order of a short list.',
  ),
  logo: optional(text, 'Its logo: a file, a URL or a data: URI.'),
  helpUrl: optional(translatedLink, 'Where to ask when a search finds nothing.'),
  include: optional(selector, 'Offer only these IdPs.'),
  exclude: optional(selector, 'Never offer these IdPs.'),
  redirectUris: optional(
    atMost(100, webUrl),
    'Makes it an OpenID application: the addresses that /oidc may answer to.',
  ),
  initiateLoginUri: optional(
    webUrl,
    'Makes it an OpenID application: where /login begins a login.',
  ),
  answerWith: optional(
    v.picklist(['entityID', 'alias'], 'must be "entityID" or "alias"'),
    'With "alias", it is offered only IdPs that have one, and /ds answers with that.',
  ),
  proxy: optional(flag, 'It may name the real service in RequesterID.'),
  keyFile: optional(text, 'A PEM file with the RSA key that signs its requests (Node).'),
  keyEnv: optional(text, 'The environment variable or Workers secret that holds that key.'),
  cert: optional(text, "The key's certificate (a file or PEM text), sent with XML signatures."),
  signRequests: optional(flag, "As sign.authnrequest in the service's metadata."),
  signatureAlgorithm: optional(
    v.picklist(Object.values(RSA_URI), `must be one of ${Object.values(RSA_URI).join(', ')}`),
    "As signature.algorithm in the service's metadata.",
  ),
  nameIdFormat: optional(text, 'The NameID format that /login asks for.'),
  forceAuthn: optional(flag, 'Never skip the page, and have /login ask for a fresh login.'),
  authnContext: optional(list(text), 'Authentication context classes that /login asks for.'),
})

const notice = table({
  text: v.pipe(shortTranslated, v.description('What it says.')),
  level: preset(
    v.picklist(['info', 'warning'], 'must be "info" or "warning"'),
    'info',
    'How loud it is.',
  ),
  from: optional(instant, 'When it begins.'),
  until: optional(instant, 'When it ends.'),
  url: optional(translatedLink, 'Where to read more.'),
  idps: optional(
    v.pipe(list(text), v.nonEmpty('must name an IdP')),
    'It stands on the rows of these IdPs, and not at the top.',
  ),
  services: optional(
    v.pipe(list(text), v.nonEmpty('must name a service')),
    'It shows only at these services.',
  ),
})

const footerItem = table({
  text: v.pipe(shortTranslated, v.description('What it says.')),
  url: optional(translatedLink, 'Where it leads.'),
})

const look = table({
  title: optional(translated, 'Your name, at the top of every page.'),
  logo: optional(text, 'Your logo: a file, a URL or a data: URI.'),
  accent: optional(
    v.pipe(text, v.regex(/^#([0-9a-fA-F]{3}){1,2}$/, 'must be a colour such as "#005a9c"')),
    'The accent colour.',
  ),
  helpUrl: optional(translatedLink, 'The help link.'),
  privacyUrl: optional(translatedLink, 'The privacy link.'),
  footer: optional(atMost(20, footerItem), 'Your own words at the foot of every page.'),
  css: optional(text, 'Extra CSS, as text.'),
  cssFile: optional(text, 'Extra CSS, from a file.'),
  tags: optional(
    byKey(text, translated),
    'The tags to browse by, with their names. By default, all.',
  ),
  logos: preset(
    v.picklist(['proxy', 'direct', 'none'], 'must be "proxy", "direct" or "none"'),
    'proxy',
    'Remote logos: through our proxy, as direct links, or no logos at all.',
  ),
})

const refresh = table({
  intervalSeconds: preset(number(1, 604_800), 3600, 'The longest time between two refreshes.'),
  timeoutSeconds: preset(number(0.1, 3600), 30, 'How long a server may stay silent.'),
  keepShare: preset(number(0, 1), 0.5, 'Refuse a source that shrinks below this share.'),
  acceptOlder: optional(flag, 'Use a feed that is older than the copy in service.'),
})

const usage = table({
  store: preset(
    text,
    'usage.sqlite',
    'A SQLite file, or a postgres:// URL (Node). A Worker uses its D1 binding USAGE.',
  ),
  passwordEnv: optional(text, 'The environment variable with the password for PostgreSQL.'),
  keepDays: preset(
    v.pipe(number(1, 36_500), v.integer('must be a whole number')),
    800,
    'How long counts are kept.',
  ),
  searches: preset(flag, false, 'Also count the final text of searches that had no sure result.'),
})

const switchwayf = table({
  path: preset(path, '/SWITCHaai/WAYF', 'The path at which SWITCHwayf answered.'),
  cookiePrefix: preset(
    v.pipe(
      v.string('must be text in quotes'),
      v.regex(/^[\w.-]{0,64}$/, 'must be up to 64 letters, digits, dots, hyphens or underscores'),
    ),
    '',
    'What stands before the names of its cookies.',
  ),
})

export const settingsSchema = table({
  sources: preset(list(source), [], 'Where metadata comes from. The earlier source wins.'),
  mdq: preset(list(mdq), [], 'Servers to ask about a service that is in no source.'),
  ror: optional(text, "A file or URL of ROR's data dump, whose names are added to the search."),
  rorPasswordEnv: optional(text, "As a source's passwordEnv, for the URL in ror."),
  sp: optional(text, 'The entityID of the service that /login signs on to.'),
  trustOrigins: preset(list(origin), [], 'Origins that visitors may always be sent back to.'),
  offline: preset(flag, false, 'Make no outbound request, and show no remote logo.'),
  now: optional(
    textThat(
      (date) => /^\d{4}-\d\d-\d\d/.test(date) && !Number.isNaN(Date.parse(date)),
      'must be an ISO date, such as 2024-06-01 or 2024-06-01T12:00:00Z',
    ),
    'Judge expiry at this time.',
  ),
  host: preset(text, '127.0.0.1', 'The address to listen on (Node).'),
  port: preset(
    v.pipe(number(0, 65_535), v.integer('must be a whole number')),
    8787,
    'The port to listen on (Node).',
  ),
  publicUrl: optional(origin, 'The origin that visitors see, if a proxy stands in front.'),
  basePath: preset(path, '/', 'The path that all routes are under.'),
  extraPaths: preset(list(path), [], 'Further paths that answer as / does.'),
  trustedProxies: preset(
    list(textThat((cidr) => parseNetwork(cidr) !== undefined, 'must be an address or a network')),
    [],
    'Proxies whose X-Forwarded-For and X-Forwarded-Proto count.',
  ),
  countryHeader: optional(
    v.pipe(text, v.regex(/^[\w-]+$/, 'must be the name of a header, such as X-Country')),
    "The header in which a trusted proxy gives the visitor's country.",
  ),
  languages: optional(
    v.pipe(list(tag), v.nonEmpty('must name a language')),
    'The languages on offer. By default, all.',
  ),
  defaultLanguage: optional(tag, 'For visitors who ask for none of them.'),
  strings: preset(byKey(tag, byKey(text, text)), {}, 'Replaces strings, by language and key.'),
  rememberDays: preset(
    number(0, 400),
    365,
    "How long choices are kept; 0 for the browser's session.",
  ),
  cacheDir: optional(text, 'Where the last good data of each source is kept (Node).'),
  metrics: preset(
    v.union([flag, v.literal('private')], 'must be true, false or "private"'),
    true,
    'Whether /metrics exists (Node). "private" refuses what comes through a proxy.',
  ),
  requestsPerMinute: optional(number(1, 1e9), 'The rate limit for one address. None by default.'),
  refresh: preset(refresh, {}, 'How sources are refreshed.'),
  usage: optional(
    usage,
    'Counts choices by day, service and IdP. Without this table, nothing is counted.',
  ),
  switchwayf: optional(
    switchwayf,
    'Answers at the URLs of a SWITCHwayf that this picker replaces.',
  ),
  look: preset(look, {}, 'How pages look.'),
  notices: optional(atMost(200, notice), 'Messages to visitors.'),
  idps: preset(byKey(text, idp), {}, 'Overrides, by the entityID of an IdP.'),
  services: preset(
    byKey(text, service),
    {},
    'Settings by the entityID of a service, and defaults under "*".',
  ),
})

/**
 * Settings as an operator writes them: the keys of idp-picker.toml, as an object.
 *
 * @example
 * import { readFileSync } from 'node:fs'
 * import { createPicker, type SettingsInput } from 'idp-picker'
 *
 * const settings: SettingsInput = {
 *   trustOrigins: ['https://sp.example.org'],
 *   idps: { 'https://idp.marlow.example/idp': { keywords: ['Old Main'] } },
 * }
 * const picker = createPicker({ snapshot: readFileSync('idps.snapshot'), settings })
 * const { results } = await (await picker.request('/api/search?q=old+main')).json()
 * console.log(results[0].name) // Prints: University of Marlow
 */
export type SettingsInput = v.InferInput<typeof settingsSchema>
/** Settings with the defaults filled in. */
export type Settings = v.InferOutput<typeof settingsSchema>
export type SourceSettings = v.InferOutput<typeof source>
export type ServiceSettings = v.InferOutput<typeof service>
export type MdqSettings = v.InferOutput<typeof mdq>
export type UsageSettings = v.InferOutput<typeof usage>
export type NoticeSettings = v.InferOutput<typeof notice>
