// A rough spelling by sound, in Latin letters, so that "Kyiv" is near "Київ" and "Fisica" near "Physics".

const table = (letters: string, sounds: string): [string, string][] =>
  sounds.split(' ').map((sound, at) => [letters.charAt(at), sound.replace('-', '')])

/** Letters that languages swap for each other become one, and the often silent h is dropped. */
const SOUNDS = new Map([
  ...table('cqjywzxh', 'k k i i v s ks -'),
  ...table('абвгдежзиклмнопрстуфх', 'a b v g d e s s i k l m n o p r s t u f k'),
  ...table('цчшщъыьэюяієґјљњћђџ', 'k k s sk - i - e iu ia i e g i li ni k d ds'),
  ...table('αβγδεζηθικλμνξοπρστυφχψω', 'a v g d e s i t i k l m n ks o p r s t i f k ps o'),
])

/** The scripts of India, from Devanagari to Malayalam, each have the same letters in the same places. */
const INDIC = { first: 0x900, end: 0xd80, block: 0x80 }
const INDIC_SOUNDS =
  `- n n - a a a i i u u ri li e e e ai o o o au k k g g n k k i i n t t d d n t t d d n n
  p f b b m i r r l l l v s s s - - - - - a i i u u ri ri e e e ai o o o au`
    .split(/\s+/)
    .map((sound) => sound.replace('-', ''))
const INDIC_CONSONANTS = { first: 0x15, last: 0x39 }

function indicSound(code: number, next: number): string {
  const isConsonant = (one: number): boolean =>
    one % INDIC.block >= INDIC_CONSONANTS.first && one % INDIC.block <= INDIC_CONSONANTS.last
  // A consonant with no vowel sign after it is spoken with an a.
  const vowel = isConsonant(code) && isConsonant(next) ? 'a' : ''
  return (INDIC_SOUNDS[code % INDIC.block] ?? '') + vowel
}

/** `word` must be folded. Doubled letters count once. */
export function soundOf(word: string): string {
  let sounds = ''
  let last = ''
  for (let at = 0; at < word.length; at++) {
    const letter = word.charAt(at)
    const code = word.charCodeAt(at)
    let sound = SOUNDS.get(letter) ?? letter
    if (letter === 'p' && word.charAt(at + 1) === 'h') sound = 'f'
    if (code >= INDIC.first && code < INDIC.end) sound = indicSound(code, word.charCodeAt(at + 1))
    if (sound !== last) sounds += sound
    last = sound
  }
  return sounds
}
