// The entry point for reading PHP. It interprets the subset of PHP that metadata files use.
import { slices } from '../base/bytes.js'
import { createDecoder } from '../base/decode.js'
import { InputError, type Place } from '../base/errors.js'
import { BatchReader } from './batches.js'
import { type IncludedFile, Machine, type MachineOptions, type RunningFile } from './machine.js'
import { runAll } from './statements.js'
import { type Flat, type Key, PhpArray, type Value } from './values.js'

const DEEPEST_INCLUDE = 16

/** One entry of an array such as `$metadata`, as PHP's json_encode would give it. */
export interface PhpEntry {
  variable: string
  key: Key
  value: unknown
  place: Place
}

/** Runs one file, a batch of statements at a time. */
class FileRun {
  result: Value | undefined
  readonly reader: BatchReader

  constructor(machine: Machine, file: Pick<RunningFile, 'name' | 'path'>) {
    const aliases = new Map<string, string>()
    machine.included.add(file.path)
    this.reader = new BatchReader(({ statements, firstLine, literals }) => {
      if (this.result !== undefined) return
      machine.running = { name: file.name, path: file.path, aliases, firstLine, literals }
      const jump = runAll(machine, statements)
      if (jump?.kind === 'return') this.result = jump.value
      for (const entity of machine.touched) entity.pack(machine.charge)
      machine.touched.clear()
    })
  }
}

/** Evaluates a metadata file as its text streams in. Nothing in it is ever executed. */
export class PhpEvaluator {
  private readonly machine: Machine
  private readonly main: FileRun
  private includeDepth = 0
  private hasEnded = false

  constructor(options: MachineOptions) {
    this.machine = new Machine(options, (file) => this.include(file))
    this.main = new FileRun(this.machine, this.machine.running)
  }

  write(text: string): void {
    this.machine.allow(text.length)
    this.main.reader.write(text)
  }

  /** Ends the file, and tells whether it has put anything into this variable. */
  fills(variable: string): boolean {
    this.end()
    const value = this.machine.variables.get(variable) ?? null
    return value instanceof PhpArray ? value.entries.size > 0 : value !== null
  }

  /**
   * Yields the entries of these variables. An option for which `actsOn` is false is left out if it
   * cannot be evaluated; anywhere else that is an error.
   */
  *entries(actsOn: (option: string) => boolean, variables = ['metadata']): Generator<PhpEntry> {
    const { machine } = this
    this.end()
    const excused = new Set<number>()
    for (const variable of variables) {
      if (variables.length === 1 || this.fills(variable))
        yield* this.entriesOf(variable, actsOn, excused)
    }
    const unexcused = machine.causes.findIndex((_, id) => !excused.has(id))
    if (unexcused >= 0) throw machine.refusal(unexcused)
  }

  private end(): void {
    if (!this.hasEnded) this.main.reader.end()
    this.hasEnded = true
  }

  private *entriesOf(
    variable: string,
    actsOn: (option: string) => boolean,
    excused: Set<number>,
  ): Generator<PhpEntry> {
    const { machine } = this
    const metadata = machine.known(machine.variables.get(variable) ?? null)
    if (!(metadata instanceof PhpArray)) {
      throw new InputError('no-entities', `$${variable} is not an array at the end of the file`)
    }
    for (const [key, entity] of metadata.entries) {
      const known = machine.known(entity)
      const place = (known instanceof PhpArray && known.place) || metadata.place || {}
      if (!(known instanceof PhpArray)) {
        yield { variable, key, value: known, place }
        continue
      }
      const value = toPlain(known.flatten(machine.charge), (option, [cause = 0, ...more]) => {
        if (actsOn(option)) throw machine.refusal(cause, ` in '${option}'`)
        for (const id of [cause, ...more]) excused.add(id)
      })
      yield { variable, key, value, place }
      metadata.entries.delete(key)
    }
  }

  private include(file: IncludedFile): Value {
    const { machine } = this
    if (++this.includeDepth > DEEPEST_INCLUDE) {
      throw new InputError('php-include', `includes are nested more than ${DEEPEST_INCLUDE} deep`)
    }
    const outer = machine.running
    const bytes = file.read()
    // A file adds to the budget once; including it again in a loop spends from it.
    if (machine.included.has(file.path)) machine.charge(100 + bytes.length)
    else machine.allow(bytes.length)
    const run = new FileRun(machine, file)
    const decoder = createDecoder(bytes)
    try {
      for (const chunk of slices(bytes, 65_536)) run.reader.write(decoder.decode(chunk))
      run.reader.write(decoder.decode())
      run.reader.end()
    } catch (error) {
      if (error instanceof InputError) error.place.source ??= file.name
      throw error
    }
    machine.running = outer
    this.includeDepth--
    return run.result === undefined ? 1 : run.result
  }
}

/**
 * Converts a PHP array to plain data. `onUnknown` is called for each value that could not be
 * evaluated, with the top-level option that holds it.
 */
function toPlain(
  flat: Flat,
  onUnknown: (option: string, causes: number[]) => void,
  option?: string,
): unknown {
  const entries: [Key, unknown][] = []
  for (let at = 0; at < flat.length; at += 2) {
    const key = flat[at] as Key
    const item = flat[at + 1]
    if (Array.isArray(item)) entries.push([key, toPlain(item, onUnknown, option ?? String(key))])
    else if (typeof item === 'object' && item) onUnknown(option ?? String(key), item.causes)
    else entries.push([key, item])
  }
  const isList = entries.every(([key], at) => key === at)
  // An object would put numbered keys in rising order, and a list's order counts.
  const isShuffled =
    entries.every(([key]) => typeof key === 'number') &&
    entries.some(([key], at) => key < (entries[at - 1]?.[0] ?? 0))
  return isList || isShuffled ? entries.map(([, value]) => value) : Object.fromEntries(entries)
}
