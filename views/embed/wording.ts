// What an element says while the picker, which has the translations, does not answer.
import type { EmbedAnswer } from './answer.js'
import type { Wording } from './storage.js'

const ENGLISH: Wording = {
  language: 'en',
  direction: 'ltr',
  strings: {
    accessThrough: 'Access through {{name}}',
    errorUnavailable: 'This login page is not available right now. Try again in a few minutes.',
    tryAgain: 'Try again',
  },
}

/** Signs in the place of words that the visitor may not read. The element's own content explains. */
const WORDLESS = {
  strings: { accessThrough: '{{name}}', errorUnavailable: '⚠', tryAgain: '↻' },
}

export type Said = Partial<Wording> & Pick<Wording, 'strings'>

const primary = (tag: string): string | undefined => `${tag}`.toLowerCase().split('-')[0]

export function wordingOf({ language, direction, strings }: EmbedAnswer): Wording {
  const { accessThrough, errorUnavailable, tryAgain } = strings
  return { language, direction, strings: { accessThrough, errorUnavailable, tryAgain } }
}

/** `known` comes from an earlier answer, which may have been for a page in another language. */
export const wordingFor = (page: string, known?: Wording): Said =>
  [known, ENGLISH].find((one) => one && (!page || primary(one.language) === primary(page))) ??
  WORDLESS
