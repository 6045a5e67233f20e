import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { openUsageStore } from '../../src/node/usage/open.ts'
import { checkFiles } from '../../src/usage/import/files.ts'
import { importFiles } from '../../src/usage/import/import.ts'
import { cli, scratch } from '../support/processes.mjs'

const [SP, IDP, CLIENT] = ['https://sp.example/ü', 'https://idp.example/idp', '192.0.2.77']
const line = (second, other = {}) => {
  const { day = '2026-03-04', client = CLIENT, kind = 'DS Request', idp = IDP } = other
  const { back = 'https://sp.example:8443/Login?target=x', sp = SP } = other
  return `${day} 10:00:${10 + second} ${client} ${kind} ${idp} ${back} ${sp}\n`
}
const lines = (...seconds) => seconds.map((second) => line(second)).join('')

/** Gives a file in pieces of a few bytes, so that lines and characters are split. */
async function* pieces(content) {
  const bytes = Buffer.from(content)
  for (let at = 0; at < bytes.length; at += 7) yield bytes.subarray(at, at + 7)
}
const read = (...contents) =>
  checkFiles(
    contents.map((content) => ({ name: 'log', chunks: pieces(content) })),
    '2026-03-31',
  )

/** Each call is a list of files. */
async function imported(calls, by = ['service']) {
  const store = openUsageStore({ store: join(scratch({}), 'usage.sqlite') })
  const result = { rows: [], warnings: [] }
  for (const call of calls)
    result.warnings.push(...(await importFiles(store, await read(...call), '2000')).warnings)
  for await (const rows of store.sum({ by })) result.rows.push(...rows)
  await store.close()
  return result
}

test.each([
  ['has grown', [[lines(1)], [lines(1, 2, 3)]]],
  ['was rotated within a day and gzipped', [[lines(1)], [lines(3), gzipSync(lines(1, 2)), '']]],
  ['is in parts with equal counts', [[lines(1)], [lines(2)], [lines(3)]]],
  ['is followed by an older copy', [[lines(1, 2, 3)], [lines(1)]]],
  ['is given with an older copy', [[lines(1, 2, 3), lines(1)]]],
  ['was read in the middle of a line', [[lines(1, 2).slice(0, -6)], [lines(1, 2, 3)]]],
  ['was read in its first line', [[lines(1).slice(0, 25)], [lines(1, 2, 3)]]],
  ['lost its addresses', [[lines(1, 2)], [lines(1, 2, 3).replaceAll(CLIENT, '-')]]],
  ['got other line breaks', [[lines(1, 2)], [lines(1, 2, 3).replaceAll('\n', '\r\n')]]],
])('each line counts once in a log that %s', async (_, calls) => {
  expect((await imported(calls)).rows).toEqual([{ service: SP, count: 3, repeats: 0 }])
})

test.each([
  ['DS Request', 'ds', 'list'],
  ['WAYF Old-Request', 'wayf', 'hint'],
  ['Embedded-DS Cookie', 'embed', 'always'],
  ['Embedded-WAYF Path', 'embed', 'hint'],
  ['DS Passive', 'ds', 'passive'],
  ['DS Kerberos', 'ds', 'suggested'],
  ['DS constructor', 'ds', 'unknown'],
])('%s is the route %s and the way %s', async (kind, route, how) => {
  const [{ choices }] = await read(line(1, { kind }))
  expect([...choices]).toEqual([
    { day: '2026-03-04', service: SP, idp: IDP, route, how, count: 1, repeats: 0 },
  ])
})

test.each([
  [{ idp: '-' }, []],
  [{ sp: '-' }, ['https://sp.example:8443']],
  [{ sp: '-', back: `http://${CLIENT}/` }, ['']],
  [{ back: 'https://sp.example/?a b' }, [SP]],
])('a line with %j counts for the services %j', async (other, services) => {
  const [{ choices }] = await read(line(1, other))
  expect(Array.from(choices, ({ service }) => service)).toEqual(services)
})

test("a client's choices past the third of a day are repeats", async () => {
  const others = line(6, { client: '2001:db8::1' }) + line(7, { day: '2026-03-05' })
  const { rows } = await imported([[lines(1, 2, 3, 4, 5) + others]])
  expect(rows).toEqual([{ service: SP, count: 7, repeats: 2 }])
})

test('logs that were joined give a warning, and a split day gives none', async () => {
  const days = [1, 2, 3].map((day) => line(day, { day: `2026-03-0${day}` })).join('')
  expect(
    (await imported([[days], [line(0, { day: '2026-02-01' }) + days]])).warnings,
  ).toMatchObject([{ code: 'import-overlap' }])
  expect((await imported([[lines(1), lines(2)]])).warnings).toEqual([])
})

test('a cut gzip file is refused', async () => {
  await expect(read(gzipSync(lines(1, 2)).subarray(0, -9))).rejects.toMatchObject({ code: 'gzip' })
})

test('the command names bad lines, reads gzipped CSV, and keeps no address', async () => {
  const torn = line(2).slice(0, 50) + line(3)
  const bad = `${torn}${CLIENT}\n${line(4, { day: '2026-02-30' })}${line(5, { back: 'x'.repeat(200_000) })}`
  const cwd = scratch({
    old: gzipSync(line(1) + bad + line(6)),
    counts: gzipSync(`day,service,idp,count\n2026-03-01,${SP},${IDP},5\n`),
  })
  const flags = ['--now', '2026-03-31', '--store', 'usage.sqlite']
  const { stdout, stderr } = await cli(['stats', 'import', 'old', 'counts', ...flags], { cwd })
  expect(stdout).toContain('old: 2 choices in 6 lines')
  expect(stdout).toContain('Added 7 new choices')
  expect(stderr).toMatch(/old:2: warning.*and 1 later line like it/)
  expect(stderr).toMatch(/old:4: warning.*the date/)
  expect(stderr).toMatch(/old:5: warning.*65,536/)
  expect(stdout + stderr + readFileSync(join(cwd, 'usage.sqlite'), 'latin1')).not.toContain(CLIENT)
})
