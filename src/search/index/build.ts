// Builds the search index that layout.ts defines. This runs once, when a catalog is compiled.
import { Buffer } from 'node:buffer'
import { memoize } from '../../base/data.js'
import { FILLER, MINOR, meaningOf, TWIN } from '../text/lexicon.js'
import { WEIGHTS } from '../weights.js'
import { writeGrams } from './grams.js'
import {
  entryPlace,
  entryWord,
  IN_NAME,
  type IndexData,
  Kind,
  kindOf,
  letterMask,
  Mark,
  posting,
  RARITY_STEPS,
  rarity,
  Standing,
  shareOf,
  wordOf,
} from './layout.js'
import { Uint32List } from './list.js'
import { type SearchDocument, type Statistics, termsOf, wordsOf } from './terms.js'

type Entries = Pick<IndexData, 'entryStarts' | 'entryWords' | 'entryPlaces'>

const SHORTEST_PART = 5
/** Added to the share of a word in a name, when a document's best entry for that word is chosen. */
const NAME_MERIT = 0.3

/** Returns the key under which a word is counted. All translations of a word count together. */
const countedAs = (word: string): string => {
  const meaning = meaningOf(word)
  return meaning ? Mark.meaning + meaning.english : word
}

/** Counts how many documents have each word in a name, and works out each document's `Standing`. */
function survey(documents: SearchDocument[]): { statistics: Statistics; standings: Uint8Array } {
  const counts = new Map<string, number>()
  const keyOf = memoize(countedAs)
  const standings = Uint8Array.from(documents, ({ texts, twin, country }) => {
    const words = new Set<string>()
    let isTwin = twin
    for (const { kind, text } of texts) {
      for (const word of kind === 'name' || kind === 'alias' ? wordsOf(text) : []) {
        words.add(word.text).add(keyOf(word.text))
        isTwin ||= kind === 'name' && TWIN.has(word.text)
      }
    }
    for (const word of words) counts.set(word, (counts.get(word) ?? 0) + 1)
    return (
      (isTwin ? Standing.twin : 0) |
      (words.has(`${Mark.meaning}university`) ? Standing.university : 0) |
      (country ? 0 : Standing.stateless)
    )
  })
  const statistics: Statistics = {
    weight: memoize((word) => {
      if (MINOR.has(word) || FILLER.has(word)) return WEIGHTS.minorWord
      const weight = rarity(documents.length, counts.get(countedAs(word)) ?? 1)
      return meaningOf(word)?.isKind ? WEIGHTS.kindWord : weight
    }),
    parts: memoize((word) => {
      const parts: string[] = []
      for (let at = 3; at <= word.length - SHORTEST_PART; at++) {
        if (counts.has(word.slice(at))) parts.push(word.slice(at))
      }
      return parts
    }),
  }
  return { statistics, standings }
}

/** Builds the postings: for each word, the documents that have it, each with its best entry. */
function invert(
  words: number,
  { entryStarts, entryWords, entryPlaces }: Entries,
): Pick<IndexData, 'postingStarts' | 'postings'> {
  const merit = (entry: number): number =>
    shareOf(entryWords[entry]!) + (kindOf(entryPlaces[entry]!) <= Kind.alias ? NAME_MERIT : 0)
  const forEachBest = (visit: (word: number, document: number, entry: number) => void): void => {
    const best = new Int32Array(words).fill(-1)
    for (let document = 0; document + 1 < entryStarts.length; document++) {
      const [first, end] = [entryStarts[document]!, entryStarts[document + 1]!]
      for (let entry = first; entry < end; entry++) {
        const word = wordOf(entryWords[entry]!)
        // An entry before `first` belongs to an earlier document, so it does not compete.
        if (best[word]! < first || merit(entry) > merit(best[word]!)) best[word] = entry
      }
      for (let entry = first; entry < end; entry++) {
        const word = wordOf(entryWords[entry]!)
        if (best[word] === entry) visit(word, document, entry)
      }
    }
  }
  const postingStarts = new Uint32Array(words + 1)
  forEachBest((word) => postingStarts[word + 1]!++)
  for (let word = 0; word < words; word++) postingStarts[word + 1]! += postingStarts[word]!
  const postings = new Uint32Array(postingStarts[words]!)
  const next = postingStarts.slice()
  forEachBest((word, document, entry) => {
    postings[next[word]!++] = posting(document, entryWords[entry]!, entryPlaces[entry]!)
  })
  return { postingStarts, postings }
}

export function buildIndex(documents: SearchDocument[]): IndexData {
  const { statistics, standings } = survey(documents)
  const ids = new Map<string, number>()
  const inName: boolean[] = []
  const [words, places] = [new Uint32List(), new Uint32List()]
  const entryStarts = new Uint32Array(documents.length + 1)
  const marks: string[] = Object.values(Mark)
  documents.forEach((document, at) => {
    for (const term of termsOf(document, statistics)) {
      const { word, kind } = term
      const id = ids.get(word) ?? ids.size
      if (id === ids.size) ids.set(word, id)
      inName[id] ||= (kind <= Kind.keyword || kind === Kind.place) && !marks.includes(word[0]!)
      words.push(entryWord(id, term.share))
      places.push(entryPlace(term, kind, term.leads))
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
    entryWords: words.finish().map((entry) => entryWord(ranks[wordOf(entry)]!, shareOf(entry))),
    entryPlaces: places.finish(),
  }
  return {
    text,
    wordStarts,
    wordMasks,
    wordRarities: Uint8Array.from(vocabulary, (word) => statistics.weight(word) * RARITY_STEPS),
    ...writeGrams(vocabulary, (rank) => (wordMasks[rank]! & IN_NAME) !== 0),
    standings,
    ...entries,
    ...invert(vocabulary.length, entries),
  }
}
