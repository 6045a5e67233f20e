// Every toml example in the README and docs/ is found here and loaded, so a new one needs no new test.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { parse } from 'smol-toml'
import { expect, test, vi } from 'vitest'
import { unstable_readConfig as readWranglerConfig } from 'wrangler'
import { passes, selectionFilter } from '../../src/metadata/filters.ts'
import { parseSettings } from '../../src/settings/parse.ts'
import { visitor } from '../support/client.mjs'
import { idOf, phpIdps } from '../support/metadata.mjs'
import { HAS } from '../support/needs.mjs'
import { cli, scratch, writeFiles } from '../support/processes.mjs'
import { ROOT, shared } from '../support/shared.mjs'
import { startWorker } from '../support/worker.mjs'

const read = (path) => readFileSync(join(ROOT, path), 'utf8')
const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)]
const EXAMPLES = PAGES.filter((page) => page.endsWith('.md')).flatMap((page) => {
  const manual = read(page)
  return [...manual.matchAll(/```toml.*\n([\s\S]*?)```/g)].map(({ 1: text, index }) => ({
    place: `${page}:${manual.slice(0, index).split('\n').length}`,
    text,
  }))
})

const SETTINGS = JSON.parse(read('dist/settings.schema.json')).properties
const WRANGLER = JSON.parse(read('node_modules/wrangler/config-schema.json')).definitions.RawConfig
  .properties
const isForWrangler = ({ text }) =>
  Object.keys(parse(text)).some((key) => key in WRANGLER && !(key in SETTINGS))
const OURS = EXAMPLES.filter((example) => !isForWrangler(example))

test('every toml example is found', () => {
  const fences = PAGES.filter((page) => page.endsWith('.md')).flatMap(
    (page) => read(page).match(/(```|~~~) *toml/gi) ?? [],
  )
  expect(EXAMPLES).toHaveLength(fences.length)
  expect(OURS.length).toBeGreaterThan(10)
})

test.each(OURS)('the settings at $place load', ({ text }) => {
  expect(() => parseSettings(JSON.parse(JSON.stringify(parse(text))))).not.toThrow()
})

test.each(EXAMPLES.filter(isForWrangler))('wrangler accepts $place', ({ text }) => {
  const { main, name, compatibility_date } = parse(read('static/project/wrangler.toml'))
  const config = { main, name, compatibility_date, ...parse(text) }
  const folder = scratch({ 'wrangler.json': JSON.stringify(config), 'worker.js': '' })
  const warn = vi.spyOn(console, 'warn')
  readWranglerConfig({ config: join(folder, 'wrangler.json') })
  expect(warn.mock.calls).toEqual([])
  warn.mockRestore()
})

const FILTERS = OURS.flatMap(({ place, text }) => {
  const { sources = [], services = {} } = parse(text)
  return [...sources, ...Object.values(services)]
    .filter(({ include, exclude }) => include || exclude)
    .map(({ include, exclude }) => ({ place, filter: selectionFilter(include, exclude) }))
})
let federation
async function realIdps() {
  const file = shared('metadata/xml/wayf-dk-edugain-2019.xml')
  federation ??= cli(['check', '--json', '--offline', '--now', '2019-01-01', file])
  return JSON.parse((await federation).stdout).idps.filter(({ hidden }) => !hidden)
}

test.skipIf(!HAS.shared).each(FILTERS)(
  "the filter at $place leaves some of a real federation's IdPs",
  async ({ filter }) => {
    const left = (await realIdps()).filter(({ entityID, traits }) =>
      passes(filter, entityID, traits),
    )
    expect(left.length).toBeGreaterThan(0)
  },
)

test('workers.md, followed from init, sends the chosen IdP back to the service', async () => {
  const cwd = scratch()
  await cli(['init'], { cwd })
  writeFiles(cwd, { 'metadata/saml20-idp-remote.php': phpIdps(['north', 'south']) })
  expect((await cli(['check'], { cwd })).stdout).toContain('no service is known')
  const { text } = EXAMPLES.find(({ place }) => place.startsWith('docs/workers.md'))
  writeFiles(cwd, { 'idp-picker.toml': text + read('static/project/idp-picker.toml') })
  expect((await cli(['check'], { cwd })).stdout).not.toContain('no service is known')

  const [, path] = /localhost:8787(\/ds\S+)/.exec(read('docs/workers.md'))
  const worker = await startWorker(cwd)
  try {
    const user = visitor(worker.url)
    expect((await user.get(path)).listed).toContain(idOf('north'))
    expect((await user.choose(path, idOf('north'))).location).toBe(
      `https://sp.example.org/back?entityID=${encodeURIComponent(idOf('north'))}`,
    )
  } finally {
    await worker.stop()
  }
})
