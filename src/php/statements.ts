// Runs PHP statements, such as assignments, conditions and loops.
import { InputError } from '../base/errors.js'
import type { Node, NodeOf } from './ast.js'
import { assign, evaluate, pathOf } from './expressions.js'
import type { Machine } from './machine.js'
import { equals, type Known, PhpArray, share, toBoolean, toNumber, type Value } from './values.js'
import { store } from './variables.js'

/** How a statement ended, if it was not by running to its end. */
export type Jump = { kind: 'break' | 'continue'; levels: number } | { kind: 'return'; value: Value }

const known = (machine: Machine, node: Node): Known => machine.known(evaluate(machine, node))

export function runAll(machine: Machine, statements: (Node | null)[]): Jump | undefined {
  for (const statement of statements) {
    if (!statement) continue
    try {
      const jump = run(machine, statement)
      if (jump) return jump
    } catch (error) {
      const place = machine.placeOf(statement)
      if (error instanceof RangeError) {
        throw new InputError('limit-nesting', 'the PHP is nested too deeply to evaluate', place)
      }
      if (error instanceof InputError && !error.place.line) Object.assign(error.place, place)
      throw error
    }
  }
  return undefined
}

function run(machine: Machine, node: Node): Jump | undefined {
  machine.charge(1)
  switch (node.kind) {
    case 'expressionstatement': {
      const value = evaluate(machine, node.expression)
      // An unknown value may be assigned, as it may end up in an option that we ignore. Any other
      // statement that cannot be evaluated could have side effects, and is refused.
      if (node.expression.kind !== 'assign') machine.known(value)
      return undefined
    }
    case 'block':
    case 'namespace':
    case 'declare':
      return runAll(machine, node.children)
    case 'if':
      return runAll(machine, [toBoolean(known(machine, node.test)) ? node.body : node.alternate])
    case 'foreach':
      return loop(machine, eachItem(machine, node), node.body)
    case 'for':
      return loop(machine, rounds(machine, node), node.body)
    case 'while':
      return loop(
        machine,
        rounds(machine, { init: [], test: [node.test], increment: [] }),
        node.body,
      )
    case 'switch':
      return runSwitch(machine, node)
    case 'break':
    case 'continue':
      return { kind: node.kind, levels: node.level ? toNumber(known(machine, node.level)) : 1 }
    case 'return':
      return { kind: 'return', value: node.expr ? evaluate(machine, node.expr) : null }
    case 'unset':
      for (const target of node.variables) {
        store(machine, ...pathOf(machine, target), undefined, machine.placeOf(node))
      }
      return undefined
    case 'constantstatement':
      for (const { name, value } of node.constants) {
        const result = evaluate(machine, value)
        if (!machine.constants.has(name.name)) machine.constants.set(name.name, result)
      }
      return undefined
    case 'usegroup':
      for (const { name, alias } of node.items) {
        const full = node.name ? `${node.name}\\${name}` : name
        machine.running.aliases.set(alias?.name ?? name.split('\\').at(-1) ?? name, full)
      }
      return undefined
    case 'noop':
    case 'inline':
    case 'global':
      return undefined
    default:
      throw machine.unsupported(node, `this ${node.kind} statement`)
  }
}

/** Yields before each run of the body. */
function* eachItem(machine: Machine, node: NodeOf<'foreach'>): Generator<void> {
  const source = known(machine, node.source)
  if (!(source instanceof PhpArray)) return
  const byReference = node.value.kind === 'variable' && node.value.byref
  const variable = byReference ? pathOf(machine, node.value)[0] : ''
  const [name, keys] = byReference ? pathOf(machine, node.source) : ['', []]
  for (const [key, value] of source.entries) {
    machine.remove(machine.references, variable)
    if (node.key) assign(machine, node.key, key)
    assign(machine, node.value, share(value))
    if (!byReference) {
      yield
      continue
    }
    // The item is written back after the body, so until then the array may not show a change.
    let isUnset = false
    machine.walked.set(name, (writes) => {
      if (!writes) return machine.variables.get(variable) === value
      isUnset = JSON.stringify(writes) === JSON.stringify([...keys, key])
      return isUnset
    })
    try {
      yield
    } finally {
      machine.walked.delete(name)
      machine.references.add(variable)
      const changed = evaluate(machine, node.value)
      if (changed !== value && !isUnset) {
        store(machine, name, [...keys, key], changed, machine.placeOf(node))
      }
    }
  }
}

function* rounds(
  machine: Machine,
  { init, test, increment }: Pick<NodeOf<'for'>, 'init' | 'test' | 'increment'>,
): Generator<void> {
  const all = (nodes: Node[]): Known[] => nodes.map((node) => known(machine, node))
  for (all(init); test.length === 0 || toBoolean(all(test).at(-1) ?? null); all(increment)) yield
}

/** What a jump means to the code around the loop or switch that it leaves. */
function outside(jump: Jump | undefined): Jump | undefined {
  if (!jump || jump.kind === 'return') return jump
  return jump.levels > 1 ? { kind: jump.kind, levels: jump.levels - 1 } : undefined
}

function loop(machine: Machine, turns: Generator<void>, body: Node | null): Jump | undefined {
  for (const _ of turns) {
    machine.charge(1)
    const jump = runAll(machine, [body])
    if (jump && !(jump.kind === 'continue' && jump.levels <= 1)) return outside(jump)
  }
  return undefined
}

function runSwitch(machine: Machine, node: NodeOf<'switch'>): Jump | undefined {
  const value = known(machine, node.test)
  const cases = node.body.children
  const chosen =
    cases.find(({ test }) => test && equals(value, known(machine, test), false, machine.charge)) ??
    cases.find(({ test }) => !test)
  const bodies = chosen ? cases.slice(cases.indexOf(chosen)).map(({ body }) => body) : []
  return outside(runAll(machine, bodies))
}
