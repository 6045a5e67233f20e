import type { Code } from './codes.js'
/** Where in the operator's files something was found. */
export interface Place {
  source?: string
  line?: number
}

export interface Problem extends Place {
  severity: 'error' | 'warning'
  /** Stable across releases; the message is not. */
  code: Code
  message: string
  entityID?: string
}

/**
 * A fault in the settings, the metadata or a request. Any other error is a fault of idp-picker.
 * `code` is one of those in docs/errors.md, and `place` has the source and the line, if known.
 *
 * @example
 * import { readFileSync } from 'node:fs'
 * import { createPicker, InputError } from 'idp-picker'
 *
 * try {
 *   createPicker({ snapshot: readFileSync('idps.snapshot'), settings: { rememberDays: -1 } })
 * } catch (error) {
 *   if (!(error instanceof InputError)) throw error
 *   console.log(error.code) // Prints: bad-setting
 * }
 */
export class InputError extends Error {
  readonly code: Code
  readonly place: Place

  constructor(code: Code, message: string, place: Place = {}) {
    super(message)
    this.name = 'InputError'
    this.code = code
    this.place = place
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}

export function toProblem(error: unknown, source?: string): Problem {
  const known = error instanceof InputError
  return {
    severity: 'error',
    code: known ? error.code : 'internal',
    message: messageOf(error),
    source: (known && error.place.source) || source,
    line: known ? error.place.line : undefined,
  }
}

/** Quotes foreign text for a message: short, on one line, with no control characters. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 200 ? `${text.slice(0, 200)}…` : text)
}

/** A whole number as "6,114". `toLocaleString` would first take 20 ms to load its data. */
export function withCommas(number: number): string {
  return String(number).replace(/\B(?=(\d{3}){1,5}$)/g, ',')
}

/** "1 IdP" or "6,114 IdPs", for a message. */
export function count(number: number, noun: string): string {
  return `${withCommas(number)} ${noun}${number === 1 ? '' : 's'}`
}

/** A problem as /health may show it: with no local path, which any error may name. */
export function publicError({
  code,
  line,
  message,
}: Problem): Pick<Problem, 'code' | 'message' | 'line'> & { at: number } {
  const safe = message.replace(/(?<=^|[\s"'(])(\/|[A-Z]:\\)[^\s"']*[\\/]/g, '')
  const text = code === 'internal' ? 'an internal error; see the log' : safe
  return { code, message: text, line, at: Date.now() }
}

/** For /health, by the name of a part of the picker: why it does not work, or undefined if it does. */
export type Faults = Record<string, ReturnType<typeof publicError> | undefined>
