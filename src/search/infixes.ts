// Finds text in the middle of words without reading them all. The vocabulary is cut into blocks,
// and each hash of three letters has a row of bits that says which blocks hold those letters.

export const BLOCK = 64
const HASHES = 2048

function hashAt(text: string, at: number): number {
  const code =
    (text.charCodeAt(at) * 8191 + text.charCodeAt(at + 1)) * 127 + text.charCodeAt(at + 2)
  return Math.imul(code | 0, 0x9e3779b1) >>> 21
}

export function writeInfixes(words: string[], wanted: (id: number) => boolean): Uint32Array {
  const width = Math.ceil(words.length / BLOCK / 32)
  const rows = new Uint32Array(HASHES * width)
  words.forEach((word, id) => {
    if (!wanted(id)) return
    const block = Math.floor(id / BLOCK)
    for (let at = 1; at + 3 <= word.length; at++) {
      rows[hashAt(word, at) * width + (block >> 5)]! |= 1 << (block & 31)
    }
  })
  return rows
}

/** The first word of each block that may hold `text`, of three letters or more, inside a word. */
export function blocksWith(rows: Uint32Array, text: string): number[] {
  const width = rows.length / HASHES
  const blocks: number[] = []
  for (let column = 0; column < width; column++) {
    let bits = -1
    for (let at = 0; bits !== 0 && at + 3 <= text.length; at++) {
      bits &= rows[hashAt(text, at) * width + column]!
    }
    for (; bits !== 0; bits &= bits - 1) {
      blocks.push((column * 32 + 31 - Math.clz32(bits & -bits)) * BLOCK)
    }
  }
  return blocks
}
