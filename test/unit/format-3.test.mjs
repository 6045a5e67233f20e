// What was stored in format version 3 opens whole.
import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { Catalog } from '../../src/catalog/catalog.ts'
import { readContainer } from '../../src/catalog/snapshot/container.ts'
import { Flag } from '../../src/catalog/snapshot/format.ts'
import { splitSnapshot } from '../../src/catalog/snapshot/snapshot.ts'
import { readWhole } from '../../src/worker/store.ts'
import { snapshotOf } from '../support/inside.mjs'

const file = readFileSync(new URL('../fixtures/format-3/snapshot', import.meta.url))

test.each([
  ['https://id.example.org/staff/', Flag.oidc, { protocol: 'oidc', names: {} }],
  ['https://op.example.net', Flag.oidc | Flag.hasAlias, { alias: 'op', domain: 'marlow.example' }],
  ['https://idp.example.com/idp', Flag.saml2 | Flag.hasAlias, { alias: 'campus' }],
])('%s keeps its protocol and alias', (id, flags, record) => {
  const catalog = Catalog.of(splitSnapshot(file))
  const position = catalog.positionOf(id)
  expect(catalog.sections.flags[position]).toBe(flags)
  expect(catalog.idps.get(position)).toMatchObject(record)
})

test('a new snapshot has a version that a release without providers refuses', async () => {
  expect(readContainer((await snapshotOf([file])).core).version).toBeGreaterThan(2)
})

test.each([1, 2, 3])('a pointer of version %i in KV is followed', async (format) => {
  const kv = { catalog: Buffer.from(JSON.stringify({ format, versions: [['part']] })), part: file }
  expect(await readWhole('catalog', async (key) => kv[key])).toEqual(file)
})

test("today's settings take an alias from the snapshot's IdP", async () => {
  const idps = { 'https://new.example': { protocol: 'oidc', name: 'New', alias: 'op' } }
  const all = Catalog.of(await snapshotOf([file], { idps })).idps.all()
  const owners = all.filter(({ alias }) => alias === 'op').map(({ entityID }) => entityID)
  expect(owners).toEqual(['https://new.example'])
})
