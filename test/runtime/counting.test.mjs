// From a visitor's choice to the operator's report, on Node and in workerd.
import { readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { DatabaseSync } from 'node:sqlite'
import { expect, test } from 'vitest'
import { visitor } from '../support/client.mjs'
import { aggregate, idOf, idpXml, spOf, spXml } from '../support/metadata.mjs'
import { cli, scratch, serve, until } from '../support/processes.mjs'
import { startWorker } from '../support/worker.mjs'
import { ds } from './common.mjs'

const project = (more) =>
  scratch({
    'all.xml': aggregate([idpXml('alder'), idpXml('birch'), spXml('wiki')]),
    'idp-picker.toml': '[[sources]]\nlocation = "all.xml"\n[usage]',
    ...more,
  })

async function choose({ url }, times) {
  for (let at = 0; at < times; at++) {
    const reply = await visitor(url, { 'user-agent': 'Tell-Tale' }).choose(
      ds('wiki'),
      idOf('alder'),
    )
    expect(reply.status).toBe(303)
  }
}

const stats = async (cwd) =>
  JSON.parse((await cli(['stats', '--json', '--by', 'service,idp'], { cwd })).stdout)
const usageOf = async ({ url }) => {
  const { status, usage } = await (await fetch(`${url}/health`)).json()
  return { status, code: usage.error?.code }
}

test('two processes on one file give exact sums, written at the stop, with nothing about the visitor', async () => {
  const cwd = project()
  const servers = await Promise.all([serve([], { cwd }), serve([], { cwd })])
  await Promise.all(servers.map((server) => choose(server, 40)))
  await Promise.all(servers.map((server) => server.stop()))
  expect(await stats(cwd)).toMatchObject({
    total: 80,
    rows: [{ service: spOf('wiki'), idp: idOf('alder'), count: 80 }],
  })
  expect(readFileSync(join(cwd, 'usage.sqlite'), 'latin1')).not.toMatch(/127\.0|127,0|Tell-Tale/)
})

test('a damaged file stops no start and no login, stays as it is, and the counts arrive when it is gone', async () => {
  const cwd = project({ 'usage.sqlite': 'this is no database '.repeat(100) })
  const server = await serve([], { cwd })
  await choose(server, 3)
  await until(async () => (await usageOf(server)).code)
  expect(await usageOf(server)).toEqual({ status: 'degraded', code: 'usage-damaged' })
  expect(readFileSync(join(cwd, 'usage.sqlite'), 'utf8')).toBe('this is no database '.repeat(100))
  rmSync(join(cwd, 'usage.sqlite'))
  await until(async () => (await usageOf(server)).status === 'ok')
  expect((await stats(cwd)).total).toBe(3)
  await server.stop()
})

test('while another program locks the file, logins go on, and their counts arrive once', async () => {
  const cwd = project()
  const server = await serve([], { cwd })
  await choose(server, 1)
  await until(async () => (await stats(cwd).catch(() => ({}))).total === 1)
  const other = new DatabaseSync(join(cwd, 'usage.sqlite'), { timeout: 5000 })
  other.exec('BEGIN EXCLUSIVE')
  await choose(server, 2)
  await until(async () => (await usageOf(server)).code === 'usage-locked')
  await choose(server, 4)
  other.close()
  await server.stop()
  expect((await stats(cwd)).total).toBe(7)
})

test('a Worker counts in D1, although its onChoice throws', async () => {
  const options = 'onChoice() { throw new Error("mine") }'
  const running = await startWorker(project(), { d1: true, options })
  await Promise.all([choose(running, 5), choose(running, 5)])
  const { USAGE } = await running.worker.getEnv()
  const total = () =>
    USAGE.prepare('SELECT SUM(count) AS total FROM usage_choices')
      .first('total')
      .catch(() => 0)
  await until(async () => (await total()) >= 10)
  expect(await usageOf(running)).toEqual({ status: 'ok' })
  expect(await total()).toBe(10)
  await running.stop()
})

test('a Worker with no binding USAGE says so, and logins go on', async () => {
  const running = await startWorker(project())
  await choose(running, 1)
  expect(await usageOf(running)).toEqual({ status: 'degraded', code: 'usage-unreachable' })
  await running.stop()
})
