// Wraps the streaming XML parser saxes with limits, clearer errors and the shortcuts of shortcuts.ts.
import { SaxesParser, type SaxesTagNS } from 'saxes'
import { InputError } from '../base/errors.js'
import { LIMITS, overLimit } from '../base/limits.js'
import { CHECKS, faultAtEnd, faultOf, type ParserState } from './faults.js'
import { type SaxesInternals, Shortcuts } from './shortcuts.js'

/** Equal start tags may be given as one object, so a handler must not change it. */
export type XmlTag = SaxesTagNS

export interface XmlHandler {
  open(tag: XmlTag, line: number): void
  close(tag: XmlTag): void
  /** Character data inside the root element, CDATA included. */
  text(text: string): void
  comment?(text: string): void
  instruction?(target: string, body: string): void
}

/**
 * saxes adds a property for each handler, and past a few V8 turns the parser into a dictionary,
 * which is several times slower. Declaring them first keeps it fast.
 */
class Saxes extends SaxesParser<{ xmlns: true }> {
  openLines: number[] = []
  begunAt = 0
  unclosed: ParserState['unclosed'] = undefined
  readonly shortcuts = new Shortcuts(this as unknown as SaxesInternals)

  constructor() {
    super({ xmlns: true })
    const self = this as unknown as Record<string, undefined>
    self.openTagHandler = undefined
    self.closeTagHandler = undefined
    self.textHandler = undefined
    self.cdataHandler = undefined
    self.commentHandler = undefined
    self.piHandler = undefined
    self.doctypeHandler = undefined
  }

  override fail(message: string): this {
    throw faultOf(message, this as unknown as ParserState)
  }
}

type Methods = Record<string, (this: ParserState, argument?: string) => unknown>

for (const [name, check] of Object.entries(CHECKS)) {
  const method = (SaxesParser.prototype as unknown as Methods)[name]
  ;(Saxes.prototype as unknown as Methods)[name] = function (argument) {
    check(this, argument)
    return method?.call(this, argument)
  }
}

const { handleTextInRoot } = SaxesParser.prototype as unknown as SaxesInternals
;(Saxes.prototype as unknown as SaxesInternals).handleTextInRoot = function (this: Saxes) {
  this.shortcuts.take()
  handleTextInRoot.call(this)
}

/** A streaming XML parser that refuses a DOCTYPE and bounds what it holds. */
export class XmlParser {
  private readonly saxes = new Saxes()
  private depth = 0
  private sinceTag = 0

  constructor(handler: XmlHandler) {
    const { saxes } = this
    saxes.on('doctype', () => {
      throw new InputError('xml-doctype', 'a DOCTYPE is not allowed in SAML', {
        line: saxes.begunAt,
      })
    })
    saxes.on('opentag', (tag) => {
      if (++this.depth > LIMITS.nesting) throw overLimit('nesting', { line: saxes.line })
      this.sinceTag = 0
      saxes.shortcuts.learn(tag)
      saxes.openLines.push(saxes.line)
      handler.open(tag, saxes.line)
    })
    saxes.on('closetag', (tag) => {
      this.depth--
      saxes.openLines.pop()
      handler.close(tag)
    })
    saxes.on('text', (text) => {
      if (this.depth > 0) handler.text(text)
    })
    saxes.on('cdata', (text) => {
      saxes.unclosed = undefined
      handler.text(text)
    })
    saxes.on('comment', (text) => {
      saxes.unclosed = undefined
      handler.comment?.(text)
    })
    saxes.on('processinginstruction', ({ target, body }) => {
      saxes.unclosed = undefined
      handler.instruction?.(target, body)
    })
  }

  write(text: string): void {
    const { saxes } = this
    this.sinceTag += text.length
    if (this.sinceTag > LIMITS.record) {
      throw overLimit('record', { line: saxes.unclosed ? saxes.begunAt : saxes.line })
    }
    saxes.write(text)
    saxes.shortcuts.endChunk()
  }

  end(): void {
    const fault = faultAtEnd(this.saxes as unknown as ParserState)
    if (fault) throw fault
    this.saxes.close()
  }
}

export function parseXml(text: string, handler: XmlHandler): void {
  const parser = new XmlParser(handler)
  parser.write(text)
  parser.end()
}

/** One handler that feeds two, in order. The second is fed only for as long as `isWanted` says. */
export function both(
  first: XmlHandler,
  second: XmlHandler,
  isWanted = (): boolean => true,
): XmlHandler {
  return {
    open(tag, line) {
      first.open(tag, line)
      if (isWanted()) second.open(tag, line)
    },
    close(tag) {
      first.close(tag)
      if (isWanted()) second.close(tag)
    },
    text(text) {
      first.text(text)
      if (isWanted()) second.text(text)
    },
    comment(text) {
      first.comment?.(text)
      if (isWanted()) second.comment?.(text)
    },
    instruction(target, body) {
      first.instruction?.(target, body)
      if (isWanted()) second.instruction?.(target, body)
    },
  }
}
