// What may be kept of the text of a search.

const LONGEST = 100

/**
 * The text in lower case with single spaces, so that equal searches are counted together. Of anything with an @,
 * only the domain is left. Gives '' for a text that is not to be kept.
 */
export function textToKeep(typed: string): string {
  const plain = typed.normalize('NFKC').toLowerCase().replaceAll('%40', '@')
  const text = plain
    .replace(/\p{Cf}/gu, '')
    .replace(/[\s\p{Cc}\p{Cs}]+/gu, ' ')
    .trim()
  if (text.length < 2) return ''
  if (!text.includes('@')) return text.length <= LONGEST ? text : ''
  const [domain = ''] = /^[\p{L}\p{N}.-]*/u.exec(text.slice(text.lastIndexOf('@') + 1)) ?? []
  // What has no dot may be a name or a part of a password, and no domain.
  return /[^.]\.[^.]/.test(domain) && domain.length <= LONGEST ? domain : ''
}
