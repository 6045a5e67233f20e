// Weights, tags, selectors by source, IdPs from the settings, and the warnings about them.
import { join } from 'node:path'
import { describe, expect, test, vi } from 'vitest'
import { Catalog } from '../../src/catalog/catalog.ts'
import { snapshotFile } from '../../src/catalog/snapshot/snapshot.ts'
import { diagnose } from '../../src/diagnostics/diagnose.ts'
import { createPicker } from '../../src/index.ts'
import { parseCall } from '../../src/node/cli/arguments.ts'
import { run as check } from '../../src/node/cli/check.ts'
import { workerSettings } from '../../src/node/cli/deployment.ts'
import { run as find } from '../../src/node/cli/find.ts'
import { readAll } from '../../src/node/cli/read-all.ts'
import { assemble } from '../../src/refresh/assemble.ts'
import { sourceOf } from '../../src/refresh/input.ts'
import { parseSettings } from '../../src/settings/parse.ts'
import { pageSize } from '../../views/props.ts'
import {
  aggregate,
  idOf,
  idpXml,
  numbered,
  phpFile,
  phpIdps,
  spOf,
  spXml,
} from '../support/metadata.mjs'
import { scratch } from '../support/processes.mjs'

const folder = scratch({
  'abroad.php': phpIdps(['alder', 'zinnia']),
  'home/a.php': phpIdps(['yew', 'zinnia']),
  'home/b.php': phpFile({
    [idOf('birch')]: {
      name: 'birch',
      SingleSignOnService: 'https://birch.example/sso',
      'discopower.weight': 50,
    },
  }),
  'test.php': phpIdps(['trial']),
  'long.php': phpIdps(numbered('idp', pageSize(''))),
  'old.xml': aggregate([idpXml('old', { bindings: ['shibboleth'] })]),
  'soon.xml': aggregate([idpXml('twin')], { validUntil: '2090-01-01T00:00:00Z' }),
  'later.xml': aggregate([idpXml('twin')], { validUntil: '2091-01-01T00:00:00Z' }),
  'services.xml': aggregate([spXml('wiki'), spXml('lab')]),
})
const source = (file, rest) => ({ location: join(folder, file), ...rest })
const [WIKI, LAB] = [spOf('wiki'), spOf('lab')]
const SOURCES = [
  source('home', { weight: 200, tags: ['home'] }),
  source('abroad.php', { name: 'edugain' }),
  source('test.php', { tags: ['test'] }),
  source('services.xml'),
]
const GUEST = { name: 'guest', singleSignOnService: 'https://guest.example/sso' }

async function build(given) {
  const input = { sources: SOURCES, ...given }
  const settings = parseSettings(input)
  const { pipeline } = await readAll(settings, { purpose: 'build' })
  const { snapshot, disagreements } = assemble(pipeline.inputs, settings)
  const catalog = Catalog.of(snapshot)
  const machine = { isFolder: () => true, env: {}, hasKey: () => false }
  const { warnings } = diagnose(
    settings,
    { entries: pipeline.sources, catalog, disagreements },
    machine,
  )
  const bytes = Buffer.concat(snapshotFile(snapshot))
  const app = createPicker({ snapshot: bytes, settings: input })
  return { app, bytes, catalog, warnings, settings, inputs: pipeline.inputs }
}

async function listed({ app }, params = {}) {
  const query = new URLSearchParams({ entityID: WIKI, ...params })
  const { results } = await (await app.request(`/api/search?${query}`)).json()
  return results.map(({ name }) => name)
}

const endpointOf = async (app, slug) =>
  (await app.request(`/login?idphint=${encodeURIComponent(idOf(slug))}`)).headers.get('location')

describe('weights and tags', () => {
  test("an IdP's table wins over its metadata, which wins over its source", async () => {
    const built = await build({
      idps: { [idOf('trial')]: { weight: 300 }, [idOf('yew')]: { weight: 0 } },
    })
    expect(await listed(built)).toEqual(['trial', 'zinnia', 'alder', 'birch', 'yew'])
  })

  test('the tags of a folder and of an IdP can be browsed', async () => {
    const built = await build({ idps: { [idOf('alder')]: { tags: ['home'] } } })
    expect(await listed(built, { tag: 'home' })).toEqual(['yew', 'zinnia', 'alder', 'birch'])
  })

  test('two copies do not differ by what the settings give to their sources', async () => {
    expect((await build()).warnings).toEqual([])
  })

  test("a source's own filter sees the tags of an IdP's table", async () => {
    const sources = [source('abroad.php', { exclude: { tag: ['out'] } }), source('services.xml')]
    const built = await build({ sources, idps: { [idOf('alder')]: { tags: ['out'] } } })
    expect(await listed(built)).toEqual(['zinnia'])
    expect(built.warnings.map(({ code }) => code)).toEqual(['unknown-idp'])
  })

  test("a Worker's settings give a folder's files its name, weight and tags", async () => {
    const { settings, inputs } = await build()
    const deployed = parseSettings(JSON.parse(JSON.stringify(workerSettings(settings, inputs))))
    const sources = inputs.sources.map((state, at) => ({
      ...state,
      source: sourceOf(deployed.sources[at]),
    }))
    const catalog = Catalog.of(assemble({ sources }, deployed).snapshot)
    expect(catalog.idps.get(catalog.positionOf(idOf('yew')))).toMatchObject({
      weight: 200,
      traits: { tag: ['home'], source: ['home'] },
    })
  })

  test.each([
    ['tags', { tags: ['all'] }, { tag: ['all'] }],
    ['name', { name: 'whole' }, { source: ['whole'] }],
  ])('a snapshot that is the only source gets its %s', async (_, given, include) => {
    const location = join(scratch({ snapshot: (await build()).bytes }), 'snapshot')
    const built = await build({ sources: [{ location, ...given }], services: { '*': { include } } })
    expect(await listed(built)).toHaveLength(5)
  })
})

describe('selectors', () => {
  test.each([
    [{ include: { source: ['home'] } }, ['yew', 'zinnia', 'birch']],
    [{ include: { source: ['edugain', 'test.php'] } }, ['alder', 'trial']],
    [{ exclude: { source: ['home'] } }, ['alder', 'trial']],
    [{ include: { all: { tag: ['home', 'big'] } } }, ['yew']],
    [
      { exclude: { all: { tag: ['big'], source: ['home'] } } },
      ['zinnia', 'alder', 'trial', 'birch'],
    ],
    [{ exclude: { all: {} } }, ['yew', 'zinnia', 'alder', 'trial', 'birch']],
  ])('%j offers %j', async (table, names) => {
    const idps = { [idOf('yew')]: { tags: ['big'] }, [idOf('alder')]: { tags: ['big'] } }
    expect(await listed(await build({ idps, services: { [WIKI]: table } }))).toEqual(names)
  })

  test('test IdPs are offered only to a service that lifts the default', async () => {
    const built = await build({
      services: { '*': { exclude: { tag: ['test'] } }, [LAB]: { exclude: {} } },
    })
    expect(await listed(built)).not.toContain('trial')
    expect(await listed(built, { entityID: LAB })).toContain('trial')
  })

  test('an equal copy in a later source takes over only if a service selects by source', async () => {
    const sources = [source('soon.xml'), source('later.xml')]
    const services = { '*': { include: { source: ['soon.xml'] } } }
    expect((await build({ sources })).catalog.meta.turnover).toBeUndefined()
    expect((await build({ sources, services })).catalog.meta.turnover).toBe(
      Date.parse('2090-01-01'),
    )
  })
})

describe('an IdP in the settings alone', () => {
  test('it needs no source, and a name alone defines none', async () => {
    const { app, catalog } = await build({
      sources: [],
      idps: { [idOf('guest')]: GUEST, [idOf('bare')]: { name: 'bare' } },
    })
    expect(catalog.idps.length).toBe(1)
    expect(await endpointOf(app, 'guest')).toBe(GUEST.singleSignOnService)
  })

  test("today's settings replace the endpoint that a snapshot has from earlier ones", async () => {
    const { bytes } = await build({ idps: { [idOf('guest')]: GUEST } })
    const idps = { [idOf('guest')]: { ...GUEST, singleSignOnService: 'https://guest.example/new' } }
    expect(await endpointOf(createPicker({ snapshot: bytes, settings: { idps } }), 'guest')).toBe(
      'https://guest.example/new',
    )
  })

  test("it never replaces the endpoint of a source's IdP", async () => {
    const { app } = await build({ idps: { [idOf('yew')]: GUEST } })
    expect(await endpointOf(app, 'yew')).toBe('https://yew.example/sso')
  })
})

describe('warnings', () => {
  const notice = (rest) => ({ notices: [{ text: 'Down', ...rest }] })
  const wiki = (table) => ({ services: { [WIKI]: table } })
  const plus = (...more) => ({ sources: [...SOURCES, ...more] })

  test.each([
    ['unknown-idp', 'notices[0] names the IdP', notice({ idps: [idOf('none')] })],
    ['unknown-service', 'notices[0] names the service', notice({ services: [spOf('none')] })],
    ['no-effect', 'it ended at 2020-01-01', notice({ until: '2020-01-01' })],
    [
      'never-offered',
      'wherever the notice shows',
      {
        ...notice({ idps: [idOf('yew')], services: [WIKI] }),
        ...wiki({ exclude: { tag: ['home'] } }),
      },
    ],
    ['unknown-idp', idOf('none'), wiki({ guests: [idOf('none')] })],
    ['never-offered', 'the guest IdP', wiki({ guests: [idOf('yew')], exclude: { tag: ['home'] } })],
    [
      'no-effect',
      'order = "random"',
      { ...plus(source('long.php')), ...wiki({ order: 'random' }) },
    ],
    [
      'no-effect',
      'forwardLoginHint',
      { ...plus(source('old.xml')), idps: { [idOf('old')]: { forwardLoginHint: true } } },
    ],
    ['no-effect', 'singleSignOnService', { idps: { [idOf('yew')]: GUEST } }],
    ['no-effect', 'no source has that name', wiki({ exclude: { source: ['edugian'] } })],
    [
      'no-effect',
      'no remote logo',
      { offline: true, ...wiki({ logo: 'https://wiki.example/logo.png' }) },
    ],
    [
      'no-effect',
      'weight',
      { sources: [source('test.php'), source('services.xml', { weight: 0 })] },
    ],
  ])('%s: %s', async (code, words, settings) => {
    expect((await build(settings)).warnings).toMatchObject([
      { code, message: expect.stringContaining(words) },
    ])
  })

  test('a list that fills one page may be shuffled', async () => {
    const sources = [source('long.php'), source('services.xml')]
    expect((await build({ sources, ...wiki({ order: 'random' }) })).warnings).toEqual([])
  })

  test('a notice that ends before it begins is an error', () => {
    expect(() => parseSettings(notice({ from: '2027-01-02', until: '2027-01-02' }))).toThrow(
      'notices[0].until must be after from',
    )
  })
})

describe('the commands, with no source', () => {
  const id = idOf('guest')
  const toml = `notices = [{ text = "Slow today", idps = ["${id}"] }, { text = "Not yet", idps = ["${id}"], from = 2090-01-01 }]
services."*".guests = ["${id}"]
idps."${id}" = { name = "Guest", singleSignOnService = "https://guest.example/sso", weight = 50, tags = ["open"] }`
  const config = join(scratch({ 'settings.toml': toml }), 'settings.toml')

  async function output(command, ...args) {
    const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true)
    try {
      const status = await command(parseCall([...args, '--config', config]))
      return { status, text: write.mock.calls.map(([text]) => text).join('') }
    } finally {
      write.mockRestore()
    }
  }

  test('check counts the IdP and has no warning', async () => {
    expect(await output(check, '--strict')).toEqual({
      status: 0,
      text: expect.stringContaining('1 IdP'),
    })
  })

  test('find shows weight, tags, guest status and the notices in force', async () => {
    const { text } = await output(find, 'guest')
    expect(text).toContain(`  from      the settings
  weight    50
  tags      "open"
  guest     it is listed for visitors who have no organisation
  notice    info "Slow today"
  matched`)
  })
})
