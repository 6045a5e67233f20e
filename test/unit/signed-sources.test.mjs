// Signed metadata is served only if a pinned certificate vouches for all of it.
import { describe, expect, test } from 'vitest'
import { read } from '../support/inside.mjs'
import { aggregate, idOf, idpXml } from '../support/metadata.mjs'
import { HAS } from '../support/needs.mjs'
import { EXCLUSIVE, makeKey, signatureTemplate, signXml } from '../support/signing.mjs'

describe.skipIf(!HAS.xmlsec)('metadata with a pinned certificate', () => {
  const [key, other] = [makeKey('ec'), makeKey('ec')]
  const template = (options) => signatureTemplate({ type: 'ecdsa', ...options })
  const signed = (signature = template(), entities = [idpXml('a')]) =>
    signXml(aggregate(entities, { signature }), key)
  const outcome = (xml, certs = [key.cert]) =>
    read(xml, { certs }).then(
      ({ idps }) => idps.map(({ entityID }) => entityID),
      ({ code }) => code,
    )
  const sound = HAS.xmlsec ? signed() : ''

  test('is read with that certificate, and with no other', async () => {
    expect(await outcome(sound, [other.cert, key.cert])).toEqual([idOf('a')])
    expect(await outcome(sound, [other.cert])).toBe('signature-untrusted')
  })

  test('is not read unchecked because the certificate is unreadable', async () => {
    expect(await outcome(sound, ['no certificate'])).toBe('bad-certificate')
  })

  test.each([
    ['no signature', /<ds:Signature .*<\/ds:Signature>/s, '', 'signature-missing'],
    ['an entity before the signature', '<ds:Signature ', `${idpXml('b')}$&`, 'signature-missing'],
    ['an Issuer before the signature', '<ds:Signature ', '<saml:Issuer/>$&', 'signature-missing'],
    [
      'a flood of comments first',
      '<ds:Signature ',
      `${'<!---->'.repeat(2000)}$&`,
      'signature-missing',
    ],
    ['a Signature of another namespace', /ds:Signature\b/g, 'ui:Signature', 'signature-missing'],
    ['an entity at the end', '</EntitiesDescriptor>', `${idpXml('b')}$&`, 'signature-mismatch'],
    ['a later expiry', 'ID="feed"', '$& validUntil="2099-01-01T00:00:00Z"', 'signature-mismatch'],
    ['another digest', '<ds:DigestValue>', '$&AAAA', 'signature-untrusted'],
    ['another root ID', 'ID="feed"', 'ID="fee"', 'signature-malformed'],
    ['two SignedInfos', /<ds:SignedInfo>.*<\/ds:SignedInfo>/s, '$&$&', 'signature-malformed'],
    ['rubbish in the signature', '<ds:SignatureValue>', '$&!', 'signature-malformed'],
    ['a keyed hash for a signature', 'ecdsa-sha256', 'hmac-sha256', 'signature-malformed'],
    ['an unknown canonicalisation', EXCLUSIVE, 'urn:unknown', 'signature-malformed'],
    ['no enveloped transform', 'enveloped-signature', 'base64', 'signature-malformed'],
  ])('is refused with %s', async (_, pattern, replacement, code) => {
    expect(await outcome(sound.replace(pattern, replacement))).toBe(code)
  })

  test('is refused with a third transform, although the signer made it', async () => {
    const third = `<ds:Transform Algorithm="${EXCLUSIVE}"/>$&`
    const xml = signed(template().replace('</ds:Transforms>', third))
    expect(await outcome(xml)).toBe('signature-malformed')
  })

  test('gives no entity from inside the signature', async () => {
    const xml = sound.replace('</ds:Signature>', `<ds:Object/>${idpXml('b')}$&`)
    expect(await outcome(xml)).toEqual([idOf('a')])
  })

  test('is checked from end to end when it is long', async () => {
    const filler = idpXml('b', { description: 'long '.repeat(20_000) })
    const xml = signed(template(), [idpXml('a'), filler, idpXml('c')])
    expect(await outcome(xml)).toHaveLength(3)
    for (const slug of ['a', 'c']) {
      expect(await outcome(xml.replace(idOf(slug), idOf('x')))).toBe('signature-mismatch')
    }
  })
})
