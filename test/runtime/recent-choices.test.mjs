// How the counts in the store reach the order of results.
import { expect, test } from 'vitest'
import { dayOf } from '../../src/usage/model.ts'
import { d1Store } from '../../src/usage/store/d1.ts'
import { visitor } from '../support/client.mjs'
import { aggregate, idOf, idpXml, spOf, spXml } from '../support/metadata.mjs'
import { cli, scratch, serve, until, writeFiles } from '../support/processes.mjs'
import { startWorker } from '../support/worker.mjs'
import { ds } from './common.mjs'

const NAMES = { a: 'Marlow Arts College', b: 'Marlow Bay College', c: 'Marlow Cove College' }
const project = (more = '') =>
  scratch({
    'all.xml': aggregate([
      ...Object.entries(NAMES).map(([slug, name]) => idpXml(slug, { name })),
      spXml('wiki'),
    ]),
    'idp-picker.toml': `[[sources]]\nlocation = "all.xml"\n[usage]\n[refresh]\nintervalSeconds = 1\n${more}`,
  })
const order = ({ url }) => visitor(url).search('marl', { entityID: spOf('wiki') })

async function add(cwd, idp, count, daysAgo = 1) {
  const row = `${dayOf(Date.now(), daysAgo)},${spOf('wiki')},${idp},${count}`
  writeFiles(cwd, { 'counts.csv': `day,service,idp,count\n${row}\n` })
  expect((await cli(['stats', 'import', 'counts.csv'], { cwd })).status).toBe(0)
}

test('Node has the counts at its first request, and reads later ones by itself', async () => {
  const cwd = project()
  await add(cwd, idOf('c'), 200)
  await add(cwd, idOf('a'), 90_000, 200)
  const server = await serve([], { cwd })
  expect((await order(server))[0]).toBe(idOf('c'))
  await add(cwd, idOf('b'), 5000)
  await until(async () => (await order(server))[0] === idOf('b'))
  await server.stop()
})

test("neither one client's repeats nor the counts of a service with popular = false change the order", async () => {
  const [plain, opted] = [project(), project(`[services."${spOf('wiki')}"]\npopular = false`)]
  let server = await serve([], { cwd: plain })
  const usual = await order(server)
  for (let at = 0; at < 100; at++) await visitor(server.url).choose(ds('wiki'), usual[2])
  await server.stop()
  await add(opted, usual[2], 5000)
  for (const cwd of [plain, opted]) {
    server = await serve([], { cwd })
    expect(await order(server)).toEqual(usual)
    await server.stop()
  }
})

test('a cold Worker answers while D1 hangs, has the counts soon after, and leaves their sum for other isolates', async () => {
  const running = await startWorker(project(), { d1: true })
  const { USAGE } = await running.worker.getEnv()
  const row = {
    day: dayOf(Date.now()),
    service: spOf('wiki'),
    route: 'ds',
    how: 'list',
    repeats: 0,
  }
  await d1Store(USAGE).add({ choices: [{ ...row, idp: idOf('c'), count: 5000 }], searches: [] })
  await running.counts('d1')
  expect((await order(running))[0]).not.toBe(idOf('c'))
  await running.counts()
  await until(async () => (await order(running))[0] === idOf('c'))
  expect(await USAGE.prepare('SELECT json FROM usage_recent').first('json')).toContain(idOf('c'))
  await running.stop()
})
