// Writing to variables. PHP copies arrays on assignment; we copy when a shared one is written to.
import type { Place } from '../base/errors.js'
import { LIMITS, overLimit } from '../base/limits.js'
import type { Machine } from './machine.js'
import { type Key, PhpArray, phpError, type Value } from './values.js'

function writable(machine: Machine, value: Value | undefined, place: Place): PhpArray {
  const known = machine.known(value ?? null)
  if (known === null || known === false) return new PhpArray(place)
  if (!(known instanceof PhpArray)) throw phpError('a string or number is used as an array')
  if (!known.shared) return known
  machine.charge(known.entries.size, known.entries.size * 48)
  return known.copy()
}

/** Sets `$name[keys…]`, or with no value unsets it. An undefined key appends. */
export function store(
  machine: Machine,
  name: string,
  keys: (Key | undefined)[],
  value: Value | undefined,
  place: Place,
): void {
  const { variables } = machine
  machine.refuseIfWalked(name, value === undefined ? keys : [])
  if (value === undefined && keys.length === 0) machine.remove(machine.references, name)
  if (machine.references.has(name)) {
    throw phpError(`$${name} is still a reference from a foreach: unset it after that loop`)
  }
  if (keys.length === 0) {
    if (value === undefined) machine.remove(variables, name)
    else variables.set(name, value)
    return
  }
  if (keys.length > LIMITS.nesting) throw overLimit('nesting')
  machine.charge(keys.length, keys.length * 48)
  let array = writable(machine, variables.get(name), place)
  variables.set(name, array)
  const entities = name === 'metadata' ? array : undefined
  for (const key of keys.slice(0, -1)) {
    const existing = key === undefined ? undefined : array.entries.get(key)
    if (value === undefined && existing === undefined) return
    const inner = writable(machine, existing, place)
    array.set(key, inner)
    array = inner
  }
  const last = keys.at(-1)
  if (value !== undefined) array.set(last, value)
  else if (last !== undefined) machine.remove(array.entries, last)

  if (!entities) return
  if (entities.entries.size > LIMITS.entities) throw overLimit('entities')
  const entity = keys[0] === undefined ? value : entities.entries.get(keys[0])
  if (entity instanceof PhpArray) machine.touched.add(entity)
}
