// Our parser takes shortcuts past saxes, and must still report exactly what plain saxes does.
import * as fc from 'fast-check'
import { SaxesParser } from 'saxes'
import { expect, test } from 'vitest'
import { XmlParser } from '../../src/xml/parser.ts'

const described = ({ name, uri, local, attributes }) => [
  name,
  uri,
  local,
  Object.values(attributes).map((one) => [one.name, one.uri, one.value]),
  attributes.constructor?.value,
]

/** The events of a parser, with "refused" as the last one if it throws. */
function eventsOf(parse) {
  const events = []
  try {
    parse({
      open: (tag, line) => events.push(['open', ...described(tag), line]),
      close: (tag) => events.push(['close', tag.name]),
      text: (text) => events.push(['text', text]),
    })
  } catch {
    events.push('refused')
  }
  return events
}

function ours(xml, size) {
  return eventsOf((handler) => {
    const parser = new XmlParser(handler)
    for (let at = 0; at < xml.length; at += size) parser.write(xml.slice(at, at + size))
    parser.end()
  })
}

function plain(xml) {
  return eventsOf((handler) => {
    const parser = new SaxesParser({ xmlns: true })
    parser.on('opentag', (tag) => handler.open(tag, parser.line))
    parser.on('closetag', handler.close)
    parser.on('text', handler.text)
    parser.on('cdata', handler.text)
    parser.write(xml).close()
  })
}

const TAGS = [
  'a',
  'ab',
  'p:a',
  'a xmlns="urn:one"',
  'a xmlns=""',
  'a xmlns:p="urn:two"',
  'p:a xmlns:p="urn:q"',
  'a xmlns:r="urn:r"',
  'a p:x="1" q:x="2"',
  'a xml:lang="fi" constructor="c" __proto__="p"',
  'a x="1 > 0"',
  'a x="1 > 2"',
  'a\n x="&amp;\r\n"',
  'ä x="ö"',
]
const TEXTS = [
  '',
  ' ',
  '\n',
  '\r\n',
  'base64+/=',
  'é',
  ']]',
  '&lt;',
  '<!--<a>-->',
  '<![CDATA[<a>]]>',
]
const element = (tag, content) =>
  content ? `<${tag}>${content}</${tag.split(/\s/)[0]}>` : `<${tag}/>`
const { content } = fc.letrec((tie) => ({
  content: fc.array(tie('node'), { maxLength: 4 }).map((nodes) => nodes.join('')),
  node: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(...TEXTS),
    fc.tuple(fc.constantFrom(...TAGS), tie('content')).map((parts) => element(...parts)),
  ),
}))

/** Each tag often enough to be learnt, both as an empty element and with content. */
const LESSONS = TAGS.map((tag) => element(tag).repeat(20) + element(tag, 'x').repeat(20)).join('')
const document = (body) => `<root xmlns:p="urn:p" xmlns:q="urn:q">${LESSONS}${body}</root>`

test('a tag that comes again is reported as the same object', () => {
  const tags = new Set()
  const parser = new XmlParser({ open: (tag) => tags.add(tag), close() {}, text() {} })
  parser.write(`<root>${'<a b="c"/>'.repeat(1000)}</root>`)
  expect(tags.size).toBeLessThan(20)
})

test('known tags give the events of plain saxes, under any namespaces and in any pieces', async () => {
  const property = fc.property(content, fc.constantFrom(7, 61, 8192), (body, size) => {
    const xml = document(body)
    expect(JSON.stringify(ours(xml, size))).toBe(JSON.stringify(plain(xml)))
  })
  await fc.assert(property, { seed: 27, numRuns: 150 })
})

test.each([
  ['a prefix that is no longer declared', `<a xmlns:r="urn:r">${'<r:a/>'.repeat(20)}</a><r:a/>`],
  ['two attributes that have become one', '<a xmlns:p="urn:q"><a p:x="1" q:x="2"/></a>'],
  ['an end tag that only begins like the open one', '<a>x</ab>'],
  ['the end tag of another element', '<ab>x</ba>'],
  ['the end of a CDATA section in text', '<a>x]]></a>'],
  ['a control character in text', '<a>x\x01</a>'],
  ['a known tag after the root', '</root><a/><root>'],
])('%s is refused', (_, body) => {
  expect(ours(document(body), 8192).at(-1)).toBe('refused')
})
