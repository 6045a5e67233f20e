// What the operator hears when a filter or a selection profile leaves nothing, or no service is known.
import { describe, expect, test } from 'vitest'
import { idOf, phpFile, phpIdps } from '../support/metadata.mjs'
import { cli, scratch, serve } from '../support/processes.mjs'

const RS = 'http://refeds.org/category/research-and-scholarship'
const SIRTFI = 'https://refeds.org/sirtfi'
const IDPS = JSON.stringify([
  { entityID: idOf('a'), title: 'Aspen', entity_category_support: [RS] },
  {
    entityID: idOf('b'),
    title: 'Birch',
    assurance_certification: [SIRTFI],
    registrationAuthority: 'https://fed.example/',
  },
])
const SOURCE = '[[sources]]\nlocation = "idps.json"\n'
const project = (settings, files) => ({
  cwd: scratch({ 'idps.json': IDPS, 'idp-picker.toml': settings, ...files }),
})
const check = async (options) => JSON.parse((await cli(['check', '--json'], options)).stdout)
const messages = (problems, code) =>
  problems.filter((one) => one.code === code).map(({ message }) => message)
async function logOf(options) {
  const server = await serve([], options)
  await server.stop()
  return server.log()
}

test.each([
  [`include = { entityCategory = ["${RS}"] }`, 'that value under entityCategorySupport'],
  ['include = { registrationAuthority = ["https://fed.example"] }', 'by a trailing slash'],
  ['include = { assurance = ["http://refeds.org/sirtfi"] }', 'differs in http and https'],
  ['include = { assurance = ["https://refeds.org/sirfti"] }', `did you mean "${SIRTFI}"`],
  [`include = { entityCategory = ["${RS}/"] }`, `the entityCategorySupport "${RS}"`],
  [`include = { entityID = ["${idOf('b')}/"] }`, `did you mean "${idOf('b')}"`],
  ['include = { tag = ["edu"] }', 'no IdP has any tag'],
  ['include = { assurance = ["urn:other"] }', `they have "${SIRTFI}"`],
  [`include = { assurance = ["${SIRTFI}"], entityCategorySupport = ["${RS}"] }`, 'each list'],
  [`exclude = { entityID = ["${idOf('a')}", "${idOf('b')}"] }`, 'also excluded'],
])('check names the slip in %s', async (filter, slip) => {
  const ofSource = await check(project(SOURCE + filter))
  expect(messages(ofSource.problems, 'filter-empty')).toEqual([expect.stringContaining(slip)])
  const tables = `[services."urn:sp"]\n${filter}\n[services."*"]\n${filter}`
  const ofServices = await check(project(SOURCE + tables))
  expect(messages(ofServices.problems, 'filter-empty')).toEqual([
    expect.stringContaining(slip),
    expect.stringContaining(slip),
  ])
})

test('start-up and build name an emptied source, also when another source has IdPs', async () => {
  const settings = `${SOURCE}name = "Fed"\ninclude = { entityCategory = ["${RS}"] }\n[[sources]]\nlocation = "own.php"`
  const options = project(settings, { 'own.php': phpIdps(['c']) })
  expect((await logOf(options)).find(({ code }) => code === 'filter-empty')).toMatchObject({
    source: 'Fed',
    message: expect.stringContaining('entityCategorySupport'),
  })
  for (const flag of ['--out', '--kv'])
    expect((await cli(['build', flag, 'out'], options)).stderr).toContain('[filter-empty]')
})

test('a filter may leave nothing of one file in a folder', async () => {
  const settings = `[[sources]]\nlocation = "all"\ninclude = { assurance = ["${SIRTFI}"] }`
  const files = { 'all/a.json': IDPS, 'all/saml20-idp-remote.php': phpIdps(['c']) }
  expect(messages((await check(project(settings, files))).problems, 'filter-empty')).toEqual([])
})

test("a filter in a service's own metadata is judged too", async () => {
  const sp = { AssertionConsumerService: 'https://sp.example/acs', IDPList: [`${idOf('b')}/`] }
  const files = { 'sp.php': phpFile({ 'urn:sp': sp }) }
  const { problems } = await check(project(`${SOURCE}[[sources]]\nlocation = "sp.php"`, files))
  expect(messages(problems, 'filter-empty')).toEqual([expect.stringContaining('trailing slash')])
})

test('the log calls a source by its name, and keeps its location', async () => {
  const files = { 'own.php': phpIdps(['c']) }
  const log = await logOf(
    project(`${SOURCE}name = "Fed"\n[[sources]]\nlocation = "own.php"`, files),
  )
  const refreshed = log.filter(({ event }) => event === 'refreshed')
  expect(refreshed).toContainEqual(
    expect.objectContaining({ source: 'Fed', location: 'idps.json' }),
  )
  expect(refreshed).toContainEqual(expect.objectContaining({ source: 'own.php' }))
})

describe('a selection profile', () => {
  const matching = (match, include = true) => {
    const profiles = { staff: { entities: [{ match, select: SIRTFI, include }] } }
    const trust = JSON.stringify([{ entityID: 'urn:sp', type: 'sp', profiles }])
    return project(`${SOURCE}[[sources]]\nlocation = "trust.json"`, { 'trust.json': trust })
  }
  const CODE = 'profile-never-matches'

  test.each([
    ['md_source', true],
    ['entity_category', false],
    ['colour', true],
  ])('on %s, which no source supplies, is named everywhere', async (field, include) => {
    const options = matching(field, include)
    const named = [expect.stringMatching(new RegExp(`"staff".*"urn:sp".*"${field}"`))]
    expect(messages((await check(options)).problems, CODE)).toEqual(named)
    expect(messages(await logOf(options), CODE)).toEqual(named)
    const found = await cli(['find', 'aspen', '--sp', 'urn:sp', '--json'], options)
    expect(messages(JSON.parse(found.stdout).problems, CODE)).toEqual(named)
  })

  test('on a field that a source supplies gets no warning', async () => {
    const { problems } = await check(matching('assurance_certification'))
    expect(messages(problems, CODE)).toEqual([])
  })
})

test('check advises that /ds must refuse while no service is known, and --strict passes', async () => {
  const { status, stdout } = await cli(['check', '--strict'], project(SOURCE))
  expect(stdout).toMatch(/^advice: no service is known, so \/ds must refuse/m)
  expect(status).toBe(0)
  const trusting = await check(project(`trustOrigins = ["https://sp.example"]\n${SOURCE}`))
  expect(messages(trusting.advice, 'unknown-service')).toEqual([])
})
