// OpenID providers: from documents, folders and the settings to the catalog.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { merge } from '../../src/catalog/build/merge.ts'
import { Catalog } from '../../src/catalog/catalog.ts'
import { displayName } from '../../src/catalog/naming.ts'
import { expand, nodeOpener } from '../../src/node/files/sources.ts'
import { readSource } from '../../src/refresh/source.ts'
import { parseSettings } from '../../src/settings/parse.ts'
import { codesOf, read, refusal, snapshotOf } from '../support/inside.mjs'

const HOST = 'https://id.marlow.example'
const WELL_KNOWN = '/.well-known/openid-configuration'
const documentOf = (issuer) => ({
  mtls_endpoint_aliases: { token_endpoint: `${HOST}/token` },
  authorization_endpoint: `${HOST}/auth`,
  issuer,
})
const one = (issuer) => JSON.stringify(documentOf(issuer), null, 2)
const list = (...issuers) => JSON.stringify(issuers.map(documentOf))
const saml = (entityID) => JSON.stringify([{ entityID, title: 'Marlow' }])
const idpsOf = async (...given) => Catalog.of(await snapshotOf(...given)).idps.all()

describe('a configuration document', () => {
  test.each([`${HOST}/`, 'https://ID.example:443/A', 'http://127.0.0.1:81'])(
    'gives the provider %s, exactly',
    async (entityID) => {
      const { idps, problems } = await read(one(entityID), { size: 7 })
      expect(idps).toEqual([{ entityID, protocol: 'oidc', names: {} }])
      expect(problems).toEqual([])
    },
  )

  test.each(['http://id.example', `${HOST}?`, `${HOST}/#a`, ` ${HOST}`, 'urn:x', '', 7])(
    'is refused at its line for the issuer %j',
    async (issuer) => {
      expect(await refusal(one(issuer))).toMatchObject({ code: 'no-usable-entities', line: 6 })
    },
  )

  test('is skipped in a list if it has no authorization endpoint', async () => {
    const reading = await read(JSON.stringify([{ issuer: `${HOST}/a` }, documentOf(HOST)]))
    expect(reading.idps.map(({ entityID }) => entityID)).toEqual([HOST])
    expect(codesOf(reading)).toEqual(['bad-entity'])
  })

  test.each([
    [HOST + WELL_KNOWN, HOST],
    [`${HOST}/a${WELL_KNOWN}?p=1`, `${HOST}/a/`],
    [`${HOST}/.well-known/oauth-authorization-server/a`, `${HOST}/a`],
    [`${HOST}/providers.json`, 'https://other.example'],
  ])('at %s may name %s', async (name, issuer) => {
    expect(await refusal(one(issuer), { name })).toBe('accepted')
  })

  test.each([
    ['another host', HOST + WELL_KNOWN, one('https://other.example')],
    ['another realm', `${HOST}/a${WELL_KNOWN}/`, one(`${HOST}/b`)],
    ['another realm, by RFC 8414', `${HOST}${WELL_KNOWN}/a`, one(HOST)],
    ['a second provider', HOST + WELL_KNOWN, list(HOST, 'https://other.example')],
    ['a SAML IdP', HOST + WELL_KNOWN, saml(HOST)],
  ])('at a well-known URL may not name %s', async (_, name, content) => {
    expect(await refusal(content, { name })).toMatchObject({ code: 'wrong-issuer' })
  })
})

test("of mod_auth_openidc's folder only .provider files are read, and only as JSON", async () => {
  const location = mkdtempSync(join(tmpdir(), 'providers-'))
  onTestFinished(() => rmSync(location, { recursive: true }))
  const files = {
    'a.provider': one(HOST),
    'a.client': '{}',
    'a.conf': '{}',
    'a.client.json': '{}',
    'b.provider': "<?php include 'a.client';",
  }
  for (const [name, text] of Object.entries(files)) writeFileSync(join(location, name), text)
  const settings = parseSettings({ sources: [{ location }] })
  const { sources } = expand(settings.sources[0])
  expect(sources.map(({ name }) => name)).toEqual(['a.provider', 'b.provider'])
  const open = async (source) => readSource(source, await nodeOpener(settings)(source), { now: 0 })
  expect((await open(sources[0])).idps).toMatchObject([{ entityID: HOST }])
  await expect(open(sources[1])).rejects.toMatchObject({ code: 'not-metadata' })
})

describe('in the catalog', () => {
  test('a provider is shown by its host, and two realms of one host differ', async () => {
    const idps = await idpsOf([list(`${HOST}/a`, `${HOST}/b`, 'https://op.example/x')])
    const names = idps.map((idp) => displayName(idp, 'en'))
    expect(names).toEqual(['id.marlow.example/a', 'id.marlow.example/b', 'op.example'])
  })

  test("a provider's host is not its domain, and leaves a SAML IdP's alone", async () => {
    const id = 'https://idp.physics.marlow.edu/idp'
    const [alone] = await idpsOf([saml(id)])
    const idps = await idpsOf([saml(id), one('https://id.marlow.edu')])
    expect(idps.find(({ protocol }) => protocol).domain).toBeUndefined()
    expect(idps.find(({ protocol }) => !protocol)).toEqual(alone)
  })

  const input = async (label, content) => ({ label, metadata: await read(content) })

  test('a provider does not take over from a SAML IdP with its ID', async () => {
    const inputs = [await input('first', saml(HOST)), await input('second', one(HOST))]
    inputs[0].metadata.idps[0].expires = 10
    const { idps, standby, disagreements } = merge(inputs, parseSettings(), 0)
    expect(idps.map(({ protocol }) => protocol)).toEqual([undefined])
    expect(standby).toBeUndefined()
    expect(disagreements).toEqual([
      { entityID: HOST, facts: ['protocol'], source: 'second', usedSource: 'first' },
    ])
  })

  test("a source's SAML IdP does not replace a provider of the settings", async () => {
    const settings = parseSettings({ idps: { [HOST]: { protocol: 'oidc', name: 'Ours' } } })
    const { idps, disagreements } = merge([await input('feed', saml(HOST))], settings, 0)
    expect(idps).toMatchObject([{ protocol: 'oidc', names: { en: 'Ours' } }])
    expect(disagreements).toMatchObject([{ source: 'feed', usedSource: 'the settings' }])
  })
})

test.each([
  [/must be its issuer/, { 'http://id.example': { protocol: 'oidc' } }],
  [/singleSignOnService is for SAML/, { [HOST]: { protocol: 'oidc', singleSignOnService: HOST } }],
  [/idps.b.alias is already the alias of "a"/, { a: { alias: 'x' }, b: { alias: 'x' } }],
])('the settings are refused with %s', (message, idps) => {
  expect(() => parseSettings({ idps })).toThrow(message)
})
