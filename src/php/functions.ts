// The PHP functions that metadata files use. None of them changes anything outside the evaluation.
import { Buffer, isUtf8 } from 'node:buffer'
import { own } from '../base/data.js'
import { utf8OrLegacy } from '../base/decode.js'
import { encodeComponent } from '../base/urls.js'
import type { Machine } from './machine.js'
import {
  type Key,
  type Known,
  PhpArray,
  phpError,
  toArray,
  toBoolean,
  toKey,
  toNumber,
  toText,
  type Value,
} from './values.js'

/** Returns undefined for arguments that it does not cover. */
type PhpFunction = (machine: Machine, ...args: Known[]) => Value | undefined

const text = (value: Known = null): string => toText(value)
const valuesOf = (array: Known | undefined): Value[] => [...toArray(array).entries.values()]

function trimmer(left: boolean, right: boolean): PhpFunction {
  return (_, subject, characters = ' \n\r\t\v\0') => {
    const [whole, set] = [text(subject), text(characters)]
    // PHP trims bytes, so a set with other than ASCII could cut a letter in two.
    if (set.includes('..') || Buffer.byteLength(set) !== set.length) return undefined
    const cut = new Set(set)
    let [start, end] = [0, whole.length]
    while (left && start < end && cut.has(whole.charAt(start))) start++
    while (right && end > start && cut.has(whole.charAt(end - 1))) end--
    return whole.slice(start, end)
  }
}

function join(machine: Machine, pieces: string[], glue: string): string {
  machine.reserve(pieces.reduce((sum, piece) => sum + piece.length + glue.length, 0))
  return pieces.join(glue)
}

function split(machine: Machine, subject: string, separator: string): string[] {
  // The pieces are charged to the budget before they are made, as they take far more memory than
  // the text.
  for (let at = subject.indexOf(separator); at >= 0; at = subject.indexOf(separator, at + 1)) {
    machine.charge(1, 32)
  }
  return subject.split(separator)
}

const implode: PhpFunction = (machine, first, second) => {
  const [glue, pieces] = first instanceof PhpArray ? [second, first] : [first, second]
  const texts = valuesOf(pieces).map((piece) => text(machine.known(piece)))
  return join(machine, texts, text(glue))
}

const strReplace: PhpFunction = (machine, search = '', replace = '', subject = '', count) => {
  if (count !== undefined || subject instanceof PhpArray) return undefined
  const needles = search instanceof PhpArray ? valuesOf(search) : [search]
  const replacements = replace instanceof PhpArray ? valuesOf(replace) : undefined
  return needles.reduce<string>((result, needle, at) => {
    const from = text(machine.known(needle))
    const to = text(machine.known(replacements ? (replacements[at] ?? '') : replace))
    return from ? join(machine, split(machine, result, from), to) : result
  }, text(subject))
}

const sprintf: PhpFunction = (machine, format, ...args) => {
  const directive = /%(?:(\d+)\$)?(0?)(\d{0,3})([sd%])/g
  if (text(format).replace(directive, '').includes('%')) return undefined
  let next = 0
  return text(format).replace(directive, (_, position, zero, width, type) => {
    if (type === '%') return '%'
    const value = args[position ? Number(position) - 1 : next++]
    if (value === undefined) throw phpError('sprintf() has too few arguments')
    const piece = type === 'd' ? String(Math.trunc(toNumber(value))) : text(value)
    machine.reserve(piece.length + Number(width))
    const padding = (zero || ' ').repeat(Math.max(0, Number(width) - Buffer.byteLength(piece)))
    const signed = zero && type === 'd' && piece.startsWith('-')
    return signed ? `-${padding}${piece.slice(1)}` : padding + piece
  })
}

const substr: PhpFunction = (_, subject, start = 0, length = null) => {
  const rest = Buffer.from(text(subject)).subarray(toNumber(start))
  const part = length === null ? rest : rest.subarray(0, toNumber(length))
  return isUtf8(part) ? part.toString() : undefined
}

function replaceRecursive(machine: Machine, arrays: PhpArray[], depth: number): PhpArray {
  if (depth > 64) throw phpError('array_replace_recursive() meets too deep an array')
  const result = new PhpArray()
  for (const [key, value] of arrays.flatMap((array) => [...array.copy().entries])) {
    machine.charge(1, 48)
    const old = result.entries.get(key)
    const merges = old instanceof PhpArray && value instanceof PhpArray
    result.set(key, merges ? replaceRecursive(machine, [old, value], depth + 1) : value)
  }
  return result
}

/** Numbered entries get new numbers, as in array_merge() and `...$array`. */
export function renumbered(array: PhpArray): [Key | undefined, Value][] {
  return [...array.entries].map(([key, value]) => [
    typeof key === 'string' ? key : undefined,
    value,
  ])
}

const dirname: PhpFunction = (_, path, levels = 1) => {
  if (typeof levels !== 'number' || !Number.isInteger(levels) || levels < 1) return undefined
  const whole = text(path)
  let end = whole.length
  for (let level = 0; level < levels && end > 0; level++) {
    while (end > 0 && whole[end - 1] === '/') end--
    while (end > 0 && whole[end - 1] !== '/') end--
    while (end > 0 && whole[end - 1] === '/') end--
  }
  return whole.slice(0, end) || (whole && (whole.startsWith('/') ? '/' : '.'))
}

const exists: PhpFunction = ({ host, running }, path) => {
  try {
    return host.findInclude && host.findInclude(text(path), running.path) !== undefined
  } catch {
    // The PHP code may not learn anything about files outside the source's folder.
    return undefined
  }
}

const FUNCTIONS: Record<string, PhpFunction> = {
  getenv: ({ host }, name) =>
    name === undefined ? undefined : (own(host.env, text(name)) ?? false),
  time: ({ now }) => Math.floor(now / 1000),
  file_exists: exists,
  is_file: exists,
  is_readable: exists,
  define: ({ constants }, name, value = null) =>
    !constants.has(text(name)) && Boolean(constants.set(text(name), value)),
  defined: ({ constants }, name) =>
    constants.has(text(name)) ||
    (/^(PHP|E|M|JSON|DIRECTORY)_|::/.test(text(name)) ? undefined : false),

  trim: trimmer(true, true),
  ltrim: trimmer(true, false),
  rtrim: trimmer(false, true),
  strtolower: (_, s) => text(s).replace(/[A-Z]+/g, (run) => run.toLowerCase()),
  strtoupper: (_, s) => text(s).replace(/[a-z]+/g, (run) => run.toUpperCase()),
  ucfirst: (_, s) => text(s).replace(/^[a-z]/, (letter) => letter.toUpperCase()),
  strlen: (_, s) => Buffer.byteLength(text(s)),
  str_contains: (_, s, part) => text(s).includes(text(part)),
  str_starts_with: (_, s, part) => text(s).startsWith(text(part)),
  str_ends_with: (_, s, part) => text(s).endsWith(text(part)),
  strpos: (_, s, part, from = 0) => {
    const at = Buffer.from(text(s)).indexOf(text(part), toNumber(from))
    return at >= 0 && at
  },
  str_repeat: (machine, s, times = 0) => {
    const count = Math.max(0, Math.trunc(toNumber(times)))
    machine.reserve((text(s).length || 1) * count)
    return text(s).repeat(count)
  },
  str_replace: strReplace,
  substr,
  sprintf,
  implode,
  join: implode,
  explode: (machine, separator, s, limit) =>
    limit === undefined && text(separator)
      ? PhpArray.list(split(machine, text(s), text(separator)))
      : undefined,
  rawurlencode: (_, s) => encodeComponent(Buffer.from(text(s)).toString()),
  urlencode: (_, s) =>
    encodeComponent(Buffer.from(text(s)).toString())
      .replaceAll('%20', '+')
      .replaceAll('~', '%7E'),
  base64_encode: (_, s) => Buffer.from(text(s)).toString('base64'),
  base64_decode: (_, s, strict) =>
    strict || !/^[A-Za-z0-9+/\s]*(=\s*){0,2}$/.test(text(s))
      ? undefined
      : utf8OrLegacy(Buffer.from(text(s), 'base64')),
  basename: (_, path, suffix) =>
    suffix ? undefined : (text(path).split('/').findLast(Boolean) ?? ''),
  dirname,

  intval: (_, value = null, base) => (base !== undefined ? undefined : Math.trunc(toNumber(value))),
  strval: (_, value) => text(value),
  boolval: (_, value = null) => toBoolean(value),
  is_array: (_, value) => value instanceof PhpArray,
  is_string: (_, value) => typeof value === 'string',
  is_null: (_, value) => value === null,

  count: (_, array, mode) => (mode ? undefined : toArray(array).entries.size),
  array_keys: (_, array, search) =>
    search === undefined ? PhpArray.list([...toArray(array).entries.keys()]) : undefined,
  array_values: (_, array) => PhpArray.list(valuesOf(array)),
  array_key_exists: (_, key = null, array) => toArray(array).entries.has(toKey(key)),
  in_array: (machine, needle = null, array, strict = false) =>
    valuesOf(array).some((item) => machine.equals(needle, machine.known(item), toBoolean(strict))),
  array_merge: (_, ...arrays) => PhpArray.of(arrays.map(toArray).flatMap(renumbered)),
  array_replace: (_, ...arrays) =>
    PhpArray.of(arrays.flatMap((array) => [...toArray(array).entries])),
  array_replace_recursive: (machine, ...arrays) =>
    replaceRecursive(machine, arrays.map(toArray), 1),
  array_filter: (machine, array, callback) =>
    callback === undefined
      ? PhpArray.of([...toArray(array).entries].filter(([, v]) => toBoolean(machine.known(v))))
      : undefined,
  range: (machine, from, to, step) => {
    if (typeof from !== 'number' || typeof to !== 'number' || step !== undefined) return undefined
    const length = Math.floor(Math.abs(to - from)) + 1 || 1
    machine.charge(length, length * 48)
    return PhpArray.list(Array.from({ length }, (_, at) => from + Math.sign(to - from) * at))
  },
}

function sizeOf(value: Value | undefined): number {
  if (value instanceof PhpArray) return value.entries.size * 48
  return typeof value === 'string' ? value.length : 0
}

export function isKnownFunction(name: string): boolean {
  return Object.hasOwn(FUNCTIONS, name)
}

export function callFunction(machine: Machine, name: string, args: Known[]): Value | undefined {
  machine.charge(args.reduce<number>((sum, arg) => sum + sizeOf(arg), 0) >> 7)
  const result = own(FUNCTIONS, name)?.(machine, ...args)
  machine.reserve(sizeOf(result))
  return result
}
