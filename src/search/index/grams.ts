// Finds the words that share many triples of letters with a given one, without reading them all.
// Each triple is hashed to a list of the words that have it. An item of a list is the word's id
// and, in its low bits, how many triples that word has.

import { soundOf } from '../text/sounds.js'
import type { IndexData } from './layout.js'
import { Uint32List } from './list.js'

export type GramData = Pick<IndexData, 'gramStarts' | 'gramWords'>

export interface Overlap {
  word: number
  /** How many triples they have in common. */
  shared: number
  /** `shared` as a fraction of the given text's triples, and of the word's triples. */
  ofText: number
  ofWord: number
}

const COUNT_BITS = 6
const MOST_GRAMS = (1 << COUNT_BITS) - 1
const FEWEST_LISTS = 4096
/** Two words with less than this share of the given text's triples in common are unrelated. */
const LEAST_SHARE = 0.4

/**
 * Returns the numbers of the lists that a word's triples hash to. A space is put before the word,
 * so that its start forms a triple. None is put after it, since endings vary the most.
 */
function listsOf(word: string, lists: number): number[] {
  const sounds = ` ${soundOf(word)}`
  const found: number[] = []
  for (let at = 0; at + 3 <= sounds.length && found.length < MOST_GRAMS; at++) {
    const code =
      (sounds.charCodeAt(at) * 8191 + sounds.charCodeAt(at + 1)) * 127 + sounds.charCodeAt(at + 2)
    const list = (Math.imul(code | 0, 0x9e3779b1) >>> 8) % lists
    if (!found.includes(list)) found.push(list)
  }
  return found
}

export function writeGrams(words: string[], wanted: (id: number) => boolean): GramData {
  const lists = Math.max(FEWEST_LISTS, words.length >> 1)
  const gramStarts = new Uint32Array(lists + 1)
  // Each list's number, followed by the item that goes into it.
  const pairs = new Uint32List()
  words.forEach((word, id) => {
    const grams = wanted(id) ? listsOf(word, lists) : []
    for (const list of grams) {
      gramStarts[list + 1]!++
      pairs.push(list)
      pairs.push((id << COUNT_BITS) | grams.length)
    }
  })
  for (let list = 0; list < lists; list++) gramStarts[list + 1]! += gramStarts[list]!
  const gramWords = new Uint32Array(gramStarts[lists]!)
  const next = gramStarts.slice()
  const found = pairs.finish()
  for (let at = 0; at < found.length; at += 2) gramWords[next[found[at]!]!++] = found[at + 1]!
  return { gramStarts, gramWords }
}

export class Grams {
  private readonly data: GramData
  /** For each word, how many triples it shares with the text. `overlapping` resets it to zero. */
  private readonly counts: Uint8Array

  constructor(data: GramData, words: number) {
    this.data = data
    this.counts = new Uint8Array(words)
  }

  overlapping(text: string): Overlap[] {
    const { counts } = this
    const { gramStarts, gramWords } = this.data
    const lists = listsOf(text, gramStarts.length - 1)
    const enough = Math.ceil(lists.length * LEAST_SHARE)
    const items: number[] = []
    for (const list of lists) {
      for (let at = gramStarts[list]!, end = gramStarts[list + 1]!; at < end; at++) {
        if (++counts[gramWords[at]! >>> COUNT_BITS]! === enough) items.push(gramWords[at]!)
      }
    }
    const found = items.map((item) => {
      const word = item >>> COUNT_BITS
      const shared = counts[word]!
      return { word, shared, ofText: shared / lists.length, ofWord: shared / (item & MOST_GRAMS) }
    })
    for (const list of lists) {
      for (let at = gramStarts[list]!, end = gramStarts[list + 1]!; at < end; at++) {
        counts[gramWords[at]! >>> COUNT_BITS] = 0
      }
    }
    return found
  }
}
