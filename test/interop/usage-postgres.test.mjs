import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { openUsageStore } from '../../src/node/usage/open.ts'
import { startPostgres } from '../support/postgres.mjs'
import { addInTwoProcesses, batch, failure, storeSuite, total } from '../support/usage-stores.mjs'

let postgres
beforeAll(async () => {
  postgres = await startPostgres()
  vi.stubEnv('USAGE_PASSWORD', postgres.password)
})
afterAll(() => postgres?.stop())

async function fresh() {
  const { name, url } = await postgres.newDatabase()
  const settings = { store: url, passwordEnv: 'USAGE_PASSWORD' }
  function open(changes, options) {
    const store = openUsageStore({ ...settings, ...changes }, options)
    onTestFinished(() => store.close())
    return store
  }
  return { name, settings, store: open(), open, execute: (sql) => postgres.query(sql, name) }
}

storeSuite(fresh)

test('two processes give exact sums, and end by themselves', async () => {
  const { settings, store } = await fresh()
  await addInTwoProcesses(settings)
  expect(await total(store)).toBe(240)
})

test('a server that is down is unreachable, and is used again when it is back', async () => {
  const { store } = await fresh()
  await store.add(batch([{}]))
  await postgres.pause()
  const error = await store.add(batch([{}], { id: 'a' })).catch((error) => error)
  await postgres.resume()
  expect(error).toMatchObject(failure('usage-unreachable'))
  await store.add(batch([{}], { id: 'a' }))
  expect(await total(store)).toBe(2)
})

test('a locked table is called locked, and the batch arrives once it is free', async () => {
  const { name, store } = await fresh()
  await store.add(batch([]))
  const other = await postgres.connect(name)
  await other.query('BEGIN; LOCK usage_choices')
  await expect(store.add(batch([{}], { id: 'a' }))).rejects.toMatchObject(failure('usage-locked'))
  await other.end()
  await store.add(batch([{}], { id: 'a' }))
  expect(await total(store)).toBe(1)
})

// A test cannot fill a disk, so a trigger raises the error that a full one gives.
test('a full disk is called full', async () => {
  const { store, execute } = await fresh()
  await store.add(batch([]))
  await execute(`CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
    CREATE TRIGGER refuse BEFORE INSERT ON usage_choices EXECUTE FUNCTION refuse()`)
  await expect(store.add(batch([{}]))).rejects.toMatchObject(failure('usage-full'))
})

test('a wrong password is not shown, and a missing one is named', async () => {
  const { settings, open } = await fresh()
  const wrong = open({ store: settings.store.replace('@', ':secret@'), passwordEnv: undefined })
  const { message } = await wrong.add(batch([])).catch((error) => error)
  expect(message).toContain('authentication failed')
  expect(message).not.toContain('secret')
  await expect(open({ passwordEnv: 'UNSET' }).add(batch([]))).rejects.toThrow('UNSET, which is not')
})

test('a report makes no tables', async () => {
  const { open, execute } = await fresh()
  await expect(total(open({}, { readOnly: true }))).rejects.toThrow('it has no counts yet')
  expect((await execute("SELECT FROM pg_tables WHERE schemaname = 'public'")).rowCount).toBe(0)
})
