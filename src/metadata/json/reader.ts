// Reads the JSON formats: Shibboleth's DiscoFeed, discojson, SPID's registry, SimpleSAMLphp's
// metadata as JSON, and OpenID configuration documents.
// The format is recognised for each record.
import { type Fields, isFields, listOf, stringOf, stringsOf } from '../../base/data.js'
import { InputError, quote } from '../../base/errors.js'
import { BINDING } from '../../base/saml.js'
import { type Attributes, traitsOf } from '../attributes.js'
import { splitKeywords, type Texts, type Warn } from '../clean.js'
import type { Collector, EntityDraft, IdpDraft, TextReader } from '../collector.js'
import { readProfiles, THISS_TRAITS } from '../filters.js'
import { isSaml } from '../model.js'
import { addProvider, documentOrTable, isConfiguration } from '../oidc/reader.js'
import { addEntry } from '../simplesamlphp/entity.js'
import { Options } from '../simplesamlphp/options.js'
import { MemberReader } from './members.js'

export const ROR_ADVICE =
  "ROR's data dump, which is not a source: give its zip or JSON with --ror, or as the setting `ror`"
const SPID_FIELDS = ['organization_name', 'organization_display_name', 'logo_uri']
const MOST_KEYS_NAMED = 20

function keywordsOf(texts: Texts): Texts {
  return texts.flatMap(([lang, list]) =>
    splitKeywords(list).map((word): Texts[number] => [lang, word]),
  )
}

function fromDiscoFeed(record: Fields, entityID: string): IdpDraft {
  const items = (name: string): Fields[] => listOf(record[name]).filter(isFields)
  const texts = (name: string): Texts =>
    items(name).map(({ lang, value }) => [stringOf(lang), stringOf(value) ?? ''])
  const attributes: Attributes = items('EntityAttributes').flatMap(({ name, values }) =>
    stringsOf(values).map((value): Attributes[number] => [stringOf(name) ?? '', value]),
  )
  return {
    entityID,
    names: texts('DisplayNames'),
    descriptions: texts('Descriptions'),
    informationUrls: texts('InformationURLs'),
    privacyUrls: texts('PrivacyStatementURLs'),
    keywords: keywordsOf(texts('Keywords')),
    logos: items('Logos').map(({ value, width, height, lang }) => ({
      url: stringOf(value) ?? '',
      width,
      height,
      lang: stringOf(lang),
    })),
    traits: traitsOf(attributes),
  }
}

function fromDiscojson(record: Fields, entityID: string): EntityDraft {
  const plain = (name: string): Texts => stringsOf(record[name]).map((text) => [undefined, text])
  // The plain field repeats a translation without naming its language, so it is only a fallback.
  const texts = (name: string): Texts => {
    const byLanguage = record[`${name}_langs`]
    const entries = isFields(byLanguage) ? Object.entries(byLanguage) : []
    return entries.length > 0 ? entries.map(([lang, t]) => [lang, stringOf(t) ?? '']) : plain(name)
  }
  return {
    entityID,
    names: texts('title'),
    descriptions: texts('descr'),
    privacyUrls: plain('privacy_statement_url'),
    logos: listOf(record.entity_icon_url)
      .map((icon) => (isFields(icon) ? icon : { url: icon }))
      .map(({ url, width, height }: Fields) => ({ url: stringOf(url) ?? '', width, height })),
    traits: Object.fromEntries(
      Object.entries(THISS_TRAITS).map(([field, trait]) => [trait, stringsOf(record[field])]),
    ),
  }
}

function addDiscojson(collector: Collector, record: Fields, entityID: string, warn: Warn): void {
  const entity = fromDiscojson(record, entityID)
  if (record.type === 'sp' || 'profiles' in record) {
    const discoveryResponses = stringsOf(record.discovery_responses).map((location) => ({
      binding: BINDING.discovery,
      location,
    }))
    const profiles = readProfiles(record.tinfo ?? record)
    collector.addService({ ...entity, discoveryResponses, profiles }, warn)
    return
  }
  const list = (name: string): string[] => stringsOf(record[name]).flatMap((s) => s.split(','))
  const places = listOf(record.geo).filter(isFields)
  const number = (value: unknown): unknown => (typeof value === 'object' ? '' : value)
  const idp: IdpDraft = {
    ...entity,
    hidden: record.hidden === true || record.hidden === 'true',
    keywords: keywordsOf(list('keywords').map((text) => [undefined, text])),
    scopes: list('scope'),
    domainHints: list('domain'),
    locations: places.map(({ lat, long }) => `${number(lat)},${number(long)}`),
  }
  collector.addIdp(idp, warn)
}

/** A record of the registry of SPID, Italy's public identity system. */
function fromSpid(record: Fields, entityID: string, warn: Warn): IdpDraft {
  const options = new Options(record, warn)
  const endpoints = 'single_sign_on_service'
  return {
    entityID,
    organisationNames: [
      options.texts('organization_display_name'),
      options.texts('organization_name'),
    ],
    logos: [{ url: options.string('logo_uri') ?? '' }],
    singleSignOn: options.has(endpoints)
      ? options.endpoints(endpoints, BINDING.redirect)
      : undefined,
    hidden: record._disabled === 'Y',
  }
}

function addRecord(collector: Collector, value: unknown, line: number): void {
  const record = isFields(value) ? value : {}
  if ('entityid' in record) {
    addEntry(collector, undefined, record, { line })
    return
  }
  const id = record.entityID ?? record.entity_id
  if (id === undefined && isConfiguration(record)) {
    addProvider(collector, record, line)
    return
  }
  if (id === undefined && stringOf(record.id)?.startsWith('https://ror.org/')) {
    throw new InputError('not-metadata', `this is ${ROR_ADVICE}`, { line })
  }
  collector.entity(id, { line }, record, (entityID, warn) => {
    const fields = ['title', 'title_langs', 'type', 'entity_id', 'profiles', 'hidden']
    const has = (field: string): boolean => field in record
    if (
      SPID_FIELDS.some(has) &&
      !['title', 'title_langs', 'DisplayNames'].some(has) &&
      record.type !== 'sp'
    ) {
      collector.addIdp(fromSpid(record, entityID, warn), warn)
    } else if (fields.some(has) && !has('DisplayNames')) {
      addDiscojson(collector, record, entityID, warn)
    } else collector.addIdp(fromDiscoFeed(record, entityID), warn)
  })
}

export function jsonReader(collector: Collector): TextReader {
  const keys = new Set<string>()
  const object = documentOrTable(collector, (key, value, line) =>
    addEntry(collector, key, value, { line }),
  )
  const members = new MemberReader((key, value, line) => {
    if (key !== undefined) return object.add(key, value, line)
    for (const name in isFields(value) ? value : {}) if (keys.size < MOST_KEYS_NAMED) keys.add(name)
    addRecord(collector, value, line)
  })
  return {
    write: (text) => members.write(text),
    end() {
      members.end()
      object.end()
      const idps = collector.reading.idps.filter(isSaml)
      if (keys.size === 0 || idps.length === 0) return
      if (idps.some(({ names }) => Object.keys(names).length > 0)) return
      collector.warner({})(
        'no-names',
        `no IdP has a name under "DisplayNames", "title" or "organization_name"; the list has the keys ${[...keys].map(quote).join(', ')}`,
      )
    },
  }
}
