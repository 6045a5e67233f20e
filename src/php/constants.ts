// Evaluates PHP constants, such as PHP_EOL, __DIR__ and those that the file defines.
import { lookalikeIn } from '../base/characters.js'
import { own } from '../base/data.js'
import { InputError } from '../base/errors.js'
import type { Node, NodeOf } from './ast.js'
import type { Machine } from './machine.js'
import { type Known, share, type Value } from './values.js'

const BUILT_IN: Record<string, Known> = {
  true: true,
  false: false,
  null: null,
  php_eol: '\n',
  php_int_max: Number.MAX_SAFE_INTEGER,
  directory_separator: '/',
}

export function nameOf(node: Node | false): string | undefined {
  const named = node && (node.kind === 'name' || node.kind === 'identifier')
  return named ? node.name.replace(/^\\/, '') : undefined
}

export function constant(machine: Machine, node: NodeOf<'name'>): Value {
  const name = nameOf(node) ?? ''
  const { constants } = machine
  const value = constants.has(name) ? constants.get(name) : own(BUILT_IN, name.toLowerCase())
  if (value !== undefined) return share(value)
  // PHP reads a word in curly quotes, or after a no-break space, as the name of a constant.
  const lookalike = lookalikeIn(name)
  if (lookalike)
    throw new InputError('php-error', `the line has ${lookalike}`, machine.placeOf(node))
  return machine.unknown(node, `the constant ${name}`)
}

export function magicConstant(machine: Machine, node: NodeOf<'magic'>): Value {
  const path = machine.running.path.replaceAll('\\', '/')
  if (node.value === '__FILE__') return path
  if (node.value === '__DIR__') return path.slice(0, Math.max(0, path.lastIndexOf('/'))) || '.'
  return machine.unknown(node, node.value)
}

export function classConstant(machine: Machine, node: NodeOf<'staticlookup'>): Value {
  const written = nameOf(node.what) ?? ''
  const className = machine.running.aliases.get(written) ?? written
  const name = nameOf(node.offset) ?? ''
  if (className && name === 'class') return className
  const value = machine.host.classConstant?.(className, name)
  return value ?? machine.unknown(node, `${written}::${name}`)
}
