// Evaluates PHP expressions.
import { Buffer } from 'node:buffer'
import { InputError, quote } from '../base/errors.js'
import type { Node, NodeOf } from './ast.js'
import { classConstant, constant, magicConstant, nameOf } from './constants.js'
import { callFunction, isKnownFunction, renumbered } from './functions.js'
import {
  dedenter,
  nowdocValue,
  numberValue,
  stringValue,
  unescapeInterpolated,
} from './literals.js'
import { type Machine, whenKnown } from './machine.js'
import { binary, concatenate, unary } from './operators.js'
import { regroup } from './precedence.js'
import {
  type Key,
  PhpArray,
  share,
  toArray,
  toBoolean,
  toKey,
  toText,
  Unknown,
  type Value,
} from './values.js'
import { store } from './variables.js'

/** These hold a web request, and there is none when metadata is read. */
const REQUEST_VARIABLES = /^(_SERVER|_GET|_POST|_COOKIE|_REQUEST|_SESSION|_FILES|GLOBALS|this)$/

export function evaluate(machine: Machine, parsed: Node): Value {
  machine.charge(1)
  const node = regroup(parsed)
  switch (node.kind) {
    case 'string':
      return stringValue(node, machine.running.literals)
    case 'array':
      return array(machine, node)
    case 'number':
      machine.hasFloats ||= /^[\d_]*[.e]/i.test(node.value)
      return numberValue(node.value)
    case 'boolean':
    case 'evaluated':
      return node.value
    case 'nullkeyword':
      return null
    case 'nowdoc':
      return nowdocValue(node.raw)
    case 'encapsed':
      return interpolated(machine, node)
    case 'identifier':
      return node.name
    case 'name':
      return constant(machine, node)
    case 'magic':
      return magicConstant(machine, node)
    case 'staticlookup':
      return classConstant(machine, node)
    case 'variable':
    case 'offsetlookup':
      return share(lookUp(machine, node) ?? null)
    case 'assign':
      return assignment(machine, node)
    case 'pre':
    case 'post': {
      const before = evaluate(machine, node.what)
      if (typeof before !== 'number' || !isPlain(node.what)) {
        throw machine.unsupported(node, '++ or -- on anything but a number in a plain variable')
      }
      const after = operate(machine, node, node.type, before, 1)
      assign(machine, node.what, after)
      return node.kind === 'pre' ? after : before
    }
    case 'bin':
      return operation(machine, node)
    case 'unary':
    case 'cast':
      machine.hasFloats ||= node.type === 'float'
      return whenKnown(
        [evaluate(machine, 'what' in node ? node.what : node.expr)],
        (value) =>
          machine.unsigned(unary(node.type ?? '', value)) ??
          machine.unknown(node, `the operator ${node.type}`),
      )
    case 'silent':
      return evaluate(machine, node.expr)
    case 'retif':
      return whenKnown([evaluate(machine, node.test)], (test) => {
        if (!toBoolean(test)) return evaluate(machine, node.falseExpr)
        return node.trueExpr ? evaluate(machine, node.trueExpr) : test
      })
    case 'match':
      return whenKnown([evaluate(machine, node.cond)], (test) => {
        const matches = (condition: Node): boolean =>
          machine.equals(test, machine.known(evaluate(machine, condition)), true)
        const arm =
          node.arms.find(({ conds }) => conds?.some(matches)) ?? node.arms.find((a) => !a.conds)
        return arm
          ? evaluate(machine, arm.body)
          : machine.unknown(node, 'a match with no fitting arm')
      })
    case 'isset':
      return whenKnown(
        node.variables.map((variable) => lookUp(machine, variable) ?? null),
        (...values) => !values.includes(null),
      )
    case 'empty':
      return whenKnown([lookUp(machine, node.expression) ?? null], (value) => !toBoolean(value))
    case 'call':
      return call(machine, node)
    case 'include':
      return include(machine, node)
    case 'exit':
      throw new InputError(
        'php-exit',
        'the file stops here, with die or exit',
        machine.placeOf(node),
      )
    default:
      return machine.unknown(node, `this ${node.kind} expression`)
  }
}

/** Whether reading `node` twice is the same as reading it once. */
function isPlain(node: Node): boolean {
  if (node.kind === 'offsetlookup')
    return isPlain(node.what) && (!node.offset || isPlain(node.offset))
  return /^(variable|string|number|name)$/.test(node.kind)
}

/** PHP reads a bare variable only when it is used: `$i . $i++` sees the new `$i` on its left. */
function late(machine: Machine, node: Node | null, early: Value): Value {
  return node?.kind === 'variable' && !(early instanceof Unknown) ? evaluate(machine, node) : early
}

/**
 * Reads a value without marking it as shared, so that `isset($metadata[…])` does not make the next
 * write copy the whole array.
 */
function lookUp(machine: Machine, node: Node): Value | undefined {
  if (node.kind === 'variable') {
    if (typeof node.name !== 'string') return machine.unknown(node, 'a variable variable')
    if (REQUEST_VARIABLES.test(node.name)) return machine.unknown(node, `$${node.name}`)
    machine.refuseIfWalked(node.name)
    return machine.variables.get(node.name)
  }
  if (node.kind !== 'offsetlookup' || !node.offset) return evaluate(machine, node)
  return whenKnown(
    [lookUp(machine, node.what) ?? null, evaluate(machine, node.offset)],
    (base, key) => {
      const isEnv = node.what.kind === 'variable' && node.what.name === '_ENV'
      if (isEnv) machine.noteIfUnset(node, toText(key))
      if (base instanceof PhpArray) return base.entries.get(toKey(key)) ?? null
      const at = toKey(key)
      if (typeof base === 'string' && Buffer.byteLength(base) !== base.length) {
        return machine.unknown(node, 'one byte of a text')
      }
      return typeof base === 'string' && typeof at === 'number' ? (base.at(at) ?? null) : null
    },
  )
}

function isReference(node: Node): boolean {
  if ('byRef' in node && node.byRef) return true
  return node.kind === 'entry' ? isReference(node.value) : 'byref' in node && Boolean(node.byref)
}

function array(machine: Machine, node: NodeOf<'array'>): Value {
  const result = new PhpArray(machine.placeOf(node))
  const unknown: Value[] = []
  machine.charge(0, 64 + node.items.length * 32)
  for (const item of node.items) {
    const entry = item.kind === 'entry' ? item : { key: null, value: item, unpack: false }
    if (isReference(item)) throw machine.unsupported(node, 'a reference')
    const early = entry.key ? evaluate(machine, entry.key) : undefined
    const value = evaluate(machine, entry.value)
    const key = early === undefined ? early : late(machine, entry.key, early)
    if (key instanceof Unknown || (entry.unpack && value instanceof Unknown)) {
      unknown.push(key ?? null, value)
    } else if (entry.unpack) {
      const spread = renumbered(toArray(machine.known(value)))
      machine.charge(spread.length, spread.length * 48)
      for (const [name, member] of spread) result.set(name, share(member))
    } else result.set(key === undefined ? key : toKey(key), value)
  }
  return unknown.length > 0 ? whenKnown(unknown, () => result) : result
}

function interpolated(machine: Machine, node: NodeOf<'encapsed'>): Value {
  if (node.type === 'shell') return machine.unknown(node, 'a shell command')
  const heredoc = node.type === 'heredoc'
  const dedent = heredoc ? dedenter(node.raw) : undefined
  const parts = node.value.map(({ expression }, at) => {
    if (expression.kind !== 'string') return evaluate(machine, expression)
    const { raw } = expression
    const last = at === node.value.length - 1
    return unescapeInterpolated(dedent?.(raw, at === 0, last) ?? raw, heredoc)
  })
  return whenKnown(parts, (...known) => concatenate(machine, known))
}

function operate(machine: Machine, node: Node, operator: string, a: Value, b: Value): Value {
  for (const side of [a, b]) if (side instanceof Unknown) machine.charge(side.causes.length)
  return whenKnown(
    [a, b],
    (left, right) =>
      binary(machine, operator, left, right) ?? machine.unknown(node, `the operator ${operator}`),
  )
}

function operation(machine: Machine, node: NodeOf<'bin'>): Value {
  // A long chain of `.` nests to the left. A loop walks it, as recursion could overflow the stack.
  const chain: NodeOf<'bin'>[] = []
  let leftmost: Node = node
  for (; leftmost.kind === 'bin'; leftmost = regroup(leftmost.left)) chain.push(leftmost)
  return chain.reduceRight(
    (left, link) => {
      const right = (): Value => evaluate(machine, link.right)
      if (link.type === '??') return left ?? right()
      const and = link.type === '&&' || link.type === 'and'
      if (!and && link.type !== '||' && link.type !== 'or') {
        const second = right()
        return operate(machine, link, link.type, late(machine, link.left, left), second)
      }
      return whenKnown([left], (known) =>
        toBoolean(known) === and ? whenKnown([right()], toBoolean) : !and,
      )
    },
    evaluate(machine, leftmost),
  )
}

function assignment(machine: Machine, node: NodeOf<'assign'>): Value {
  const operator = node.operator.slice(0, -1)
  const right = (): Value => evaluate(machine, node.right)
  const target = withKeysEvaluated(machine, node.left)
  const kept = operator === '??' ? evaluate(machine, target) : null
  let value = kept ?? right()
  if (operator && operator !== '??') {
    value = operate(machine, node, operator, evaluate(machine, target), value)
  }
  assign(machine, target, value)
  return share(value)
}

/** PHP works out a target's keys once, before the value. Bare variables it reads afterwards. */
function withKeysEvaluated(machine: Machine, target: Node): Node {
  if (target.kind !== 'offsetlookup') return target
  const what = withKeysEvaluated(machine, target.what)
  if (!target.offset || target.offset.kind === 'variable') return { ...target, what }
  return { ...target, what, offset: { kind: 'evaluated', value: evaluate(machine, target.offset) } }
}

/** The variable and the keys below it that `target` names. An undefined key is `[]`. */
export function pathOf(machine: Machine, target: Node): [string, (Key | undefined)[]] {
  if (target.kind === 'offsetlookup') {
    const [name, keys] = pathOf(machine, target.what)
    const key = target.offset ? toKey(machine.known(evaluate(machine, target.offset))) : undefined
    return [name, [...keys, key]]
  }
  if (target.kind === 'variable' && typeof target.name === 'string') {
    if (!REQUEST_VARIABLES.test(target.name)) return [target.name, []]
  }
  throw machine.unsupported(target, 'this assignment')
}

export function assign(machine: Machine, target: Node, value: Value): void {
  if (target.kind !== 'list' && target.kind !== 'array') {
    store(machine, ...pathOf(machine, target), value, machine.placeOf(target))
    return
  }
  if (target.items.some(isReference)) throw machine.unsupported(target, 'a reference')
  const { entries } = toArray(machine.known(value))
  target.items.forEach((item, at) => {
    const entry = item.kind === 'entry' ? item : { key: null, value: item }
    const key = entry.key ? toKey(machine.known(evaluate(machine, entry.key))) : at
    if (entry.value.kind !== 'noop') assign(machine, entry.value, share(entries.get(key) ?? null))
  })
}

function call(machine: Machine, node: NodeOf<'call'>): Value {
  const { what } = node
  const name = nameOf(what)?.toLowerCase() ?? ''
  const method = 'offset' in what && `${nameOf(what.what) ?? '…'}::${nameOf(what.offset) ?? '…'}`
  const unknown = (): Unknown => machine.unknown(node, `the call of ${name || method || '…'}()`)
  if (!isKnownFunction(name)) return unknown()
  return whenKnown(
    node.arguments.map((argument) => evaluate(machine, argument)),
    (...args) => {
      if (name === 'getenv' && typeof args[0] === 'string') machine.noteIfUnset(node, args[0])
      return callFunction(machine, name, args) ?? unknown()
    },
  )
}

function include(machine: Machine, node: NodeOf<'include'>): Value {
  const path = toText(machine.known(evaluate(machine, node.target)))
  const { findInclude } = machine.host
  if (!findInclude) throw new InputError('php-include', 'only a local file may include others')
  const file = findInclude(path, machine.running.path)
  if (!file) {
    const message = `the included file ${quote(path.split('/').at(-1) ?? '')} does not exist`
    if (node.require) throw new InputError('php-include', message)
    machine.warn(node, 'php-include', message)
    machine.host.onMissing?.(message, machine.placeOf(node))
    return false
  }
  return node.once && machine.included.has(file.path) ? true : machine.include(file)
}
