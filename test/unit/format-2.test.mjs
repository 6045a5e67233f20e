// What was stored in format version 2 opens whole.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { createPicker } from '../../src/index.ts'
import { createWorker } from '../../src/worker/index.ts'
import { readJournal } from '../../src/worker/journal.ts'
import { visitor } from '../support/client.mjs'
import { read } from '../support/inside.mjs'
import { idOf, SVG, spOf } from '../support/metadata.mjs'
import { ROOT } from '../support/shared.mjs'

const fixture = (name) => readFileSync(join(ROOT, 'test/fixtures/format-2', name))
const ds = (slug) => `/ds?entityID=${spOf(slug)}&return=https://${slug}.example/back`

async function expectWhole(app) {
  const person = visitor(app)
  const { results } = await person.ask('', { lang: 'sv', country: 'NO' })
  expect(results.map(({ name, entityID }) => [name, entityID])).toEqual([
    ['Nordvik University', idOf('nordvik')],
    ['Vestby Town', idOf('nordvik')],
  ])
  expect((await person.get(results[0].logo)).html).toBe(SVG)
  expect(await person.search('nordvk', { letter: 'N' })).toEqual([idOf('nordvik')])
  expect([
    await person.search('partner'),
    await person.search('partner', { entityID: spOf('wiki') }),
  ]).toEqual([[], [idOf('partner')]])
  expect([
    await person.search('hidden'),
    (await person.get(`${ds('wiki')}&idphint=${idOf('hidden')}`)).status,
  ]).toEqual([[], 303])
}

test('the snapshot serves, and is a source', async () => {
  await expectWhole(createPicker({ snapshot: fixture('snapshot') }))
  expect((await read(fixture('snapshot'))).idps).toHaveLength(4)
})

test('what the cron trigger left in KV serves, and its journal is read', async () => {
  const stored = new Map(
    JSON.parse(fixture('kv.json')).map(({ key, value }) => [key, Buffer.from(value, 'base64')]),
  )
  const get = async (key, type) => {
    const response = stored.has(key) ? new Response(stored.get(key)) : undefined
    return type === 'stream' ? response?.body : response?.arrayBuffer()
  }
  const [worker, env] = [createWorker(), { CATALOG: { get } }]
  await expectWhole({
    request: (path, init) =>
      worker.fetch(new Request(`http://localhost${path}`, init), env, { waitUntil() {} }),
  })
  expect((await readJournal(env)).sources).toMatchObject([{ idps: 4, etag: expect.any(String) }])
})

test('the cookie keeps a member, and "always" at one service', async () => {
  const person = visitor(createPicker({ snapshot: fixture('snapshot') }), {
    cookie: `${fixture('cookie.txt')}`.trim(),
  })
  expect((await person.get(ds('journal'))).location).toContain('nordvik')
  expect((await person.get(ds('wiki'))).under('Used before')).toEqual([
    idOf('ostra'),
    expect.stringContaining('#member-'),
  ])
})
