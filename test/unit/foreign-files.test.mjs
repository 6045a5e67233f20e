// Files as other products write them, and as word processors spoil them.
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { readSettingsFile } from '../../src/node/files/config.ts'
import { visitor } from '../support/client.mjs'
import { appOf, codesOf, read, refusal, tableOf } from '../support/inside.mjs'
import { aggregate, idOf, idpXml, phpFile, spXml } from '../support/metadata.mjs'
import { scratch } from '../support/processes.mjs'
import { dumpOf, zipOf } from '../support/ror.mjs'

const SingleSignOnService = 'https://a.example/sso'

describe('a JSON list', () => {
  const spid = {
    entity_id: idOf('a'),
    organization_name: 'Alder S.p.A.',
    logo_uri: 'https://a.example/a.svg',
  }

  test("of SPID's registry gives names and logos", async () => {
    expect(await read(JSON.stringify([spid]))).toMatchObject({
      idps: [{ names: { en: 'Alder S.p.A.' }, logos: [{ url: spid.logo_uri }] }],
      problems: [],
    })
  })

  test("of SPID's registry gives endpoints, and hides what is disabled", async () => {
    const record = {
      ...spid,
      single_sign_on_service: [{ Location: SingleSignOnService }],
      _disabled: 'Y',
    }
    expect((await read(JSON.stringify([record]))).idps).toMatchObject([
      { singleSignOn: [{ location: SingleSignOnService }], hidden: true },
    ])
  })

  test('with no name that can be read gets a warning with its keys', async () => {
    const nameless = { entityID: idOf('b'), label: 'Birch' }
    expect((await read(JSON.stringify([nameless]))).problems).toMatchObject([
      { code: 'no-names', message: expect.stringContaining('"entityID", "label"') },
    ])
    expect(codesOf(await read(JSON.stringify([nameless, spid])))).toEqual([])
  })
})

test.each([
  [{}, 'Alder Login'],
  ['Alder College', 'Alder College'],
])("AD FS's ServiceDisplayName beside the name %j gives %s", async (name, en) => {
  const after = '<RoleDescriptor ServiceDisplayName="Alder Login"/>'
  expect((await read(aggregate([idpXml('a', { name, after })]))).idps[0].names).toEqual({ en })
})

test('a SAML 1 endpoint is ignored in a role that lists only SAML 2.0', async () => {
  const xml = aggregate([
    idpXml('a', { bindings: ['redirect', 'shibboleth'] }),
    spXml('b', { bindings: ['post', 'saml1Post'] }),
  ])
  expect((await read(xml)).idps[0].singleSignOn).toHaveLength(2)
  const reading = await read(xml.replaceAll(' urn:oasis:names:tc:SAML:1.1:protocol', ''))
  expect(reading.idps[0].singleSignOn).toHaveLength(1)
  expect(reading.services[0].assertionConsumers).toHaveLength(1)
  expect(codesOf(reading)).toEqual(['wrong-protocol', 'wrong-protocol'])
})

test.each([phpFile, JSON.stringify])(
  'an entityid that is not its key gets a warning',
  async (write) => {
    expect(
      await read(write({ 'urn:a': { entityid: 'urn:b', SingleSignOnService } })),
    ).toMatchObject({
      idps: [{ entityID: 'urn:a' }],
      problems: [{ code: 'entityid-differs', message: expect.stringMatching(/urn:b.*key/) }],
    })
  },
)

test.each([
  [24, "'http://www.w3.org/2001/04/xmlenc#aes192-cbc'", []],
  [32, "'http://www.w3.org/2009/xmlenc11#aes256-gcm'", []],
  [32, '\\RobRichards\\XMLSecLibs\\XMLSecurityKey::AES256_GCM', []],
  [16, "'http://www.w3.org/2009/xmlenc11#aes256-gcm'", ['bad-sharedkey']],
  [32, 'null', ['bad-sharedkey']],
  [16, "'rot13'", ['bad-option']],
])('a sharedkey of %i bytes with %s gives %j', async (bytes, algorithm, codes) => {
  const php = `<?php $metadata['urn:a'] = ['SingleSignOnService' => '${SingleSignOnService}', 'sharedkey' => '${'k'.repeat(bytes)}', 'sharedkey_algorithm' => ${algorithm}];`
  expect(codesOf(await read(php, { inspect: true }))).toEqual(codes)
})

describe("ROR's dump", () => {
  const json = dumpOf({ a: 'Alias' })
  const zip = zipOf({ 'ror.json': json })

  test.each([
    ['JSON', json],
    ['gzip', gzipSync(json)],
    ['a zip', zip],
    ['CSV', 'id,name\nhttps://ror.org/a,Alder\n'],
  ])('as %s is no source, and the refusal names --ror', async (_, dump) => {
    expect((await refusal(dump)).message).toContain('--ror')
  })

  test.each([
    ['zip', zipOf({ 'ror.zip': zip })],
    ['gzip', gzipSync(zip)],
  ])('as a zip inside a %s is refused with the advice to unpack it', async (_, dump) => {
    await expect(tableOf(dump)).rejects.toThrow(/unpack it/)
  })
})

test.each([
  [
    ['https://x.example/realms/staff', 'https://x.example/realms/alumni'],
    ['x.example/realms/alumni', 'x.example/realms/staff'],
  ],
  [
    ['https://x.example/idp', 'https://x.example:8443/idp'],
    ['x.example/idp', 'x.example:8443/idp'],
  ],
  [
    ['https://x.example/idp', 'http://x.example/idp'],
    ['http://x.example/idp', 'https://x.example/idp'],
  ],
  [
    ['urn:x.example:a', 'urn:x.example:b'],
    ['urn:x.example:a', 'urn:x.example:b'],
  ],
  [
    ['http://www.okta.com/1', 'http://www.okta.com/2'],
    ['a.example (www.okta.com/1)', 'a.example (www.okta.com/2)'],
  ],
])('the nameless IdPs %j get rows that differ', async (ids, names) => {
  const php = phpFile(Object.fromEntries(ids.map((id) => [id, { SingleSignOnService }])))
  const { results } = await visitor(await appOf([php])).ask('')
  expect(results.map(({ name }) => name).sort()).toEqual(names)
})

describe('a syntax error names the character or the comment that causes it', () => {
  const php = (line) =>
    `<?php // it’s\u00A0fine\n$metadata['urn:a'] = ['description' => '“fine”',\n${line}\n];\n`
  const json = (line) => `[\n{"entityID": "urn:a", "descr": "“fine”",\n${line}\n}]`
  const xml = (line) => `<?xml version="1.0"?>\n\n${line}`

  test.each([
    [php("\u00A0\u00A0'name' => 'A',"), /no-break space \(U\+00A0\)/],
    [php("'name' => ‘Alder College’,"), /curly quote \(U\+2018\)/],
    [php("'name' => ‘Alder’,"), /curly quote/],
    [php("“name” => 'Alder',"), /curly quote/],
    [php("'icon' => ‘https://a.example/’,"), /curly quote/],
    [php("'hide.from.discovery' =>\u00A0true,"), /no-break space/],
    [php("\u200B'name' => 'A',"), /invisible/],
    [json('\u00A0"title": "A"'), /no-break space/],
    [json('"title": “A, B”'), /curly quote/],
    [json('"title": "A”'), /curly quote/],
    [json('// a "note", [1\n"title": "A"'), /comment/],
    ['\n\n// made today\n[{"entityID": "urn:a"}]', /comment/],
    ['\n\n/* made today */ [{"entityID": "urn:a"}]', /comment/],
    ['[{"entityID": "urn:a"}]\n\n# end', /comment/],
    [xml('<a b=“c”/>'), /curly quote/],
    [xml('<a\u00A0b="c"/>'), /no-break space/],
    [xml('\u00A0<a/>'), /no-break space/],
  ])('%j', async (content, cause) => {
    for (const ending of ['\n', '\r\n']) {
      const fault = await refusal(content.replaceAll('\n', ending))
      expect(fault).toMatchObject({ line: 3, message: expect.stringMatching(cause) })
    }
  })

  test('a Markdown fence around a source is named', async () => {
    expect((await refusal('```json\n[]\n```')).message).toContain('Markdown fence')
  })

  test('a URL after a missing quote in JSON is not taken for a comment', async () => {
    const fault = await refusal('[{"title": "A, "entityID": "https://a.example/"}]')
    expect(fault.message).toContain('quote')
  })

  test.each([
    ['ror =\u00A0"a"', /no-break space/],
    ['\u00A0ror = "a"', /no-break space/],
    ['ror = "a"\u00A0', /no-break space/],
    ['```toml', /Markdown fence/],
    ['ror = “a”', /curly quote/],
    ['ror = "a”', /curly quote/],
    ['ror = "it’s" x # it’s', /^(?!.*curly)/],
  ])('%j in the settings', (line, cause) => {
    const file = join(scratch({ 'a.toml': `# it’s fine\r\n${line}\r\n` }), 'a.toml')
    expect(() => readSettingsFile(file, [])).toThrow(cause)
  })
})
