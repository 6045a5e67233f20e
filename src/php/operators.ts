// PHP's binary and unary operators, on values that are already known.
import type { Machine } from './machine.js'
import {
  compare,
  type Known,
  PhpArray,
  phpError,
  share,
  toBoolean,
  toNumber,
  toText,
} from './values.js'

const ARITHMETIC: Record<string, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => Math.trunc(a) % Math.trunc(b),
  '**': (a, b) => a ** b,
}

const ORDER: Record<string, (order: number) => Known> = {
  '<': (order) => order < 0,
  '>': (order) => order > 0,
  '<=': (order) => order <= 0,
  '>=': (order) => order >= 0,
  '<=>': (order) => order,
}

function operand(value: Known): number {
  if (typeof value !== 'string' || /^[ \t-\r]*[+-]?\.?\d/.test(value)) return toNumber(value)
  throw phpError('a text that is no number is used in arithmetic')
}

export function concatenate(machine: Machine, parts: Known[]): string {
  const texts = parts.map(toText)
  machine.reserve(texts.reduce((sum, text) => sum + text.length, 0))
  return texts.join('')
}

/** The operators that need both operands. Undefined for one that we do not cover. */
export function binary(machine: Machine, operator: string, a: Known, b: Known): Known | undefined {
  if (operator === '.') return concatenate(machine, [a, b])
  if (operator === 'xor') return toBoolean(a) !== toBoolean(b)
  if (/^(===?|!==?|<>)$/.test(operator)) {
    return machine.equals(a, b, operator.length === 3) === operator.startsWith('=')
  }
  if (a instanceof PhpArray && b instanceof PhpArray) {
    if (operator !== '+') return undefined
    const size = a.entries.size + b.entries.size
    machine.charge(size, size * 48)
    const union = a.copy()
    for (const [key, value] of b.entries) if (!a.entries.has(key)) union.set(key, share(value))
    return union
  }
  machine.charge((toText(a).length + toText(b).length) >> 8)
  const order = ORDER[operator]
  if (order) return order(compare(a, b))
  if (a instanceof PhpArray || b instanceof PhpArray) return undefined
  const result = ARITHMETIC[operator]?.(operand(a), operand(b))
  if (result !== undefined && !(Math.abs(result) <= Number.MAX_SAFE_INTEGER)) {
    throw phpError('division by zero, or a number out of range')
  }
  const isFloat = (value?: Known): boolean => /[.e]/i.test(String(value))
  machine.hasFloats ||=
    [a, b, result].some((value) => value && isFloat(value)) ||
    (operator === '**' && toNumber(b) < 0)
  return machine.unsigned(result)
}

/** Signs, `!` and casts. Undefined for one that we do not cover. */
export function unary(operator: string, value: Known): Known | undefined {
  switch (operator) {
    case '!':
      return !toBoolean(value)
    case 'bool':
      return toBoolean(value)
    case '-':
      return -operand(value)
    case '+':
      return operand(value)
    case 'float':
      return toNumber(value)
    case 'int':
      return Math.trunc(toNumber(value))
    case 'string':
      return toText(value)
    case 'array':
      return value instanceof PhpArray ? value : PhpArray.list(value === null ? [] : [value])
    default:
      return undefined
  }
}
