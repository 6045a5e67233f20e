// Reads a source's bytes into entities: it decompresses them, detects the format and runs its
// reader.

import { pipeline, Readable } from 'node:stream'
import { createGunzip } from 'node:zlib'
import { type Chunks, limited, peek, slices } from '../base/bytes.js'
import { FENCE, lookalikeIn } from '../base/characters.js'
import type { Code } from '../base/codes.js'
import { countLines } from '../base/data.js'
import { createDecoder, decodeAll } from '../base/decode.js'
import { InputError, type Place } from '../base/errors.js'
import { LIMITS, overLimit } from '../base/limits.js'
import type { PhpHost } from '../php/machine.js'
import { type CollectOptions, Collector, type TextReader } from './collector.js'
import { COMMENT } from './json/faults.js'
import { jsonReader, ROR_ADVICE } from './json/reader.js'
import type { Reading } from './model.js'
import type { RemoteVerifier } from './remote-verifier.js'
import { xmlReader, xmlReaderBeside } from './xml/reader.js'

export interface ReadOptions extends CollectOptions {
  /** XML must be signed with one of these public keys, if there are any. */
  keys?: string[]
  /** Is called with the format before any entity is read, and may refuse it by throwing. */
  admit?: (format: Reading['format']) => void
  php?: PhpHost
  /** Starts a verifier that works beside the reader of signed XML. */
  startVerifier?: (keys: string[]) => RemoteVerifier
}

/** The bytes of a source after decompression, with the first of them at hand. */
export interface Content {
  head: Uint8Array
  chunks: AsyncGenerator<Uint8Array>
  /** Lets go of the file or connection, however far it has been read. */
  close(): Promise<unknown>
}

const HEAD_SIZE = 16_384
/**
 * Text is decoded in small pieces, because one non-Latin letter makes V8 store the whole piece with
 * two bytes for each character.
 */
const CHUNK_SIZE = 8192

const tooLarge = (): InputError => overLimit('source')

export function isGzip(head: Uint8Array): boolean {
  return head[0] === 0x1f && head[1] === 0x8b
}

export async function* gunzip(chunks: Chunks): AsyncGenerator<Uint8Array> {
  try {
    yield* pipeline(Readable.from(chunks), createGunzip({ chunkSize: 65_536 }), () => {})
  } catch (error) {
    if (error instanceof InputError) throw error
    throw new InputError('gzip', `the gzip data is damaged: ${(error as Error).message}`)
  }
}

export async function openContent(source: Chunks): Promise<Content> {
  const open = async (chunks: Chunks): Promise<Content> => {
    const bounded = limited(chunks, LIMITS.source, tooLarge)
    return { ...(await peek(bounded, HEAD_SIZE)), close: () => bounded.return(undefined) }
  }
  const raw = await open(source)
  return isGzip(raw.head) ? open(gunzip(raw.chunks)) : raw
}

function formatOf(head: string): 'php' | 'xml' | 'json' {
  const start = head.trimStart()
  const refuse = (code: Code, message: string): never => {
    throw new InputError(code, message, { line: 1 })
  }
  if (start.startsWith('PK\x03\x04')) {
    refuse(
      'unknown-format',
      `this is a zip. If it holds metadata, unpack it. If it is ${ROR_ADVICE}`,
    )
  }
  if (/^<\?(php|\s)/i.test(start)) return 'php'
  if (/^[[{]/.test(start)) return 'json'
  const markup = start.replace(/<!--.*?(?:-->|$)|<\?xml[^>]*>?/gs, '').trimStart()
  if (/^<(!doctype\s+html|html|head|body|title|h1|br|div|p)[\s>/]/i.test(markup)) {
    refuse('html-page', 'this is an HTML page, not metadata: probably an error or login page')
  }
  if (start.startsWith('<')) return 'xml'
  if (/<\?php/i.test(start)) return 'php'
  if (start.includes('$metadata') || start.includes('$IDProviders')) {
    refuse('no-open-tag', 'the file has no opening <?php tag, so PHP would read no entity from it')
  }
  if (/^(\/[/*]|#)/.test(start) && /(?:[\r\n]|\*\/)[ \t]{0,80}[[{]/.test(start)) {
    const line = 1 + countLines(head.slice(0, head.length - start.length))
    throw new InputError('json-syntax', `not valid JSON: ${COMMENT}`, { line })
  }
  if (start.includes('https://ror.org/')) refuse('unknown-format', `this looks like ${ROR_ADVICE}`)
  const lookalike = start.startsWith('```') ? FENCE : lookalikeIn(start.charAt(0))
  if (lookalike) refuse('unknown-format', `the file begins with ${lookalike}`)
  return start
    ? refuse('unknown-format', 'this is not PHP, SAML XML, JSON or a snapshot')
    : refuse('no-entities', 'the source is empty')
}

/** A file or environment variable that the PHP code asked for, and that does not exist. */
type Missing = { message: string; place: Place }

function whyEmpty({ format, problems }: Reading, head: string, missing?: Missing): InputError {
  const skipped = problems.find(({ code }) => code === 'bad-entity')
  if (missing) {
    const code = skipped ? 'no-usable-entities' : 'no-entities'
    return new InputError(
      code,
      `${missing.message}, and the file gives no usable entity`,
      missing.place,
    )
  }
  if (skipped) {
    const message = `no usable entity: every one was skipped, the first as ${skipped.message}`
    return new InputError('no-usable-entities', message, { line: skipped.line })
  }
  const reason =
    format !== 'php'
      ? 'it lists no IdP and no service'
      : head.includes('$metadata[')
        ? '$metadata stays empty, as its entries are commented out or never reached'
        : head.includes('IDProviders')
          ? '$IDProviders has no entry that we can use'
          : 'nothing is put into $metadata'
  return new InputError('no-entities', `no entities: ${reason}`)
}

/** Resolves only when all of the source has been read and any signature has been verified. */
export async function readMetadata(
  { head, chunks }: Content,
  options: ReadOptions,
): Promise<Reading> {
  const headText = decodeAll(head)
  const format = formatOf(headText)
  options.admit?.(format)
  const collector = new Collector(format, options)
  const keys = format === 'xml' ? (options.keys ?? []) : []
  const missing = new Map<string, Missing>()
  const onMissing = (message: string, place: Place): void => {
    missing.set(message, { message, place })
  }
  const remote = keys.length > 0 ? options.startVerifier?.(keys) : undefined
  const readers: Record<typeof format, () => TextReader | Promise<TextReader>> = {
    // The PHP parser is slow to load, so it is loaded only for PHP.
    async php() {
      const { phpReader } = await import('./simplesamlphp/reader.js')
      return phpReader(collector, { ...options.php, onMissing })
    },
    xml: () => xmlReader(collector, keys),
    json: () => jsonReader(collector),
  }
  try {
    const reader = remote ? xmlReaderBeside(remote, collector, keys) : await readers[format]()
    const decoder = createDecoder(head, (line) => {
      if (keys.length > 0) throw new InputError('encoding', 'the signed XML is not UTF-8', { line })
      collector.warner({ line })('encoding', 'this line is not UTF-8, and is read as Windows-1252')
    })
    for await (const chunk of chunks) {
      for (const piece of slices(chunk, CHUNK_SIZE)) reader.write(decoder.decode(piece))
      if (remote) await remote.ready()
    }
    reader.write(decoder.decode())
    await reader.end()
  } finally {
    remote?.close()
  }

  const { reading } = collector
  const { idps, services, overlays, categories } = reading
  if (idps.length + services.length === 0 && !overlays && !categories)
    throw whyEmpty(reading, headText, [...missing.values()].at(-1))
  if (reading.problems.some(({ code }) => code === 'bad-entity')) {
    for (const { message, place } of missing.values()) {
      collector.warner(place)('php-missing', `${message}, which may be why an entity is skipped`)
    }
  }
  return reading
}
