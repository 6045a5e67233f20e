// The organisations of a dump as bytes, outside the JavaScript heap and small enough for one value
// in KV. It is the dump's last good data, from which every later catalog is joined.
import { Buffer } from 'node:buffer'
import { crc32, deflateRawSync, inflateRawSync } from 'node:zlib'
import { append, unique } from '../../base/data.js'
import { type Container, damaged, readContainer, writeContainer } from '../snapshot/container.js'
import { enclosing, hostsOf, type RorOrganisation } from './organisation.js'

export interface TableMeta {
  builtAt: number
  organisations: number
  etag?: string
  lastModified?: string
}

interface Sections {
  /** Deflated blocks, each with a line of JSON for every organisation, and where each block ends. */
  blocks: Uint8Array
  ends: Uint32Array
  /** Pairs: the CRC-32 of a key, and the position of an organisation that has it. */
  keys: Uint32Array
}

const PER_BLOCK = 128
/** A key with more organisations than this belongs to a hosting service, and is ignored. */
const CROWD = 400

const anywhereIn = (host: string): string[] =>
  enclosing(host)
    .slice(-1)
    .map((top) => `*.${top}`)

function keysOf(organisation: RorOrganisation): string[] {
  const keys = new Set(organisation.domains.concat(organisation.sites))
  for (const host of hostsOf(organisation)) for (const key of anywhereIn(host)) keys.add(key)
  return [...keys]
}

function keysAround(host: string): string[] {
  return [...enclosing(host), ...anywhereIn(host)]
}

/** Some organisations, ready to be added to a table. */
export interface Rows {
  lines: string[]
  /** Pairs: the CRC-32 of a key, and the position in `lines` of an organisation that has it. */
  keys: Uint32Array
}

export function rowsOf(organisations: (RorOrganisation | undefined)[]): Rows {
  const lines: string[] = []
  const keys: number[] = []
  for (const organisation of organisations) {
    if (!organisation) continue
    for (const key of keysOf(organisation)) keys.push(crc32(key), lines.length)
    lines.push(JSON.stringify(organisation))
  }
  return { lines, keys: Uint32Array.from(keys) }
}

export class TableWriter {
  length = 0
  private lines: string[] = []
  private readonly blocks: Uint8Array[] = []
  private readonly ends: number[] = []
  private readonly keys: number[] = []

  add({ lines, keys }: Rows): void {
    for (let at = 0; at < keys.length; at += 2) {
      this.keys.push(keys[at] as number, this.length + (keys[at + 1] as number))
    }
    this.length += lines.length
    for (const line of lines) if (this.lines.push(line) === PER_BLOCK) this.seal()
  }

  finish(meta: Omit<TableMeta, 'organisations'>): Uint8Array {
    if (this.lines.length > 0) this.seal()
    return writeContainer<Sections>(
      { ...meta, organisations: this.length },
      {
        blocks: Buffer.concat(this.blocks.splice(0)),
        ends: Uint32Array.from(this.ends),
        keys: Uint32Array.from(this.keys),
      },
    )
  }

  private seal(): void {
    // A copy, because zlib's result holds on to a larger buffer.
    const block = new Uint8Array(deflateRawSync(this.lines.join('\n'), { level: 1 }))
    this.blocks.push(block)
    this.ends.push((this.ends.at(-1) ?? 0) + block.length)
    this.lines = []
  }
}

export type OpenTable = Container<TableMeta, Sections>

export function openTable(table: Uint8Array): OpenTable {
  const opened = readContainer<TableMeta, Sections>(table)
  if (!opened.sections.blocks) throw damaged('it does not hold names from ROR')
  return opened
}

/** The part of the table that concerns some hosts. A record is parsed only when it is asked for. */
export class Excerpt {
  private readonly positions = new Map<number, number[]>()
  private readonly records = new Map<number, Buffer>()

  constructor({ sections }: OpenTable, hosts: string[]) {
    const { blocks, ends, keys } = sections
    const wanted = new Set(
      unique(hosts).flatMap((host) => keysAround(host).map((key) => crc32(key))),
    )
    for (let at = 0; at < keys.length; at += 2) {
      const hash = keys[at] as number
      if (wanted.has(hash)) append(this.positions, hash, keys[at + 1] as number)
    }
    for (const [hash, { length }] of this.positions) if (length > CROWD) this.positions.delete(hash)

    let open = { block: -1, bytes: Buffer.alloc(0), line: 0, start: 0 }
    for (const position of unique([...this.positions.values()].flat()).sort((a, b) => a - b)) {
      const block = Math.floor(position / PER_BLOCK)
      if (block !== open.block) {
        const packed = blocks.subarray(ends[block - 1] ?? 0, ends[block])
        const bytes = inflateRawSync(packed, { chunkSize: 65_536 })
        open = { block, bytes, line: block * PER_BLOCK, start: 0 }
      }
      for (; open.line < position; open.line++) open.start = open.bytes.indexOf(10, open.start) + 1
      const end = open.bytes.indexOf(10, open.start)
      const line = open.bytes.subarray(open.start, end < 0 ? undefined : end)
      this.records.set(position, Buffer.from(line))
    }
  }

  /**
   * Returns the positions of the organisations under the host's registrable domain. Keys are
   * compared by checksum, so now and then an unrelated organisation is among them.
   */
  around(host: string): number[] {
    return keysAround(host).flatMap((key) => this.positions.get(crc32(key)) ?? [])
  }

  get(position: number): RorOrganisation {
    return JSON.parse(String(this.records.get(position)))
  }
}
