// The bytes of a snapshot: a checked header, then named arrays that are used where they lie.
//
//   0  "IDP-PICKER\r\n"     12  format version     16  CRC-32 of the rest
//   20 total length         24  length of the JSON header, which follows at 28
//
// Numbers are 32-bit little-endian. The JSON holds `meta`, and `sections` as name: [type, offset,
// length], with offsets counted from the first multiple of 8 after the header.
import { Buffer } from 'node:buffer'
import { crc32 } from 'node:zlib'
import { asBuffer } from '../../base/bytes.js'
import { InputError } from '../../base/errors.js'

export const FORMAT_VERSION = 3

const MAGIC = 'IDP-PICKER\r\n'
const PREFIX = 28
const TYPES = { u8: Uint8Array, u16: Uint16Array, u32: Uint32Array, f64: Float64Array }

export type Section = Uint8Array | Uint16Array | Uint32Array | Float64Array

export interface Container<Meta, Sections> {
  version: number
  meta: Meta
  sections: Sections
  checksum: string
  /** How many bytes it takes. More may follow it. */
  length: number
}

type Directory = Record<string, [type: keyof typeof TYPES, offset: number, length: number]>

/** The sections of containers that were found whole. A container inside one needs no check of its own. */
const checked = new WeakSet<Section>()

const aligned = (size: number): number => Math.ceil(size / 8) * 8

export function isContainer(head: Uint8Array): boolean {
  return asBuffer(head).toString('latin1', 0, 10) === MAGIC.trim()
}

export function damaged(how: string): InputError {
  return new InputError('snapshot-damaged', `the snapshot is damaged: ${how}`)
}

export function newer(version: number): InputError {
  const message = `the snapshot has format version ${version}, newer than this release's ${FORMAT_VERSION}: upgrade idp-picker or build it again`
  return new InputError('snapshot-newer', message)
}

export function writeContainer<Sections extends Partial<Record<keyof Sections, Section>>>(
  meta: unknown,
  sections: Sections,
): Uint8Array<ArrayBuffer> {
  const entries = Object.entries(sections as Record<string, Section>)
  const directory: Directory = {}
  let size = 0
  for (const [name, section] of entries) {
    const type = (['u8', 'u16', 'u32', 'f64'] as const).find((t) => section instanceof TYPES[t])
    directory[name] = [type ?? 'u8', size, section.length]
    size += aligned(section.byteLength)
  }
  const header = Buffer.from(JSON.stringify({ meta, sections: directory }))
  const start = aligned(PREFIX + header.length)
  const bytes = Buffer.from(new ArrayBuffer(start + size))
  bytes.write(MAGIC)
  bytes.writeUInt32LE(FORMAT_VERSION, 12)
  bytes.writeUInt32LE(bytes.length, 20)
  bytes.writeUInt32LE(header.length, 24)
  bytes.set(header, PREFIX)
  for (const [name, { buffer, byteOffset, byteLength }] of entries) {
    bytes.set(new Uint8Array(buffer, byteOffset, byteLength), start + (directory[name]?.[1] ?? 0))
  }
  bytes.writeUInt32LE(crc32(bytes.subarray(20)), 16)
  return bytes
}

export function readContainer<Meta, Sections>(input: Uint8Array): Container<Meta, Sections> {
  // Typed arrays must be aligned in memory.
  const bytes = asBuffer(input.byteOffset % 8 === 0 ? input : new Uint8Array(input))
  if (bytes.length < PREFIX) throw damaged('it is cut short')
  if (bytes.toString('latin1', 0, 12) !== MAGIC)
    throw damaged('it does not begin as a snapshot does')
  const version = bytes.readUInt32LE(12)
  if (version > FORMAT_VERSION) throw newer(version)
  if (version === 0) throw damaged('it has no format version')
  const length = bytes.readUInt32LE(20)
  if (length > bytes.length || length < PREFIX) throw damaged('it is cut short')
  const checksum = bytes.readUInt32LE(16)
  if (!checked.has(input) && crc32(bytes.subarray(20, length)) !== checksum)
    throw damaged('its checksum does not match')

  try {
    const headerEnd = PREFIX + bytes.readUInt32LE(24)
    const header = JSON.parse(bytes.toString('utf8', PREFIX, headerEnd))
    const start = bytes.byteOffset + aligned(headerEnd)
    const sections: Record<string, Section> = {}
    for (const [name, [type, offset, count]] of Object.entries(header.sections as Directory)) {
      sections[name] = new TYPES[type](bytes.buffer as ArrayBuffer, start + offset, count)
      checked.add(sections[name])
    }
    return {
      version,
      meta: header.meta,
      sections: sections as Sections,
      checksum: checksum.toString(16),
      length,
    }
  } catch {
    throw damaged('its header cannot be read')
  }
}
