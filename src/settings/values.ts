// The kinds of value that settings have, each with the message for a value that does not fit.
import * as v from 'valibot'
import { didYouMean } from '../base/suggest.js'
import { parseWebUrl } from '../base/urls.js'

export function table<Entries extends v.ObjectEntries>(entries: Entries) {
  return v.strictObject(entries, (issue) => {
    if (issue.expected === 'Object') return 'must be a table'
    if (issue.expected !== 'never') return 'is missing'
    return `is not a setting.${didYouMean(String(issue.input), Object.keys(entries))}`
  })
}

export function optional<Schema extends v.GenericSchema>(schema: Schema, description: string) {
  return v.optional(v.pipe(schema, v.description(description)))
}

export function preset<Schema extends v.GenericSchema, const Value extends v.InferInput<Schema>>(
  schema: Schema,
  value: Value,
  description: string,
) {
  return v.optional(v.pipe(schema, v.description(description)), value)
}

export const text = v.pipe(v.string('must be text in quotes'), v.nonEmpty('must not be empty'))
export const flag = v.boolean('must be true or false')
export const list = <Item extends v.GenericSchema>(item: Item) =>
  v.array(item, 'must be a list, such as ["a", "b"]')
export const byKey = <Value extends v.GenericSchema>(key: v.GenericSchema<string>, value: Value) =>
  v.record(key, value, 'must be a table')
export const textThat = (test: (value: string) => boolean, message: string) =>
  v.pipe(text, v.check(test, message))

export function number(least: number, most: number) {
  const message = `must be a number from ${least} to ${most}`
  return v.pipe(
    v.number(`${message}, with no quotes`),
    v.minValue(least, message),
    v.maxValue(most, message),
  )
}

export const tag = v.pipe(
  text,
  v.regex(/^[a-z]{2,3}(-[A-Z][a-z]{3})?(-[A-Z]{2})?$/, 'must be a language tag, as de or pt-BR'),
)
export const translated = v.union(
  [text, byKey(tag, text)],
  'must be text, or a table of text by language',
)
export const link = textThat(
  (url) => /^mailto:\S+$/.test(url) || parseWebUrl(url) !== undefined,
  'must be an http(s) or mailto: URL',
)
export const webUrl = textThat((url) => parseWebUrl(url) !== undefined, 'must be an http(s) URL')
export const webUrlWithLogin = textThat(
  (url) => parseWebUrl(url.replace(/^(https?:\/\/)[^\s/\\?#:][^\s/\\?#]*@/i, '$1')) !== undefined,
  'must be an http(s) URL; in a user name or password, write / ? # \\ and spaces as %2F %3F %23 %5C and %20',
)
export const origin = textThat(
  (url) => parseWebUrl(url)?.href === `${parseWebUrl(url)?.origin}/`,
  'must be an origin with no path, such as https://sp.example.org',
)
export const path = v.pipe(
  text,
  v.regex(/^\/([\w.~-]+\/)*[\w.~-]*$/, 'must be a plain path that begins with /'),
)

export const translatedLink = v.union(
  [link, byKey(tag, link)],
  'must be an http(s) or mailto: URL, or a table of them by language',
)
export const instant = textThat(
  (time) =>
    /^\d{4}-\d\d-\d\d(T[\d:.]+(Z|[+-]\d\d:\d\d))?$/.test(time) && !Number.isNaN(Date.parse(time)),
  'must be a date, or a time with its zone, such as 2027-01-10T06:00:00Z',
)
export const atMost = <Item extends v.GenericSchema>(most: number, item: Item) =>
  v.pipe(list(item), v.maxLength(most, `must have at most ${most} items`))

const line = v.pipe(text, v.maxLength(1000, 'must have at most 1,000 characters'))
export const shortTranslated = v.union(
  [line, byKey(tag, line)],
  'must be text of up to 1,000 characters, or a table of such text by language',
)

export const domain = textThat(
  (name) =>
    name.length <= 253 &&
    name.includes('.') &&
    name.split('.').every((label) => /^[\p{L}\p{N}-]+$/u.test(label)),
  'must be a domain, such as example.org',
)
