// What building an index knows of each different word. A word occurs many times, so whatever depends
// on the word alone is worked out once.
import { FILLER, MINOR, meaningOf } from '../text/lexicon.js'
import { WEIGHTS } from '../weights.js'
import { Mark, rarity } from './layout.js'

const SHORTEST_PART = 5

export interface KnownWord {
  readonly text: string
  /** The word that stands for its meaning, such as "=university", if it is a general word. */
  readonly meaning: KnownWord | undefined
  readonly role: 'minor' | 'filler' | 'kind' | 'distinctive'
  /** How many documents have it in a name, and the last of them. */
  documents: number
  lastDocument: number
  /** Its number among the words that have an entry, or -1. */
  id: number
  parts: KnownWord[] | undefined
}

const NO_PARTS: KnownWord[] = []

export class KnownWords {
  private readonly words = new Map<string, KnownWord>()
  private readonly documents: number

  constructor(documents: number) {
    this.documents = documents
  }

  /** `text` must be folded. */
  get(text: string): KnownWord {
    let word = this.words.get(text)
    if (word) return word
    const known = meaningOf(text)
    const meaning = known && this.get(Mark.meaning + known.english)
    const asGeneral = known?.isKind ? 'kind' : 'distinctive'
    const role = MINOR.has(text) ? 'minor' : FILLER.has(text) ? 'filler' : asGeneral
    word = { text, meaning, role, documents: 0, lastDocument: -1, id: -1, parts: undefined }
    this.words.set(text, word)
    return word
  }

  /** Notes that a name of this document has the word. The documents must come in order. */
  count(word: KnownWord, document: number): void {
    if (word.lastDocument === document) return
    word.lastDocument = document
    word.documents++
    if (word.meaning) this.count(word.meaning, document)
  }

  /** A rare word weighs more. All translations of a word count together. Count the words first. */
  weightOf(word: KnownWord): number {
    if (word.role === 'distinctive') return rarity(this.documents, (word.meaning ?? word).documents)
    return word.role === 'kind' ? WEIGHTS.kindWord : WEIGHTS.minorWord
  }

  /** The words that a compound ends with: "klinikum" for "universitatsklinikum". Count the words first. */
  partsOf(word: KnownWord): KnownWord[] {
    if (word.parts) return word.parts
    word.parts = NO_PARTS
    for (let at = 3; at <= word.text.length - SHORTEST_PART; at++) {
      const part = this.words.get(word.text.slice(at))
      if (part?.documents) word.parts = [...word.parts, part]
    }
    return word.parts
  }
}
