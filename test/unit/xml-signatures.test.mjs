import { readdirSync, readFileSync } from 'node:fs'
import * as fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { codesOf, read, refusal } from '../support/inside.mjs'
import { aggregate, idOf, idpXml, NAMESPACES } from '../support/metadata.mjs'
import { HAS } from '../support/needs.mjs'
import { shared } from '../support/shared.mjs'
import {
  EXCLUSIVE,
  INCLUSIVE,
  makeKey,
  signatureTemplate,
  signXml,
  xmlsecVerifies,
  xmlsecVerifiesFile,
} from '../support/signing.mjs'

const KEYS = { rsa: makeKey(), ecdsa: makeKey('ec') }
const other = makeKey()
const weVerify = async (xml, cert, size) =>
  (await refusal(xml, { certs: [cert], now: 0, size })) === 'accepted'

describe.skipIf(!HAS.xmlsec)('signed XML', () => {
  const signed = (template, entities = [idpXml('a')]) =>
    signXml(aggregate(entities, { signature: signatureTemplate(template) }), KEYS.rsa)
  const certs = [KEYS.rsa.cert]

  test('any of the pinned certificates will do, whatever its dates, and no other', async () => {
    const now = Date.parse('2200-01-01')
    expect((await read(signed(), { certs: [other.cert, KEYS.rsa.cert], now })).idps).toHaveLength(1)
    const keyInfo = `<ds:KeyInfo><ds:X509Data><ds:X509Certificate>${KEYS.rsa.certData}</ds:X509Certificate></ds:X509Data></ds:KeyInfo>`
    const offering = signed().replace('</ds:Signature>', `${keyInfo}$&`)
    expect(await refusal(offering, { certs: [other.cert] })).toMatchObject({
      code: 'signature-untrusted',
    })
  })

  test('unsigned or edited XML is refused by name, and SHA-1 is a warning', async () => {
    expect(await refusal(aggregate([idpXml('a')]), { certs })).toMatchObject({
      code: 'signature-missing',
    })
    expect(
      await refusal(signed().replace('a.example/redirect', 'evil.example'), { certs }),
    ).toMatchObject({ code: 'signature-mismatch' })
    expect(codesOf(await read(signed({ hash: 'sha1' }), { certs }))).toEqual(['sha1'])
  })

  test('thousands of prefixes that come and go do not disturb those that stay', async () => {
    const passing = Array.from(
      { length: 2500 },
      (_, n) => `<p${n}:a xmlns:p${n}="u:${n}"><p${n}:b/></p${n}:a>`,
    )
    const xml = signed({}, [`<Extensions>${passing.join('')}</Extensions>`, idpXml('a')])
    expect((await read(xml, { certs })).idps).toHaveLength(1)
  })

  test('an entity slipped into the Signature is never read', async () => {
    const xml = signed().replace('</ds:Signature>', `<ds:Object>${idpXml('evil')}</ds:Object>$&`)
    expect(xmlsecVerifies(xml, KEYS.rsa)).toBe(true)
    expect((await read(xml, { certs })).idps.map(({ entityID }) => entityID)).toEqual([idOf('a')])
  })

  test('a signature that covers less than the root is refused, though xmlsec1 takes it', async () => {
    const inner = signed().replace(/<\?xml.*?>/, '')
    const [signature] = /<ds:Signature.*<\/ds:Signature>/s.exec(inner)
    const wrap = (content) =>
      `<EntitiesDescriptor ${NAMESPACES} ID="outer">${content}${idpXml('evil')}</EntitiesDescriptor>`
    const moved = wrap(signature + inner.replace(signature, ''))
    expect([wrap(inner), moved].map((xml) => xmlsecVerifies(xml, KEYS.rsa))).toEqual([true, true])
    expect(await refusal(wrap(inner), { certs })).toMatchObject({ code: 'signature-missing' })
    expect(await refusal(moved, { certs })).toMatchObject({ code: 'signature-malformed' })
    expect(await refusal(moved.replace('"outer"', '"feed"'), { certs })).toMatchObject({
      code: 'signature-mismatch',
    })
  })

  test('a second Reference is refused', async () => {
    const twice = signatureTemplate().replace(/<ds:Reference.*<\/ds:Reference>/s, '$&$&')
    const xml = signXml(aggregate([idpXml('a')], { signature: twice }), KEYS.rsa)
    expect(await refusal(xml, { certs })).toMatchObject({ code: 'signature-malformed' })
  })

  test('our verdict is that of xmlsec1 on documents that it signs, and that are then edited', async () => {
    const of = (...items) => fc.constantFrom(...items)
    const text = of(
      'é😀€',
      '&amp;&lt;&gt;',
      '&#13;&#x9;',
      ' \r\n\t',
      '<![CDATA[<&]]>',
      '<!-- c -->',
      '<?pi  d ?>',
      '<?e?>',
      'A'.repeat(70),
      '>"\'',
    )
    const attributes = fc.shuffledSubarray([
      ...['b="1"', "a='&quot;&#10;\t x'", 'p:z="é"', 'q:a="&lt;"', 'xml:lang="en"'],
      ...['xmlns:p="urn:z"', 'xmlns:unused="urn:u"', 'xmlns:q="urn:q"', 'xmlns=""'],
    ])
    const { element } = fc.letrec((tie) => ({
      element: fc
        .tuple(
          of('e', 'p:e', 'q:e'),
          attributes,
          fc.array(fc.oneof({ maxDepth: 3 }, text, tie('element')), { maxLength: 4 }),
        )
        .map(
          ([name, list, content]) => `<${[name, ...list].join(' ')}>${content.join('')}</${name}>`,
        ),
    }))
    const method = of(EXCLUSIVE, `${EXCLUSIVE}WithComments`, INCLUSIVE, `${INCLUSIVE}#WithComments`)
    const template = fc.record({
      uri: of('#feed', '', '#xpointer(/)'),
      type: of('rsa', 'rsa', 'ecdsa'),
      hash: of('sha1', 'sha256', 'sha384', 'sha512'),
      outer: method,
      inner: fc.option(method),
      prefixes: of(undefined, 'p unused', '#default saml'),
    })
    const edit = fc.tuple(
      fc.nat(),
      of(
        [/\n/g, '\r\n'],
        [/>\n/g, '> \n'],
        [/<(?=[a-z])/g, '<!-- x --><'],
        [/<(?=[a-z])/g, '<?x?><'],
        [/ b="1"/g, " b = '1'"],
        [/ b="1"/g, ' b="2"'],
        [/é/g, '&#233;'],
        [/é/g, 'e'],
        [/<p:e/g, '<p:e xmlns:new="urn:n"'],
        [/<!-- .*? -->/g, ''],
        [/<\?before\?>/g, ''],
        [/\/>/g, ' />'],
        [/urn:u/g, 'urn:v'],
        [/&#13;/g, '\r'],
        [/A{70}/g, '<![CDATA[$&]]>'],
      ),
    )
    const verdicts = { true: 0, false: 0 }
    const property = fc.asyncProperty(
      template,
      element,
      fc.array(edit, { minLength: 3, maxLength: 3 }),
      of(1, 5, 999),
      async (options, content, edits, size) => {
        const key = KEYS[options.type]
        const plain = aggregate([`<Extensions>${content}</Extensions>`, idpXml('a')], {
          signature: `<!-- first -->\n${signatureTemplate(options)}`,
        })
        const root =
          '<?before?><!-- top -->\n<EntitiesDescriptor xmlns:p="urn:p" xmlns:q="urn:a" xml:lang="de"'
        const xml = signXml(
          `${plain.replace('<EntitiesDescriptor', root)}<?after?><!-- end -->`,
          key,
        )
        expect(await weVerify(xml, key.cert, size)).toBe(true)
        for (const [pick, [pattern, replacement]] of edits) {
          const places = [...xml.matchAll(pattern)]
          const { index } = places[pick % places.length] ?? { index: xml.length }
          const edited =
            xml.slice(0, index) + xml.slice(index).replace(new RegExp(pattern.source), replacement)
          const verdict = xmlsecVerifies(edited, key)
          verdicts[verdict]++
          expect(await weVerify(edited, key.cert, size), edited).toBe(verdict)
        }
      },
    )
    await fc.assert(property, {
      seed: 3,
      numRuns: Number(process.env.RUNS ?? 60),
      endOnFailure: true,
    })
    expect(Math.min(verdicts.true, verdicts.false)).toBeGreaterThan(20)
  }, 1_000_000)
})

describe.skipIf(!HAS.xmlsec || !HAS.shared)('real signed files', () => {
  const names = HAS.shared
    ? readdirSync(shared('metadata/xml')).filter((name) => name.endsWith('.pem'))
    : []
  test.each(names)("our verdict with %s is xmlsec1's", async (name) => {
    const [certFile, file] = [name, name.replace(/pem$/, 'xml')].map((one) =>
      shared('metadata/xml', one),
    )
    const verdict = xmlsecVerifiesFile(file, certFile)
    expect(verdict).toBe(!name.includes('edited'))
    expect(await weVerify(readFileSync(file), readFileSync(certFile, 'utf8'))).toBe(verdict)
    expect(await weVerify(readFileSync(file), other.cert)).toBe(false)
  })
})
