import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { splitWords } from '../../src/search/text/fold.ts'

/** A full stop of another script is no part of a word, but rules out the quick way for Latin text. */
const slowly = (text) => splitWords(`${text}。`)
const LATIN = Array.from({ length: 0x250 }, (_, code) => String.fromCharCode(code))

test('each Latin character is split and folded alike, whatever else is in the text', () => {
  const texts = LATIN.map((letter) => `${letter} A${letter}b ${letter}${letter}`)
  expect(texts.map(splitWords)).toEqual(texts.map(slowly))
})

test('so are mixtures of them, and words that are cut for their length', async () => {
  const piece = fc.oneof(fc.constantFrom(...LATIN), fc.constantFrom('Abcdefghijklmno', 'ßÉ', ' '))
  const property = fc.property(fc.array(piece, { maxLength: 40, size: 'max' }), (pieces) => {
    const text = pieces.join('')
    expect(splitWords(text)).toEqual(slowly(text))
  })
  await fc.assert(property, { seed: 27, numRuns: 500 })
})
