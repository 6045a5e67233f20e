import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { writeContainer } from '../../src/catalog/snapshot/container.ts'
import { snapshotFile } from '../../src/catalog/snapshot/snapshot.ts'
import { createApp } from '../../src/http/app.ts'
import { createPicker } from '../../src/index.ts'
import { sourceOf } from '../../src/refresh/input.ts'
import { restore } from '../../src/refresh/state.ts'
import { parseSettings } from '../../src/settings/parse.ts'
import { readBundle, writeBundle } from '../../src/worker/bundle.ts'
import { readJournal } from '../../src/worker/journal.ts'
import { entriesOf, openStored, readWhole } from '../../src/worker/store.ts'
import { visitor } from '../support/client.mjs'
import { read, refusal, snapshotOf } from '../support/inside.mjs'
import { aggregate, idOf, idpXml, SVG, spOf, svgUri } from '../support/metadata.mjs'
import { ROOT } from '../support/shared.mjs'

describe('a snapshot', async () => {
  const xml = aggregate([idpXml('a', { logos: [{ url: svgUri() }], scope: 'a.example' })])
  const file = Buffer.concat(snapshotFile(await snapshotOf([xml])))

  test('gives back the entities that went in', async () => {
    const [before, after] = [await read(xml), await read(file)]
    expect([after.idps, after.images]).toEqual([before.idps, before.images])
  })

  test('is refused by name if any byte is changed, missing or added', async () => {
    const codes = new Set()
    for (let at = 10; at < file.length; at += at < 40 ? 1 : 61) {
      const changed = Buffer.from(file).fill(file[at] ^ 4, at, at + 1)
      for (const bytes of [changed, file.subarray(0, at)]) codes.add((await refusal(bytes)).code)
    }
    expect([...codes].sort()).toEqual(['snapshot-damaged', 'snapshot-newer'])
    expect(await refusal(Buffer.concat([file, Buffer.from('\n')]))).toMatchObject({
      code: 'snapshot-damaged',
    })
  })
})

test('a reader of a value past 25 MiB sees all of the old or all of the new, whatever is stale', async () => {
  const [small, older, newer] = [1, 30, 31].map((size) =>
    writeContainer({}, { data: new Uint8Array(size << 20).fill(size) }),
  )
  for (const [before, after] of [
    [small, older],
    [older, newer],
  ]) {
    const stored = new Map(entriesOf('key', before))
    const writes = entriesOf('key', after, stored.get('key'))
    expect(writes.every(([, value]) => value.length <= 25 << 20)).toBe(true)
    const outcomes = new Set()
    for (let visible = 0; visible < 1 << writes.length; visible++) {
      const view = new Map([...stored, ...writes.filter((_, at) => visible & (1 << at))])
      const seen = await readWhole('key', async (key) => view.get(key)).catch(({ code }) => code)
      outcomes.add(
        typeof seen === 'string' ? seen : [before, after].findIndex((one) => one.equals(seen)),
      )
    }
    // A reader that is told of neither keeps the catalog that it has.
    expect([...outcomes].sort()).toEqual(before === small ? [0, 1, 'snapshot-damaged'] : [0, 1])
  }
})

// These files are never made anew: every later release must open them. See the README beside them.
describe('format version 1', () => {
  const fixture = (name) => readFileSync(join(ROOT, 'test/fixtures/format-1', name))
  const kv = new Map(
    JSON.parse(fixture('kv.json')).map(({ key, value }) => [key, Buffer.from(value, 'base64')]),
  )
  const readKv = async (key) => kv.get(key)
  const ds = `/ds?entityID=${spOf('journal')}`

  async function expectWhole(app) {
    const person = visitor(app)
    for (const query of [
      'nordvik',
      'nordivk',
      'rdvik',
      'UON',
      'fjord',
      '北欧',
      'a@cs.nordvik.example',
    ]) {
      expect((await person.search(query))[0]).toBe(idOf('nordvik'))
    }
    const { total, results } = (await person.get('/api/search?lang=sv')).json()
    expect([total, results[1]]).toMatchObject([2, { name: 'Östra skolan' }])
    expect(results[0]).toMatchObject({
      country: 'NO',
      countryName: 'Norge',
      description: 'For all',
    })
    expect((await person.get(results[0].logo)).html).toBe(SVG)
    expect((await person.choose(ds, idOf('ostra'))).location).toMatch(
      /^https:\/\/journal\.example\/ds\?entityID=/,
    )
    expect((await person.get(`${ds}&idphint=${idOf('hidden')}`)).status).toBe(303)
  }

  test('the snapshot serves, and is a source', async () => {
    await expectWhole(createPicker({ snapshot: fixture('snapshot') }))
    expect((await read(fixture('snapshot'))).idps).toHaveLength(3)
  })

  test('what the cron trigger left in KV serves, and is gone on from', async () => {
    for (const key of ['catalog', 'pointer']) {
      const catalog = openStored(await readWhole(key, readKv), readKv)
      await expectWhole(createApp({ settings: parseSettings(), catalog: () => catalog }))
    }
    const source = sourceOf({
      location: 'https://federation.example/feed.xml',
      certs: [],
      dangerouslyAcceptUnsigned: true,
    })
    expect(restore(source, kv.get(`source-${source.id}`))).toMatchObject({
      etag: '"1"',
      status: { idps: 3, services: 1 },
    })
    expect((await readJournal({ CATALOG: { get: readKv } })).sources).toMatchObject([
      { id: source.id, idps: 3 },
    ])
  })

  test('the cookie keeps its choices, their order at a service, and "always"', async () => {
    const person = visitor(createPicker({ snapshot: fixture('snapshot') }), {
      cookie: `${fixture('cookie.txt')}`.trim(),
    })
    expect((await person.get(`${ds}&q=`)).under('Used before')).toEqual([
      idOf('nordvik'),
      idOf('ostra'),
    ])
    expect((await person.get(ds)).location).toContain('ostra')
  })
})

test('a byte that is changed in the catalog inside a bundle is noticed', async () => {
  const { core } = await snapshotOf([aggregate([idpXml('a')])])
  const bundle = writeBundle({ settings: {}, core })
  bundle[bundle.length - 100] ^= 1
  expect(() => readBundle(bundle.buffer)).toThrow('checksum')
})
