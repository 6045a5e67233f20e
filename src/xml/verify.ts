// Verifies an enveloped XML signature while the document streams by.
//
// One shape is accepted, the one that SAML prescribes: the Signature is the root element's first
// child element (in a request, after the Issuer), and its only Reference covers the root. There is
// then no way to move signed content aside and put other content in its place. KeyInfo is never
// read: only pinned keys count.
import { Buffer } from 'node:buffer'
import { createHash, type Hash } from 'node:crypto'
import { InputError, quote } from '../base/errors.js'
import { NS } from '../base/saml.js'
import { digestAlgorithm, ENVELOPED, findSigner, signatureAlgorithm } from './algorithms.js'
import { type Canonicalisation, Canonicaliser, canonicalise, INCLUSIVE } from './canonical.js'
import type { XmlHandler, XmlTag } from './parser.js'
import { TreeBuilder, type XmlElement } from './tree.js'

export interface Verdict {
  /** The pinned key that made the signature. */
  signer: string
  usesSha1: boolean
}

interface Reference extends Verdict {
  method: Canonicalisation
  /** Whether it also covers what stands before and after the root element. */
  wholeDocument: boolean
  hash: Hash
  expected: Buffer
}

type XmlEvent = (to: Required<XmlHandler>) => void

const C14N = 'http://www.w3.org/TR/2001/REC-xml-c14n-20010315'
const MOST_EVENTS_BEFORE_SIGNATURE = 1000

function malformed(message: string, element: XmlElement): InputError {
  return new InputError('signature-malformed', `the signature is refused: ${message}`, {
    line: element.line,
  })
}

function only(parent: XmlElement, local: string): XmlElement {
  const [element, ...more] = parent.all(NS.ds, local)
  if (!element || more.length > 0) throw malformed(`it needs exactly one ${local}`, parent)
  return element
}

function algorithmOf<T>(element: XmlElement, lookUp: (uri: string) => T | undefined): T {
  const uri = element.attribute('Algorithm') ?? ''
  const algorithm = lookUp(uri)
  if (!algorithm) throw malformed(`${element.tag.local} ${quote(uri)} is not supported`, element)
  return algorithm
}

function canonicalisationOf(element: XmlElement): Canonicalisation {
  const list = element.first(NS.ec, 'InclusiveNamespaces')?.attribute('PrefixList') ?? ''
  const prefixes = (list.match(/\S+/g) ?? []).map((prefix) => (prefix === '#default' ? '' : prefix))
  return algorithmOf(element, (uri) => {
    const exclusive = uri === NS.ec || uri === `${NS.ec}WithComments`
    if (!exclusive && uri !== C14N && uri !== `${C14N}#WithComments`) return undefined
    return { exclusive, comments: uri.endsWith('WithComments'), prefixes }
  })
}

function bytesOf(element: XmlElement): Buffer {
  const text = element.text.replace(/[ \t\r\n]/g, '')
  const bytes = Buffer.from(text, 'base64')
  if (bytes.toString('base64') !== text) {
    throw malformed(`${element.tag.local} is not base64`, element)
  }
  return bytes
}

/** Checks the signature over SignedInfo, and returns what SignedInfo then vouches for. */
function readSignature(signature: XmlElement, root: XmlTag, keys: string[]): Reference {
  const info = only(signature, 'SignedInfo')
  const reference = only(info, 'Reference')

  const uri = reference.attribute('URI')
  const id = root.attributes.ID?.value
  const wholeDocument = uri === '' || uri === '#xpointer(/)'
  if (!wholeDocument && !(id && (uri === `#${id}` || uri === `#xpointer(id('${id}'))`))) {
    throw malformed('its Reference does not cover the root element', reference)
  }
  const [enveloped, canonical, ...more] = only(reference, 'Transforms').elements()
  if (enveloped?.attribute('Algorithm') !== ENVELOPED || more.length > 0) {
    throw malformed('only enveloped-signature and canonicalisation may transform it', reference)
  }
  const method = canonical ? canonicalisationOf(canonical) : INCLUSIVE
  // XML Signature, "Same-Document URI-References": only the xpointer forms keep comments.
  const comments = method.comments && uri.startsWith('#xpointer(')
  const digest = algorithmOf(only(reference, 'DigestMethod'), digestAlgorithm)
  const algorithm = algorithmOf(only(info, 'SignatureMethod'), signatureAlgorithm)

  const infoMethod = canonicalisationOf(only(info, 'CanonicalizationMethod'))
  const signed = canonicalise(info, infoMethod, [root, signature.tag])
  const signer = findSigner(keys, algorithm, signed, bytesOf(only(signature, 'SignatureValue')))
  if (!signer) {
    throw new InputError('signature-untrusted', 'no pinned certificate verifies the signature', {
      line: signature.line,
    })
  }
  return {
    signer,
    usesSha1: digest === 'sha1' || algorithm.hash === 'sha1',
    method: { ...method, comments },
    wholeDocument,
    hash: createHash(digest),
    expected: bytesOf(only(reference, 'DigestValue')),
  }
}

export class SignatureVerifier implements XmlHandler {
  private readonly keys: string[]
  private root: XmlTag | undefined
  private depth = 0
  /** What came before the Signature, kept until we know how to canonicalise it. */
  private readonly waiting: { outsideRoot: boolean; event: XmlEvent }[] = []
  private signature: TreeBuilder | undefined
  private reference: Reference | undefined
  private canonicaliser: Canonicaliser | undefined
  private unhashed = ''

  /** `keys` are the pinned public keys: SubjectPublicKeyInfo, base64. */
  constructor(keys: string[]) {
    this.keys = keys
  }

  /** Whether a pinned key has signed SignedInfo. That says nothing yet of the content. */
  get hasSigner(): boolean {
    return this.reference !== undefined
  }

  open(tag: XmlTag, line: number): void {
    this.depth++
    if (this.canonicaliser) this.canonicaliser.open(tag)
    else if (this.signature) this.signature.open(tag, line)
    else if (!this.root) {
      this.root = tag
      this.send((to) => to.open(tag, line))
    } else if (this.depth > 2) throw unsigned(line)
    else if (this.root.uri === NS.samlp && tag.uri === NS.saml && tag.local === 'Issuer') {
      this.send((to) => to.open(tag, line))
    } else if (tag.uri === NS.ds && tag.local === 'Signature') {
      this.signature = new TreeBuilder()
      this.signature.open(tag, line)
    } else throw unsigned(line)
  }

  close(tag: XmlTag): void {
    this.depth--
    if (this.canonicaliser) this.canonicaliser.close(tag)
    else if (this.signature && this.root) {
      this.signature.close()
      if (this.signature.root) this.begin(readSignature(this.signature.root, this.root, this.keys))
    } else if (this.depth > 0) this.send((to) => to.close(tag))
  }

  text(text: string): void {
    if (this.canonicaliser) this.canonicaliser.text(text)
    else this.send((to) => to.text(text))
  }

  comment(text: string): void {
    this.send((to) => to.comment(text))
  }

  instruction(target: string, body: string): void {
    this.send((to) => to.instruction(target, body))
  }

  /** Call after the whole document has parsed. Nothing read from it may be used before this returns. */
  verdict(): Verdict {
    if (!this.reference) throw unsigned()
    const { hash, expected, signer, usesSha1 } = this.reference
    if (!hash.update(this.unhashed).digest().equals(expected)) {
      throw new InputError(
        'signature-mismatch',
        'the signature does not match the content: it was changed after signing',
      )
    }
    return { signer, usesSha1 }
  }

  private send(event: XmlEvent): void {
    const outsideRoot = this.depth === 0
    if (this.canonicaliser) {
      if (!outsideRoot || this.reference?.wholeDocument) event(this.canonicaliser)
    } else if (this.signature) event(this.signature)
    else if (this.waiting.push({ outsideRoot, event }) > MOST_EVENTS_BEFORE_SIGNATURE) {
      throw unsigned()
    }
  }

  private begin(reference: Reference): void {
    this.reference = reference
    this.canonicaliser = new Canonicaliser(reference.method, (text) => {
      this.unhashed += text
      if (this.unhashed.length < 32_768) return
      reference.hash.update(this.unhashed)
      this.unhashed = ''
    })
    for (const { outsideRoot, event } of this.waiting) {
      if (!outsideRoot || reference.wholeDocument) event(this.canonicaliser)
    }
  }
}

function unsigned(line?: number): InputError {
  return new InputError(
    'signature-missing',
    'the XML is not signed: the root element does not begin with a Signature',
    { line },
  )
}
