// `idp-picker find`, for the help desk.

import { stringify } from 'smol-toml'
import { expect, test } from 'vitest'
import { visitor } from '../support/client.mjs'
import {
  aggregate,
  CATEGORY,
  HIDE,
  idOf,
  idpXml,
  numbered,
  phpFile,
  phpIdps,
  spOf,
  spXml,
} from '../support/metadata.mjs'
import { cli, scratch, serve } from '../support/processes.mjs'
import { upstream } from '../support/upstream.mjs'

const php = (slug, more) => [
  idOf(slug),
  { name: `${slug} College`, SingleSignOnService: `https://${slug}.example/sso`, ...more },
]
const cwd = scratch({
  'saml20-idp-remote.php': phpFile(
    Object.fromEntries([
      php('plain', { scope: ['plain.test'] }),
      php('tagged', { tags: ['test'] }),
      php('partner'),
      php('muted'),
      php('broken', { name: 'Wrecked College', SingleSignOnService: 'javascript:1' }),
    ]),
  ),
  'federation.xml': aggregate([
    spXml('wiki'),
    idpXml('secret', { name: 'Secret College', attributes: { [CATEGORY]: HIDE } }),
    idpXml('bygone', { name: 'Bygone College', validUntil: '2020-01-01T00:00:00Z' }),
    idpXml('foreign', { name: 'Foreign College', authority: 'urn:abroad' }),
    idpXml('plain'),
  ]),
  'feed.json': JSON.stringify([{ entityID: idOf('feed'), title: 'Feed College' }]),
  'idp-picker.toml': stringify({
    sources: [
      { location: 'saml20-idp-remote.php' },
      { location: 'federation.xml', exclude: { registrationAuthority: ['urn:abroad'] } },
      { location: 'feed.json' },
    ],
    idps: { [idOf('partner')]: { onlyFor: [spOf('lab')] }, [idOf('muted')]: { hidden: true } },
    services: { [spOf('wiki')]: { exclude: { tag: ['test'] } } },
  }),
})
const find = (...args) => cli(['find', ...args, '--sp', spOf('wiki')], { cwd })
const all = JSON.parse((await find('college', '--json')).stdout).matches

test.each([
  ['plain', 'saml20-idp-remote.php:2', 'offered', /on offer at .*\/ds/],
  [
    'tagged',
    'saml20-idp-remote.php:3',
    'filter',
    /exclude in \[services."https:..wiki.*tag "test"/,
  ],
  ['partner', 'saml20-idp-remote.php:4', 'only-for', /lab\.example/],
  ['muted', 'saml20-idp-remote.php:5', 'hidden', /in the settings/],
  ['broken', 'saml20-idp-remote.php:6', 'skipped', /SingleSignOnService/],
  ['secret', 'federation.xml:7', 'hidden', /by its metadata/],
  ['bygone', 'federation.xml:13', 'expired', /2020-01-01/],
  ['foreign', 'federation.xml:19', 'source-filter', /registrationAuthority "urn:abroad"/],
  ['feed', 'feed.json:1', 'no-endpoint', /at \/ds; .*no endpoint/],
])('%s is from %s: %s', (slug, place, reason, why) => {
  const found = all.find(({ entityID }) => entityID === idOf(slug))
  expect([`${found.source}:${found.line}`, found.reason, found.why]).toEqual([
    place,
    reason,
    expect.stringMatching(why),
  ])
})

test('what it calls offered is what the server offers', async () => {
  const server = await serve([], { cwd })
  for (const [route, params] of [
    ['ds', { entityID: spOf('wiki') }],
    ['login', { sp: spOf('wiki') }],
  ]) {
    const said = all.filter(({ routes }) => routes.includes(route)).map(({ entityID }) => entityID)
    expect(said.sort()).toEqual((await visitor(server.url).search('', params)).sort())
  }
  await server.stop()
})

test.each([
  ['pat@plain.test', /matched +domain "plain.test"/],
  [idOf('plain'), /matched +entityID/],
  ['plian college', /from +saml20-idp-remote.php:2 \(also in federation.xml:25\)/],
  ['wrecked', /NO: it was skipped/],
  ['zzzzqq', /No IdP matches/],
])('%s is answered in words', async (text, pattern) => {
  expect(await find(text)).toMatchObject({ status: 0, stdout: expect.stringMatching(pattern) })
})

test('a name in any copy finds the IdP, which is shown as it is served', async () => {
  const copy = (name) =>
    phpFile({ [idOf('a')]: { name, SingleSignOnService: 'https://a.example/sso' } })
  const sources = [{ location: '1.php', exclude: { entityID: [idOf('a')] } }, { location: '2.php' }]
  const folder = scratch({
    '1.php': copy('Filtered Copy'),
    '2.php': copy('Served Polytechnic'),
    'idp-picker.toml': stringify({ sources }),
  })
  for (const text of ['filtered copy', 'served polytechnic']) {
    const { matches } = JSON.parse((await cli(['find', text, '--json'], { cwd: folder })).stdout)
    expect(matches).toMatchObject([{ name: 'Served Polytechnic', source: '2.php', offered: true }])
  }
})

test('while a feed is refused, it answers from the last good data, as the server does', async () => {
  const feed = await upstream(phpIdps(numbered('idp', 30)))
  const folder = scratch()
  await (await serve([feed.feed], { cwd: folder })).stop()
  feed.answer = phpIdps(['newcomer'])
  const { stdout, stderr } = await cli(['find', '.example/idp', feed.feed], { cwd: folder })
  await feed.stop()
  expect([stdout, stderr]).toEqual([
    expect.stringMatching(/offered +yes.*there are more/s),
    expect.stringContaining('source-shrunk'),
  ])
  expect(stdout).not.toContain('newcomer')
})
