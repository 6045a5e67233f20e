import { copyFileSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { DatabaseSync } from 'node:sqlite'
import { setTimeout as sleep } from 'node:timers/promises'
import { expect, onTestFinished, test } from 'vitest'
import { openUsageStore, storeLabel } from '../../src/node/usage/open.ts'
import { SQLITE, sqliteFailure } from '../../src/usage/store/driver.ts'
import { sqlStore } from '../../src/usage/store/sql.ts'
import { scratch } from '../support/processes.mjs'
import { ROOT } from '../support/shared.mjs'
import {
  addInTwoProcesses,
  batch,
  failure,
  storeSuite,
  sums,
  total,
} from '../support/usage-stores.mjs'

const FIXTURE = join(ROOT, 'test/fixtures/usage-1')

function fresh(name = 'usage.sqlite', options) {
  const path = join(scratch(), name)
  function open() {
    const store = openUsageStore({ store: path }, options)
    onTestFinished(() => store.close())
    return store
  }
  function execute(sql) {
    const database = new DatabaseSync(path)
    database.exec(sql)
    database.close()
  }
  return { path, store: open(), open, execute }
}

storeSuite(fresh)

test('two processes give exact sums, print nothing, and end by themselves', async () => {
  const { path, store } = fresh()
  await addInTwoProcesses({ store: path })
  expect(await total(store)).toBe(240)
})

test('a lock holds up no other work, and the batch arrives once it is gone', async () => {
  const { path, store } = fresh()
  await store.add(batch([]))
  const other = new DatabaseSync(path)
  other.exec('BEGIN IMMEDIATE')
  const added = store.add(batch([{}], { id: 'a' })).catch((error) => error)
  expect(await Promise.race([added, sleep(100, 'free')])).toBe('free')
  expect(await added).toMatchObject(failure('usage-locked'))
  other.close()
  await store.add(batch([{}], { id: 'a' }))
  expect(await total(store)).toBe(1)
})

test('a large answer comes in portions, and counts can be added meanwhile', async () => {
  const { store } = fresh()
  await store.add(batch(Array.from({ length: 4500 }, (_, n) => ({ idp: `idp${n}` }))))
  const lengths = []
  for await (const rows of store.sum({ by: ['idp'] })) {
    lengths.push(rows.length)
    await store.add(batch([{}]))
  }
  expect(lengths).toEqual([2000, 2000, 500])
})

test.each([
  ['one byte', ({ path }) => writeFileSync(path, 'x')],
  ['text', ({ path }) => writeFileSync(path, 'day,count\n'.repeat(500))],
  ["another program's tables", ({ execute }) => execute('CREATE TABLE notes (text)')],
  [
    'half a store',
    ({ path }) =>
      writeFileSync(path, readFileSync(join(FIXTURE, 'usage.sqlite')).subarray(0, 8192)),
  ],
])('a file with %s is left as it is, and counting goes on once it is moved', async (_, make) => {
  const made = fresh()
  const { path, store } = made
  make(made)
  const before = readFileSync(path)
  await expect(store.add(batch([{}]))).rejects.toMatchObject(failure('usage-damaged'))
  expect(readFileSync(path).equals(before)).toBe(true)
  renameSync(path, `${path}.away`)
  await store.add(batch([{}]))
  expect(await total(store)).toBe(1)
})

test('a file that is moved away keeps its counts, and one that is put back is used', async () => {
  const { path, store } = fresh()
  await store.add(batch([{ count: 5 }]))
  renameSync(path, `${path}.away`)
  await store.add(batch([{}]))
  expect(await total(store)).toBe(1)
  renameSync(`${path}.away`, path)
  expect(await total(store)).toBe(5)
})

// A test cannot fill a disk. A limit on pages makes SQLite give the same error.
test('a full database is called full', async () => {
  const database = new DatabaseSync(':memory:')
  database.exec('PRAGMA max_page_count = 10')
  const run = ({ sql, values = [] }) => database.prepare(sql).all(...values)
  const store = sqlStore({
    dialect: SQLITE,
    failure: sqliteFailure,
    write: async (statements) => [...statements].flatMap(run),
    read: (statement) => [run(statement)],
  })
  const many = batch(Array.from({ length: 2000 }, (_, n) => ({ idp: `idp${n}` })))
  await expect(store.add(many)).rejects.toMatchObject(failure('usage-full'))
})

test('a missing folder is named as the cause', async () => {
  await expect(fresh('no/usage.sqlite').store.add(batch([]))).rejects.toThrow('folder does not')
})

test('a report on a missing file says so, and creates nothing', async () => {
  const { path, store } = fresh('usage.sqlite', { readOnly: true })
  await expect(total(store)).rejects.toThrow('there is no such file')
  expect(readdirSync(dirname(path))).toEqual([])
})

test('a store of schema version 1 opens whole, and a report leaves no file beside it', async () => {
  const { path, store } = fresh('usage.sqlite', { readOnly: true })
  copyFileSync(join(FIXTURE, 'usage.sqlite'), path)
  const wiki = { service: 'https://wiki.example/sp', idp: 'https://marlow.example/idp' }
  expect(await sums(store, ['day', 'service', 'idp', 'route', 'how'])).toEqual([
    { ...wiki, day: '2025-06-01', route: '', how: 'unknown', count: 5e9, repeats: 0 },
    { ...wiki, day: '2026-01-31', route: 'ds', how: 'search', count: 7, repeats: 2 },
    {
      day: '2026-02-01',
      service: '',
      idp: "urn:o'd\0d",
      route: 'embed',
      how: 'list',
      count: 1,
      repeats: 0,
    },
  ])
  expect(await store.searches({}, 1)).toEqual([{ text: 'école', days: 2, count: 5 }])
  expect(readdirSync(dirname(path))).toEqual(['usage.sqlite'])
})

test('a store of schema version 1 still knows its batch and its import', async () => {
  const { path, store } = fresh()
  copyFileSync(join(FIXTURE, 'usage.sqlite'), path)
  await store.add(batch([{}], { id: 'first' }))
  const { choices } = batch([{ day: '2025-06-01', route: '', how: 'unknown', count: 5e9 }])
  await store.import([{ origin: 'old.csv', choices }])
  expect(await total(store)).toBe(5e9 + 8)
})

test.each([
  'postgres://me:secret@db.example/usage',
  'postgres://me@db.example/usage?password=secret',
  'postgres://me:1/secret@db.example/usage',
  'postgres://me:secret#@db.example/usage',
  'mysql://me:secret@db.example/usage',
])('the label of %s has no password', (store) => {
  expect(storeLabel({ store })).not.toContain('secret')
})

test('the URL of another database is refused at once', () => {
  expect(() => openUsageStore({ store: 'mysql://db.example/usage' })).toThrow('neither')
})
