// The values of one entry in SWITCHwayf's list, as a draft of an IdP.
import { decodeHTMLStrict } from 'entities/decode'
import { isFields, stringOf } from '../../base/data.js'
import { BINDING } from '../../base/saml.js'
import { splitKeywords, type Texts } from '../clean.js'
import type { IdpDraft } from '../collector.js'
import type { Endpoint } from '../model.js'
import type { Options } from '../simplesamlphp/options.js'

/** The category of IdPs that have none. */
export const NO_CATEGORY = 'unknown'
/** The generated file has this in the place of an endpoint that the IdP lacks. */
const NO_ENDPOINT = 'https://no.saml1.or.saml2.sso.url.defined.com/'
const LANGUAGE = /^[a-z]{2,3}(?:[-_][A-Za-z0-9]{1,8}){0,4}$/
const KEYS = new Set([
  ...['Type', 'Name', 'Keywords', 'SSO', 'Protocols', 'Logo'],
  ...['IP', 'IPHint', 'DomainHint', 'GeolocationHint'],
])

export const actsOn = (key: string): boolean => KEYS.has(key) || LANGUAGE.test(key)

function languagesOf(entry: Options): [string, Options][] {
  const tags = Object.keys(entry.fields).filter((key) => LANGUAGE.test(key))
  return tags.map((lang) => [lang, entry.group(lang)])
}

/** The texts under `key` in each language, and then the one that states no language. */
function textsOf(entry: Options, key: string): Texts {
  const groups: [string | undefined, Options][] = [...languagesOf(entry), [undefined, entry]]
  return groups.flatMap(([lang, group]) =>
    group.strings(key).map((text): Texts[number] => [lang, decodeHTMLStrict(text)]),
  )
}

/** The plain `Name` counts as English, unless it repeats the name in some language. That one then leads. */
export function namesOf(entry: Options): Texts {
  const names = textsOf(entry, 'Name')
  const plain = names.find(([lang]) => !lang)?.[1]
  const same = names.find(([lang, text]) => lang && text === plain)
  return same ? [same, ...names.filter(([lang]) => lang)] : names
}

/** `SSO` is a Shibboleth 1.3 endpoint, but the generated file has the SAML 2.0 one if there is no other. */
function endpointsOf(entry: Options): Endpoint[] {
  const location = entry.string('SSO')?.trim()
  if (!location || location.startsWith(NO_ENDPOINT)) return []
  const protocols = entry.string('Protocols')
  const lacksSaml1 = protocols !== undefined && !/shibboleth:1\.0|SAML:1\./.test(protocols)
  const isSaml2 = lacksSaml1 || location.includes('/SAML2/Redirect/')
  return [{ binding: isSaml2 ? BINDING.redirect : BINDING.shibboleth, location }]
}

export function draftOf(entityID: string, entry: Options): IdpDraft {
  const type = entry.strings('Type')[0]
  const names = namesOf(entry)
  const groups: [string | undefined, Options][] = [[undefined, entry], ...languagesOf(entry)]
  return {
    entityID,
    names,
    // A plain name beside an English one is not shown, but it is searched.
    organisationNames: [names.filter(([lang]) => !lang)],
    keywords: textsOf(entry, 'Keywords').flatMap(([lang, text]) =>
      splitKeywords(text).map((word): Texts[number] => [lang, word]),
    ),
    logos: groups.flatMap(([lang, { fields }]) => {
      const url = stringOf(isFields(fields.Logo) ? fields.Logo.URL : fields.Logo)
      return url ? { url, lang } : []
    }),
    traits: { tag: type && type !== NO_CATEGORY ? [type] : [] },
    singleSignOn: endpointsOf(entry),
    ipHints: [...entry.strings('IP'), ...entry.strings('IPHint')],
    domainHints: entry.strings('DomainHint'),
    locations: entry.strings('GeolocationHint'),
  }
}
