import type { Code } from '../../base/codes.js'
import { InputError, quote } from '../../base/errors.js'
import type { XmlTag } from '../../xml/parser.js'

const DATE_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(Z|[+-]\d\d:\d\d)?$/
const DURATION = /^P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?$/
const SECONDS = [365 * 86_400, 30 * 86_400, 86_400, 3600, 60, 1]

/** Reads an xs:dateTime as milliseconds since 1970. Returns undefined if it is malformed. */
export function timeOf(text = ''): number | undefined {
  const match = DATE_TIME.exec(text.trim())
  // SAML times are UTC, where Date would take a time with no zone as local.
  const time = match ? Date.parse(match[1] ? match[0] : `${match[0]}Z`) : Number.NaN
  return Number.isNaN(time) ? undefined : time
}

/** An expiry that cannot be read is an error: ignoring it would keep the entity for ever. */
export function validUntilOf(
  tag: XmlTag,
  code: Code = 'bad-entity',
  line?: number,
): number | undefined {
  const text = tag.attributes.validUntil?.value.trim()
  if (text === undefined) return undefined
  const time = timeOf(text)
  if (time !== undefined) return time
  throw new InputError(code, `validUntil ${quote(text)} is not a date and time`, { line })
}

/** In milliseconds. */
export function cacheDurationOf(tag: XmlTag): number | undefined {
  const text = tag.attributes.cacheDuration?.value
  const parts = text === undefined ? null : DURATION.exec(text.trim())
  const seconds = SECONDS.reduce((sum, unit, at) => sum + unit * Number(parts?.[at + 1] ?? 0), 0)
  return seconds > 0 ? seconds * 1000 : undefined
}
