// Canonical XML 1.0 and Exclusive Canonical XML, from parser events. The libraries for this need
// the whole document as a DOM, which for a federation's aggregate takes gigabytes.
import type { SaxesAttributeNS } from 'saxes'
import { Namespaces } from './namespaces.js'
import type { XmlHandler, XmlTag } from './parser.js'
import type { XmlElement } from './tree.js'

export interface Canonicalisation {
  exclusive: boolean
  comments: boolean
  /** Prefixes that exclusive canonicalisation treats inclusively; '' is the default namespace. */
  prefixes: string[]
}

export const EXCLUSIVE: Canonicalisation = { exclusive: true, comments: false, prefixes: [] }
export const INCLUSIVE: Canonicalisation = { exclusive: false, comments: false, prefixes: [] }

const XMLNS = 'http://www.w3.org/2000/xmlns/'
const ESCAPES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\t': '&#x9;',
  '\n': '&#xA;',
  '\r': '&#xD;',
}
const escaped = (character: string): string => ESCAPES[character] ?? character

export function escapeText(text: string): string {
  // Four native scans are quicker than one regular expression on long runs of base64.
  const plain = !text.includes('&') && !text.includes('<') && !text.includes('>')
  return plain && !text.includes('\r') ? text : text.replace(/[&<>\r]/g, escaped)
}

export function escapeAttribute(text: string): string {
  return /[&<"\t\n\r]/.test(text) ? text.replace(/[&<"\t\n\r]/g, escaped) : text
}

const compare = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0)
const byName = (a: SaxesAttributeNS, b: SaxesAttributeNS): number =>
  compare(a.uri, b.uri) || compare(a.local, b.local)

/** Splits a tag's attributes into the namespaces that it declares and the rest. */
function declare(scope: Namespaces, tag: XmlTag, others: SaxesAttributeNS[]): string[] {
  const declared: string[] = []
  for (const name in tag.attributes) {
    const attribute = tag.attributes[name] as SaxesAttributeNS
    if (attribute.uri === XMLNS) {
      const prefix = name === 'xmlns' ? '' : attribute.local
      scope.declare(prefix, attribute.value)
      declared.push(prefix)
    } else others.push(attribute)
  }
  return declared
}

export class Canonicaliser implements XmlHandler {
  private readonly method: Canonicalisation
  private readonly write: (text: string) => void
  private readonly inclusivePrefixes: Set<string>
  private readonly scope = new Namespaces()
  private readonly written = new Namespaces()
  /** For each open element, the prefixes that it added to `scope` and to `written`. */
  private readonly frames: { declared: string[]; wrote: string[] }[] = []
  private inherited: SaxesAttributeNS[] = []
  private pastRoot = false

  /** `ancestors` are the elements around the one to be written, outermost first. */
  constructor(method: Canonicalisation, write: (text: string) => void, ancestors: XmlTag[] = []) {
    this.method = method
    this.write = write
    this.inclusivePrefixes = new Set(method.prefixes)
    const attributes: SaxesAttributeNS[] = []
    for (const tag of ancestors) declare(this.scope, tag, attributes)
    if (!method.exclusive) this.inherited = attributes.filter((a) => a.prefix === 'xml').reverse()
  }

  open(tag: XmlTag): void {
    const attributes: SaxesAttributeNS[] = []
    const declared = declare(this.scope, tag, attributes)
    const isRoot = this.frames.length === 0
    if (isRoot) {
      const names = new Set(attributes.map(({ name }) => name))
      for (const attribute of this.inherited) {
        if (!names.has(attribute.name)) attributes.push(attribute)
        names.add(attribute.name)
      }
    }

    const wanted = [tag.prefix]
    // Below the root, an inclusive namespace is already written unless this tag declares it.
    for (const prefix of isRoot ? this.scope.prefixes() : declared) {
      if (!this.method.exclusive || this.inclusivePrefixes.has(prefix)) wanted.push(prefix)
    }
    for (const { prefix } of attributes) if (prefix) wanted.push(prefix)
    let start = `<${tag.name}`
    const wrote: string[] = []
    for (const prefix of wanted.length > 1 ? wanted.sort(compare) : wanted) {
      const uri = this.scope.uriOf(prefix)
      if (prefix === 'xml' || uri === this.written.uriOf(prefix)) continue
      this.written.declare(prefix, uri)
      wrote.push(prefix)
      start += ` ${prefix ? `xmlns:${prefix}` : 'xmlns'}="${escapeAttribute(uri)}"`
    }
    if (attributes.length > 1) attributes.sort(byName)
    for (const { name, value } of attributes) start += ` ${name}="${escapeAttribute(value)}"`
    this.write(`${start}>`)
    this.frames.push({ declared, wrote })
  }

  close(tag: XmlTag): void {
    this.write(`</${tag.name}>`)
    const { declared = [], wrote = [] } = this.frames.pop() ?? {}
    this.scope.undo(declared)
    this.written.undo(wrote)
    if (this.frames.length === 0) this.pastRoot = true
  }

  text(text: string): void {
    this.write(escapeText(text))
  }

  comment(text: string): void {
    if (this.method.comments) this.writeMarkup(`<!--${text}-->`)
  }

  instruction(target: string, body: string): void {
    this.writeMarkup(`<?${target}${body && ` ${body}`}?>`)
  }

  private writeMarkup(markup: string): void {
    if (this.frames.length > 0) this.write(markup)
    else this.write(this.pastRoot ? `\n${markup}` : `${markup}\n`)
  }
}

export function canonicalise(
  element: XmlElement,
  method: Canonicalisation,
  ancestors?: XmlTag[],
): string {
  const parts: string[] = []
  element.replay(new Canonicaliser(method, (text) => parts.push(text), ancestors))
  return parts.join('')
}
