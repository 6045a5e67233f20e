// The features of a federation's central service, on Node and in workerd.
import { describe, expect, test } from 'vitest'
import { visitor, withQuery } from '../support/client.mjs'
import { aggregate, idOf, idpXml, numbered, spOf, spXml } from '../support/metadata.mjs'
import { cli, scratch, serve } from '../support/processes.mjs'
import { answerIn, ds, useRuntimes } from './common.mjs'

const WAYF = '/SWITCHaai/WAYF'
const GUEST = `[idps."${idOf('guest')}"]\nname = "Guest account"\nsingleSignOnService = "https://guest.example/sso"\n`
const runtimes = useRuntimes({
  'home.xml': aggregate([idpXml('zinnia'), spXml('wiki'), spXml('sandbox')]),
  'world.xml': aggregate(numbered('world', 6).map((slug) => idpXml(slug))),
  'test.xml': aggregate([idpXml('trial')]),
  'IDProvider.conf.php': `<?php $IDProviders['${idOf('world6')}'] = '-';`,
  'idp-picker.toml': `
    sources = [
      { location = "home.xml", weight = 200 },
      { location = "world.xml" },
      { location = "test.xml", tags = ["test"] },
      { location = "IDProvider.conf.php" },
    ]
    [[notices]]
    text = "Zinnia <is> down"
    level = "warning"
    idps = ["${idOf('zinnia')}"]
    [[notices]]
    text = "Long over"
    until = 2020-01-01T00:00:00Z
    [[look.footer]]
    text = "Our imprint"
    [services."*"]
    exclude = { tag = ["test"] }
    guests = ["${idOf('guest')}"]
    [services."${spOf('sandbox')}"]
    exclude = {}
    [switchwayf]
    path = "${WAYF}"
    ${GUEST}`,
})

describe.each(runtimes)('on %s', (_, url) => {
  const wayf = (path) => WAYF + path + ds('wiki').slice('/ds'.length)

  test('home comes first, a test IdP is only for a test service, and a hidden one for none', async () => {
    const listed = async (slug) => (await visitor(url()).get(ds(slug))).listed
    const atWiki = await listed('wiki')
    expect(atWiki[0]).toBe(idOf('zinnia'))
    expect(atWiki).not.toContain(idOf('trial'))
    expect(atWiki).not.toContain(idOf('world6'))
    expect(await listed('sandbox')).toContain(idOf('trial'))
  })

  test('the page has the guests, the footer and the notices that are in force', async () => {
    const { under, text } = await visitor(url()).get(ds('wiki'))
    expect(under('No organisation\\?')).toEqual([idOf('guest')])
    expect(text).toContain('Our imprint')
    expect(text).toContain('Zinnia <is> down')
    expect(text).not.toContain('Long over')
  })

  test('a warning shows the page in spite of "always", but not to a passive request', async () => {
    const person = visitor(url())
    await person.choose(ds('wiki'), idOf('zinnia'), { always: 'here' })
    expect((await person.get(ds('wiki'))).status).toBe(200)
    expect(answerIn(await person.get(ds('wiki', { isPassive: true })))).toBe(idOf('zinnia'))
  })

  test("SWITCHwayf's URLs and its cookie are answered", async () => {
    const person = visitor(url())
    expect(answerIn(await person.get(wayf('/redirect/world2.example')))).toBe(idOf('world2'))
    expect((await person.get(wayf('/de'))).headers.get('content-language')).toBe('de')
    expect(Object.keys((await person.get(`${WAYF}/IDProviders.json`)).json())).toContain(
      idOf('world1'),
    )
    expect((await person.get(`${WAYF}/embedded-wayf.js`)).html).toContain('wayf_')
    const cookie = `_redirect_user_idp=${encodeURIComponent(idOf('world3'))}`
    expect(answerIn(await visitor(url(), { cookie }).get(wayf('')))).toBe(idOf('world3'))
  })
})

test('settings that define an IdP need no source', async () => {
  const cwd = scratch({ 'idp-picker.toml': GUEST })
  expect((await cli(['build', '--out', 'out'], { cwd })).stdout).toContain('1 IdP')
  const server = await serve([], { cwd })
  const link = withQuery('/login', { idphint: idOf('guest') })
  expect((await visitor(server.url).get(link)).location).toBe('https://guest.example/sso')
  await server.stop()
})
