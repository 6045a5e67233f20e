import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { locateAll } from '../../src/catalog/build/domains.ts'
import { joinRor } from '../../src/catalog/ror/join.ts'
import { readEntities, snapshotFile } from '../../src/catalog/snapshot/snapshot.ts'
import { read, snapshotOf, tableOf } from '../support/inside.mjs'
import { aggregate, idpXml, numbered } from '../support/metadata.mjs'
import { dumpOf, record, zipOf } from '../support/ror.mjs'

const idp = (host, name, options) => idpXml('x', { entityID: `https://${host}`, name, ...options })
const idpsOf = async (entities) => (await read(aggregate(entities))).idps
const joined = async (entities, dump, size) =>
  joinRor(await idpsOf(entities), await tableOf(dump, size))
const idsOf = async (entities, dump) => (await joined(entities, dump)).map(({ ror }) => ror?.id)

describe('reading the dump', () => {
  const slugs = numbered('place', 300)
  const json = dumpOf(Object.fromEntries(slugs.map((slug) => [slug, `Hochschule Köln ${slug}`])))
  const old = JSON.stringify([{ id: 'https://ror.org/old', name: 'Old', aliases: [] }])
  const release = {
    '__MACOSX/._v1.50-ror-data.json': 'junk',
    'v1.50-ror-data.csv': 'id,name\nPK\x07\x08'.repeat(5000),
    'v1.50-ror-data.json': old,
    'v1.50-ror-data_schema_v2.json': json,
    'v1.50-ror-data_schema_v2.csv': 'id',
  }

  test.each([
    ['JSON', json],
    ['JSON with a byte-order mark and CRLF', `\uFEFF${json.replaceAll('\n', '\r\n')}`],
    ['UTF-16', Buffer.from(`\uFEFF${json}`, 'utf16le')],
    ['gzipped JSON', gzipSync(json)],
    ['a zip with one JSON', zipOf({ 'v2.1-ror-data.json': json })],
    ...[false, true].flatMap((descriptors) =>
      [false, true].flatMap((stored) =>
        [false, true].map((zip64) => {
          const options = { descriptors, stored, zip64 }
          return [`a zip of both schemas, ${JSON.stringify(options)}`, zipOf(release, options)]
        }),
      ),
    ),
  ])('%s gives every record, in chunks of any size', async (_, dump) => {
    const entities = slugs.map((slug) => idpXml(slug))
    for (const size of [13, 65_536]) {
      const aliases = (await joined(entities, dump, size)).map(({ ror }) => ror?.aliases[1].text)
      expect(aliases).toEqual(slugs.map((slug) => `Hochschule Köln ${slug}`))
    }
  })

  test('a deflated file may end at any byte of a chunk', async () => {
    const zip = zipOf({ 'a.csv': 'id', 'a.json': dumpOf({ a: 'Alias' }) }, { descriptors: true })
    for (let size = 1; size <= zip.length; size++) {
      expect((await joined([idpXml('a')], zip, size))[0].ror.id).toBe('a')
    }
  })

  const zip = zipOf({ 'dump.json': json })
  const edited = zipOf({ 'dump.json': json }, { stored: true })
  edited.write('X', edited.indexOf('Hochschule'))
  test.each([
    ['an empty file', '', 'ror-format', 1],
    ['an error page', '<!doctype html><h1>Down</h1>', 'ror-format', 1],
    ['the CSV', 'id,names\n1,2', 'ror-format', 1],
    ['a feed of IdPs', '[\n{"entityID":"urn:a"}]', 'ror-format', 2],
    ['an empty list', '[]', 'ror-empty'],
    ['schema 1', old, 'ror-schema'],
    ['a zip of schema 1', zipOf({ 'dump.json': old }), 'ror-schema'],
    ['a zip with no JSON', zipOf({ 'dump.csv': 'id' }), 'ror-format'],
    [
      'JSON that is cut short',
      json.split('\n').slice(0, 5).join('\n').slice(0, -9),
      'json-syntax',
      5,
    ],
    [
      'a syntax error in a zip',
      zipOf({ 'dump.json': json.replace('"status"', 'status') }),
      'json-syntax',
      2,
    ],
    ['a zip that is cut short', zip.subarray(0, zip.length / 2), 'zip'],
    ['a zip with a changed letter', edited, 'zip'],
    ['a zip with garbage for data', Buffer.from(zip).fill(255, 39, 200), 'zip'],
    ['gzip that is cut short', gzipSync(json).subarray(0, 500), 'gzip'],
  ])('%s is refused', async (_, dump, code, line) => {
    const error = await tableOf(dump).catch((thrown) => thrown)
    expect([error.code, error.place?.line]).toEqual([code, line])
  })

  test('names are cleaned and bounded, and odd fields are passed over', async () => {
    const odd = record('a', ['Alder\u202E  University', 'AU', ...numbered('Name ', 100)], {
      domains: ['ALDER.example', 7, 'no domain'],
    })
    odd.names[0].lang = 'en'
    odd.names.push(null, { value: 5 })
    odd.links = [{ type: 'website', value: 'not a URL' }, null]
    const [{ ror }] = await joined([idp('idp.alder.example', 'Alder University')], [odd])
    expect(ror.aliases).toHaveLength(24)
    expect(ror.aliases.slice(0, 2)).toEqual([
      { text: 'Alder University', lang: 'en' },
      { text: 'AU', acronym: true },
    ])
  })
})

describe('the join', () => {
  const home = { website: 'https://www.alder.example/en/' }
  const university = record('uni', ['Alder University', 'AU'], home)
  const part = (id, name, website, more) =>
    record(id, name, { website, parent: 'uni', type: 'facility', ...more })
  const hospital = part('hospital', 'Alder University Hospital', 'https://alder.example/hospital')
  const main = idp('idp.alder.example', 'Alder University')
  const at = (name) => idp('idp.alder.example', name)
  const none = undefined

  test.each([
    ['by website', [main], [university], ['uni']],
    [
      'by domain, with no name in common',
      [at('Erlenhochschule')],
      [record('uni', 'Alder University', { domains: ['alder.example'] })],
      ['uni'],
    ],
    [
      'by scope',
      [idp('sts.windows.net/1', 'Staff', { scope: 'alder.example' })],
      [university],
      ['uni'],
    ],
    [
      'by the scope, and not the host',
      [idp('idp.alder.example', 'Birch', { scope: 'birch.example' })],
      [university],
      [none],
    ],
    ['never by name alone', [idp('idp.birch.example', 'Alder University')], [university], [none]],
    [
      "by a logo's host only with the same name",
      ['Alder University', 'Birch'].map((name, n) =>
        idp(`sts.windows.net/${n}`, name, { logos: [{ url: 'https://alder.example/logo.png' }] }),
      ),
      [university],
      ['uni', none],
    ],
    [
      'not to a withdrawn record',
      [main],
      [
        { ...university, status: 'withdrawn' },
        record('other', 'Other', { domains: ['other.example'] }),
      ],
      [none],
    ],
    [
      'to the active record, not its predecessor',
      [main],
      [record('old', 'Alder University', { ...home, status: 'inactive' }), university],
      ['uni'],
    ],
    [
      'not to one of two equal claims',
      [at('Erlenhochschule')],
      [university, record('b', 'Birch University', home)],
      [none],
    ],
    [
      'to the claim that the name bears out',
      [main],
      [record('b', 'Birch University', home), university],
      ['uni'],
    ],
    [
      'a university and its hospital each to its own',
      [main, idp('h.alder.example', 'Alder University Hospital')],
      [hospital, university],
      ['uni', 'hospital'],
    ],
    [
      'no university to its hospital',
      [main],
      [part('hospital', 'Alder University Hospital', home.website)],
      [none],
    ],
    ['no hospital to its university', [at('Universitätsklinikum Alder')], [university], [none]],
    ['no library to its university', [at('Alder University Library')], [university], [none]],
    ['no school to its university', [at('Alder School of Nursing')], [university], [none]],
    [
      'no university to a laboratory that gives its front page',
      [at('AU Alder')],
      [part('lab', 'Optics Group', home.website)],
      [none],
    ],
    [
      'no university to a laboratory that states its domain',
      [at('Alder')],
      [part('lab', 'Optics Group', 'https://optics.alder.example', { domains: ['alder.example'] })],
      [none],
    ],
    [
      'no university to one of its campuses',
      [main],
      [record('c', 'Alder University at Birch', { website: 'https://birch.alder.example' })],
      [none],
    ],
    [
      'an institute by its subdomain',
      [main, idp('idp.optics.alder.example', 'Optik')],
      [university, record('lab', 'Optics Group', { domains: ['optics.alder.example'] })],
      ['uni', 'lab'],
    ],
    [
      'twins that have the same name',
      [main, idp('test.alder.example', 'Alder University (test IdP)')],
      [university],
      ['uni', 'uni'],
    ],
    [
      'no guest on a shared host to its owner',
      [
        idp('idp.alder.example/a', 'Alder University'),
        idp('idp.alder.example/b', 'Birch Conservatory'),
      ],
      [university],
      ['uni', none],
    ],
    [
      "no lone tenant to its host's owner",
      [idp('birch.alder.example', 'Birch Conservatory')],
      [university],
      [none],
    ],
    [
      'not across a public suffix',
      [idp('idp.birch.ac.nz', 'Birch')],
      [record('x', 'Birch', { domains: ['ac.nz'] })],
      [none],
    ],
    [
      'no American university to a namesake that cut its domain short',
      [idp('idp.alder.edu', 'Alder University')],
      [
        record('x', 'Alder University', {
          domains: ['alder.edu'],
          website: 'https://www.alder.edu.au',
        }),
      ],
      [none],
    ],
  ])('joins %s', async (_, entities, dump, ids) => {
    expect(await idsOf(entities, dump)).toEqual(ids)
    expect(await idsOf(entities, dump.toReversed())).toEqual(ids)
  })

  test('finds the owner of a subdomain among more neighbours than are compared', async () => {
    const dump = numbered('n', 500).map((n) => record(n, n, { domains: [`${n}.alder.example`] }))
    expect(await idsOf([idp('idp.n7.alder.example', 'Seven')], dump)).toEqual(['n7'])
  })

  test("changes nothing but the IdP's country, and adds no domain", async () => {
    const dump = [record('uni', 'Alder', { domains: ['alder.de', 'other.example'], country: 'AT' })]
    const entities = [idp('idp.alder.de', 'Alder University')]
    const [before] = locateAll(await idpsOf(entities))
    const ror = { id: 'uni', aliases: [{ text: 'Alder' }], city: 'Springfield', country: 'AT' }
    expect(before.country).toBe('DE')
    expect(locateAll(await joined(entities, dump))).toEqual([{ ...before, country: 'AT', ror }])
  })

  test('a snapshot keeps its names as a source, until another dump takes their place', async () => {
    const file = async (...given) => Buffer.concat(snapshotFile(await snapshotOf(...given)))
    const idIn = (bytes) => readEntities(bytes).idps[0].ror?.id
    const built = await file([aggregate([main])], { ror: [university] })
    expect(idIn(await file([built]))).toBe('uni')
    expect(idIn(await file([built], { ror: dumpOf({ other: 'Other' }) }))).toBeUndefined()
  })
})
