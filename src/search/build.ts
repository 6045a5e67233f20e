import { Buffer } from 'node:buffer'
import { memoize } from '../base/data.js'
import { writeInfixes } from './infixes.js'
import {
  entryFacts,
  FULL_SHARE,
  GENERIC_WEIGHT,
  IN_NAME,
  type IndexData,
  Kind,
  letterMask,
  posting,
  rarity,
} from './layout.js'
import { GENERIC, TWIN } from './lexicon.js'
import { type SearchDocument, type Statistics, termsOf, wordsOf } from './terms.js'

const SHORTEST_PART = 5

/** A growing list of numbers that stays off the JavaScript heap. */
class Numbers {
  length = 0
  private items = new Uint32Array(1024)

  push(value: number): void {
    if (this.length === this.items.length) {
      const larger = new Uint32Array(this.length * 2)
      larger.set(this.items)
      this.items = larger
    }
    this.items[this.length++] = value
  }

  finish(): Uint32Array {
    return this.items.subarray(0, this.length)
  }
}

/** Counts the documents that have each word in a name, and notes the lesser twins on the way. */
function survey(documents: SearchDocument[]): { statistics: Statistics; demotions: Uint8Array } {
  const counts = new Map<string, number>()
  const demotions = Uint8Array.from(documents, ({ texts, twin }) => {
    const words = new Set<string>()
    for (const { kind, text } of texts) {
      if (kind === 'name') for (const word of wordsOf(text)) words.add(word.text)
    }
    for (const word of words) counts.set(word, (counts.get(word) ?? 0) + 1)
    return Number(twin || [...words].some((word) => TWIN.has(word)))
  })
  const statistics: Statistics = {
    weight(word) {
      const weight = rarity(documents.length, counts.get(word) ?? 1)
      return GENERIC.has(word) ? Math.min(weight, GENERIC_WEIGHT) : weight
    },
    parts: memoize((word) => {
      const parts: string[] = []
      for (let at = 3; at <= word.length - SHORTEST_PART; at++) {
        if (counts.has(word.slice(at))) parts.push(word.slice(at))
      }
      return parts
    }),
  }
  return { statistics, demotions }
}

/** Groups the entries by word. Within a word they stay in the order of the documents. */
function invert(
  words: number,
  {
    entryStarts,
    entryWords,
    entryFacts: facts,
  }: Pick<IndexData, `entry${'Starts' | 'Words' | 'Facts'}`>,
): Pick<IndexData, 'postingStarts' | 'postings'> {
  const postingStarts = new Uint32Array(words + 1)
  for (const word of entryWords) postingStarts[word + 1]!++
  for (let word = 0; word < words; word++) postingStarts[word + 1]! += postingStarts[word]!
  const postings = new Uint32Array(entryWords.length)
  const next = postingStarts.slice()
  for (let entry = 0, document = 0; entry < entryWords.length; entry++) {
    while (entry >= entryStarts[document + 1]!) document++
    postings[next[entryWords[entry]!]!++] = posting(document, facts[entry]!)
  }
  return { postingStarts, postings }
}

export function buildIndex(documents: SearchDocument[]): IndexData {
  const { statistics, demotions } = survey(documents)
  const ids = new Map<string, number>()
  const inName: boolean[] = []
  const [words, facts] = [new Numbers(), new Numbers()]
  const entryStarts = new Uint32Array(documents.length + 1)
  documents.forEach((document, at) => {
    for (const { word, text, kind, share, start, end } of termsOf(document, statistics)) {
      const id = ids.get(word) ?? ids.size
      if (id === ids.size) ids.set(word, id)
      inName[id] ||= kind <= Kind.part || kind === Kind.keyword
      words.push(id)
      facts.push(entryFacts(text, kind, Math.round(share * FULL_SHARE), start, end))
    }
    entryStarts[at + 1] = words.length
  })

  const vocabulary = [...ids.keys()].sort()
  const ranks = new Uint32Array(vocabulary.length)
  const wordStarts = new Uint32Array(vocabulary.length + 1)
  const wordMasks = new Uint32Array(vocabulary.length)
  vocabulary.forEach((word, rank) => {
    const id = ids.get(word)!
    ranks[id] = rank
    wordStarts[rank + 1] = wordStarts[rank]! + word.length + 1
    wordMasks[rank] = letterMask(word) | (inName[id] ? IN_NAME : 0)
  })
  const text = new Uint16Array(wordStarts[vocabulary.length]!)
  Buffer.from(text.buffer).write(`${vocabulary.join('\n')}\n`, 'utf16le')

  const entries = {
    entryStarts,
    entryWords: words.finish().map((id) => ranks[id]!),
    entryFacts: facts.finish(),
  }
  return {
    text,
    wordStarts,
    wordMasks,
    infixes: writeInfixes(vocabulary, (rank) => (wordMasks[rank]! & IN_NAME) !== 0),
    demotions,
    ...entries,
    ...invert(vocabulary.length, entries),
  }
}
