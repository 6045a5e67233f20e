import { describe, expect, test } from 'vitest'
import { read, refusal } from '../support/inside.mjs'
import { aggregate, idpXml, NAMESPACES } from '../support/metadata.mjs'

/** Five lines, of which `second` is the second. */
const document = (second, third = '') =>
  `<EntityDescriptor ${NAMESPACES} entityID="urn:a"><Organization>\n${second}\n${third}\n</Organization>\n</EntityDescriptor>\n`

describe('a fault in XML is told at its line, with its cause', () => {
  test.each([
    ['<Name>Arts & Crafts</Name>', '', /bare &.*&amp;/],
    ['<Name>Arts & Crafts</Name>', '<Name>a &amp; b</Name>', /bare &/],
    ['<Name>R&D</Name>', '', /bare &/],
    ['<Name>R&', '</Name>', /bare &/],
    ['<Name url="https://a.example/?a=1&b=2"/>', '', /bare &/],
    ['<Name>?a=1&b=2;c</Name>', '', /bare &/],
    ['<Name>a&nbsp;b</Name>', '', /"&nbsp;"/],
    ['<Name>a < b</Name>', '', /bare <.*&lt;/],
    ['<Name>a <', 'b</Name>', /bare </],
    ['<Name>a\u0001</Name>', '', /control character/],
    ['<Name lang="en>a', '</Name>', /closing quote/],
    ['<!-- never closed', '', /comment.*-->/],
    ['<!-- never closed', '<!-- closed -->', /comment.*-->/],
    ['<Name><![CDATA[never closed</Name>', '', /CDATA.*]]>/],
    ['<?never closed', '', /instruction.*\?>/],
    ['<Name>a</Nmae>', '', /"Name".*line 2.*"Nmae"/],
  ])('%j, then %j', async (second, third, cause) => {
    for (const ending of ['\n', '\r\n']) {
      const fault = await refusal(document(second, third).replaceAll('\n', ending))
      expect(fault).toMatchObject({ line: 2, message: expect.stringMatching(cause) })
    }
  })

  test('an element that is never closed is named, with the line that opened it', async () => {
    expect((await refusal(document('<Name>a'))).message).toMatch(/"Name".*line 2/)
  })

  test('text after the end is told where it begins', async () => {
    expect(await refusal(`${document('')}Notice: oops\n\n\n`)).toMatchObject({ line: 6 })
  })

  test('a reference that lies across two pieces of the input is no fault', async () => {
    const feed = aggregate([idpXml('a', { description: '&'.repeat(5000), name: 'R&D' })])
    expect((await read(feed)).idps[0].names.en).toBe('R&D')
  })
})

test('a missing quote in JSON is told at its line, and not as a file cut short', async () => {
  const fault = await refusal('[\n{"entityID": "urn:a},\n{"entityID": "urn:b"}\n]\n')
  expect(fault).toMatchObject({ line: 2, message: expect.stringContaining('quote') })
})
