// Splits text into words and "folds" them: it removes case, accents and other differences that
// people do not type.

export interface Word {
  /** The word without case or accents. */
  text: string
  /** Its place in the original text. */
  start: number
  end: number
  /** Part of a script that is written without spaces. */
  unspaced: boolean
}

const UNSPACED =
  '\\p{sc=Han}\\p{sc=Hira}\\p{sc=Kana}\\p{sc=Hang}\\p{sc=Thai}\\u30FC\\uFF70\\uFF9E\\uFF9F'
// Compiled on first use: Unicode classes take a noticeable part of a cold start's budget.
let anyWord: RegExp | undefined
const LONGEST_WORD = 48
const NOT_ASCII = /[^ -~]/
/** The Latin blocks of Unicode end here. No character in them combines with its neighbour. */
const LATIN_END = 0x250
const NOT_LATIN = /[\u0250-\uFFFF]/

/** Accents of Latin, Greek and Cyrillic, Hebrew points, Arabic vowel signs and tatweel. */
const MARKS = /[\u0300-\u036F\u0591-\u05C7\u064B-\u065F\u0670]|\u0640|\u00AD|[\u02B9-\u02BF]/g

/** Letters that Unicode does not decompose, and forms of one letter that people interchange. */
const LETTERS: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  ı: 'i',
  đ: 'd',
  ð: 'd',
  þ: 'th',
  ħ: 'h',
  ŧ: 't',
  ŋ: 'n',
  ə: 'e',
  ς: 'σ',
  ٱ: 'ا',
  ة: 'ه',
  ى: 'ي',
  ی: 'ي',
  ک: 'ك',
}

const DIGRAPHS: Record<string, string> = { ä: 'ae', ö: 'oe', ü: 'ue', ø: 'oe', å: 'aa', đ: 'dj' }

function foldLetter(letter: string): string {
  const code = letter.charCodeAt(0)
  // Katakana to hiragana, and Arabic and Persian digits to ours.
  if (code >= 0x30a1 && code <= 0x30f6) return String.fromCharCode(code - 0x60)
  if ((code >= 0x660 && code <= 0x669) || (code >= 0x6f0 && code <= 0x6f9)) return `${code & 15}`
  return LETTERS[letter] ?? letter
}

export function fold(text: string): string {
  if (!NOT_ASCII.test(text)) return text.toLowerCase()
  // One ligature can expand to a whole sentence, so the length of the result is limited.
  const expanded = text.normalize('NFKD').slice(0, 4 * text.length + 16)
  const bare = expanded.toLowerCase().replace(MARKS, '')
  return NOT_ASCII.test(bare) ? bare.normalize().replace(/[^ -~]/g, foldLetter) : bare
}

/** Spells out umlauts as people do whose keyboard lacks them: "Zürich" becomes "zuerich". */
export function withDigraphs(text: string): string {
  if (!NOT_ASCII.test(text)) return text
  return text
    .normalize()
    .toLowerCase()
    .replace(/[äöüøåđ]/g, (letter) => DIGRAPHS[letter] ?? letter)
}

/** By its code, how each Latin character folds, or null if it is no part of a word. */
const latinLetters = new Array<string | null | undefined>(LATIN_END).fill(undefined)

function latinLetter(code: number): string | null {
  const known = latinLetters[code]
  if (known !== undefined) return known
  const letter = String.fromCharCode(code)
  const isInWord = code >= 0xaa && /[\p{L}\p{N}\u00AD]/u.test(letter)
  const folded = isInWord ? fold(letter) : null
  latinLetters[code] = folded
  return folded
}

const isAsciiLetter = (code: number): boolean =>
  ((code | 32) >= 97 && (code | 32) <= 122) || (code >= 48 && code <= 57)

/** Most names are all Latin, and these can be folded letter by letter, which is much quicker. */
function splitLatin(text: string): Word[] {
  const words: Word[] = []
  for (let at = 0; at < text.length; at++) {
    const start = at
    let folded = ''
    let done = at
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at)
      if (isAsciiLetter(code)) continue
      const letter = latinLetter(code)
      if (letter === null) break
      if (at >= start + LONGEST_WORD) continue
      folded += text.slice(done, at).toLowerCase() + letter
      done = at + 1
    }
    if (at === start) continue
    folded += text.slice(done, Math.min(at, start + LONGEST_WORD)).toLowerCase()
    if (folded) words.push({ text: folded, start, end: at, unspaced: false })
  }
  return words
}

/**
 * Splits text into folded words. A run in a script without spaces, such as Chinese, is one Word.
 */
export function splitWords(text: string): Word[] {
  if (!NOT_LATIN.test(text)) return splitLatin(text)
  anyWord ??= new RegExp(
    `([${UNSPACED}][${UNSPACED}\\u3099\\u309A]*)|(?:(?![${UNSPACED}])[\\p{L}\\p{N}\\p{M}\\u00AD])+`,
    'gu',
  )
  const words: Word[] = []
  anyWord.lastIndex = 0
  for (let match = anyWord.exec(text); match; match = anyWord.exec(text)) {
    const unspaced = match[1] !== undefined
    const folded = fold(unspaced ? match[0] : match[0].slice(0, LONGEST_WORD))
    if (folded) words.push({ text: folded, start: match.index, end: anyWord.lastIndex, unspaced })
  }
  return words
}

/** The overlapping pairs of characters in an unspaced run, by which its middle can be found. */
export function pairsOf(run: Word): Word[] {
  return Array.from({ length: run.text.length }, (_, at) => ({
    text: run.text.slice(at, at + 2),
    start: Math.min(run.start + at, run.end),
    end: Math.min(run.start + at + 2, run.end),
    unspaced: true,
  }))
}
