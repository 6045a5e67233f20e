// The state of one evaluation, and its budget.
import type { Code } from '../base/codes.js'
import { InputError, type Place, quote } from '../base/errors.js'
import { LIMITS, overLimit } from '../base/limits.js'
import type { Node } from './ast.js'
import type { Batch } from './batches.js'
import {
  type Charge,
  equals,
  type Key,
  type Known,
  PhpArray,
  phpError,
  Unknown,
  type Value,
} from './values.js'

/** Everything outside a PHP file that its code may read. */
export interface PhpHost {
  /** The source's absolute path, for `__DIR__` and `__FILE__`. */
  path?: string
  /** Is called when the code asks for a file or environment variable that does not exist. */
  onMissing?: (message: string, place: Place) => void
  /** The constants of the libraries that the file may expect to be loaded. */
  classConstant?: (className: string, name: string) => string | undefined
  env?: Record<string, string | undefined>
  /**
   * Finds a file for `include`, given the path of the including one. Returns undefined if there is
   * none, and throws if it lies outside the source's folder.
   */
  findInclude?: (path: string, from: string) => IncludedFile | undefined
}

export interface IncludedFile {
  path: string
  /** The file's name in messages. */
  name: string
  read(): Uint8Array
}

export interface MachineOptions {
  /** The source's name in messages. */
  name: string
  now: number
  host?: PhpHost
  warn?: (place: Place, code: Code, message: string) => void
}

/** The file and batch being run. */
export interface RunningFile extends Pick<Batch, 'firstLine' | 'literals'> {
  path: string
  name: string
  /** Class names by their `use` alias. */
  aliases: Map<string, string>
}

// A file gets a fixed allowance, and more for each byte of it: plain data of any size fits, and a
// short loop cannot run for long or build much.
const STEPS = { fixed: 3_000_000, perByte: 2 }
const BYTES = { fixed: 48_000_000, perByte: 8 }
/** Passing this many keys of a table takes about as long as one step. */
const SMALL_TABLE = 50

const EXPORT_COMMAND = `php -r 'require "vendor/autoload.php"; require "FILE.php"; echo json_encode($metadata);' > idps.json (with your autoloader and this file)`

export class Machine {
  readonly host: PhpHost
  readonly now: number
  readonly variables = new Map<string, Value>()
  readonly constants = new Map<string, Value>()
  readonly included = new Set<string>()
  /** What could not be evaluated, and where. */
  readonly causes: (Place & { what: string })[] = []
  /** Entities written to since they were last packed. */
  readonly touched = new Set<PhpArray>()
  /** Variables that a foreach has left as references into an array. */
  readonly references = new Set<string>()
  /** Arrays that a foreach is walking by reference. Each test says whether an access is safe. */
  readonly walked = new Map<string, (writes?: (Key | undefined)[]) => boolean>()
  /** Set once a float may exist. We cannot tell 1.0 from 1, which `===` does. */
  hasFloats = false
  running: RunningFile
  /** Runs another file here, and gives what it returns. */
  readonly include: (file: IncludedFile) => Value
  /** How often each key has been removed from a large table. */
  private readonly removals = new Map<Key, number>()
  private readonly onWarning: MachineOptions['warn']
  private steps = STEPS.fixed
  private bytes = BYTES.fixed
  private sourceSize = 0

  constructor({ name, now, host = {}, warn }: MachineOptions, include: Machine['include']) {
    this.include = include
    this.onWarning = warn
    this.host = host
    this.now = now
    this.running = { name, path: host.path ?? name, firstLine: 1, literals: [], aliases: new Map() }
    const env = Object.entries(host.env ?? {}).filter(
      (entry): entry is [string, string] => entry[1] !== undefined,
    )
    this.variables.set('_ENV', PhpArray.of(env))
    this.variables.set('metadata', new PhpArray())
  }

  readonly charge: Charge = (steps, bytes = 0) => {
    this.steps -= steps
    this.bytes -= bytes
    if (this.steps < 0)
      throw new InputError('limit-steps', 'the PHP takes more steps than the limit')
    if (this.bytes < 0) {
      throw new InputError('limit-memory', 'the PHP needs more memory than the limit')
    }
  }

  /**
   * V8 keeps a removed key in its table until the table is rebuilt, and passes all its old copies
   * at each look-up. Setting and removing one key over and over is charged for that.
   */
  remove<K extends Key>(table: Map<K, unknown> | Set<K>, key: K): void {
    if (!table.delete(key) || table.size < SMALL_TABLE) return
    const times = (this.removals.get(key) ?? 0) + 1
    this.removals.set(key, times)
    this.charge(Math.floor(Math.min(times, table.size) / SMALL_TABLE))
  }

  /** Raises the budget for `size` more characters of source. */
  allow(size: number): void {
    this.sourceSize += size
    if (this.sourceSize > LIMITS.source) throw overLimit('source')
    this.steps += size * STEPS.perByte
    this.bytes += size * BYTES.perByte
  }

  /** Accounts for a string that is about to be built. */
  reserve(length: number): void {
    if (length > LIMITS.record) {
      throw new InputError('limit-memory', 'a PHP string is longer than the limit of 16 MB')
    }
    this.charge(1, length)
  }

  placeOf(node: Node): Place {
    return {
      source: this.running.name,
      line: this.running.firstLine + (node.loc?.start.line ?? 1) - 1,
    }
  }

  unknown(node: Node, what: string): Unknown {
    this.charge(20, 400)
    return new Unknown([this.causes.push({ what, ...this.placeOf(node) }) - 1])
  }

  warn(node: Node, code: Code, message: string): void {
    this.charge(100)
    this.onWarning?.(this.placeOf(node), code, message)
  }

  equals(a: Known, b: Known, strict: boolean): boolean {
    const equal = equals(a, b, strict, this.charge)
    if (equal && strict && this.hasFloats && (typeof a === 'number' || a instanceof PhpArray)) {
      throw phpError('numbers cannot be compared strictly in a file that uses floats: use ==')
    }
    return equal
  }

  /** `writes` are the keys of a write; with none, `name` is read. */
  refuseIfWalked(name: string, writes?: (Key | undefined)[]): void {
    if (this.walked.get(name)?.(writes) !== false) return
    throw phpError(`$${name} is used inside a foreach by reference over it: loop by key instead`)
  }

  /** PHP writes a float of -0 with its sign and an integer without, and we cannot tell them apart. */
  unsigned<T>(value: T): T | 0 {
    if (!Object.is(value, -0)) return value
    if (this.hasFloats) throw phpError('a negative zero cannot be read: write 0')
    return 0
  }

  noteIfUnset(node: Node, name: string): void {
    if (this.host.env?.[name] !== undefined) return
    this.host.onMissing?.(`the environment variable ${quote(name)} is not set`, this.placeOf(node))
  }

  unsupported(node: Node, what: string): InputError {
    return this.refusal(this.unknown(node, what).causes[0] ?? 0)
  }

  /**
   * Returns the value, or throws if it is Unknown. It is for where evaluation cannot go on without
   * it.
   */
  known(value: Value): Known {
    if (value instanceof Unknown) throw this.refusal(value.causes[0] ?? 0)
    return value
  }

  refusal(cause: number, context = ''): InputError {
    const { what = 'this', ...place } = this.causes[cause] ?? {}
    const message = `cannot evaluate ${what}${context}: only a safe subset of PHP is read, so run ${EXPORT_COMMAND} and use idps.json as the source`
    return new InputError('php-unsupported', message, place)
  }
}

/** Applies `operation` if every operand is known. */
export function whenKnown(operands: Value[], operation: (...known: Known[]) => Value): Value {
  const unknown = operands.filter((operand) => operand instanceof Unknown)
  if (unknown.length === 0) return operation(...(operands as Known[]))
  return new Unknown([...new Set(unknown.flatMap(({ causes }) => causes))])
}
