// The one place where bytes become text.
import { Buffer, isUtf8 } from 'node:buffer'
import { asBuffer } from './bytes.js'
import { InputError, quote } from './errors.js'

export interface Decoder {
  /** Call with no bytes at the end of the input. */
  decode(bytes?: Uint8Array): string
}

/** Called for the first line of a UTF-8 file that is not UTF-8. */
export type OnLegacyText = (line: number) => void

// Bytes 0x80 to 0x9F. Some Node releases decode windows-1252 as Latin-1, and so lose these.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ'

function windows1252(bytes: Uint8Array): string {
  return asBuffer(bytes)
    .toString('latin1')
    .replace(/[\x80-\x9f]/g, (control) => WINDOWS_1252.charAt(control.charCodeAt(0) - 0x80))
}

const NOT_ASCII = /[\x80-\xff]+/g

/** UTF-8 if the bytes are mostly that, and otherwise the Western code page. */
export function utf8OrLegacy(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString()
  const raw = bytes.toString('latin1')
  let lead = 0
  for (const [run] of raw.matchAll(NOT_ASCII)) lead += isUtf8(Buffer.from(run, 'latin1')) ? 1 : -1
  // A run of legacy text can be valid UTF-8 by chance, as ß“ is.
  if (lead <= 0) return windows1252(bytes)
  return raw.replace(NOT_ASCII, (text) => {
    const run = Buffer.from(text, 'latin1')
    return isUtf8(run) ? run.toString() : windows1252(run)
  })
}

/** The length of `bytes` without a multi-byte character that is cut off at its end. */
function wholeCharacters(bytes: Buffer): number {
  for (let back = 1; back <= 3 && back <= bytes.length; back++) {
    const byte = bytes.readUInt8(bytes.length - back)
    if (byte < 0x80) break
    const needs = byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : byte >= 0xc0 ? 2 : 0
    if (needs > 0) return needs > back ? bytes.length - back : bytes.length
  }
  return bytes.length
}

/** Files edited over the years mix encodings, so each line is judged by itself. */
class Utf8Decoder implements Decoder {
  private held: Buffer = Buffer.alloc(0)
  private line = 1
  private onLegacy: OnLegacyText | undefined

  constructor(onLegacy?: OnLegacyText) {
    this.onLegacy = onLegacy
  }

  decode(chunk?: Uint8Array): string {
    const next = asBuffer(chunk ?? Buffer.alloc(0))
    const all = this.held.length > 0 ? Buffer.concat([this.held, next]) : next
    const bytes = all.subarray(0, chunk ? wholeCharacters(all) : all.length)
    this.held = all.subarray(bytes.length)
    if (isUtf8(bytes)) {
      for (let at = bytes.indexOf(10); at >= 0; at = bytes.indexOf(10, at + 1)) this.line++
      return bytes.toString()
    }
    let text = ''
    for (let at = 0; at < bytes.length; ) {
      const line = bytes.subarray(at, bytes.indexOf(10, at) + 1 || bytes.length)
      if (!isUtf8(line)) {
        this.onLegacy?.(this.line)
        this.onLegacy = undefined
      }
      text += utf8OrLegacy(line)
      if (line.at(-1) === 10) this.line++
      at += line.length
    }
    return text
  }
}

/** What a byte-order mark, the zero bytes of UTF-16 or an XML declaration says. */
function encodingOf(head: Uint8Array): string {
  const [first, second, third] = head
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be'
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8'
  const declaration = /^<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)/.exec(
    asBuffer(head).toString('latin1', 0, 200),
  )
  const declared = declaration?.[1]?.toLowerCase() ?? 'utf-8'
  // We have just read the declaration as single bytes, so it is not UTF-16, whatever it says.
  return /^(utf-?(8|16)|us-ascii)/.test(declared) ? 'utf-8' : declared
}

function decoderFor(encoding: string, onLegacy?: OnLegacyText): Decoder {
  if (encoding === 'utf-8') return new Utf8Decoder(onLegacy)
  if (/^(iso[-_]?8859-1|latin-?1)$/.test(encoding)) {
    return { decode: (bytes) => (bytes ? asBuffer(bytes).toString('latin1') : '') }
  }
  if (/^(windows-|cp)1252$/.test(encoding)) {
    return { decode: (bytes) => (bytes ? windows1252(bytes) : '') }
  }
  try {
    const decoder = new TextDecoder(encoding)
    return { decode: (bytes) => decoder.decode(bytes, { stream: bytes !== undefined }) }
  } catch {
    throw new InputError('encoding', `the declared encoding ${quote(encoding)} is not known`, {
      line: 1,
    })
  }
}

/** A streaming decoder for the input that begins with `head`. It drops a byte-order mark. */
export function createDecoder(head: Uint8Array, onLegacy?: OnLegacyText): Decoder {
  const decoder = decoderFor(encodingOf(head), onLegacy)
  let started = false
  return {
    decode(bytes) {
      const text = decoder.decode(bytes)
      if (started || !text) return text
      started = true
      return text.replace(/^\uFEFF+/, '')
    },
  }
}

export function decodeAll(bytes: Uint8Array, onLegacy?: OnLegacyText): string {
  const decoder = createDecoder(bytes, onLegacy)
  return decoder.decode(bytes) + decoder.decode()
}
