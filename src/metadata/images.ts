// Recognises a logo's image type from its bytes, and converts to and from data: URIs.
import { Buffer } from 'node:buffer'
import { asBuffer } from '../base/bytes.js'
import { InputError } from '../base/errors.js'
import { LIMITS, overLimit } from '../base/limits.js'
import type { Image } from './model.js'

// Matched against the first bytes, read as Latin-1.
const SIGNATURES: [type: string, test: (head: string, bytes: Buffer) => boolean][] = [
  ['image/png', (head) => head.startsWith('\x89PNG')],
  ['image/jpeg', (head) => head.startsWith('\xff\xd8\xff')],
  ['image/gif', (head) => head.startsWith('GIF8')],
  ['image/webp', (head) => head.startsWith('RIFF') && head.startsWith('WEBP', 8)],
  ['image/avif', (head) => head.startsWith('ftypavif', 4)],
  ['image/x-icon', (head) => head.startsWith('\0\0\x01\0')],
  ['image/bmp', (head) => head.startsWith('BM') && head.startsWith('\0\0\0\0', 6)],
  ['image/svg+xml', isSvg],
]

/** Comments and declarations may come first, so this reads further than the other tests. */
function isSvg(_: string, bytes: Buffer): boolean {
  const head = bytes.toString('latin1', 0, 2048)
  const withoutComments = head.replace(/<!--.*?(?:-->|$)/gs, '')
  return /^(\xef\xbb\xbf)?\s*</.test(head) && /<([\w:]+)/.exec(withoutComments)?.[1] === 'svg'
}

/** The type of an image by its content, or undefined if it is no image that browsers show. */
function imageType(bytes: Uint8Array): string | undefined {
  const buffer = asBuffer(bytes)
  const head = buffer.toString('latin1', 0, 12)
  return SIGNATURES.find(([, test]) => test(head, buffer))?.[0]
}

/**
 * Checks that bytes are an image. The `declared` type is used only if the content does not show
 * one.
 */
export function toImage(bytes: Uint8Array, declared?: string): Image {
  if (bytes.length > LIMITS.logo) throw overLimit('logo')
  const type = imageType(bytes) ?? SIGNATURES.find(([known]) => known === declared)?.[0]
  if (!type || bytes.length === 0) throw new InputError('bad-logo', 'the logo is not an image')
  return { type, bytes }
}

export function parseDataUri(uri: string): Image {
  const [header, type, parameters] = /^data:(image\/[\w.+-]+)([^\w.+,-][^,]*)?,/i.exec(uri) ?? []
  if (!header) throw new InputError('bad-logo', 'the logo is a data: URI but not of an image')
  const data = uri.slice(header.length)
  const bytes = /;\s*base64/i.test(parameters ?? '')
    ? Buffer.from(data.includes('%') ? percentDecode(data).toString('latin1') : data, 'base64')
    : percentDecode(data)
  return toImage(bytes, type?.toLowerCase())
}

function percentDecode(text: string): Buffer {
  const decoded = Buffer.from(text)
    .toString('latin1')
    .replace(/%([0-9a-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)))
  return Buffer.from(decoded, 'latin1')
}

export function toDataUri({ type, bytes }: Image): string {
  return `data:${type};base64,${asBuffer(bytes).toString('base64')}`
}
