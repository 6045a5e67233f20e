// What every usage store must do. It is run against SQLite, D1 and PostgreSQL.
import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'esbuild'
import { expect, test } from 'vitest'
import { run, scratch } from './processes.mjs'
import { ROOT } from './shared.mjs'

export const choice = (more) => ({
  day: '2026-01-31',
  service: 'https://wiki.example/sp',
  idp: 'https://marlow.example/idp',
  route: 'ds',
  how: 'search',
  count: 1,
  repeats: 0,
  ...more,
})
export const batch = (choices, more) => ({ choices: choices.map(choice), searches: [], ...more })
export const sums = async (store, by, more) =>
  (await Array.fromAsync(store.sum({ by, ...more }))).flat()
export const total = async (store, more) => (await sums(store, [], more))[0].count
export const failure = (code) => ({ name: 'InputError', code })

export const ODD_TEXTS = [
  "'); DROP TABLE usage_choices; --",
  'a"b?$1',
  'a\0b',
  'a\uFFFD0000b',
  'a\r\nb\\n',
  '\uD800',
  '大学😀',
  '007',
  '',
]

/** Two processes add 40 batches each, and both add 40 more that have the same IDs. Neither closes its store. */
export async function addInTwoProcesses(settings) {
  const imports = { '#sqlite-thread': './dist/sqlite-thread.js' }
  const cwd = scratch({ 'package.json': JSON.stringify({ imports }) })
  for (const name of ['dist', 'node_modules']) symlinkSync(join(ROOT, name), join(cwd, name))
  const contents = `
    import { openUsageStore } from './src/node/usage/open.ts'
    const store = openUsageStore(${JSON.stringify(settings)})
    const { choices } = ${JSON.stringify(batch([{ idp: 'a' }, { idp: 'b' }]))}
    if (process.argv[2] === 'second') choices.reverse()
    for (let n = 0; n < 40; n++)
      for (const id of [process.argv[2], 'both']) await store.add({ id: id + n, choices, searches: [] })`
  await build({
    stdin: { contents, resolveDir: ROOT },
    outfile: join(cwd, 'add.mjs'),
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
  })
  const ended = ['first', 'second'].map((name) => run(process.execPath, ['add.mjs', name], { cwd }))
  for (const one of await Promise.all(ended)) expect(one).toMatchObject({ status: 0, stderr: '' })
}

/** `fresh` gives an empty database as `{ store, open, execute }`: a store, a way to another, and a way to run SQL. */
export function storeSuite(fresh) {
  test('an empty store has a total of 0, and no rows', async () => {
    const { store } = await fresh()
    await store.add(batch([]))
    expect(await sums(store, [])).toEqual([{ count: 0, repeats: 0 }])
    expect(await sums(store, ['month'])).toEqual([])
  })

  test('sums are grouped, narrowed, and ordered by time and then by size', async () => {
    const { store } = await fresh()
    const first = { idp: 'a', count: 2, repeats: 1 }
    await store.add(batch([first, first, { idp: 'b', count: 5, service: '', how: 'list' }]))
    await store.add(batch([first, { idp: 'b', count: 20, day: '2026-02-01', route: 'sso' }]))
    expect(await sums(store, ['idp'])).toEqual([
      { idp: 'b', count: 25, repeats: 0 },
      { idp: 'a', count: 6, repeats: 3 },
    ])
    expect(await sums(store, ['idp', 'month'])).toMatchObject([
      { month: '2026-01', idp: 'a', count: 6 },
      { month: '2026-01', idp: 'b', count: 5 },
      { month: '2026-02', idp: 'b', count: 20 },
    ])
    expect(await sums(store, ['service', 'day', 'month'])).toMatchObject([
      { day: '2026-01-31', service: choice().service, count: 6, repeats: 3 },
      { day: '2026-01-31', service: '', count: 5 },
      { day: '2026-02-01', month: '2026-02', count: 20 },
    ])
    expect(await sums(store, ['route', 'how'])).toMatchObject([
      { route: 'sso', how: 'search', count: 20 },
      { route: 'ds', how: 'search', count: 6 },
      { route: 'ds', how: 'list', count: 5 },
    ])
    expect(await total(store, { from: '2026-02-01' })).toBe(20)
    expect(await total(store, { until: '2026-01-31' })).toBe(11)
    expect(await total(store, { service: '' })).toBe(5)
  })

  test('stores that start at once count each batch ID once', async () => {
    const { store, open } = await fresh()
    const searches = [{ day: '2026-01-31', text: 'x', count: 1 }]
    const add = (to) => ['a', 'b', 'a'].map((id) => to.add(batch([{}], { id, searches })))
    await Promise.all([store, open()].flatMap(add))
    expect(await total(store)).toBe(2)
    expect(await store.searches({}, 1)).toEqual([{ text: 'x', days: 1, count: 2 }])
  })

  test('old batch IDs are forgotten', async () => {
    const { store, execute } = await fresh()
    await store.add(batch([{}], { id: 'old' }))
    await execute("UPDATE usage_batches SET day = '2020-01-01'")
    for (const id of ['new', 'old']) await store.add(batch([{}], { id }))
    expect(await total(store)).toBe(3)
  })

  test('a batch that fails half-way adds nothing, and can be sent again', async () => {
    const { store, execute } = await fresh()
    const sent = batch([{}], { id: 'a', searches: [{ day: '2026-01-31', text: 'x', count: 1 }] })
    await store.add(batch([]))
    await execute('ALTER TABLE usage_searches RENAME TO away')
    await expect(store.add(sent)).rejects.toMatchObject(failure('usage-damaged'))
    expect(await total(store)).toBe(0)
    await execute('ALTER TABLE away RENAME TO usage_searches')
    await store.add(sent)
    expect(await total(store)).toBe(1)
  })

  test('counts may pass 2^31', async () => {
    const { store } = await fresh()
    for (const idp of ['a', 'a', 'b']) await store.add(batch([{ idp, count: 2 ** 32 }]))
    expect(await total(store)).toBe(3 * 2 ** 32)
  })

  test('any text comes back as it was', async () => {
    const { store } = await fresh()
    const searches = ODD_TEXTS.map((text) => ({ day: '2026-01-31', text, count: 1 }))
    const choices = ODD_TEXTS.map((service) => ({ service }))
    await store.add(batch(choices, { searches }))
    const expected = ODD_TEXTS.toSorted()
    expect((await sums(store, ['service'])).map((row) => row.service).sort()).toEqual(expected)
    expect((await store.searches({}, 1)).map((row) => row.text).sort()).toEqual(expected)
    expect(await total(store, { service: 'a\0b' })).toBe(1)
  })

  test('names too long for an index are still counted apart', async () => {
    const { store } = await fresh()
    const codes = Array.from({ length: 3000 }, (_, n) => 0x4e00 + ((n * 7919) % 20_000))
    const long = String.fromCharCode(...codes)
    await store.add(batch([1, 2].map((count) => ({ idp: long, service: long + count, count }))))
    expect(await total(store, { service: `${long}2` })).toBe(2)
  })

  test("an import replaces only its origin's counts, and says what that changed", async () => {
    const { store } = await fresh()
    const file = (origin, ...rows) => ({ origin, choices: rows.map(choice) })
    await store.add(batch([{}]))
    expect(await store.import([file('a', { count: 10 }, { idp: 'b', count: 5 })])).toBe(15)
    expect(await store.import([file('a', { count: 10 })])).toBe(0)
    expect(await store.import([file('a', { count: 7 }), file('', { count: 100 })])).toBe(97)
    expect(await sums(store, ['day'])).toEqual([{ day: '2026-01-31', count: 113, repeats: 0 }])
  })

  test("an older, shorter copy of a log does not lower that log's counts", async () => {
    const { store } = await fresh()
    const log = (count) => [{ origin: 'log:a', choices: [choice({ count })] }]
    expect(await store.import(log(10))).toBe(10)
    expect(await store.import(log(7))).toBe(0)
    expect(await store.import(log(12))).toBe(2)
  })

  test('a limit keeps the largest sums', async () => {
    const { store } = await fresh()
    await store.add(batch([1, 30, 2].map((count) => ({ idp: `idp${count}`, count }))))
    const rows = (await Array.fromAsync(store.sum({ by: ['idp'], limit: 2 }))).flat()
    expect(rows.map(({ idp }) => idp)).toEqual(['idp30', 'idp2'])
  })

  test('a large import is stored whole, or not at all', async () => {
    const { store } = await fresh()
    const rows = Array.from({ length: 6000 }, (_, n) => choice({ idp: `idp${n}` }))
    function* broken() {
      yield* rows
      throw new Error('cut off')
    }
    await expect(store.import([{ origin: 'a', choices: broken() }])).rejects.toThrow('cut off')
    expect(await total(store)).toBe(0)
    await store.import([{ origin: 'a', choices: rows }])
    for await (const _ of store.sum({ by: ['idp'] })) break
    expect(await sums(store, ['idp'])).toHaveLength(6000)
  })

  test('past 1,000 texts in a day, only known texts are counted', async () => {
    const { store } = await fresh()
    const add = (day, texts) =>
      store.add(batch([], { searches: texts.map((text) => ({ day, text, count: 1 })) }))
    const many = Array.from({ length: 1200 }, (_, n) => `text${n}`)
    await add('2026-01-01', ['known'])
    await add('2026-01-01', many)
    for (const day of ['2026-01-01', '2026-01-02']) await add(day, ['known', 'late'])
    expect(await store.searches({ until: '2026-01-01' }, 1)).toHaveLength(1000)
    expect(await store.searches({}, 2)).toEqual([{ text: 'known', days: 2, count: 3 }])
  })

  test('pruning removes what is before the day, and keeps the day', async () => {
    const { store } = await fresh()
    for (const day of ['2026-01-01', '2026-01-02'])
      await store.add(batch([{ day }], { searches: [{ day, text: day, count: 1 }] }))
    await store.prune('2026-01-02')
    expect(await sums(store, ['day'])).toMatchObject([{ day: '2026-01-02' }])
    expect(await store.searches({}, 1)).toMatchObject([{ text: '2026-01-02' }])
  })

  test('a newer schema is neither written nor read', async () => {
    const { store, execute } = await fresh()
    await store.add(batch([]))
    await execute('UPDATE usage_schema SET version = 2')
    await expect(store.add(batch([{}]))).rejects.toMatchObject(failure('usage-newer'))
    await expect(total(store)).rejects.toMatchObject(failure('usage-newer'))
  })
}
