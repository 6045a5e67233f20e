// Every public export has an @example, which is a whole module and is run against the built package.
// An example states its result in comments: "// Prints: TEXT", or for a Worker "// GET PATH answers STATUS".
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { build, transform } from 'esbuild'
import { stringify } from 'smol-toml'
import { beforeAll, expect, onTestFinished, test } from 'vitest'
import { launch } from '../support/browser.mjs'
import { phpFile } from '../support/metadata.mjs'
import { cli, listen, run, scratch, serve, writeFiles } from '../support/processes.mjs'
import { ROOT } from '../support/shared.mjs'
import { harness } from '../support/worker.mjs'

const ENTRIES = {
  'idp-picker': 'src/index.ts',
  'idp-picker/node': 'src/node/index.ts',
  'idp-picker/worker': 'src/worker/index.ts',
  'idp-picker/embed': 'views/embed/index.tsx',
}
const read = (path) => readFileSync(join(ROOT, path), 'utf8')
const DECLARATION = /^export (?:async )?(?:function|class|interface|type|const) (\w+)/

/** The names that a file exports. A form of `export` that is not known here is an error. */
function namesIn(file) {
  const statements = read(file).split(/^(?=export )/m)
  return statements.slice(1).flatMap((statement) => {
    const names = DECLARATION.exec(statement) ?? /^export (?:type )?\{([^}]*)\}/.exec(statement)
    if (!names) throw new Error(`${file}: cannot read "${statement.split('\n')[0]}"`)
    return names[1].match(/\w+/g).filter((word) => word !== 'type')
  })
}

/** The example in the comment on the declaration of `name`, which may be in a file that `file` imports. */
function exampleOf(name, file) {
  const lines = read(file).split('\n')
  const at = lines.findIndex((line) => DECLARATION.exec(line)?.[1] === name)
  if (at < 0) {
    const [, from] = new RegExp(`\\{[^}]*\\b${name}\\b[^}]*\\} from '(.*)\\.js'`).exec(read(file))
    return exampleOf(name, join(dirname(file), `${from}.ts`))
  }
  const start = lines.slice(0, at).findLastIndex((line) => !line.startsWith(' *'))
  const comment = lines.slice(start, at - 1).map((line) => line.slice(3))
  return comment.join('\n').split('@example\n')[1] ?? ''
}

const EXPORTS = Object.entries(ENTRIES).flatMap(([entry, file]) =>
  namesIn(file).map((name) => ({ entry, name, code: exampleOf(name, file) })),
)
const exportsOf = (...entries) => EXPORTS.filter(({ entry }) => entries.includes(entry))
const statedIn = (code, mark) => code.split('\n').flatMap((line) => line.split(mark).slice(1))
const printsOf = (code) => statedIn(code, '// Prints: ')

let cwd

/** A user's project: the package, the files that the examples name, and each example as a module. */
beforeAll(async () => {
  const idp = (host, name) => [
    `https://${host}/idp`,
    { name: { en: name }, SingleSignOnService: `https://${host}/sso` },
  ]
  const idps = [idp('idp.marlow.example', 'University of Marlow'), idp('b.example', 'Berryville')]
  cwd = scratch({
    'saml20-idp-remote.php': phpFile(Object.fromEntries(idps)),
    'idp-picker.toml': stringify({ sources: [{ location: 'saml20-idp-remote.php' }] }),
    ...Object.fromEntries(EXPORTS.map(({ name, code }) => [`${name}.ts`, code])),
  })
  for (const folder of ['node_modules', '.wrangler']) mkdirSync(join(cwd, folder))
  symlinkSync(ROOT, join(cwd, 'node_modules/idp-picker'))
  for (const name of ['hono', '@types'])
    symlinkSync(join(ROOT, 'node_modules', name), join(cwd, 'node_modules', name))
  const outputs = '--out idps.snapshot --assets assets --bundle .wrangler/picker.bin'
  const { status, stderr } = await cli(['build', ...outputs.split(' ')], { cwd })
  if (status !== 0) throw new Error(stderr)
})

test('the entries that are searched for exports are those of package.json', () => {
  const paths = Object.keys(JSON.parse(read('package.json')).exports)
  const modules = paths.filter((path) => !path.endsWith('.json'))
  expect(modules.map((path) => join('idp-picker', path))).toEqual(Object.keys(ENTRIES))
})

test.each(EXPORTS)('$name has an example that uses it and states a result', ({ name, code }) => {
  expect(code).toContain(name)
  expect(code).toMatch(/\/\/ (Prints:|GET) /)
})

test('the examples have no type error', async () => {
  const paths = Object.entries(ENTRIES).map(([entry, file]) => [entry, [join(ROOT, file)]])
  const compilerOptions = {
    ...JSON.parse(read('tsconfig.json')).compilerOptions,
    rootDir: '/',
    paths: Object.fromEntries(paths),
  }
  writeFiles(cwd, {
    'bundle.d.ts': "declare module '*.bin' { const bytes: ArrayBuffer; export default bytes }",
    // Under the name tsconfig.json, the bundlers would follow `paths` to the source too.
    'types.json': JSON.stringify({ compilerOptions, include: ['*.ts'] }),
  })
  const tsc = join(ROOT, 'node_modules/.bin/tsc')
  const { status, stdout } = await run(tsc, ['--noEmit', '--project', 'types.json'], { cwd })
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' })
})

test.each(exportsOf('idp-picker', 'idp-picker/node'))(
  'the example of $name prints what it says on Node',
  async ({ name, code }) => {
    writeFiles(cwd, { [`${name}.mjs`]: (await transform(code, { loader: 'ts' })).code })
    const env = { XDG_CACHE_HOME: join(cwd, '.cache'), FORCE_COLOR: '0' }
    const { status, stdout, stderr } = await run(process.execPath, [`${name}.mjs`], { cwd, env })
    expect(status, stderr).toBe(0)
    expect(stdout.trimEnd().split('\n')).toEqual(printsOf(code))
  },
)

test.each(exportsOf('idp-picker/worker'))(
  'the example of $name answers as it says in workerd',
  async ({ name, code }) => {
    const config = {
      name: 'example',
      main: `${name}.ts`,
      compatibility_date: '2026-12-01',
      compatibility_flags: ['nodejs_compat'],
      assets: { directory: 'assets', binding: 'ASSETS', run_worker_first: true },
    }
    writeFiles(cwd, { 'wrangler.toml': stringify(config) })
    const worker = await harness(join(cwd, 'wrangler.toml'))
    onTestFinished(worker.stop)
    expect.hasAssertions()
    for (const stated of statedIn(code, '// GET ')) {
      const [path, status] = stated.split(' answers ')
      expect((await fetch(worker.url + path)).status, path).toBe(Number(status))
    }
  },
)

test.each(exportsOf('idp-picker/embed'))(
  'the example of $name prints what it says in Chromium, when a visitor chooses',
  async ({ code }) => {
    const picker = await serve([], { cwd })
    onTestFinished(() => picker.stop())
    const contents = code.replace('https://picker.example.org', picker.url)
    const stdin = { contents, loader: 'ts', resolveDir: cwd }
    const { outputFiles } = await build({ stdin, bundle: true, write: false })
    const site = await listen((_request, response) =>
      response.writeHead(200, { 'content-type': 'text/html' }).end('<!doctype html><body>'),
    )
    onTestFinished(site.stop)
    const browser = await launch()
    onTestFinished(() => browser.close())
    const page = await browser.newPage()
    page.setDefaultTimeout(15_000)
    const printed = []
    page.on('console', (line) => line.type() === 'log' && printed.push(line.text()))
    await page.goto(site.url)
    await page.addScriptTag({ content: outputFiles[0].text })
    await page.locator('.idp', { hasText: 'University of Marlow' }).click()
    await expect.poll(() => printed, { timeout: 15_000 }).toEqual(printsOf(code))
  },
)
