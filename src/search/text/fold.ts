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
const ASCII_WORD = /[A-Za-z0-9]+/g
const NOT_ASCII = /[^ -~]/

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

/**
 * Splits text into folded words. A run in a script without spaces, such as Chinese, is one Word.
 */
export function splitWords(text: string): Word[] {
  let pattern = ASCII_WORD
  if (NOT_ASCII.test(text)) {
    anyWord ??= new RegExp(
      `([${UNSPACED}][${UNSPACED}\\u3099\\u309A]*)|(?:(?![${UNSPACED}])[\\p{L}\\p{N}\\p{M}\\u00AD])+`,
      'gu',
    )
    pattern = anyWord
  }
  const words: Word[] = []
  pattern.lastIndex = 0
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    const unspaced = match[1] !== undefined
    const folded = fold(unspaced ? match[0] : match[0].slice(0, LONGEST_WORD))
    if (folded) words.push({ text: folded, start: match.index, end: pattern.lastIndex, unspaced })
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
