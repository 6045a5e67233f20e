// The package as an operator gets it: outside the checkout, and on the system's Node.
import { cpSync, existsSync, readFileSync, rmSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { beforeAll, describe, expect, inject, test } from 'vitest'
import { samlIn, visitor } from '../support/client.mjs'
import { idOf, numbered, phpIdps, spOf } from '../support/metadata.mjs'
import { HAS } from '../support/needs.mjs'
import { listen, run, scratch, serve, writeFiles } from '../support/processes.mjs'
import { makeFederation, ROOT } from '../support/shared.mjs'
import { harness } from '../support/worker.mjs'

/** Without what `npm run` has added: its settings, and the Node and tools of this checkout. */
const env = {
  ...Object.fromEntries(
    Object.keys(process.env)
      .filter((name) => /^npm_(package|lifecycle|config_local_prefix)/.test(name))
      .map((name) => [name, undefined]),
  ),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
}

async function sh(cwd, command, ...args) {
  const { status, stdout, stderr } = await run(command, args, { cwd, env })
  expect(status, `${command} ${args.join(' ')}\n${stdout}${stderr}`).toBe(0)
  return stdout
}

const npm = (cwd, ...args) => sh(cwd, 'npm', '--no-audit', '--no-fund', '--prefer-offline', ...args)
const commandIn = (folder) => join(folder, 'node_modules/.bin/idp-picker')

async function install(what) {
  const folder = scratch({ 'package.json': '{ "private": true, "type": "module" }' })
  await npm(folder, 'install', what)
  return folder
}

/** A repository with the working tree as its one commit, so that uncommitted work is tested too. */
async function repository() {
  const folder = scratch()
  const names = await sh(
    ROOT,
    'git',
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--exclude-standard',
  )
  for (const name of names.split('\0').filter((name) => name && existsSync(join(ROOT, name)))) {
    cpSync(join(ROOT, name), join(folder, name))
  }
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.org']
  await sh(folder, 'git', 'init', '--quiet')
  await sh(folder, 'git', 'add', '.')
  await sh(folder, 'git', ...author, 'commit', '--quiet', '--no-gpg-sign', '--message', 'test')
  return folder
}

const installed = {}
beforeAll(async () => {
  installed.file = inject('tarball')
  installed.tarball = await install(installed.file)
  installed.git = await install(`git+file://${await repository()}`)
})

async function expectWholeJob(url, { query, idp }) {
  const user = visitor(url)
  const page = await user.get(`/login?lang=de&q=${query}`)
  expect([page.listed[0], page.text]).toEqual([idp, expect.stringContaining('Anmelden')])
  const assets = page.html.match(/\/assets\/[^"]+/g)
  const statuses = await Promise.all(assets.map(async (path) => (await user.get(path)).status))
  expect(statuses).toEqual([200, 200])
  expect(samlIn((await user.choose('/login', idp)).location)).toContain(spOf('library'))
}

describe.each(['tarball', 'git'])('installed from a %s', (way) => {
  const serveIn = (cwd, args) => serve(args, { command: [commandIn(installed[way])], cwd, env })

  test('serve does the whole job', async () => {
    const cwd = scratch({ 'idps.php': phpIdps(['north', 'south']) })
    const server = await serveIn(cwd, ['idps.php', '--sp', spOf('library')])
    await expectWholeJob(server.url, { query: 'suoth', idp: idOf('south') })
    expect((await server.stop()).status).toBe(0)
  })

  test("a feed is fetched through HTTP_PROXY on the system's Node", async () => {
    const proxy = await listen(({ url }, response) =>
      response.end(url === 'http://far.invalid/' ? phpIdps(['north']) : ''),
    )
    const cwd = scratch({
      'idp-picker.toml':
        '[[sources]]\nlocation = "http://far.invalid/"\ndangerouslyAcceptUnsigned = true',
    })
    const { stdout } = await run(commandIn(installed[way]), ['check'], {
      cwd,
      env: { ...env, http_proxy: proxy.url },
    })
    await proxy.stop()
    expect(stdout).toContain('1 on offer')
  })

  test('the demo has its IdPs and logos', async () => {
    const server = await serveIn(scratch(), [])
    const { listed, html } = await visitor(server.url).get('/')
    expect(listed).toHaveLength(40)
    const logo = await fetch(server.url + /\/logos\/[^"]+/.exec(html)[0])
    expect(logo.headers.get('content-type')).toMatch(/^image\//)
    await server.stop()
  })
})

describe('the API', () => {
  const examples = () => {
    const manual = ['api', 'embedding']
      .map((page) => readFileSync(join(ROOT, `docs/${page}.md`), 'utf8'))
      .join()
    return [...manual.matchAll(/```ts\n(.*?)```/gs)].map(([, code]) => code)
  }

  test("the manual's examples pass strict type checks, and a wrong setting does not", async () => {
    const wrong = `import { createWorker } from 'idp-picker/worker'
      // @ts-expect-error
      createWorker({ settings: { basePth: '/' } })`
    const files = [...examples(), wrong].map((code, at) => [`example-${at}.ts`, code])
    writeFiles(installed.tarball, Object.fromEntries(files))
    const types = ['--types', 'node', '--typeRoots', join(ROOT, 'node_modules/@types')]
    const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2023', ...types]
    const tsc = join(ROOT, 'node_modules/.bin/tsc')
    const { stdout, status } = await run(tsc, [...flags, ...files.map(([name]) => name)], {
      cwd: installed.tarball,
    })
    expect([stdout, status]).toEqual(['', 0])
  })

  test.each([
    ['createPicker', 0],
    ['startPicker', 1],
  ])("the manual's %s serves from inside another Hono app", async (_, at) => {
    const folder = installed.tarball
    const probe = `const page = await app.request('/picker/login?q=north')
      const [asset] = /\\/picker\\/assets\\/[^"]+/.exec(await page.text())
      const statuses = [page, await app.request(asset), await app.request('/')].map((r) => r.status)
      console.log(statuses.join())
      ${at === 1 ? 'picker.close()' : ''}`
    writeFiles(folder, {
      'saml20-idp-remote.php': phpIdps(['north', 'south']),
      'example.js': examples()[at] + probe,
    })
    await sh(folder, commandIn(folder), 'build', 'saml20-idp-remote.php', '--out', 'idps.snapshot')
    expect((await sh(folder, 'node', 'example.js')).trim().split('\n').at(-1)).toBe('200,200,200')
  })

  test('the JSON Schema of the settings is shipped, and the manual names each of them', () => {
    const read = (name) =>
      readFileSync(join(installed.tarball, 'node_modules/idp-picker', name), 'utf8')
    const names = []
    JSON.parse(read('dist/settings.schema.json'), (key, value) => {
      if (key === 'properties') names.push(...Object.keys(value))
      return value
    })
    expect(names).toContain('trustOrigins')
    expect(names.filter((name) => !read('docs/settings.md').includes(`\`${name}\``))).toEqual([])
  })
})

test('the project that init writes stands alone, and runs a federation the size of eduGAIN', async () => {
  const project = scratch()
  await sh(project, commandIn(installed.git), 'init')
  const metadata = join(project, 'metadata/saml20-idp-remote.php')
  if (HAS.shared) makeFederation(metadata, '--format', 'php')
  else writeFiles(project, { 'metadata/saml20-idp-remote.php': phpIdps(numbered('idp', 6114)) })
  const settings = readFileSync(join(project, 'idp-picker.toml'), 'utf8')
  writeFiles(project, {
    'idp-picker.toml': `offline = true\nsp = "${spOf('library')}"\n${settings}`,
    'metadata/saml20-idp-remote.d/own.php': phpIdps(['zyxwood']),
  })
  rmSync(installed.git, { recursive: true })

  await npm(project, 'install')
  const report = await npm(project, 'run', 'deploy', '--', '--dry-run')
  const gzippedKiB = Number(/gzip: ([\d.]+) KiB/.exec(report)[1])
  expect(gzippedKiB).toBeLessThan(3 * 1024)

  // wrangler runs the build command in the current folder.
  process.chdir(project)
  const worker = await harness(join(project, 'wrangler.toml'))
  try {
    const { total } = (await visitor(worker.url).get('/api/search')).json()
    expect(total).toBeGreaterThan(6000)
    await expectWholeJob(worker.url, { query: 'zyxwood', idp: idOf('zyxwood') })
  } finally {
    await worker.stop()
  }
})

test('a project of the first release works as it is, and after the upgrade installs on another machine', async () => {
  const [project, elsewhere] = [scratch(), scratch()]
  await sh(project, commandIn(installed.tarball), 'init')
  cpSync(join(ROOT, 'test/fixtures/format-1/project'), project, { recursive: true })
  writeFiles(project, { 'vendor/idp-picker/dist/left-over.js': '' })
  await npm(project, 'install')
  await npm(project, 'run', 'deploy', '--', '--dry-run')

  await sh(
    project,
    'npx',
    '--yes',
    '--prefer-offline',
    '--package',
    installed.file,
    'idp-picker',
    'upgrade',
  )
  await npm(project, 'install')
  cpSync(project, elsewhere, {
    recursive: true,
    filter: (path) => !/\/(node_modules|\.wrangler)$/.test(path),
  })
  for (const gone of [project, installed.file]) rmSync(gone, { recursive: true })
  await npm(elsewhere, 'ci')
  expect(existsSync(join(elsewhere, 'vendor/idp-picker/dist/left-over.js'))).toBe(false)
  process.chdir(elsewhere)
  const worker = await harness(join(elsewhere, 'wrangler.toml'))
  try {
    expect(await (await fetch(`${worker.url}/health`)).json()).toMatchObject({ store: 'bundle' })
  } finally {
    await worker.stop()
  }
})
