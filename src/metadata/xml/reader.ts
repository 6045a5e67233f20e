import { InputError, quote } from '../../base/errors.js'
import { LIMITS, overLimit } from '../../base/limits.js'
import { NS } from '../../base/saml.js'
import { both, type XmlHandler, XmlParser, type XmlTag } from '../../xml/parser.js'
import { TreeBuilder, type XmlElement } from '../../xml/tree.js'
import { SignatureVerifier, type Verdict } from '../../xml/verify.js'
import type { Collector, TextReader } from '../collector.js'
import { earliest } from '../model.js'
import type { RemoteVerifier } from '../remote-verifier.js'
import { addEntity, type Inherited } from './entity.js'
import { cacheDurationOf, timeOf, validUntilOf } from './times.js'

/**
 * Walks nested groups and holds one entity at a time. Anything in a group other than groups,
 * entities and Extensions is skipped whole, so nothing inside a Signature is ever read.
 */
class GroupWalker implements XmlHandler {
  private readonly collector: Collector
  private readonly groups: Inherited[] = []
  private builder: TreeBuilder | undefined
  private skipping = 0

  constructor(collector: Collector) {
    this.collector = collector
  }

  open(tag: XmlTag, line: number): void {
    if (this.builder) this.builder.open(tag, line)
    else if (this.skipping > 0) this.skipping++
    else this.openInGroup(tag, line)
  }

  close(): void {
    if (this.skipping > 0) this.skipping--
    else if (!this.builder) this.groups.pop()
    else {
      this.builder.close()
      const element = this.builder.root
      if (!element) return
      this.builder = undefined
      this.readPublication(element)
      const group = this.groups.at(-1) ?? { extensions: [] }
      if (element.is(NS.md, 'Extensions')) group.extensions = [element, ...group.extensions]
      else addEntity(this.collector, element, group)
      // Each group may have one, and every entity reads them all.
      if (group.extensions.length > LIMITS.nesting)
        throw overLimit('nesting', { line: element.line })
    }
  }

  text(text: string): void {
    this.builder?.text(text)
  }

  /** Only the root's own PublicationInfo dates the document. */
  private readPublication(element: XmlElement): void {
    const isOfRootGroup = this.groups.length === 1 && element.is(NS.md, 'Extensions')
    const ofRootEntity = this.groups.length === 0 ? element.first(NS.md, 'Extensions') : undefined
    const info = (isOfRootGroup ? element : ofRootEntity)?.first(NS.mdrpi, 'PublicationInfo')
    if (info) this.collector.reading.createdAt ??= timeOf(info.attribute('creationInstant'))
  }

  private openInGroup(tag: XmlTag, line: number): void {
    const { reading } = this.collector
    const name = tag.uri === NS.md ? tag.local : ''
    const outer = this.groups.at(-1)
    if (!outer) {
      if (name !== 'EntitiesDescriptor' && name !== 'EntityDescriptor') {
        const found = `${quote(tag.local)} in the namespace ${quote(tag.uri)}`
        throw new InputError('not-metadata', `not SAML 2.0 metadata: its root is ${found}`, {
          line,
        })
      }
      reading.validUntil = validUntilOf(tag, 'bad-date', line)
    }
    if (name === 'EntitiesDescriptor') {
      const expires = earliest(outer?.expires, validUntilOf(tag, 'bad-date', line))
      this.groups.push({ expires, extensions: outer?.extensions ?? [] })
      reading.cacheDuration = earliest(reading.cacheDuration, cacheDurationOf(tag))
    } else if (name === 'EntityDescriptor' || name === 'Extensions') {
      this.builder = new TreeBuilder()
      this.builder.open(tag, line)
    } else this.skipping = 1
  }
}

function note(collector: Collector, verdict: Verdict | undefined): void {
  collector.reading.signer = verdict?.signer
  if (verdict?.usesSha1) collector.warner({})('sha1', 'the signature uses SHA-1, which is weak')
}

/** With `keys`, the document must be signed with one of them, or `end` throws. */
export function xmlReader(collector: Collector, keys: string[]): TextReader {
  const walker = new GroupWalker(collector)
  const verifier = keys.length > 0 ? new SignatureVerifier(keys) : undefined
  const parser = new XmlParser(verifier ? both(walker, verifier) : walker)
  return {
    write: (text) => parser.write(text),
    end() {
      parser.end()
      note(collector, verifier?.verdict())
    },
  }
}

/**
 * Like `xmlReader`, but the verdict is `remote`'s, so `end` must be awaited. SignedInfo is still
 * checked here, so that a wrong key is refused at once.
 */
export function xmlReaderBeside(
  remote: RemoteVerifier,
  collector: Collector,
  keys: string[],
): { write(text: string): void; end(): Promise<void> } {
  const verifier = new SignatureVerifier(keys)
  const parser = new XmlParser(
    both(new GroupWalker(collector), verifier, () => !verifier.hasSigner),
  )
  return {
    write(text) {
      parser.write(text)
      remote.write(text)
    },
    async end() {
      parser.end()
      note(collector, await remote.verdict())
    },
  }
}
