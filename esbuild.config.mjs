// Builds dist/: the embedded assets, the entries for Node and Workers, and the settings' JSON Schema.

import { createHash } from 'node:crypto'
import { mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises'
import { deflateRawSync } from 'node:zlib'
import { toJsonSchema } from '@valibot/to-json-schema'
import { build } from 'esbuild'

process.chdir(import.meta.dirname)

const BROWSERS = {
  bundle: true,
  minify: true,
  target: ['chrome105', 'firefox120', 'safari16'],
  charset: 'utf8',
  write: false,
}

async function styles(...names) {
  const stdin = {
    contents: names.map((name) => `@import "./${name}.css";`).join(''),
    loader: 'css',
    resolveDir: 'static',
  }
  return (await build({ stdin, ...BROWSERS })).outputFiles[0].text
}

/** Leaves out of the page's script what only a return visit needs. */
const FIRST_VISIT = {
  name: 'first-visit',
  setup({ onResolve }) {
    const path = `${import.meta.dirname}/views/browser/first-visit.ts`
    onResolve({ filter: /\/(remembered|gesture|returning)\.js$/ }, () => ({ path }))
  },
}

const IN_ELEMENTS = {
  name: 'in-elements',
  setup({ onLoad }) {
    onLoad({ filter: /picker\/place\.ts$/ }, () => ({
      contents: 'export const IN_ELEMENTS = true',
    }))
  },
}

/**
 * Names of properties that only pass between our own components, and so can be shortened. No name here
 * may be in an answer of the server, in storage, in a form, in the `idp-choice` event or in the DOM.
 */
const INNER_NAMES = `brief busy choose dismiss element embed facets failed focusAt getJson
  getResults isBusy isLost isStalled isStarted onChoose onDone onPage onRemove onRestore pick
  rowHtml server showWhole under unfocused urlFor canRemember choice count ids root stop`

const CACHE = 'node_modules/.cache/idp-picker'
const terserPackage = await readFile(new URL(import.meta.resolve('terser/package.json')), 'utf8')

/** terser's names gzip better than esbuild's. It takes most of the build's time, so its results are kept. */
async function minified(code, options) {
  const input = JSON.stringify([terserPackage, code, options, INNER_NAMES])
  const path = `${CACHE}/${createHash('sha256').update(input).digest('hex')}.js`
  const kept = await readFile(path, 'utf8').catch(() => undefined)
  if (kept) return kept
  const { minify } = await import('terser')
  const result = await minify(code, options)
  await mkdir(CACHE, { recursive: true })
  await put(path, result.code)
  return result.code
}

async function forBrowsers(entry, format, define, plugins = []) {
  const compilerOptions = { jsx: 'react', jsxFactory: 'h', jsxFragmentFactory: 'Fragment' }
  const scope = entry.startsWith('views/switchwayf/') ? ['views/switchwayf/scope.ts'] : []
  const jsx = { tsconfigRaw: { compilerOptions }, inject: ['views/browser/jsx.ts', ...scope] }
  const { outputFiles } = await build({
    entryPoints: [entry],
    format,
    define,
    plugins: /^views\/(embed|switchwayf)\//.test(entry) ? [IN_ELEMENTS] : plugins,
    ...BROWSERS,
    ...jsx,
  })
  const regex = new RegExp(`^(${INNER_NAMES.split(/\s+/).join('|')})$`)
  const mangle = { properties: { regex, builtins: true } }
  const options = {
    module: format === 'esm',
    ecma: 2022,
    compress: { passes: 3, pure_getters: true, keep_fargs: false },
    mangle,
  }
  return minified(outputFiles[0].text, options)
}

// The elements always write horizontally, where these shorter names mean the same.
const embedStyles = (await styles('picker', 'busy', 'undo', 'extras', 'embed'))
  .replaceAll('inline-size', 'width')
  .replaceAll('block-size', 'height')
  .replaceAll('-block-start', '-top')
  .replaceAll('-block-end', '-bottom')
const EMBED = { EMBED_STYLES: JSON.stringify(embedStyles), REPORTS_SEARCHES: 'false' }
const EMBED_WITH_SEARCHES = { ...EMBED, REPORTS_SEARCHES: 'true' }

/** The current script of the elements, and each released one, by its file name. */
async function embedScripts() {
  const script = await forBrowsers('views/embed/script.ts', 'iife', EMBED)
  const name = `embed.${createHash('sha256').update(script).digest('hex').slice(0, 10)}.js`
  if (process.argv.includes('--release-embed')) await writeFile(`static/embed/${name}`, script)
  const scripts = { [name]: script }
  for (const file of await readdir('static/embed'))
    scripts[file] ??= await readFile(`static/embed/${file}`, 'utf8')
  return scripts
}

const moduleOf = (values) =>
  Object.entries(values)
    .map(([name, value]) => `export const ${name} = ${JSON.stringify(value)}\n`)
    .join('')

const locales = {}
const languageNames = {}
for (const file of (await readdir('locales')).sort()) {
  const tag = file.replace(/\.json$/, '')
  const strings = JSON.parse(await readFile(`locales/${file}`, 'utf8'))
  locales[tag] = JSON.stringify(strings)
  languageNames[tag] = strings.languageName
}
const { version } = JSON.parse(await readFile('package.json', 'utf8'))

async function embedded() {
  const script = await forBrowsers('views/browser/script.tsx', 'esm', {}, [FIRST_VISIT])
  const stylesheet = await styles('picker', 'busy', 'page')
  const furtherStyles = await styles('further', 'undo', 'returning', 'extras')
  const deflated = (text) =>
    deflateRawSync(text, { dictionary: Buffer.from(locales.en) }).toString('base64')
  return moduleOf({
    locales: Object.fromEntries(
      Object.entries(locales).map(([tag, text]) => [tag, deflated(text)]),
    ),
    script,
    returnScript: await forBrowsers('views/browser/script.tsx', 'esm'),
    searchesScript: await forBrowsers('views/browser/searches.ts', 'iife'),
    embedWithSearches: await forBrowsers('views/embed/script.ts', 'iife', EMBED_WITH_SEARCHES),
    wayfScript: await forBrowsers('views/switchwayf/script.ts', 'iife', EMBED),
    stylesheet,
    furtherStyles,
    embeds: await embedScripts(),
  })
}

/** A running server or test may be reading dist/, so each file is replaced at once. */
async function put(path, content) {
  await writeFile(`${path}.${process.pid}`, content, {
    mode: path.endsWith('cli.js') ? 0o755 : 0o644,
  })
  await rename(`${path}.${process.pid}`, path)
}

const node = {
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  packages: 'external',
}

await mkdir('dist', { recursive: true })
await put('dist/release.js', moduleOf({ version, languageNames, englishLocale: locales.en }))
await put('dist/embedded.js', await embedded())
await put('dist/embed.js', await forBrowsers('views/embed/index.tsx', 'esm', EMBED_WITH_SEARCHES))

const { outputFiles } = await build({
  ...node,
  entryPoints: {
    cli: 'src/node/cli/main.ts',
    thread: 'src/node/thread.ts',
    'helper-thread': 'src/node/helper-thread.ts',
    'sqlite-thread': 'src/node/usage/sqlite-thread.ts',
    node: 'src/node/index.ts',
    index: 'src/index.ts',
    worker: 'src/worker/index.ts',
  },
  external: ['#embedded', '#release'],
  splitting: true,
  outdir: 'dist',
  write: false,
})
for (const { path, contents } of outputFiles) await put(path, contents)
for (const name of await readdir('dist')) {
  const current = outputFiles.some(({ path }) => path.endsWith(name))
  if (/-\w{8}\.js$/.test(name) && !current) await rm(`dist/${name}`)
}

const schemaModule = `./dist/schema.${process.pid}.mjs`
await build({ ...node, entryPoints: ['src/settings/schema.ts'], outfile: schemaModule })
const { settingsSchema } = await import(schemaModule).finally(() => rm(schemaModule))
const schema = toJsonSchema(settingsSchema, { typeMode: 'input', ignoreActions: ['check'] })
await put('dist/settings.schema.json', `${JSON.stringify(schema, null, 2)}\n`)
