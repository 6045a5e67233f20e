// Looks up words and prefixes in the index's sorted vocabulary, by binary search.
import { Grams } from './grams.js'
import { IN_NAME, type IndexData, RARITY_STEPS } from './layout.js'

/** The words from `first` up to but not including `end`. */
export interface Range {
  first: number
  end: number
}

const ASCII = 128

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
  /** For each ASCII code, the first word that begins with it or a later one, or -1 until that is known. */
  private readonly firstWith = new Int32Array(ASCII + 1).fill(-1)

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

  /** As `word(id).includes(text)`, without making the string. */
  contains(id: number, text: string): boolean {
    const { codes, starts } = this
    for (let start = starts[id]!; start + text.length < starts[id + 1]!; start++) {
      let same = 0
      while (same < text.length && codes[start + same] === text.charCodeAt(same)) same++
      if (same === text.length) return true
    }
    return false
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
    if (prefix === '') return { first: 0, end: this.size }
    const code = prefix.charCodeAt(0)
    let first = this.firstFrom(code)
    let high = this.firstFrom(code + 1)
    let end = high
    if (prefix.length === 1) return { first, end }
    while (first < high) {
      const middle = (first + high) >> 1
      const order = this.compare(middle, prefix)
      if (order < 0) first = middle + 1
      else high = middle
      if (order > 0) end = middle
    }
    for (let low = first; low < end; ) {
      const middle = (low + end) >> 1
      if (this.compare(middle, prefix) === 0) low = middle + 1
      else end = middle
    }
    return { first, end }
  }

  /**
   * Narrows a range of words that share their first `depth` letters to those whose next letter is
   * `code`. At depth 0, the range must be the whole vocabulary.
   */
  narrow(range: Range, depth: number, code: number): Range {
    if (depth === 0) return { first: this.firstFrom(code), end: this.firstFrom(code + 1) }
    const first = this.bound(range.first, range.end, depth, code)
    const none = first === range.end || this.letterAt(first, depth) !== code
    return { first, end: none ? first : this.bound(first, range.end, depth, code + 1) }
  }

  /** The line feed that ends a word sorts before every letter. */
  letterAt(id: number, depth: number): number {
    return this.codes[this.starts[id]! + depth]!
  }

  /** The first word that begins with this letter or a later one. */
  private firstFrom(code: number): number {
    if (code > ASCII) return this.bound(this.firstFrom(ASCII), this.size, 0, code)
    if (this.firstWith[code]! < 0) this.firstWith[code] = this.bound(0, this.size, 0, code)
    return this.firstWith[code]!
  }

  /** Gives 0 if a word begins with `prefix`, and else the side that it sorts on. Their first letters must be equal. */
  private compare(id: number, prefix: string): number {
    const { codes } = this
    const start = this.starts[id]!
    for (let at = 1; at < prefix.length; at++) {
      const order = codes[start + at]! - prefix.charCodeAt(at)
      if (order !== 0) return order
    }
    return 0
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
