// Measures how near two language tags are, to choose the language of the page and of each name.

const RENAMED: Record<string, string> = { iw: 'he', in: 'id', mo: 'ro', no: 'nb', ua: 'uk' }
/** Readers of these languages would rather see the other one than English. */
const SIBLINGS: Record<string, string> = { nb: 'nn', nn: 'nb' }

interface Parsed {
  whole: string
  language: string
  /** Chinese only: traditional or simplified. */
  script: string
}

function parse(tag: string): Parsed {
  const whole = tag.trim().toLowerCase().replaceAll('_', '-')
  const [first = ''] = whole.split('-', 1)
  const language = (Object.hasOwn(RENAMED, first) && RENAMED[first]) || first
  const traditional =
    /-hant\b/.test(whole) || (/-(tw|hk|mo)\b/.test(whole) && !/-hans\b/.test(whole))
  return { whole, language, script: language === 'zh' && traditional ? 'hant' : '' }
}

export const UNRELATED = 9

/**
 * Returns 0 for the same tag, and up to UNRELATED the less `offered` suits a reader of `wanted`.
 */
export function distance(wanted: string, offered: string): number {
  const [a, b] = [parse(wanted), parse(offered)]
  if (a.whole === b.whole) return 0
  if (a.language !== b.language) return SIBLINGS[a.language] === b.language ? 4 : UNRELATED
  if (a.script !== b.script) return 3
  return b.whole.includes('-') ? 2 : 1
}

export function isRightToLeft(tag: string): boolean {
  return /^(ar|fa|he|ur|ps|yi|dv|ckb)$/.test(parse(tag).language)
}
