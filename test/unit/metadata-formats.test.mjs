import { readdirSync, readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { visitor } from '../support/client.mjs'
import { appOf, codesOf, read, refusal } from '../support/inside.mjs'
import {
  aggregate,
  BINDING,
  CATEGORY,
  HIDE,
  idOf,
  idpXml,
  NAMESPACES,
  phpFile,
  spOf,
  spXml,
} from '../support/metadata.mjs'
import { HAS } from '../support/needs.mjs'
import { shared } from '../support/shared.mjs'

const NAME = 'Université d’Örebro'
const OPTIONS = { name: NAME, SingleSignOnService: 'https://a.example/sso' }
const SAMPLES = {
  PHP: phpFile({ [idOf('a')]: OPTIONS }),
  XML: aggregate([idpXml('a', { name: NAME })]),
  DiscoFeed: JSON.stringify(
    [{ entityID: idOf('a'), DisplayNames: [{ lang: 'en', value: NAME }] }],
    null,
    1,
  ),
  discojson: JSON.stringify(
    [{ entity_id: idOf('a'), title: NAME, type: 'idp', hidden: 'false' }],
    null,
    1,
  ),
  "SimpleSAMLphp's JSON": JSON.stringify({ [idOf('a')]: OPTIONS }, null, 1),
}
const utf16 = (text) => Buffer.from(text.replace('UTF-8', 'UTF-16'), 'utf16le')
const SAVED_AS = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  'UTF-16LE': (text) => utf16(`\ufeff${text}`),
  'UTF-16BE': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16 with no mark': utf16,
  'Windows-1252': (text) =>
    Buffer.from(text.replace('’', '\x92').replace('UTF-8', 'windows-1252'), 'latin1'),
  gzip: gzipSync,
}

describe.each(Object.entries(SAMPLES))('%s', (_, sample) => {
  test.each(Object.entries(SAVED_AS))('reads the same with %s', async (_name, save) => {
    const { idps } = await read(sample)
    expect(idps).toMatchObject([{ entityID: idOf('a'), names: { en: NAME } }])
    expect((await read(save(sample), { size: 3 })).idps).toEqual(idps)
  })

  test('is refused when it is cut short', async () => {
    expect(await refusal(sample.slice(0, -30))).toMatchObject({ line: expect.any(Number) })
    expect(await refusal(gzipSync(sample).subarray(0, -10))).toMatchObject({ code: 'gzip' })
  })
})

test.each([
  ['one stray byte in a line of UTF-8', 'K\xc3\xb6ln Z\xc3\xbcrich Caf\xe9', 'Köln Zürich Café'],
  ['legacy text of which a part looks like UTF-8', '\x84Gru\xdf\x93', '„Gruß“'],
])('%s is read right, with a warning', async (_, bytes, name) => {
  const reading = await read(Buffer.from(`[{"entityID":"urn:a","title":"${bytes}"}]`, 'latin1'))
  expect([reading.idps[0].names.en, reading.problems.length]).toEqual([name, 1])
})

test.each([
  ['<!DOCTYPE html><html><body>502', 'html-page'],
  ['\n<HTML><head>', 'html-page'],
  [
    `<!DOCTYPE a [<!ENTITY b SYSTEM "file:///etc/passwd">]><EntityDescriptor ${NAMESPACES}/>`,
    'xml-doctype',
  ],
  ['<rss/>', 'not-metadata'],
  [aggregate([]), 'no-entities'],
  [aggregate([idpXml('a')], { validUntil: '2020-01-01T00:00:00Z' }), 'source-expired'],
  [aggregate([idpXml('a')], { validUntil: 'soon' }), 'bad-date'],
  [aggregate(['<a>'.repeat(65)]), 'limit-nesting'],
  ['['.repeat(66), 'limit-nesting'],
  ['Service Unavailable', 'unknown-format'],
])('%.40s is refused as %s', async (content, code) => {
  expect(await refusal(content)).toMatchObject({ code })
})

describe('SAML XML', () => {
  test('a lone entity is read, whatever its prefixes', async () => {
    const xml = `<x:EntityDescriptor xmlns:x="urn:oasis:names:tc:SAML:2.0:metadata" entityID="urn:a">
      <x:IDPSSODescriptor WantAuthnRequestsSigned="1"><x:Extensions>
        <UIInfo xmlns="urn:oasis:names:tc:SAML:metadata:ui"><DisplayName xml:lang="de">A<!-- -->B<![CDATA[&]]></DisplayName>
          <InformationURL xml:lang="de">https://a.example/i</InformationURL>
          <PrivacyStatementURL xml:lang="de">https://a.example/p</PrivacyStatementURL></UIInfo>
        <UIInfo xmlns="urn:other"><DisplayName xml:lang="en">Not ours</DisplayName></UIInfo>
      </x:Extensions><x:SingleSignOnService Binding="${BINDING.post}" Location="https://a.example/sso"/></x:IDPSSODescriptor>
      <x:Organization><x:OrganizationName xml:lang="en">Org</x:OrganizationName></x:Organization>
      <x:ContactPerson contactType="support"><x:EmailAddress>mailto:help@a.example</x:EmailAddress></x:ContactPerson>
    </x:EntityDescriptor>`
    expect((await read(xml)).idps).toEqual([
      {
        entityID: 'urn:a',
        names: { de: 'AB&' },
        otherNames: ['Org'],
        organisationNames: { en: 'Org' },
        informationUrls: { de: 'https://a.example/i' },
        privacyUrls: { de: 'https://a.example/p' },
        support: 'mailto:help@a.example',
        signRequests: true,
        singleSignOn: [{ binding: BINDING.post, location: 'https://a.example/sso' }],
      },
    ])
  })

  test('groups hand down their validUntil and attributes, and the shortest cacheDuration counts', async () => {
    const hide = `<Extensions><attr:EntityAttributes><saml:Attribute Name="${CATEGORY}"><saml:AttributeValue>${HIDE}</saml:AttributeValue></saml:Attribute></attr:EntityAttributes></Extensions>`
    const inner = idpXml('inner', { validUntil: '2035-01-01T00:00:00Z' })
    const group = `<EntitiesDescriptor validUntil="2025-01-01T00:00:00" cacheDuration="PT30M">${hide}${inner}</EntitiesDescriptor>`
    const reading = await read(
      aggregate([group, idpXml('outer')], {
        validUntil: '2030-01-01T00:00:00Z',
        cacheDuration: 'P1D',
      }),
    )
    expect(reading.idps.map(({ expires, hidden }) => [expires, hidden])).toEqual([
      [Date.parse('2025-01-01'), true],
      [Date.parse('2030-01-01'), undefined],
    ])
    expect(reading.cacheDuration).toBe(30 * 60_000)
  })

  test('an error has its line, also behind long runs of base64', async () => {
    const base64 = `${'A'.repeat(76)}\n`.repeat(500)
    expect(await refusal(aggregate([`<a>${base64}</b>`]))).toMatchObject({
      code: 'xml-syntax',
      line: 503,
    })
    expect(await refusal(aggregate([`<a>${base64}]]></a>`]))).toMatchObject({ code: 'xml-syntax' })
  })

  test('a logo past the limit is left out with a warning', async () => {
    const url = `data:image/png;base64,${Buffer.alloc(513 * 1024).toString('base64')}`
    const reading = await read(aggregate([idpXml('a', { logos: [{ url }] })]))
    expect([codesOf(reading), reading.idps[0].logos]).toEqual([['limit-logo'], undefined])
  })
})

describe('several sources', () => {
  const names = async (...args) => {
    const { results } = (await visitor(await appOf(...args)).get('/api/search')).json()
    return results.map(({ name }) => name)
  }

  test('the earlier one wins, unless its entry has expired', async () => {
    const first = aggregate([
      idpXml('a', { name: 'A1' }),
      idpXml('b', { name: 'B1', validUntil: '2020-01-01T00:00:00Z' }),
    ])
    const second = aggregate(
      ['a', 'b', 'c'].map((slug) => idpXml(slug, { name: `${slug.toUpperCase()}2` })),
    )
    expect(await names([first, second])).toEqual(['A1', 'B2', 'C2'])
  })

  test("an entityID in both of SimpleSAMLphp's files is one IdP that speaks both", async () => {
    const file = (set) => ({
      name: `${set}-idp-remote.php`,
      content: phpFile({ [idOf('a')]: { SingleSignOnService: `https://a.example/${set}` } }),
    })
    const person = visitor(
      await appOf([file('shib13'), file('saml20')], { trustOrigins: ['https://sp.example'] }),
    )
    expect((await person.choose('/login', idOf('a'))).location).toBe('https://a.example/saml20')
    const wayf = await person.choose('/wayf?providerId=a&shire=https://sp.example/acs', idOf('a'))
    expect(wayf.location).toMatch(/^https:\/\/a\.example\/shib13\?/)
  })

  test('a source can be narrowed, and keeps its services', async () => {
    const content = aggregate([
      idpXml('a', { authority: 'urn:x' }),
      idpXml('b', { attributes: { [CATEGORY]: 'urn:c' } }),
      idpXml('c'),
      spXml('s'),
    ])
    expect(await names([{ content, include: { registrationAuthority: ['urn:x'] } }])).toEqual(['a'])
    expect(await names([{ content, exclude: { entityCategory: ['urn:c'] } }])).toEqual(['a', 'c'])
    const app = await appOf([{ content, include: { entityID: [idOf('c')] } }])
    const { location } = await visitor(app).get(
      `/ds?entityID=${spOf('s')}&return=https://s.example/`,
    )
    expect(location).toContain(encodeURIComponent(idOf('c')))
  })

  test("settings override an IdP's name, icon, keywords and hidden flag", async () => {
    const content = aggregate([
      idpXml('a'),
      idpXml('b'),
      idpXml('c', { attributes: { [CATEGORY]: HIDE } }),
    ])
    const idps = {
      [idOf('a')]: { name: 'Renamed', keywords: ['nickname'], icon: 'https://a.example/a.png' },
      [idOf('b')]: { hidden: true },
      [idOf('c')]: { hidden: false },
    }
    expect(await names([content], { idps })).toEqual(['c', 'Renamed'])
    const app = await appOf([content], { idps, look: { logos: 'direct' } })
    expect((await visitor(app).get('/api/search?q=nickname')).json().results).toMatchObject([
      { logo: 'https://a.example/a.png' },
    ])
  })
})

describe.skipIf(!HAS.shared)('real files', () => {
  const files = (kind) =>
    HAS.shared ? readdirSync(shared('metadata', kind)).filter((name) => name.endsWith(kind)) : []

  test.each(files('xml'))(
    '%s has as many IdPs and services as a plain count finds',
    async (name) => {
      const text = readFileSync(shared('metadata/xml', name), 'utf8')
      const entities = text.replace(/<!--.*?-->/gs, '').split(/<(?:\w+:)?EntityDescriptor\s/)
      const { idps, services } = await read(text, { now: 0 })
      expect(idps).toHaveLength(
        entities.filter((one) => /<(\w+:)?IDPSSODescriptor/.test(one)).length,
      )
      expect(services).toHaveLength(
        entities.filter((one) => /<(\w+:)?SPSSODescriptor/.test(one)).length,
      )
    },
  )

  test.each(files('json'))('%s yields each of its entities', async (name) => {
    const text = readFileSync(shared('metadata/json', name), 'utf8')
    const { idps, services } = await read(text)
    const ids = (entities) => new Set(entities.map((one) => one.entityID ?? one.entity_id))
    expect(ids([...idps, ...services])).toEqual(ids(JSON.parse(text)))
  })
})
