// New settings take over while the picker runs.
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { Hono } from 'hono'
import { expect, test } from 'vitest'
import { startPicker } from '../../dist/node.js'
import { visitor } from '../support/client.mjs'
import { idOf, phpIdps } from '../support/metadata.mjs'
import { scratch, serve, until, writeFiles } from '../support/processes.mjs'
import { upstream } from '../support/upstream.mjs'

const LOCAL = '[[sources]]\nlocation = "idps.php"\n'
const project = (settings, more) =>
  scratch({
    'idps.php': phpIdps(['alder', 'birch', 'cedar']),
    'idp-picker.toml': settings,
    ...more,
  })
const change = (cwd, settings) => writeFiles(cwd, { 'idp-picker.toml': settings })
const pageOf = async ({ url }) => (await visitor(url).get('/login')).html

test('settings and their catalog take over together, with no failed request and no new fetch of a feed', async () => {
  const feed = await upstream(phpIdps(['remote']))
  const sources = `${LOCAL}[[sources]]\nlocation = "${feed.feed}"\n`
  const cwd = project(`${sources}[look]\ntitle = "Before"`)
  const server = await serve([], { cwd })
  const [, stylesheet] = /rel="stylesheet" href="([^"]*)"/.exec(await pageOf(server))
  change(
    cwd,
    `${sources}[look]\ntitle = "After"\naccent = "#123456"\n[idps."${idOf('birch')}"]\nhidden = true`,
  )
  await until(async () => {
    const { status, html, listed } = await visitor(server.url).get('/login')
    const isNew = html.includes('After')
    expect(status).toBe(200)
    expect(listed.includes(idOf('birch'))).toBe(!isNew)
    expect(listed).toContain(idOf('remote'))
    return isNew
  })
  expect(feed.requests).toHaveLength(1)
  expect((await fetch(server.url + stylesheet)).status).toBe(200)
  await Promise.all([server.stop(), feed.stop()])
})

test('a change to a file that the settings name takes over', async () => {
  const cwd = project(`${LOCAL}[look]\ncssFile = "own.css"`, { 'own.css': '.before{}' })
  const server = await serve([], { cwd })
  writeFiles(cwd, { 'own.css': '.after{}' })
  await until(async () => {
    const [, stylesheet] = /rel="stylesheet" href="([^"]*)"/.exec(await pageOf(server))
    return (await (await fetch(server.url + stylesheet)).text()).includes('.after')
  })
  await server.stop()
})

test('wrong settings leave the last good ones in service, and the log and /health say where they are wrong', async () => {
  const good = `${LOCAL}[look]\ntitle = "Good"\n`
  const cwd = project(good)
  const server = await serve([], { cwd })
  for (const [settings, code, message] of [
    [`${good}titel = "x"`, 'bad-setting', 'idp-picker.toml:5: look.titel is not a setting'],
    [`${good}logo = "gone.svg"`, 'unreadable', 'idp-picker.toml:5: gone.svg: it cannot be read'],
    [`${good}[[sources]]\nlocation = "typo.php"`, 'unreadable', 'idp-picker.toml:6: typo.php'],
    [`${LOCAL}include = { tag = ["none"] }`, 'nothing-offered', 'no IdP is on offer'],
    [undefined, 'unreadable', 'idp-picker.toml: it cannot be read'],
  ]) {
    if (settings) change(cwd, settings)
    else rmSync(join(cwd, 'idp-picker.toml'))
    server.child.kill('SIGHUP')
    await until(async () => (await server.health()).settings.error?.message.includes(message))
    expect(await server.health()).toMatchObject({
      status: 'degraded',
      idps: 3,
      settings: { error: { code } },
    })
    expect(await pageOf(server)).toContain('Good')
  }
  expect(server.log().find(({ event }) => event === 'reload-failed')).toMatchObject({
    source: 'idp-picker.toml',
    line: 5,
  })
  change(cwd, good)
  await until(async () => (await server.health()).status === 'ok')
  await server.stop()
})

test('a change of host says that it needs a restart, and the rest takes over', async () => {
  const cwd = project(LOCAL)
  const server = await serve([], { cwd })
  change(cwd, `host = "127.0.0.2"\n${LOCAL}[look]\ntitle = "Moved"`)
  await until(async () => (await server.health()).settings.error?.code === 'needs-restart')
  expect(await pageOf(server)).toContain('Moved')
  await server.stop()
})

test("picker.reload() brings new routes to an app that has mounted it, and leaves that app's own alone", async () => {
  const cwd = project(`basePath = "/old"\n${LOCAL}`)
  const picker = await startPicker(join(cwd, 'idp-picker.toml'), { log: () => {} })
  const app = new Hono().route('/tools', picker.app).get('/tools/mine', (c) => c.text('mine'))
  change(cwd, `basePath = "/new"\n${LOCAL}`)
  await picker.reload()
  expect((await visitor(app).get('/tools/new/login')).html).toContain('href="/tools/new/assets/')
  expect((await app.request('/tools/old/login')).status).toBe(404)
  expect(await (await app.request('/tools/mine')).text()).toBe('mine')
  expect((await app.request('/tools/mine', { method: 'HEAD' })).status).toBe(200)
  expect((await visitor(picker.app).get('/nowhere')).code).toBe('not-found')
  await picker.close()
})
