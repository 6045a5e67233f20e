// What the command says of settings that are valid, and cannot be what the operator meant.
import { readdirSync } from 'node:fs'
import { expect, test } from 'vitest'
import { idOf, phpFile, phpIdps } from '../support/metadata.mjs'
import { cli, scratch, serve } from '../support/processes.mjs'

const withSettings = (settings, source = phpIdps(['a', 'b'])) => ({
  cwd: scratch({ source, 'idp-picker.toml': settings }),
})
const SOURCE = '[[sources]]\nlocation = "source"\n'
const FILTERED_OUT = `${SOURCE}include = { tag = ["none"] }`

test.each(['--kv', '--assets'])('build %s writes nothing if no IdP is on offer', async (flag) => {
  const expired = phpFile({ [idOf('a')]: { expire: 1 } })
  for (const options of [withSettings(FILTERED_OUT), withSettings(SOURCE, expired)]) {
    const { status, stderr } = await cli(['build', flag, 'out'], options)
    expect(status).toBe(1)
    expect(stderr).toContain('[nothing-offered]')
    expect(readdirSync(options.cwd)).not.toContain('out')
  }
})

test.each([
  ['nothing-offered', FILTERED_OUT],
  ['filter-empty', `${SOURCE}[services."urn:sp"]\ninclude = { tag = ["none"] }`],
  ['unknown-idp', `${SOURCE}[services."urn:sp"]\nexclude = { entityID = ["urn:mistyped"] }`],
  ['no-endpoints', `sp = "urn:sp"\n${SOURCE}`, '[{ "entityID": "urn:a" }]'],
])('check warns of %s', async (code, ...files) => {
  const { status, stdout } = await cli(['check', '--strict'], withSettings(...files))
  expect(status).toBe(1)
  expect(stdout).toContain(`[${code}]`)
})

test.each([
  [`${SOURCE}sp = "urn:sp"`, ':3: error: sources[0].sp belongs at the top'],
  ['port = "80"', 'with no quotes'],
  [
    '[strings.de]\ncontinueTo = "Weiter zu {{servise}}"',
    ':2: error: strings.de.continueTo has {{servise}}',
  ],
])('the mistake in %j is named', async (settings, message) => {
  const { status, stderr } = await cli(['check'], withSettings(settings))
  expect(status).toBe(2)
  expect(stderr).toContain(message)
})

test('start-up names the variable that should hold a missing key', async () => {
  const strict = { SingleSignOnService: 'https://a.example/sso', 'redirect.sign': true }
  const settings = `${SOURCE}[services."urn:sp"]\nkeyEnv = "NO_SUCH_KEY"`
  const server = await serve([], withSettings(settings, phpFile({ [idOf('a')]: strict })))
  expect((await server.stop()).stdout).toContain('until NO_SUCH_KEY is set')
})

test('build --kv needs no key file, as it writes no settings', async () => {
  const options = withSettings(`${SOURCE}[services."urn:sp"]\nkeyFile = "elsewhere.pem"`)
  expect((await cli(['build', '--kv', 'out'], options)).status).toBe(0)
})

const IDP = { [idOf('a')]: { name: 'a', SingleSignOnService: 'https://a.example/sso' } }
const SERVICE = { AssertionConsumerService: 'https://sp.example/acs' }

test.each([
  [
    'signing-key-missing',
    phpFile({ ...IDP, 'urn:sp': { ...SERVICE, 'validate.authnrequest': true } }),
  ],
  ['nothing-offered', phpFile({ [idOf('a')]: { ...IDP[idOf('a')], 'hide.from.discovery': true } })],
])('check --strict, build and start-up all warn of %s, with no settings', async (code, source) => {
  const options = { cwd: scratch({ source }) }
  const checked = await cli(['check', '--strict', 'source'], options)
  expect(checked.status).toBe(1)
  expect(checked.stdout).toMatch(new RegExp(`warning: .*\\[${code}\\]`))
  expect((await cli(['build', 'source', '--out', 'out'], options)).stderr).toContain(`[${code}]`)
  expect((await (await serve(['source'], options)).stop()).stdout).toContain(`"code":"${code}"`)
})

test.each([
  ['no-service', phpFile(IDP)],
  ['no-endpoints', '[{ "entityID": "urn:a", "title": "A" }]'],
  ['nothing-offered', phpFile({ 'urn:sp': SERVICE })],
])('the advice %s is printed, and does not fail check --strict', async (code, source) => {
  const options = { cwd: scratch({ source }) }
  const { status, stdout } = await cli(['check', '--strict', 'source'], options)
  expect(status).toBe(0)
  expect(stdout).toMatch(new RegExp(`^advice: .*\\[${code}\\]`, 'm'))
  const { problems, advice } = JSON.parse(
    (await cli(['check', '--json', 'source'], options)).stdout,
  )
  expect(problems).toEqual([])
  expect(advice.map((one) => one.code)).toContain(code)
})
