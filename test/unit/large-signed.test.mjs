// From 16 MB on, `build` verifies the signature on a second thread, if the machine has two cores.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { cli, scratch } from '../support/processes.mjs'
import { makeKey, signatureTemplate, signXml } from '../support/signing.mjs'

const key = makeKey()
const filler = `<Filler xmlns="urn:example">${'Zürich &amp; '.padEnd(100_000, 'x')}</Filler>`
const signed = signXml(
  `<EntitiesDescriptor xmlns="urn:oasis:names:tc:SAML:2.0:metadata" ID="feed">${signatureTemplate()}${filler.repeat(180)}
<EntityDescriptor entityID="https://idp.example.org/idp">
<IDPSSODescriptor protocolSupportEnumeration="urn:oasis:names:tc:SAML:2.0:protocol">
<SingleSignOnService Binding="urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Redirect" Location="https://idp.example.org/sso"/>
</IDPSSODescriptor></EntityDescriptor></EntitiesDescriptor>`,
  key,
)

async function build(xml, { certFile } = key) {
  const folder = scratch({ 'feed.xml': xml })
  const out = join(folder, 'out.snapshot')
  const args = ['build', '--offline', join(folder, 'feed.xml'), '--cert', certFile, '--out', out]
  const { status, stderr } = await cli(args)
  return { status, stderr, isWritten: existsSync(out) }
}

test('a large signed feed is built', { timeout: 60_000 }, async () => {
  expect(await build(signed)).toMatchObject({ status: 0, isWritten: true })
})

test.each([
  [
    'changed near its end',
    () => build(signed.replace('org/sso', 'org/SSO')),
    'changed after signing',
  ],
  ['signed with another key', () => build(signed, makeKey()), 'no pinned certificate'],
  [
    'stripped of its signature',
    () => build(signed.replace(/<ds:Signature .*<\/ds:Signature>/s, '')),
    'not signed',
  ],
])('a large feed that is %s is refused', { timeout: 60_000 }, async (_, run, reason) => {
  expect(await run()).toEqual({
    status: 1,
    stderr: expect.stringContaining(reason),
    isWritten: false,
  })
})
