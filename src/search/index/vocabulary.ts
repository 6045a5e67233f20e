// Looks up words and prefixes in the index's sorted vocabulary, by binary search.
import { Grams } from './grams.js'
import { IN_NAME, type IndexData, RARITY_STEPS } from './layout.js'

/** The words from `first` up to but not including `end`. */
export interface Range {
  first: number
  end: number
}

/** The sorted words of an index, each known by its position. */
export class Vocabulary {
  readonly size: number
  readonly documents: number
  readonly masks: Uint32Array
  readonly grams: Grams
  private readonly codes: Uint16Array
  private readonly starts: Uint32Array
  private readonly rarities: Uint8Array
  private readonly postingStarts: Uint32Array

  constructor(data: IndexData) {
    this.size = data.wordMasks.length
    this.documents = data.standings.length
    this.masks = data.wordMasks
    this.grams = new Grams(data, this.size)
    this.codes = data.text
    this.starts = data.wordStarts
    this.rarities = data.wordRarities
    this.postingStarts = data.postingStarts
  }

  word(id: number): string {
    let word = ''
    for (let at = this.starts[id]!; at < this.starts[id + 1]! - 1; at++) {
      word += String.fromCharCode(this.codes[at]!)
    }
    return word
  }

  lengthOf(id: number): number {
    return this.starts[id + 1]! - this.starts[id]! - 1
  }

  /** Whether the word occurs in some name, keyword or city. False for -1, which means "no word". */
  inName(id: number): boolean {
    return id >= 0 && (this.masks[id]! & IN_NAME) !== 0
  }

  rarityOf(id: number): number {
    return this.rarities[id]! / RARITY_STEPS
  }

  occurrences(first: number, end = first + 1): number {
    return this.postingStarts[end]! - this.postingStarts[first]!
  }

  /** The id of a word, or -1. */
  find(word: string): number {
    return this.wholeIn(this.startingWith(word), word.length)
  }

  /**
   * Given the range of words with some prefix of `length` letters, returns the word that equals the
   * prefix, or -1.
   */
  wholeIn({ first, end }: Range, length: number): number {
    return first < end && this.lengthOf(first) === length ? first : -1
  }

  startingWith(prefix: string): Range {
    let range = { first: 0, end: this.size }
    for (let at = 0; at < prefix.length && range.first < range.end; at++) {
      range = this.narrow(range, at, prefix.charCodeAt(at))
    }
    return range
  }

  /**
   * Narrows a range of words that share their first `depth` letters to those whose next letter is
   * `code`.
   */
  narrow(range: Range, depth: number, code: number): Range {
    const first = this.bound(range.first, range.end, depth, code)
    const none = first === range.end || this.letterAt(first, depth) !== code
    return { first, end: none ? first : this.bound(first, range.end, depth, code + 1) }
  }

  /** The line feed that ends a word sorts before every letter. */
  letterAt(id: number, depth: number): number {
    return this.codes[this.starts[id]! + depth]!
  }

  private bound(from: number, to: number, depth: number, code: number): number {
    let low = from
    let high = to
    while (low < high) {
      const middle = (low + high) >> 1
      if (this.letterAt(middle, depth) < code) low = middle + 1
      else high = middle
    }
    return low
  }
}
