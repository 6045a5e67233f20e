import { own } from '../../base/data.js'
import { BINDING } from '../../base/saml.js'
import { RSA_URI } from '../../xml/algorithms.js'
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

const NAME_ID = 'urn:oasis:names:tc:SAML:2.0:nameid-format:'

/** Constants of the libraries inside SimpleSAMLphp that its documentation uses in metadata. */
const LIBRARY: Record<string, string> = {
  BINDING_HTTP_REDIRECT: BINDING.redirect,
  BINDING_HTTP_POST: BINDING.post,
  BINDING_HTTP_ARTIFACT: BINDING.artifact,
  BINDING_SOAP: 'urn:oasis:names:tc:SAML:2.0:bindings:SOAP',
  NAMEID_PERSISTENT: `${NAME_ID}persistent`,
  NAMEID_TRANSIENT: `${NAME_ID}transient`,
  RSA_SHA1: RSA_URI.sha1,
  RSA_SHA256: RSA_URI.sha256,
  RSA_SHA384: RSA_URI.sha384,
  RSA_SHA512: RSA_URI.sha512,
}
const LIBRARY_CLASS = /(SAML2[\\_]Const(ants)?|XMLSecurity\\Constants|XMLSecurityKey)$/

export function nameOf(node: Node | false): string | undefined {
  const named = node && (node.kind === 'name' || node.kind === 'identifier')
  return named ? node.name.replace(/^\\/, '') : undefined
}

export function constant(machine: Machine, node: NodeOf<'name'>): Value {
  const name = nameOf(node) ?? ''
  const { constants } = machine
  const value = constants.has(name) ? constants.get(name) : own(BUILT_IN, name.toLowerCase())
  return value === undefined ? machine.unknown(node, `the constant ${name}`) : share(value)
}

export function magicConstant(machine: Machine, node: NodeOf<'magic'>): Value {
  const path = machine.frame.path.replaceAll('\\', '/')
  if (node.value === '__FILE__') return path
  if (node.value === '__DIR__') return path.slice(0, Math.max(0, path.lastIndexOf('/'))) || '.'
  return machine.unknown(node, node.value)
}

export function classConstant(machine: Machine, node: NodeOf<'staticlookup'>): Value {
  const written = nameOf(node.what) ?? ''
  const className = machine.frame.aliases.get(written) ?? written
  const name = nameOf(node.offset) ?? ''
  if (className && name === 'class') return className
  const value = LIBRARY_CLASS.test(className) ? own(LIBRARY, name.replace(/^SIG_/, '')) : undefined
  return value ?? machine.unknown(node, `${written}::${name}`)
}
