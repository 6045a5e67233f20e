import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'esbuild'
import { convertV4MiniflareOptions, Miniflare } from 'miniflare'
import { afterAll, expect, onTestFinished, test } from 'vitest'
import { openUsageStore } from '../../src/node/usage/open.ts'
import { d1Store } from '../../src/usage/store/d1.ts'
import { run, scratch } from '../support/processes.mjs'
import { ROOT } from '../support/shared.mjs'
import { batch, failure, ODD_TEXTS, storeSuite, sums, total } from '../support/usage-stores.mjs'

// The Worker adds the batch that it is sent, and answers with what that cost.
const contents = `
  import { d1Store } from './src/usage/store/d1.ts'
  export default { async fetch(request, { USAGE }) {
    const cost = { queries: 0, written: 0 }
    await d1Store({ prepare: (sql) => USAGE.prepare(sql), async batch(statements) {
      const results = await USAGE.batch(statements)
      cost.queries += results.length
      for (const { meta } of results) cost.written += meta.rows_written
      return results
    } }).add(await request.json())
    return Response.json(cost)
  } }`
const { outputFiles } = await build({
  stdin: { contents, resolveDir: ROOT },
  bundle: true,
  format: 'esm',
  external: ['node:*'],
  write: false,
})
const cwd = scratch({
  'wrangler.toml': `name = "picker"
    compatibility_date = "2026-12-01"
    d1_databases = [{ binding = "USAGE", database_name = "usage", database_id = "usage" }]`,
})
const miniflare = new Miniflare(
  convertV4MiniflareOptions({
    modules: true,
    script: outputFiles[0].text,
    cf: false,
    compatibilityDate: '2026-12-01',
    compatibilityFlags: ['nodejs_compat'],
    d1Databases: { USAGE: 'usage' },
    resourcePersistencePath: join(cwd, '.wrangler/state/v3'),
  }),
)
afterAll(() => miniflare.dispose())
const database = await miniflare.getD1Database('USAGE')

async function fresh() {
  const tables = ['schema', 'choices', 'searches', 'batches']
  await database.exec(tables.map((name) => `DROP TABLE IF EXISTS usage_${name}`).join('\n'))
  const open = () => d1Store(database)
  return { store: open(), open, execute: (sql) => database.exec(sql) }
}

async function addInWorker(sent) {
  const request = { method: 'POST', body: JSON.stringify(sent) }
  return (await miniflare.dispatchFetch('http://localhost/', request)).json()
}

storeSuite(fresh)

test('requests at once give exact sums, and a choice costs one row', async () => {
  const { store } = await fresh()
  await Promise.all(Array.from({ length: 10 }, () => addInWorker(batch([{}]))))
  expect(await total(store)).toBe(10)
  expect(await addInWorker(batch([{}]))).toEqual({ queries: 2, written: 1 })
  expect(await addInWorker(batch([{ idp: 'new' }]))).toEqual({ queries: 2, written: 1 })
})

test("wrangler's export gives the same report, and a cut one gives none", async () => {
  const { store, execute } = await fresh()
  await addInWorker(batch(ODD_TEXTS.map((idp, n) => ({ idp, count: 2 ** 32 + n }))))
  await execute("CREATE TABLE notes (text); INSERT INTO notes VALUES ('of another; program')")
  const expected = await sums(store, ['idp'])
  const wrangler = join(ROOT, 'node_modules/wrangler/bin/wrangler.js')
  const args = [wrangler, 'd1', 'export', 'USAGE', '--local', '--output', 'dump.sql']
  expect(await run(process.execPath, args, { cwd })).toMatchObject({ status: 0 })
  const path = join(cwd, 'dump.sql')
  const dump = readFileSync(path, 'utf8')
  function opened(content) {
    writeFileSync(path, content)
    const loaded = openUsageStore({ store: path }, { readOnly: true })
    onTestFinished(() => loaded.close())
    return loaded
  }
  const fromWindows = `\uFEFF${dump.replaceAll('\n', '\r\n')}`
  for (const content of [dump, fromWindows, Buffer.from(fromWindows, 'utf16le')])
    expect(await sums(opened(content), ['idp'])).toEqual(expected)
  await expect(opened(dump).add(batch([{}]))).rejects.toThrow('it can only be read')
  for (const broken of ['INSRT INTO "usage_choices"', 'INSERT INTO "usage_choice"']) {
    const damaged = opened(dump.replace('INSERT INTO "usage_choices"', broken))
    await expect(Array.fromAsync(damaged.sum({ by: [] }))).rejects.toThrow('no such statement')
  }
  const lines = dump.slice(0, dump.lastIndexOf('\n', dump.indexOf('007')))
  await expect(total(opened(lines))).rejects.toThrow('ends too early')
  const cut = dump.slice(0, dump.indexOf('007'))
  await expect(total(opened(cut))).rejects.toMatchObject({
    ...failure('usage-damaged'),
    message: expect.stringContaining(`line ${cut.split('\n').length}:`),
  })
})
