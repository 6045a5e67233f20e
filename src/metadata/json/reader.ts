// Reads the three JSON formats: Shibboleth's DiscoFeed, discojson, and SimpleSAMLphp's metadata as
// JSON. The format is recognised for each record.
import { type Fields, isFields, listOf, stringOf, stringsOf } from '../../base/data.js'
import { BINDING } from '../../base/saml.js'
import { type Attributes, traitsOf } from '../attributes.js'
import { splitKeywords, type Texts, type Warn } from '../clean.js'
import type { Collector, EntityDraft, IdpDraft, TextReader } from '../collector.js'
import { readProfiles, THISS_TRAITS } from '../filters.js'
import { addEntry } from '../simplesamlphp/entity.js'
import { MemberReader } from './members.js'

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

function addRecord(collector: Collector, value: unknown, line: number): void {
  const record = isFields(value) ? value : {}
  if ('entityid' in record) {
    addEntry(collector, undefined, record, { line })
    return
  }
  collector.entity(record.entityID ?? record.entity_id, { line }, record, (entityID, warn) => {
    const fields = ['title', 'title_langs', 'type', 'entity_id', 'profiles', 'hidden']
    if (fields.some((field) => field in record) && !('DisplayNames' in record)) {
      addDiscojson(collector, record, entityID, warn)
    } else collector.addIdp(fromDiscoFeed(record, entityID), warn)
  })
}

export function jsonReader(collector: Collector): TextReader {
  return new MemberReader((key, value, line) => {
    if (key === undefined) addRecord(collector, value, line)
    else addEntry(collector, key, value, { line })
  })
}
