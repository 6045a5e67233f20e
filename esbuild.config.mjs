// Builds dist/: the embedded assets, the entries for Node and Workers, and the settings' JSON Schema.

import { mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises'
import { toJsonSchema } from '@valibot/to-json-schema'
import { build } from 'esbuild'
import { minify } from 'terser'

process.chdir(import.meta.dirname)

async function minified(entry) {
  const target = ['chrome90', 'firefox90', 'safari15']
  const options = {
    bundle: true,
    minify: true,
    format: 'esm',
    target,
    charset: 'utf8',
    write: false,
  }
  const jsx = entry.endsWith('.css')
    ? {}
    : {
        tsconfigRaw: {
          compilerOptions: { jsx: 'react', jsxFactory: 'h', jsxFragmentFactory: 'Fragment' },
        },
        inject: ['views/jsx.ts'],
      }
  const { text } = (await build({ entryPoints: [entry], ...options, ...jsx })).outputFiles[0]
  if (entry.endsWith('.css')) return text
  // terser's names gzip better than esbuild's.
  return (await minify(text, { module: true, ecma: 2020, compress: { passes: 2 } })).code
}

async function embedded() {
  const locales = {}
  const languageNames = {}
  for (const file of (await readdir('locales')).sort()) {
    const tag = file.replace(/\.json$/, '')
    const strings = JSON.parse(await readFile(`locales/${file}`, 'utf8'))
    locales[tag] = JSON.stringify(strings)
    languageNames[tag] = strings.languageName
  }
  const { version } = JSON.parse(await readFile('package.json', 'utf8'))
  const script = await minified('views/browser.tsx')
  const stylesheet = (await minified('static/picker.css')) + (await minified('static/page.css'))
  const furtherStyles = await minified('static/further.css')
  return Object.entries({ locales, languageNames, script, stylesheet, furtherStyles, version })
    .map(([name, value]) => `export const ${name} = ${JSON.stringify(value)}\n`)
    .join('')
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
await put('dist/embedded.js', await embedded())

const { outputFiles } = await build({
  ...node,
  entryPoints: {
    cli: 'src/node/cli.ts',
    thread: 'src/node/thread.ts',
    node: 'src/node/index.ts',
    index: 'src/index.ts',
    worker: 'src/worker/index.ts',
  },
  external: ['#embedded'],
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
