// The picker inside an application that has its own Hono, of either major version.
import { join } from 'node:path'
import { beforeAll, describe, expect, inject, test } from 'vitest'
import { idOf, phpIdps } from '../support/metadata.mjs'
import { run, scratch, writeFiles } from '../support/processes.mjs'
import { ROOT } from '../support/shared.mjs'

async function sh(cwd, command, ...args) {
  const { status, stdout, stderr } = await run(command, args, {
    cwd,
    env: { npm_config_local_prefix: undefined },
  })
  expect(status, `${command} ${args.join(' ')}\n${stdout}${stderr}`).toBe(0)
  return stdout.trim()
}
const npm = (cwd, ...args) => sh(cwd, 'npm', '--no-audit', '--no-fund', '--prefer-offline', ...args)

const MOUNTS = { '/': '', '/tools': '/tools', '/:tenant': '/acme' }
const application = (hono) => `import { readFileSync } from 'node:fs'
  import { Hono } from '${hono}'
  import { createPicker } from 'idp-picker'
  import { startPicker } from 'idp-picker/node'

  const settings = { basePath: '/picker', trustOrigins: ['https://sp.example'] }
  const started = await startPicker({ ...settings, sources: [{ location: 'idps.php' }] }, { log: () => {} })
  const created = createPicker({ snapshot: readFileSync('idps.snapshot'), settings })
  const seen = []
  for (const picker of [created, started.app]) {
    for (const [mount, prefix] of Object.entries(${JSON.stringify(MOUNTS)})) {
      const app = new Hono()
      app.route(mount, picker)
      const url = prefix + '/picker/ds?entityID=urn:sp&return=https://sp.example/back'
      const asset = /"([^"]*.assets.[^"]+)"/.exec(await (await app.request(url)).text())?.[1] ?? ''
      const body = new URLSearchParams({ idp: '${idOf('north')}', remember: 'on' })
      const choice = await app.request(url, { method: 'POST', body })
      const entity = prefix + '/picker/entities/${encodeURIComponent(idOf('north'))}'
      seen.push({
        base: asset.split('/assets/')[0],
        asset: (await app.request(asset)).status,
        entity: (await app.request(entity)).status,
        preflight: (await app.request(entity, { method: 'OPTIONS' })).status,
        location: choice.headers.get('location'),
        remembered: choice.headers.has('set-cookie'),
      })
    }
  }
  started.close()
  console.log(JSON.stringify(seen))`

const EXPECTED = Object.values(MOUNTS).map((prefix) => ({
  base: `${prefix}/picker`,
  asset: 200,
  entity: 200,
  preflight: 204,
  location: `https://sp.example/back?entityID=${encodeURIComponent(idOf('north'))}`,
  remembered: true,
}))

const tarball = inject('tarball')

describe.each([
  ['4.9.0', '5'],
  ['4', '5'],
  ['5', '4'],
])('in an application on Hono %s', (version, other) => {
  const folder = scratch({
    'package.json': '{ "private": true, "type": "module" }',
    'idps.php': phpIdps(['north', 'south']),
  })
  beforeAll(async () => {
    await npm(folder, 'install', '--save-exact', `hono@${version}`, `other-hono@npm:hono@${other}`)
    await npm(folder, 'install', tarball)
    await sh(folder, 'node_modules/.bin/idp-picker', 'build', 'idps.php', '--out', 'idps.snapshot')
  })

  test('mounting passes strict type checks', async () => {
    writeFiles(folder, { 'app.ts': application('hono') })
    const types = ['--types', 'node', '--typeRoots', join(ROOT, 'node_modules/@types')]
    const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2023', ...types]
    expect(await sh(folder, join(ROOT, 'node_modules/.bin/tsc'), ...flags, 'app.ts')).toBe('')
  })

  test.each([
    ['the same copy of Hono', 'hono'],
    [`a second copy, of Hono ${other}`, 'other-hono'],
  ])('createPicker and startPicker serve at the root and under a prefix of %s', async (_, hono) => {
    writeFiles(folder, { 'app.js': application(hono) })
    expect(JSON.parse(await sh(folder, 'node', 'app.js'))).toEqual([...EXPECTED, ...EXPECTED])
  })
})
