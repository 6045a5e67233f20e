import { execFileSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { BINDING } from '../../src/base/saml.ts'
import { readEntities, snapshotFile, writeEntities } from '../../src/catalog/snapshot/snapshot.ts'
import { listFolder } from '../../src/node/files/folders.ts'
import { appOf, read, snapshotOf } from '../support/inside.mjs'
import { HAS } from '../support/needs.mjs'

const [ALDER, BIRCH, CEDAR] = ['alder', 'birch', 'cedar'].map(
  (name) => `https://${name}.example/idp`,
)
const LIST = `<?php
$IDProviders['uni'] = ['Type' => 'category', 'Name' => 'Universities', 'de' => ['Name' => 'Hochschulen']];
$IDProviders['lib'] = ['Type' => 'category', 'Name' => 'Archives', 'de' => ['Name' => 'Archive']];
$IDProviders['unknown'] = ['Type' => 'category', 'Name' => 'Others'];
$IDProviders['${ALDER}'] = ['Type' => 'uni', 'Name' => 'Universit&auml;t &#321; R&D &amp;amp;',
  'fr' => ['Name' => 'Université', 'Keywords' => 'Aulne Old+Main'],
  'SSO' => 'https://alder.example/shib', 'IP' => ['192.0.2.0/24'], 'Realm' => 'ALDER'];
$IDProviders['${BIRCH}'] = '-';
$IDProviders['${CEDAR}']['Type'] = 'lib';
$IDProviders['https://wayf.example/'] = ['Type' => 'wayf', 'SSO' => 'https://wayf.example/'];
`
const entity = (id) => `<EntityDescriptor entityID="${id}" validUntil="2030-01-01T00:00:00Z">
<IDPSSODescriptor protocolSupportEnumeration="urn:oasis:names:tc:SAML:2.0:protocol">
<SingleSignOnService Binding="${BINDING.redirect}" Location="${id}/sso"/></IDPSSODescriptor></EntityDescriptor>`
const XML = `<EntitiesDescriptor xmlns="urn:oasis:names:tc:SAML:2.0:metadata">${[ALDER, BIRCH, CEDAR].map(entity).join('')}</EntitiesDescriptor>`
const built = async (sources) => Buffer.concat(snapshotFile(await snapshotOf(sources)))
const stored = async (text) => Buffer.concat(writeEntities(await read(text), {}))
const idpsOf = async (sources) =>
  Object.fromEntries(readEntities(await built(sources)).idps.map((idp) => [idp.entityID, idp]))

test('only an entry with an SSO defines an IdP, also in Latin-1', async () => {
  expect((await read(Buffer.from(LIST, 'latin1'))).idps).toMatchObject([
    {
      entityID: ALDER,
      names: { en: 'Universität Ł R&D &amp;', fr: 'Université' },
      keywords: { fr: ['Aulne', 'Old Main'] },
      ipHints: ['192.0.2.0/24'],
    },
  ])
})

test.skipIf(!HAS.php)('the values are those that PHP reads', async () => {
  const input = `${LIST} $e = $IDProviders['${ALDER}']; echo json_encode([
    'names' => ['en' => html_entity_decode($e['Name']), 'fr' => $e['fr']['Name']], 'ipHints' => $e['IP'],
    'traits' => ['tag' => [$e['Type']]], 'singleSignOn' => [['location' => $e['SSO']]]]);`
  expect((await read(LIST)).idps[0]).toMatchObject(JSON.parse(execFileSync('php', { input })))
})

test.each([
  ['before the XML', async () => [LIST, XML]],
  ['after the XML', async () => [XML, LIST]],
  ['from the last good data', async () => [await stored(LIST), XML]],
  ['from a snapshot', async () => [await built([LIST]), XML]],
])('entries are laid over the metadata %s', async (_, sources) => {
  const idps = await idpsOf(await sources())
  expect(idps[ALDER]).toMatchObject({
    names: { fr: 'Université' },
    expires: Date.parse('2030-01-01'),
    singleSignOn: [{ binding: BINDING.redirect }, { binding: BINDING.shibboleth }],
  })
  expect(idps[BIRCH].hidden).toBe(true)
  expect(idps[CEDAR].traits.tag).toEqual(['lib'])
})

test('a file of nothing but overlays is a source, here over the generated list', async () => {
  const idps = await idpsOf([
    await stored(`<?php $IDProviders['${ALDER}'] = ['Name' => 'New'];`),
    `<?php $metadataIDProviders = array('${ALDER}' => array('Name' => 'Old', 'SSO' => '${ALDER}/sso',
      'Protocols' => 'urn:oasis:names:tc:SAML:2.0:protocol', 'GeolocationHint' => array('47.1,8.5'),
      'DomainHint' => array('alder.example'), 'Logo' => array('URL' => '${ALDER}.png')));`,
  ])
  expect(idps[ALDER]).toMatchObject({
    names: { en: 'New' },
    otherNames: ['Old'],
    singleSignOn: [{ binding: BINDING.redirect }],
    locations: [[47.1, 8.5]],
    domainHints: ['alder.example'],
    logos: [{ url: `${ALDER}.png` }],
  })
})

test('an inspection names a Realm and a cascaded wayf', async () => {
  expect((await read(LIST, { inspect: true })).problems).toMatchObject([
    { code: 'not-acted-on', line: 5, message: expect.stringContaining('Realm') },
    { code: 'not-acted-on', line: 10, message: expect.stringContaining('not offered') },
  ])
})

test('categories are browsed by their translated names, in their order', async () => {
  const service = `<?php $metadata['https://sp.example'] = ['AssertionConsumerService' => 'https://sp.example/acs', 'DiscoveryResponse' => 'https://sp.example/'];`
  const app = await appOf([XML, LIST, service])
  const page = await app.request(
    '/ds?entityID=https://sp.example&return=https://sp.example/&page=1',
    { headers: { 'accept-language': 'de' } },
  )
  expect((await page.text()).match(/(?<=>)(Hochschulen|Archive)/g)).toEqual([
    'Hochschulen',
    'Archive',
  ])
})

test.each([
  [{ 'IDProvider.conf.php': LIST, 'IDProvider.conf.dist.php': LIST }, 'IDProvider.conf.php'],
  [{ 'ours.php': LIST }, 'ours.php'],
])('a folder stands for its list, and not for config.php or a sample (%#)', (files, path) => {
  const folder = mkdtempSync(join(tmpdir(), 'wayf-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  for (const [name, text] of Object.entries({
    ...files,
    'config.php': "<?php $metadataFile = 'a';",
  }))
    writeFileSync(join(folder, name), text)
  expect(listFolder(folder).files).toEqual([{ path }])
})
