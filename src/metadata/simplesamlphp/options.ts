// Reads the options of one SimpleSAMLphp metadata entry, and checks their types.
import { type Fields, isFields, listOf, stringOf } from '../../base/data.js'
import { InputError } from '../../base/errors.js'
import type { Texts, Warn } from '../clean.js'
import type { Endpoint } from '../model.js'

function asText(value: unknown): string | undefined {
  return typeof value === 'number' ? String(value) : stringOf(value)
}

/** Typed access to one entity's options. A value of the wrong type is reported and left out. */
export class Options {
  readonly fields: Fields
  private readonly warn: Warn

  constructor(fields: Fields, warn: Warn) {
    this.fields = fields
    this.warn = warn
  }

  has(name: string): boolean {
    return this.fields[name] !== undefined && this.fields[name] !== null
  }

  /** Never quotes the value, which may be a secret. */
  wrongType(name: string, expected: string): undefined {
    if (this.has(name)) this.warn('bad-option', `'${name}' must be ${expected}`)
    return undefined
  }

  string(name: string): string | undefined {
    return stringOf(this.fields[name]) ?? this.wrongType(name, 'a string')
  }

  oneOf(name: string, allowed: string[]): string | undefined {
    const value = allowed.find((one) => one === this.fields[name])
    return value ?? this.wrongType(name, `one of ${allowed.join(', ')}`)
  }

  number(name: string): number | undefined {
    const text = asText(this.fields[name])
    return text && Number.isFinite(Number(text)) ? Number(text) : this.wrongType(name, 'a number')
  }

  /** Reads 'true' or 1 as what was meant, with a warning: an IdP meant to be hidden stays hidden. */
  boolean(name: string): boolean | undefined {
    const value = this.fields[name]
    if (typeof value === 'boolean') return value
    this.wrongType(name, 'true or false')
    const text = asText(value)?.toLowerCase()
    if (text === 'true' || text === '1') return true
    return text === 'false' || text === '0' ? false : undefined
  }

  strings(name: string): string[] {
    const items = listOf(this.fields[name]).map(asText)
    if (items.includes(undefined)) this.wrongType(name, 'a string or a list of strings')
    return items.filter((item) => item !== undefined)
  }

  /** A plain string, or an array from language to a string or a list of them. */
  texts(name: string): Texts {
    const value = this.fields[name]
    const entries: [string | undefined, unknown][] = isFields(value)
      ? Object.entries(value)
      : [[undefined, value]]
    return entries.flatMap(([lang, items]) =>
      listOf(items).flatMap((item): Texts => {
        const text = asText(item) ?? this.wrongType(name, 'a string, or strings by language')
        return text === undefined ? [] : [[lang, text]]
      }),
    )
  }

  group(name: string): Options {
    const value = this.fields[name]
    const empty = Array.isArray(value) && value.length === 0
    if (!isFields(value) && !empty) this.wrongType(name, 'an array with named keys')
    return new Options(isFields(value) ? value : {}, this.warn)
  }

  /** A list of records; a bare string in it stands for a record with just `stringField`. */
  records(name: string, stringField = ''): Fields[] {
    return listOf(this.fields[name])
      .map((item) => (typeof item === 'string' ? { [stringField]: item } : item))
      .filter(isFields)
  }

  /** A URL, a list of URLs, or a list of records. Throws if it is none of these. */
  endpoints(name: string, defaultBinding: string): Endpoint[] {
    const records = this.records(name, 'Location')
    const endpoints = records.flatMap(({ Binding, Location, index, isDefault }) =>
      typeof Location === 'string'
        ? {
            binding: stringOf(Binding) ?? defaultBinding,
            location: Location,
            index: typeof index === 'number' ? index : undefined,
            isDefault: typeof isDefault === 'boolean' ? isDefault : undefined,
          }
        : [],
    )
    if (endpoints.length === listOf(this.fields[name]).length) return endpoints
    const expected = 'a URL, a list of URLs, or a list of records with a Location'
    if (endpoints.length === 0) throw new InputError('bad-entity', `'${name}' must be ${expected}`)
    this.wrongType(name, expected)
    return endpoints
  }
}
