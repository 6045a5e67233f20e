// The part of php-parser's syntax tree that we evaluate. Its own typings cannot be narrowed by kind.
import { Engine } from 'php-parser'
import { InputError } from '../base/errors.js'
import type { Value } from './values.js'

type Located<T> = T & { loc?: { start: { line: number } } }

export type Entry = Located<{ kind: 'entry'; key: Node | null; value: Node; unpack: boolean }>

export type Node =
  | Entry
  | Located<
      | { kind: 'string'; raw: string }
      | { kind: 'nowdoc'; raw: string }
      | { kind: 'number' | 'magic'; value: string }
      | { kind: 'encapsed'; type: string; raw: string; value: { expression: Node }[] }
      | { kind: 'evaluated'; value: Value }
      | { kind: 'boolean'; value: boolean }
      | { kind: 'name' | 'identifier'; name: string }
      | { kind: 'variable'; name: string | Node; byref?: boolean }
      | { kind: 'array' | 'list'; items: Node[] }
      | { kind: 'offsetlookup' | 'staticlookup'; what: Node; offset: Node | false }
      | { kind: 'assign'; left: Node; right: Node; operator: string }
      | { kind: 'bin'; type: string; left: Node; right: Node }
      | { kind: 'unary' | 'pre' | 'post'; type: string; what: Node }
      | { kind: 'cast' | 'silent'; type?: string; expr: Node }
      | { kind: 'retif'; test: Node; trueExpr: Node | null; falseExpr: Node }
      | { kind: 'match'; cond: Node; arms: { conds: Node[] | null; body: Node }[] }
      | { kind: 'isset' | 'unset'; variables: Node[] }
      | { kind: 'empty' | 'expressionstatement'; expression: Node }
      | { kind: 'call'; what: Node; arguments: Node[] }
      | { kind: 'include'; target: Node; once: boolean; require: boolean }
      | { kind: 'block' | 'namespace' | 'declare'; children: Node[] }
      | { kind: 'if'; test: Node; body: Node | null; alternate: Node | null }
      | { kind: 'foreach'; source: Node; key: Node | null; value: Node; body: Node | null }
      | { kind: 'for'; init: Node[]; test: Node[]; increment: Node[]; body: Node | null }
      | { kind: 'while'; test: Node; body: Node | null }
      | {
          kind: 'switch'
          test: Node
          body: { children: { test: Node | null; body: Node | null }[] }
        }
      | { kind: 'break' | 'continue'; level: Node | null }
      | { kind: 'return'; expr: Node | null }
      | { kind: 'constantstatement'; constants: { name: { name: string }; value: Node }[] }
      | {
          kind: 'usegroup'
          name: string | null
          items: { name: string; alias?: { name: string } }[]
        }
      | { kind: 'nullkeyword' | 'noop' | 'inline' | 'global' | 'exit' }
    >

export type NodeOf<K extends Node['kind'], N = Node> = N extends { kind: infer Kinds }
  ? K extends Kinds
    ? N
    : never
  : never

let engine: Engine | undefined

/** Parses code that begins at `firstLine` of its file. */
export function parsePhp(code: string, firstLine: number): Node[] {
  engine ??= new Engine({
    parser: { version: '8.4' },
    lexer: { short_tags: true },
    ast: { withPositions: true },
  })
  try {
    return engine.parseCode(code, '').children as unknown as Node[]
  } catch (error) {
    const { message, lineNumber = 1 } = error as Error & { lineNumber?: number }
    // The parser quotes the token that it met, which may be a secret such as a sharedkey.
    const reason = message
      .replace(/^Parse Error : | on line \d+$/g, '')
      .replace(/unexpected .*\((T_\w+)\)/s, 'unexpected $1')
      .replace(/T_CONSTANT_ENCAPSED_STRING|T_ENCAPSED_AND_WHITESPACE/, 'string')
      .replace(/^syntax error,? ?/, '')
    const detail =
      error instanceof SyntaxError ? reason : 'the code is too deeply nested or cut short'
    throw new InputError('php-syntax', `PHP syntax error${detail && `: ${detail}`}`, {
      line: firstLine + lineNumber - 1,
    })
  }
}
