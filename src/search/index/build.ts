// Builds the search index that layout.ts defines. This runs once, when a catalog is compiled.
import { Buffer } from 'node:buffer'
import { TWIN } from '../text/lexicon.js'
import { Entries } from './entries.js'
import { writeGrams } from './grams.js'
import {
  entryWord,
  IN_NAME,
  type IndexData,
  Kind,
  kindOf,
  letterMask,
  Mark,
  posting,
  RARITY_STEPS,
  Standing,
  shareOf,
  wordOf,
} from './layout.js'
import { addTerms, type SearchDocument, wordsOf } from './terms.js'
import { KnownWords } from './words.js'

type EntryData = Pick<IndexData, 'entryStarts' | 'entryWords' | 'entryPlaces'>

/** Added to the share of a word in a name, when a document's best entry for that word is chosen. */
const NAME_MERIT = 0.3

/** Counts how many documents have each word in a name, and works out each document's `Standing`. */
function survey(documents: SearchDocument[], known: KnownWords): Uint8Array {
  const university = known.get(`${Mark.meaning}university`)
  return Uint8Array.from(documents, ({ texts, twin, country }, document) => {
    let isTwin = twin
    for (const { kind, text } of texts) {
      if (kind !== 'name' && kind !== 'alias') continue
      for (const word of wordsOf(text)) {
        known.count(known.get(word.text), document)
        isTwin ||= kind === 'name' && TWIN.has(word.text)
      }
    }
    return (
      (isTwin ? Standing.twin : 0) |
      (university.lastDocument === document ? Standing.university : 0) |
      (country ? 0 : Standing.stateless)
    )
  })
}

/** Builds the postings: for each word, the documents that have it, each with its best entry. */
function invert(
  words: number,
  { entryStarts, entryWords, entryPlaces }: EntryData,
): Pick<IndexData, 'postingStarts' | 'postings'> {
  const merit = (entry: number): number =>
    shareOf(entryWords[entry]!) + (kindOf(entryPlaces[entry]!) <= Kind.alias ? NAME_MERIT : 0)
  const postingStarts = new Uint32Array(words + 1)
  const isBest = new Uint8Array(entryWords.length)
  const best = new Int32Array(words).fill(-1)
  for (let document = 0; document + 1 < entryStarts.length; document++) {
    const first = entryStarts[document]!
    for (let entry = first; entry < entryStarts[document + 1]!; entry++) {
      const word = wordOf(entryWords[entry]!)
      const rival = best[word]!
      // An entry before `first` belongs to an earlier document, so it does not compete.
      if (rival < first) postingStarts[word + 1]!++
      else if (merit(entry) > merit(rival)) isBest[rival] = 0
      else continue
      best[word] = entry
      isBest[entry] = 1
    }
  }
  for (let word = 0; word < words; word++) postingStarts[word + 1]! += postingStarts[word]!
  const postings = new Uint32Array(postingStarts[words]!)
  const next = postingStarts.slice()
  for (let entry = 0, document = 0; entry < entryWords.length; entry++) {
    while (entry === entryStarts[document + 1]) document++
    if (!isBest[entry]) continue
    const word = entryWords[entry]!
    postings[next[wordOf(word)]!++] = posting(document, word, entryPlaces[entry]!)
  }
  return { postingStarts, postings }
}

export function buildIndex(documents: SearchDocument[]): IndexData {
  const known = new KnownWords(documents.length)
  const standings = survey(documents, known)
  const entries = new Entries()
  const entryStarts = new Uint32Array(documents.length + 1)
  documents.forEach((document, at) => {
    addTerms(document, known, entries)
    entryStarts[at + 1] = entries.length
  })

  const vocabulary = entries.used.map(({ text }) => text).sort()
  const ranks = new Uint32Array(vocabulary.length)
  const wordStarts = new Uint32Array(vocabulary.length + 1)
  const wordMasks = new Uint32Array(vocabulary.length)
  const wordRarities = new Uint8Array(vocabulary.length)
  vocabulary.forEach((text, rank) => {
    const word = known.get(text)
    ranks[word.id] = rank
    wordStarts[rank + 1] = wordStarts[rank]! + text.length + 1
    wordMasks[rank] = letterMask(text)
    wordRarities[rank] = known.weightOf(word) * RARITY_STEPS
  })
  const text = new Uint16Array(wordStarts[vocabulary.length]!)
  Buffer.from(text.buffer).write(`${vocabulary.join('\n')}\n`, 'utf16le')

  const [entryWords, entryPlaces] = [entries.words.finish(), entries.places.finish()]
  const marks = Object.values(Mark).map((mark) => mark.charCodeAt(0))
  for (let at = 0; at < entryWords.length; at++) {
    const rank = ranks[wordOf(entryWords[at]!)]!
    const kind = kindOf(entryPlaces[at]!)
    entryWords[at] = entryWord(rank, shareOf(entryWords[at]!))
    const isPlainWord = !marks.includes(text[wordStarts[rank]!]!)
    if (isPlainWord && (kind <= Kind.keyword || kind === Kind.place)) wordMasks[rank]! |= IN_NAME
  }
  const entryData = { entryStarts, entryWords, entryPlaces }
  return {
    text,
    wordStarts,
    wordMasks,
    wordRarities,
    ...writeGrams(vocabulary, (rank) => (wordMasks[rank]! & IN_NAME) !== 0),
    standings,
    ...entryData,
    ...invert(vocabulary.length, entryData),
  }
}
