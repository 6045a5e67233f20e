import { expect, test } from 'vitest'
import { buildIndex } from '../../src/search/index/build.ts'
import { Vocabulary } from '../../src/search/index/vocabulary.ts'

const NAMES = ['Aa Ab Abc Abd', 'Banana Band', 'Zz 9 Ωμέγα Ωμή', 'Омск Омега', '青空丘大学']
const vocabulary = new Vocabulary(
  buildIndex(NAMES.map((text) => ({ texts: [{ kind: 'name', text }] }))),
)
const words = Array.from({ length: vocabulary.size }, (_, id) => vocabulary.word(id))
/** Every part of every word, and texts that sort before, between and after the words. */
const TEXTS = [...words, '!', 'abcc', 'abz', 'c', '~', '\x80', 'ωμζ', '\uffff'].flatMap((word) =>
  [...word].flatMap((_, at) => [word.slice(0, at + 1), word.slice(at)]),
)

test('the range for a prefix has just the words that begin with it', () => {
  for (const text of ['', ...TEXTS]) {
    const { first, end } = vocabulary.startingWith(text)
    expect(words.slice(first, end), text).toEqual(words.filter((word) => word.startsWith(text)))
  }
})

test('a word contains a text if its string does', () => {
  for (const text of TEXTS) {
    const found = words.filter((_, id) => vocabulary.contains(id, text))
    expect(found, text).toEqual(words.filter((word) => word.includes(text)))
  }
})
