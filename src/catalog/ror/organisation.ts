// What is kept of one record of ROR's dump (schema 2).
import { getDomain } from 'tldts'
import {
  type Fields,
  isFields,
  listOf,
  memoizeRecent,
  stringOf,
  stringsOf,
  unique,
} from '../../base/data.js'
import { parseWebUrl } from '../../base/urls.js'
import { cleanDomains, cleanText } from '../../metadata/clean.js'
import type { Alias, RorFacts } from '../../metadata/model.js'

export interface RorOrganisation extends RorFacts {
  /** The domains that ROR states to be its own. */
  domains: string[]
  /** The hosts whose front page is its website. */
  sites: string[]
  /**
   * The hosts on which its website is an inner page, such as example.edu for example.edu/physics.
   */
  pages: string[]
  /** The ids of the organisations that it is a part of. */
  parents: string[]
  inactive?: boolean
  /** It is a university, a college or a school. */
  teaches?: boolean
}

const MOST_ALIASES = 24
export const LONGEST_ALIAS = 200
const MOST_HOSTS = 50
/** The limit of DNS. A URL may have a host of any length. */
const LONGEST_HOST = 253
/** A path that only chooses a language or a start page, such as /en/ or /english/index.html. */
const FRONT_PAGE =
  /^(\/+([a-z]{2}([-_][a-z]{2})?|eng|english|home|homepage|index|default|main|portal|site|web|start|welcome)(\.\w+)?)*\/*$/i

const MOST_REMEMBERED = 256

const fieldsIn = (value: unknown): Fields[] => listOf(value).filter(isFields)
const tidy = (value: unknown): string => stringOf(value)?.trim() ?? ''
const includes = (list: unknown, item: string): boolean => listOf(list).includes(item)

function idOf(url: unknown): string {
  const text = tidy(url)
  const id = text.slice(text.lastIndexOf('/') + 1)
  return /^\w{1,20}$/.test(id) ? id : ''
}

const textOf = (value: unknown): string => cleanText(stringOf(value) ?? '')

const domainOf = (host: string): string => getDomain(host, { allowPrivateDomains: true }) ?? ''
/** `registrable` is asked about one host several times in a row. */
const recentDomainOf = memoizeRecent(MOST_REMEMBERED, domainOf)

/** The domain under which a host was registered. */
export function registrable(host: string): string | undefined {
  return (host.length > LONGEST_HOST ? domainOf(host) : recentDomainOf(host)) || undefined
}

/** The host and the domains above it, ending with the one that was registered. */
export function enclosing(host: string): string[] {
  const shortest = host.length <= LONGEST_HOST && registrable(host)?.length
  if (!shortest) return []
  const domains: string[] = []
  for (let at = 0; host.length - at >= shortest; at = host.indexOf('.', at) + 1 || host.length) {
    domains.push(host.slice(at))
  }
  return domains
}

/** The host without a first label that only says "website". */
export function withoutWww(host: string): string {
  const rest = host.replace(/^(www\d*|web|portale?|home|en|english)\./, '')
  return rest !== host && registrable(rest) ? rest : host
}

export function hostsOf({ domains, sites, pages }: RorOrganisation): string[] {
  return [...domains, ...sites, ...pages]
}

/** Lists an organisation's names. ROR's display name comes first, so that MOST_ALIASES keeps it. */
function aliasesOf(names: Fields[]): Alias[] {
  const isMain = ({ types }: Fields): boolean => includes(types, 'ror_display')
  const aliases = new Map<string, Alias>()
  for (const { value, lang, types } of names
    .filter(isMain)
    .concat(names.filter((n) => !isMain(n)))) {
    const text = textOf(value)
    if (!text || text.length > LONGEST_ALIAS || aliases.has(text)) continue
    const tag = tidy(lang).toLowerCase()
    aliases.set(text, {
      text,
      lang: /^[a-z]{2,3}$/.test(tag) ? tag : undefined,
      acronym: includes(types, 'acronym') || undefined,
    })
  }
  return [...aliases.values()].slice(0, MOST_ALIASES)
}

export function isRecord(value: unknown): value is Fields {
  return isFields(value) && idOf(value.id) !== '' && Array.isArray(value.names)
}

/**
 * Returns undefined for a record that was withdrawn, or that has no name or no domain or website.
 */
export function organisationOf(record: Fields): RorOrganisation | undefined {
  if (record.status === 'withdrawn') return undefined
  const websites: URL[] = []
  for (const { type, value } of fieldsIn(record.links)) {
    const url = type === 'website' && parseWebUrl(tidy(value))
    if (url) websites.push(url)
  }
  const hosts = (names: string[]): string[] =>
    names.length < 2 ? names.map(withoutWww) : unique(names.map(withoutWww)).slice(0, MOST_HOSTS)
  const linked = (isFront: boolean): string[] =>
    hosts(websites.filter((u) => FRONT_PAGE.test(u.pathname) === isFront).map((u) => u.hostname))
  const [place] = fieldsIn(fieldsIn(record.locations)[0]?.geonames_details)
  const country = tidy(place?.country_code)
    .toUpperCase()
    .match(/^[A-Z]{2}$/)?.[0]
  // A record may give x.edu by mistake for x.edu.cn, and so claim an American university's domain.
  const isDoubtful = (domain: string): boolean =>
    country !== 'US' &&
    domain.endsWith('.edu') &&
    websites.some(({ hostname }) => withoutWww(hostname).startsWith(`${domain}.`))
  const organisation: RorOrganisation = {
    id: idOf(record.id),
    aliases: aliasesOf(fieldsIn(record.names)),
    city: textOf(place?.name).slice(0, LONGEST_ALIAS) || undefined,
    country,
    domains: hosts(cleanDomains(stringsOf(record.domains))).filter((domain) => !isDoubtful(domain)),
    sites: linked(true),
    pages: linked(false),
    parents: fieldsIn(record.relationships)
      .filter(({ type }) => type === 'parent')
      .map(({ id }) => idOf(id)),
    teaches: includes(record.types, 'education') || undefined,
    inactive: record.status === 'inactive' || undefined,
  }
  const usable = organisation.aliases.length > 0 && hostsOf(organisation).length > 0
  return usable ? organisation : undefined
}
