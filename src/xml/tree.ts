// Builds small XML trees from parser events, and finds elements in them.
import { InputError } from '../base/errors.js'
import { LIMITS, overLimit } from '../base/limits.js'
import { parseXml, type XmlHandler, type XmlTag } from './parser.js'

const MOST_NODES = 50_000

type Content = XmlElement | string | { comment: string } | { target: string; body: string }

/** A small subtree held in memory: one entity, one signature or one request. */
export class XmlElement {
  readonly tag: XmlTag
  readonly line: number
  content: Content[] = []

  constructor(tag: XmlTag, line: number) {
    this.tag = tag
    this.line = line
  }

  is(uri: string, local: string): boolean {
    return this.tag.local === local && this.tag.uri === uri
  }

  attribute(name: string): string | undefined {
    return this.tag.attributes[name]?.value
  }

  elements(): XmlElement[] {
    return this.content.filter((node) => node instanceof XmlElement)
  }

  /** The children of this name; with more names, their children, and so on. */
  all(uri: string, local: string, ...below: string[]): XmlElement[] {
    return this.gather([], uri, local, below)
  }

  /** Adds what `all` would find to `found`. */
  gather(
    found: XmlElement[],
    uri: string,
    local: string,
    below: string[],
    depth = 0,
  ): XmlElement[] {
    const next = below[depth]
    for (const node of this.content) {
      if (!(node instanceof XmlElement && node.is(uri, local))) continue
      if (next) node.gather(found, uri, next, below, depth + 1)
      else found.push(node)
    }
    return found
  }

  first(uri: string, local: string, ...below: string[]): XmlElement | undefined {
    return this.all(uri, local, ...below)[0]
  }

  /**
   * Joins all of the element's text. Comments are not signed, so one that is put into a value must
   * not cut the value short.
   */
  get text(): string {
    let text = ''
    for (const node of this.content) if (typeof node === 'string') text += node
    return text
  }

  replay(handler: XmlHandler): void {
    handler.open(this.tag, this.line)
    for (const node of this.content) {
      if (typeof node === 'string') handler.text(node)
      else if (node instanceof XmlElement) node.replay(handler)
      else if ('comment' in node) handler.comment?.(node.comment)
      else handler.instruction?.(node.target, node.body)
    }
    handler.close(this.tag)
  }
}

/** Collects one element from parser events. */
export class TreeBuilder implements XmlHandler {
  /** Set once the element has closed. */
  root: XmlElement | undefined
  private readonly path: XmlElement[] = []
  private nodes = 0
  private size = 0

  open(tag: XmlTag, line: number): void {
    const element = new XmlElement(tag, line)
    let size = 0
    for (const name in tag.attributes) {
      size += tag.attributes[name]?.value.length ?? 0
      this.nodes++
    }
    this.add(element, size)
    this.path.push(element)
  }

  close(): void {
    const element = this.path.pop()
    if (this.path.length === 0) this.root = element
  }

  text(text: string): void {
    this.add(text, text.length)
  }

  comment(comment: string): void {
    this.add({ comment }, comment.length)
  }

  instruction(target: string, body: string): void {
    this.add({ target, body }, body.length)
  }

  private add(node: Content, size: number): void {
    this.size += size
    if (this.size > LIMITS.record) throw overLimit('record', { line: this.path[0]?.line })
    if (++this.nodes > MOST_NODES) {
      throw new InputError(
        'limit-record',
        'one entity has more XML nodes than the limit of 50,000',
        {
          line: this.path[0]?.line,
        },
      )
    }
    this.path.at(-1)?.content.push(node)
  }
}

export function parseTree(text: string): XmlElement {
  const builder = new TreeBuilder()
  parseXml(text, builder)
  // The parser refuses a document with no root element.
  return builder.root as XmlElement
}
