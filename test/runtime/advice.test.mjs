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
    expect([status, stderr]).toEqual([1, expect.stringContaining('[nothing-offered]')])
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
  expect([status, stdout]).toEqual([1, expect.stringContaining(`[${code}]`)])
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
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)])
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
