// Word processors and web pages put in characters that look like plain ones, or like nothing. A
// syntax error names such a character, because the operator cannot see it on the line.

const KINDS: [characters: string, name: string, remedy: string][] = [
  ['\u00A0\u2007\u202F', 'a no-break space', 'type a plain space'],
  [
    '\u2002\u2003\u2004\u2005\u2006\u2008\u2009\u200A\u3000',
    'a special space',
    'type a plain space',
  ],
  ['\u00AD\u200B\u200C\u200D\u200E\u200F\u2060\uFEFF', 'an invisible character', 'remove it'],
  ['‘’‚“”„', 'a curly quote', 'type a straight quote'],
  ['«»‹›´′″＂＇', 'a typographic quote', 'type a straight quote'],
  ['‐‑–—−', 'a typographic dash', 'type a hyphen'],
  ['，：；＝（）［］｛｝', 'a full-width sign', 'type the plain one'],
]

/** All of those characters. They may stand between the brackets of a regular expression. */
export const LOOKALIKES = KINDS.map(([characters]) => characters).join('')

/** For text that was copied from a page together with the fence around it. */
export const FENCE = 'a Markdown fence (```); remove it'

/** Names the first such character in `text`, as "a no-break space (U+00A0); type a plain space". */
export function lookalikeIn(text: string): string | undefined {
  for (const character of text) {
    const kind = character > '~' && KINDS.find(([characters]) => characters.includes(character))
    if (!kind) continue
    const code = character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')
    return `${kind[1]} (U+${code}); ${kind[2]}`
  }
  return undefined
}
