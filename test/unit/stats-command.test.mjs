import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { openUsageStore } from '../../src/node/usage/open.ts'
import { cli, scratch } from '../support/processes.mjs'

const [SP, OTHER, A, B] = ['sp', 'other', 'a', 'b'].map((host) => `https://${host}.example/ü`)
const HEAD = 'day,service,idp,count'
const ROWS = [`2026-03-04,${SP},${A},1200`, `2026-03-31,${OTHER},${B},5`, `2026-03-01,${SP},${B},7`]
const csv = (...rows) => `${[HEAD, ...rows].join('\n')}\n`

function project(files) {
  const cwd = scratch({ 'a.csv': csv(...ROWS), ...files })
  const store = files?.['idp-picker.toml'] ? [] : ['--store', 'usage.sqlite']
  const stats = (...args) =>
    cli(['stats', '--now', '2026-03-31', '--offline', ...store, ...args], { cwd })
  const json = async (...args) => JSON.parse((await stats('--json', ...args)).stdout)
  return { cwd, stats, json, total: async () => (await json('--from', '2000-01-01')).total }
}

describe('a report', () => {
  const idps = [
    { entityID: A, DisplayNames: [{ lang: 'en', value: '=1+1, "Å"' }] },
    { entityID: B, DisplayNames: [{ lang: 'en', value: 'Bee' }] },
  ]
  const named = async () => {
    const one = project({
      'idps.json': JSON.stringify(idps),
      'idp-picker.toml': `sp = "${SP}"\n[usage]\n[[sources]]\nlocation = "idps.json"\n[[sources]]\nlocation = "gone.xml"\n`,
    })
    await one.stats('import', 'a.csv')
    return one
  }

  test('covers 30 days and all services, until a flag says otherwise', async () => {
    const { json } = await named()
    expect((await json()).total).toBe(1205)
    expect((await json('--until', '2026-03-04')).total).toBe(1207)
    expect((await json('--from', '2026-03-01', '--sp', OTHER)).total).toBe(5)
  })

  test('has names although a source fails', async () => {
    const { stats, json } = await named()
    expect((await json('--by', 'month,idp', '--sp', OTHER)).rows).toEqual([
      { month: '2026-03', idp: B, count: 5, idpName: 'Bee', name: 'Bee' },
    ])
    const summary = await stats()
    expect(summary.status).toBe(0)
    expect(summary.stdout).toContain(`5    0.4%  Bee (${B})`)
    expect(summary.stderr).toMatch(/gone.xml: warning/)
  })

  test('as CSV has no formula, and can be imported again', async () => {
    const { stats } = await named()
    const { stdout } = await stats('--csv', '--by', 'day,service,idp', '--by', 'route,how')
    expect(stdout).toMatch(/^\uFEFFday,service,idp,route,how,count,serviceName,idpName\r\n/)
    expect(stdout).toContain(`1200,,"'=1+1, ""Å"""\r\n`)
    const copy = project({ 'b.csv': stdout })
    await copy.stats('import', 'b.csv')
    expect(await copy.total()).toBe(1205)
  })

  test('as HTML lists an IdP that nobody chose', async () => {
    const { stats, cwd } = await named()
    await stats('--html', 'r.html', '--from', '2026-03-02', '--sp', SP)
    expect(readFileSync(join(cwd, 'r.html'), 'utf8')).toContain('Bee')
  })

  test.each([
    [['--by', 'idps'], 'Did you mean "idp"'],
    [['--from', '2026-02-30'], '--from must be a day'],
    [['--json', '--csv'], '--csv does not go with --json'],
  ])('refuses %j', async (args, message) => {
    expect(await project().stats(...args)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    })
  })
})

test('--searches lists the texts of three days, and keeps them text', async () => {
  const { cwd, stats, json } = project()
  const text = '=x\x1b[2J'
  const often = [20, 21, 22].map((day) => ({ day: `2026-03-${day}`, text, count: 2 }))
  const store = openUsageStore({ store: join(cwd, 'usage.sqlite') })
  await store.add({
    choices: [],
    searches: [...often, { day: '2026-03-20', text: 'once', count: 9 }],
  })
  await store.close()
  expect(await json('--searches')).toEqual({ total: 6, rows: [{ text, days: 3, count: 6 }] })
  expect((await stats('--searches')).stdout).toContain('6  =x\uFFFD[2J  3')
  expect((await stats('--searches', '--csv')).stdout).toContain("\n'=x\uFFFD[2J,3,6\r\n")
})

describe('an import', () => {
  const german = `sep=;\r\nCount;IdP;Service;Day\r\n;;;\r\n1.200;"${A}";${SP};04.03.2026\r\n9;${B};${SP};05.03.2026\r\n`
  const american = `Title\n${HEAD}\n3/4/2026,${SP},${A},"1,200"\n3/13/2026,${SP},${B},9\n`

  test.each([
    ['Windows-1252 with semicolons', Buffer.from(german, 'latin1')],
    ['UTF-16 with tabs', Buffer.from(`\uFEFF${german.replaceAll(';', '\t')}`, 'utf16le')],
    ['American dates', american],
  ])('knows a file that has grown and is saved as %s', async (_, content) => {
    const { stats, total } = project({ 'b.csv': content })
    await stats('import', 'a.csv')
    expect((await stats('import', 'b.csv')).stdout).toContain('Added 9 new choices')
    expect(await total()).toBe(1221)
  })

  test('counts a file once that was sorted differently', async () => {
    const { stats, total } = project({ 'b.csv': csv(...ROWS.toReversed()) })
    await stats('import', 'a.csv', 'b.csv')
    expect((await stats('import', 'b.csv')).stdout).toContain('Added 0 new choices')
    expect(await total()).toBe(1212)
  })

  test('adds another file, and warns of shared and old days', async () => {
    const { stats, total } = project({
      'b.csv': csv(`2026-03-04,${SP},${A},3`, `2020-01-01,,${A},1`),
    })
    await stats('import', 'a.csv')
    const { stderr } = await stats('import', 'b.csv')
    expect(stderr).toContain('adds to 1 day (2026-03-04)')
    expect(stderr).toContain('(2020-01-01) are older than keepDays')
    expect(await total()).toBe(1216)
  })

  test.each([
    [`03/02/2026,${SP},${A},1`, 'may be 2026-02-03 or 2026-03-02'],
    [`2026-04-01,${SP},${A},1`, 'in the future'],
    [`2026-03-01,${SP},${A},1,200`, 'more cells'],
    [`2026-03-01,${SP},${A},1.200`, 'decimals or thousands'],
    [`2026-03-01,${SP},${A},-1`, 'not a whole number'],
    [`2026-03-01,"${SP},${A},1`, 'never closed'],
    [`2026-03-01,${SP},${A},1000000001`, 'limit-import'],
  ])('names the line of %s, and imports no file', async (row, message) => {
    const { stats, total } = project({
      'none.csv': csv(`2026-01-01,,${A},1`),
      'b.csv': csv('', row),
    })
    await stats('import', 'none.csv')
    const { stderr } = await stats('import', 'a.csv', 'b.csv')
    expect(stderr).toContain('b.csv:3: error')
    expect(stderr).toContain(message)
    expect(await total()).toBe(1)
  })
})
