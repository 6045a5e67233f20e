// Canonical XML 1.0 and Exclusive Canonical XML, from parser events. The libraries for this need
// the whole document as a DOM, which for a federation's aggregate takes gigabytes.
import type { SaxesAttributeNS } from 'saxes'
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

type Namespaces = ReadonlyMap<string, string>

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
  return text.replace(/[&<"\t\n\r]/g, escaped)
}

const compare = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0)
const byName = (a: SaxesAttributeNS, b: SaxesAttributeNS): number =>
  compare(a.uri, b.uri) || compare(a.local, b.local)

/** Splits a tag's attributes into the namespaces that it declares and the rest. */
function declare(outer: Namespaces, tag: XmlTag, others: SaxesAttributeNS[]): Namespaces {
  let inner: Map<string, string> | undefined
  for (const name in tag.attributes) {
    const attribute = tag.attributes[name] as SaxesAttributeNS
    if (attribute.uri === XMLNS) {
      inner ??= new Map(outer)
      inner.set(name === 'xmlns' ? '' : attribute.local, attribute.value)
    } else others.push(attribute)
  }
  return inner ?? outer
}

export class Canonicaliser implements XmlHandler {
  private readonly method: Canonicalisation
  private readonly write: (text: string) => void
  /** For each open element, the namespaces in scope and those already written. */
  private readonly frames: { scope: Namespaces; written: Namespaces }[]
  private inherited: SaxesAttributeNS[] = []
  private pastRoot = false

  /** `ancestors` are the elements around the one to be written, outermost first. */
  constructor(method: Canonicalisation, write: (text: string) => void, ancestors: XmlTag[] = []) {
    this.method = method
    this.write = write
    const attributes: SaxesAttributeNS[] = []
    const scope = ancestors.reduce<Namespaces>((s, tag) => declare(s, tag, attributes), new Map())
    this.frames = [{ scope, written: new Map() }]
    if (!method.exclusive) this.inherited = attributes.filter((a) => a.prefix === 'xml').reverse()
  }

  open(tag: XmlTag): void {
    const outer = this.frames.at(-1) as { scope: Namespaces; written: Namespaces }
    const attributes: SaxesAttributeNS[] = []
    const scope = declare(outer.scope, tag, attributes)
    if (this.frames.length === 1) {
      for (const attribute of this.inherited) {
        if (!attributes.some(({ name }) => name === attribute.name)) attributes.push(attribute)
      }
    }

    const wanted = this.method.exclusive ? [tag.prefix, ...this.method.prefixes] : [...scope.keys()]
    for (const { prefix } of attributes) if (prefix) wanted.push(prefix)
    let start = `<${tag.name}`
    let { written } = outer
    for (const prefix of wanted.length > 1 ? wanted.sort(compare) : wanted) {
      const uri = scope.get(prefix) ?? ''
      if (prefix === 'xml' || uri === (written.get(prefix) ?? '')) continue
      written = new Map(written).set(prefix, uri)
      start += ` ${prefix ? `xmlns:${prefix}` : 'xmlns'}="${escapeAttribute(uri)}"`
    }
    if (attributes.length > 1) attributes.sort(byName)
    for (const { name, value } of attributes) start += ` ${name}="${escapeAttribute(value)}"`
    this.write(`${start}>`)
    this.frames.push({ scope, written })
  }

  close(tag: XmlTag): void {
    this.write(`</${tag.name}>`)
    this.frames.pop()
    if (this.frames.length === 1) this.pastRoot = true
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
    if (this.frames.length > 1) this.write(markup)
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
