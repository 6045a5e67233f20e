import { expect, test } from 'vitest'
import { withCommas } from '../../src/base/errors.ts'
import { cleanDomains, cleanText } from '../../src/metadata/clean.ts'

test('a Latin character is cleaned alike, whatever else is in the text', () => {
  const texts = Array.from({ length: 0x370 }, (_, code) => ` a${String.fromCharCode(code)}b`)
  expect(texts.map((text) => `${cleanText(text)}大`)).toEqual(
    texts.map((text) => cleanText(`${text}大`)),
  )
})

test.each([
  ['uni-a.example', ['uni-a.example']],
  ['Uni.Example', ['uni.example']],
  ['xn--zrich-kva.example', ['xn--zrich-kva.example']],
  ['uni.0x7f', []],
  ['example', []],
])('the domain %s is kept as %j', (domain, kept) => {
  expect(cleanDomains([domain])).toEqual(kept)
})

test.each([0, 999, 1000, 61_140, 1_234_567, Number.MAX_SAFE_INTEGER])(
  '%d is written as Intl writes it',
  (number) => {
    expect(withCommas(number)).toBe(number.toLocaleString('en'))
  },
)
