// saxes reads a character at a time. Most of a feed is base64, and tags that it has had many times
// before, so these shortcuts take each of those in one step. They accept only what is sure to be
// well-formed, and leave all else to saxes. They lean on its internals, so package.json pins the
// version.
import type { SaxesAttributeNS, SaxesTagNS } from 'saxes'
import { countLines, detached } from '../base/data.js'

export interface SaxesInternals {
  chunk: string
  i: number
  line: number
  /** Character data that has not been reported yet. */
  text: string
  /** How much of the forbidden `]]>` the text ends with. */
  forbiddenState: number
  /** The open elements. */
  tags: SaxesTagNS[]
  /** The namespaces that the tag being read declares. */
  topNS: SaxesTagNS['ns']
  resolve(prefix: string): string | undefined
  textHandler(text: string): void
  openTagHandler(tag: SaxesTagNS): void
  closeTagHandler(tag: SaxesTagNS): void
  handleTextInRoot(): void
}

interface KnownTag {
  tag: SaxesTagNS
  /** The attributes whose namespace depends on where the tag stands. */
  prefixed: SaxesAttributeNS[]
}

/** Matches a run of ASCII with no markup character. */
const PLAIN_RUN = /[\n -%'-;=?-Z^-~]+/y
const LONGEST_TAG = 512
/** When this many tags are known, all are forgotten. */
const MOST_TAGS = 1024
/** Only one unknown tag in so many is learnt. Common tags soon are, and unique ones cost little. */
const LEARNT_ONE_IN = 13
const LESS = 0x3c
const GREATER = 0x3e
const SLASH = 0x2f

/** Like saxes's own, its records inherit nothing, as an attribute may be named "constructor". */
function copyOf(tag: SaxesTagNS): SaxesTagNS {
  const copy = detached(tag)
  Object.setPrototypeOf(copy.attributes, null)
  Object.setPrototypeOf(copy.ns, null)
  return copy
}

export class Shortcuts {
  private readonly saxes: SaxesInternals
  /** Start tags as saxes has read them, by their text. */
  private readonly known = new Map<string, KnownTag>()
  /** The text of the start tag that saxes is reading, if it may be learnt, and where it ends. */
  private unknown = ''
  private unknownEnd = 0
  private unknownLine = 0
  private misses = 0

  constructor(saxes: SaxesInternals) {
    this.saxes = saxes
  }

  /** Reads on for as long as there is a shortcut. saxes must be in the text of an element. */
  take(): void {
    const { saxes } = this
    const { chunk } = saxes
    this.unknown = ''
    while (saxes.i < chunk.length) {
      if (chunk.charCodeAt(saxes.i) !== LESS) this.takeText()
      if (saxes.i + 1 >= chunk.length || chunk.charCodeAt(saxes.i) !== LESS) return
      const isEnd = chunk.charCodeAt(saxes.i + 1) === SLASH
      if (!(isEnd ? this.takeEndTag() : this.takeStartTag())) return
    }
  }

  /** Must be told of every start tag as it is reported. */
  learn(tag: SaxesTagNS): void {
    const { saxes, unknown } = this
    this.unknown = ''
    // A > in an attribute's value makes the tag end later, and a shortcut would not count lines.
    if (!unknown || saxes.i !== this.unknownEnd || saxes.line !== this.unknownLine) return
    if (this.known.size === MOST_TAGS) this.known.clear()
    const copy = copyOf(tag)
    const prefixed = Object.values(copy.attributes).filter(({ prefix }) => prefix !== '')
    this.known.set(detached(unknown), { tag: copy, prefixed })
  }

  /** Must be called before saxes gets another chunk, in which the positions begin again. */
  endChunk(): void {
    this.unknown = ''
  }

  private takeText(): void {
    const { saxes } = this
    PLAIN_RUN.lastIndex = saxes.i
    if (!PLAIN_RUN.test(saxes.chunk)) return
    const run = saxes.chunk.slice(saxes.i, PLAIN_RUN.lastIndex)
    saxes.text += run
    saxes.i += run.length
    saxes.line += countLines(run)
    saxes.forbiddenState = 0
  }

  /** The root's end tag is left to saxes, as it changes what may follow. */
  private takeEndTag(): boolean {
    const { saxes } = this
    const { chunk, i, tags } = saxes
    const tag = tags[tags.length - 1]
    if (!tag || tags.length === 1) return false
    const end = i + 2 + tag.name.length
    if (end >= chunk.length || chunk.charCodeAt(end) !== GREATER) return false
    if (chunk.slice(i + 2, end) !== tag.name) return false
    this.passTo(end + 1)
    tags.pop()
    saxes.closeTagHandler(tag)
    return true
  }

  private takeStartTag(): boolean {
    const { saxes } = this
    const { chunk, i } = saxes
    const near = chunk.slice(i, i + LONGEST_TAG)
    const text = near.slice(0, near.indexOf('>') + 1)
    const known = this.known.get(text)
    if (!known || !this.meansTheSame(known)) {
      if (++this.misses % LEARNT_ONE_IN === 0) this.unknown = text
      this.unknownEnd = i + text.length
      this.unknownLine = saxes.line
      return false
    }
    const { tag } = known
    this.passTo(i + text.length)
    saxes.openTagHandler(tag)
    if (tag.isSelfClosing) saxes.closeTagHandler(tag)
    else saxes.tags.push(tag)
    return true
  }

  /** Whether each prefix in the tag stands for the same namespace here as where it was read. */
  private meansTheSame({ tag, prefixed }: KnownTag): boolean {
    const { saxes } = this
    saxes.topNS = tag.ns
    if ((saxes.resolve(tag.prefix) ?? '') !== tag.uri) return false
    for (const { prefix, uri } of prefixed) if (saxes.resolve(prefix) !== uri) return false
    return true
  }

  /** Reports the text before a tag, and moves to the tag's end. */
  private passTo(end: number): void {
    const { saxes } = this
    if (saxes.text) saxes.textHandler(saxes.text)
    saxes.text = ''
    saxes.forbiddenState = 0
    saxes.i = end
  }
}
