// Guesses at the visitor's country. They order and suggest, and are never logged or stored.
import { getTimezone } from 'countries-and-timezones'
import { acceptedLanguages } from '../../i18n/negotiate.js'
import { proxyHeader } from './client.js'
import type { HttpRequest } from './request.js'

export interface CountryGuess {
  /** ISO 3166 code, in capitals. */
  code: string
  from: 'address' | 'zone' | 'language'
}

/** The longest name of a time zone has 32 characters. */
const LONGEST_ZONE = 40
/** What databases of addresses give for an unknown country, or for a whole continent. */
const NO_COUNTRY = ['XX', 'ZZ', 'EU', 'AP']

function codeOf(text: string | undefined): string | undefined {
  const code = text && /^[a-z]{2}$/i.test(text) ? text.toUpperCase() : undefined
  return code && !NO_COUNTRY.includes(code) ? code : undefined
}

function byAddress({ context, site }: HttpRequest): string | undefined {
  const { countryHeader } = site.settings
  const told = countryHeader && proxyHeader(context, site, countryHeader)
  return codeOf(told) ?? codeOf(site.country?.(context))
}

function byZone({ params }: HttpRequest): string | undefined {
  const zone = params.get('tz')
  // A name without a slash, such as UTC or CET, says nothing of a country.
  if (!zone?.includes('/') || zone.length > LONGEST_ZONE) return undefined
  return getTimezone(zone)?.countries[0]
}

function byLanguage({ context }: HttpRequest): string | undefined {
  const [tag = ''] = acceptedLanguages(context.req.header('accept-language'))
  const [language, second, third] = tag.toLowerCase().split('-', 3)
  // A script may stand before the region, as in zh-Hant-TW.
  const code = codeOf(second?.length === 4 ? third : second)
  // Browsers all over the world say en-US.
  return language === 'en' && code === 'US' ? undefined : code
}

/** The strongest guess comes first. Several may name the same country. */
export function visitorCountry(http: HttpRequest): CountryGuess[] {
  const guesses: CountryGuess[] = []
  const add = (from: CountryGuess['from'], code?: string): unknown =>
    code && guesses.push({ code, from })
  add('address', byAddress(http))
  add('zone', byZone(http))
  add('language', byLanguage(http))
  return guesses
}
