// Collects the entries of one document after another, already packed as layout.ts defines them.
import { entryPlace, entryWord, type Kind, kindOf, startOf, withKind, wordOf } from './layout.js'
import { Uint32List } from './list.js'
import type { KnownWord } from './words.js'

/** Where a word stands in its text. */
export interface Span {
  start: number
  end: number
  /** It is the first word of the text. */
  leads: boolean
}

export class Entries {
  /** The words that have an entry, by their `id`. */
  readonly used: KnownWord[] = []
  readonly words = new Uint32List()
  readonly places = new Uint32List()
  private text = 0
  private firstOfText = 0

  get length(): number {
    return this.words.length
  }

  /** The entries that follow belong to the document's text of this number. */
  beginText(text: number): void {
    this.text = text
    this.firstOfText = this.length
  }

  /**
   * `share` is how much of the text the word makes up, from 0 to 1. Nothing is added if the text has
   * the word at this place already, or has it anywhere and the span is empty.
   */
  add(word: KnownWord, kind: Kind, share: number, { start, end, leads }: Span): void {
    if (!word.text) return
    if (word.id < 0) word.id = this.used.push(word) - 1
    for (let at = this.firstOfText; at < this.length; at++) {
      if (this.wordAt(at) !== word.id) continue
      if (start === end || startOf(this.places.get(at)) === start) return
    }
    this.words.push(entryWord(word.id, share))
    this.places.push(entryPlace(this.text, start, end, kind, leads))
  }

  /** The `id` of an entry's word. */
  wordAt(at: number): number {
    return wordOf(this.words.get(at))
  }

  kindAt(at: number): Kind {
    return kindOf(this.places.get(at))
  }

  change(at: number, kind: Kind, share: number): void {
    this.words.set(at, entryWord(this.wordAt(at), share))
    this.places.set(at, withKind(this.places.get(at), kind))
  }
}
