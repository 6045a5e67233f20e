import { BLOCK, blocksWith } from './infixes.js'
import { IN_NAME, type IndexData, letterMask } from './layout.js'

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
  private readonly codes: Uint16Array
  private readonly starts: Uint32Array
  private readonly postingStarts: Uint32Array
  private readonly infixes: Uint32Array

  constructor(data: IndexData) {
    this.size = data.wordMasks.length
    this.documents = data.demotions.length
    this.masks = data.wordMasks
    this.codes = data.text
    this.infixes = data.infixes
    this.starts = data.wordStarts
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

  inName(id: number): boolean {
    return (this.masks[id]! & IN_NAME) !== 0
  }

  occurrences(first: number, end = first + 1): number {
    return this.postingStarts[end]! - this.postingStarts[first]!
  }

  /** The id of a word, or -1. */
  find(word: string): number {
    const id = this.bound(word, 0, 0)
    return id < this.size && this.lengthOf(id) === word.length && !this.order(id, word) ? id : -1
  }

  startingWith(prefix: string): Range {
    const first = this.bound(prefix, 0, 0)
    const none = first === this.size || this.order(first, prefix) !== 0
    return { first, end: none ? first : this.bound(prefix, 1, first) }
  }

  /** Up to `limit` words of names that have `text` somewhere after their first letter. */
  containing(text: string, limit: number): number[] {
    const found: number[] = []
    const letters = letterMask(text) | IN_NAME
    for (const first of blocksWith(this.infixes, text)) {
      for (let id = first; id < Math.min(first + BLOCK, this.size); id++) {
        if ((letters & ~this.masks[id]!) !== 0 || !this.word(id).includes(text, 1)) continue
        if (found.push(id) === limit) return found
      }
    }
    return found
  }

  /** Negative if the word sorts before all that start with `prefix`, 0 if it is one, else positive. */
  private order(id: number, prefix: string): number {
    const start = this.starts[id]!
    for (let at = 0; at < prefix.length; at++) {
      // The line feed that ends a word sorts before every letter.
      const difference = this.codes[start + at]! - prefix.charCodeAt(at)
      if (difference !== 0) return difference
    }
    return 0
  }

  /** The first word from `low` on whose order is at least `least`. */
  private bound(prefix: string, least: number, from: number): number {
    let low = from
    let high = this.size
    while (low < high) {
      const middle = (low + high) >> 1
      if (this.order(middle, prefix) < least) low = middle + 1
      else high = middle
    }
    return low
  }
}
