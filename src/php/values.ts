// PHP's values and its rules for converting and comparing them.
import { Buffer } from 'node:buffer'
import { InputError, type Place } from '../base/errors.js'
import { LIMITS, overLimit } from '../base/limits.js'

export type Key = string | number
export type Known = string | number | boolean | null | PhpArray
export type Value = Known | Unknown

/** Stands for the result of something that we cannot evaluate. `causes` index Machine.causes. */
export class Unknown {
  readonly causes: number[]

  constructor(causes: number[]) {
    this.causes = causes
  }
}

/** An array as JSON: keys and values in turn. An Unknown is `{ causes }`. */
export type Flat = (string | number | boolean | null | Flat | { causes: number[] })[]

/** Accounts for work (one step a unit) and for memory taken (in bytes). */
export type Charge = (steps: number, bytes?: number) => void

export class PhpArray {
  /** The array is held in more than one place, so a write must go to a copy. */
  shared = false
  /** Where the array stands in the source. */
  readonly place: Place | undefined
  private content: Map<Key, Value> | Buffer = new Map()
  private nextIndex = 0

  constructor(place?: Place) {
    this.place = place
  }

  static of(entries: Iterable<[Key | undefined, Value]>, place?: Place): PhpArray {
    const array = new PhpArray(place)
    for (const [key, value] of entries) array.set(key, share(value))
    return array
  }

  static list(values: Value[]): PhpArray {
    return PhpArray.of(values.map((value) => [undefined, value]))
  }

  private static fromFlat(flat: Flat): PhpArray {
    const array = new PhpArray()
    for (let at = 0; at < flat.length; at += 2) {
      const item = flat[at + 1] ?? null
      const value = Array.isArray(item) ? PhpArray.fromFlat(item) : item
      const unknown = typeof value === 'object' && value !== null && 'causes' in value
      array.set(flat[at] as Key, unknown ? new Unknown(value.causes) : value)
    }
    return array
  }

  get entries(): Map<Key, Value> {
    if (!(this.content instanceof Map)) {
      this.content = PhpArray.fromFlat(JSON.parse(this.content.toString()) as Flat).entries
    }
    return this.content
  }

  /** With no key, appends. */
  set(key: Key | undefined, value: Value): void {
    const at = key ?? this.nextIndex
    if (typeof at === 'number' && at >= this.nextIndex) this.nextIndex = at + 1
    this.entries.set(at, value)
  }

  copy(place = this.place): PhpArray {
    const copy = PhpArray.of(this.entries, place)
    copy.nextIndex = this.nextIndex
    return copy
  }

  flatten(charge: Charge, depth = 1): Flat {
    if (depth > LIMITS.nesting) throw overLimit('nesting', this.place)
    if (!(this.content instanceof Map)) {
      if (depth > 1) charge(this.content.length >> 4, this.content.length)
      return JSON.parse(this.content.toString()) as Flat
    }
    const flat: Flat = []
    for (const [key, value] of this.content) {
      charge(1, typeof value === 'string' ? value.length : 8)
      flat.push(key, value instanceof PhpArray ? value.flatten(charge, depth + 1) : value)
    }
    return flat
  }

  /**
   * Moves the content off the JavaScript heap until it is next used. A federation's entities, most
   * of which is base64, would not fit otherwise.
   */
  pack(charge: Charge): void {
    if (this.content instanceof Map)
      this.content = Buffer.from(JSON.stringify(this.flatten(charge)))
  }
}

export function share<T extends Value>(value: T): T {
  if (value instanceof PhpArray) value.shared = true
  return value
}

/** Makes the error for code that cannot be run, such as code at which PHP itself would stop. */
export function phpError(message: string): InputError {
  return new InputError('php-error', message)
}

export function toText(value: Known): string {
  if (value instanceof PhpArray) return 'Array'
  if (
    typeof value === 'number' &&
    value !== 0 &&
    !(Math.abs(value) >= 1e-4 && Math.abs(value) < 1e14)
  ) {
    throw phpError('so large or small a number cannot be read as text: put it in quotes')
  }
  if (typeof value === 'number' && !Number.isInteger(value)) {
    return String(Number(value.toPrecision(14)))
  }
  return value === true ? '1' : value === false || value === null ? '' : String(value)
}

export function toBoolean(value: Known): boolean {
  return value instanceof PhpArray ? value.entries.size > 0 : Boolean(value) && value !== '0'
}

export function toNumber(value: Known): number {
  if (typeof value === 'string') {
    const number = /^[ \t-\r]*[+-]?[\d.]/.test(value) ? Number.parseFloat(value) || 0 : 0
    if (Math.abs(number) > Number.MAX_SAFE_INTEGER) throw phpError('a number is out of range')
    return number
  }
  return typeof value === 'number' ? value : Number(toBoolean(value))
}

export function toKey(value: Known): Key {
  if (value instanceof PhpArray) throw phpError('an array cannot be an array key')
  if (typeof value !== 'string') return value === null ? '' : Math.trunc(Number(value))
  if (/^-?[1-9]\d{15,18}$/.test(value)) throw phpError('a numeric key is out of range')
  return /^(0|-?[1-9]\d{0,14})$/.test(value) ? Number(value) : value
}

export function toArray(value: Known | undefined): PhpArray {
  if (value instanceof PhpArray) return value
  throw phpError('an array is needed here')
}

function isNumeric(value: Known): boolean {
  if (typeof value !== 'string') return typeof value === 'number'
  return (
    value.length < 400 && /^[ \t-\r]*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?[ \t-\r]*$/i.test(value)
  )
}

/** PHP 8's `<=>`, for values other than two arrays. */
export function compare(a: Known, b: Known): number {
  const asText =
    (typeof a === 'string' && b === null) ||
    (a === null && typeof b === 'string') ||
    ![a, b].some((value) => value === null || typeof value === 'boolean')
  if (!asText) return Number(toBoolean(a)) - Number(toBoolean(b))
  if (a instanceof PhpArray) return 1
  if (b instanceof PhpArray) return -1
  if (isNumeric(a) && isNumeric(b)) return Math.sign(toNumber(a) - toNumber(b))
  return Buffer.compare(Buffer.from(toText(a)), Buffer.from(toText(b)))
}

export function equals(a: Value, b: Value, strict: boolean, charge: Charge, depth = 1): boolean {
  charge(typeof a === 'string' ? 1 + (a.length >> 8) : 1)
  if (a instanceof Unknown || b instanceof Unknown) {
    throw phpError('an array is compared that holds something which cannot be evaluated')
  }
  if (!(a instanceof PhpArray && b instanceof PhpArray)) {
    return strict ? a === b : compare(a, b) === 0
  }
  if (depth > LIMITS.nesting) throw overLimit('nesting')
  const keys = [...b.entries.keys()]
  return (
    a.entries.size === keys.length &&
    [...a.entries].every(([key, value], at) => {
      const other = b.entries.get(key)
      const sameKey = other !== undefined && (!strict || keys[at] === key)
      return sameKey && equals(value, other, strict, charge, depth + 1)
    })
  )
}
