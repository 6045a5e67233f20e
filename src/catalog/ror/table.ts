// The organisations of a dump as bytes, outside the JavaScript heap and small enough for one value
// in KV. It is the dump's last good data, from which every later catalog is joined.
import { Buffer } from 'node:buffer'
import { crc32, deflateRawSync, inflateRawSync } from 'node:zlib'
import { append, unique } from '../../base/data.js'
import { damaged, readContainer, writeContainer } from '../container.js'
import { hostsOf, type Organisation, registrable } from './organisation.js'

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
  /** Pairs: the CRC-32 of a registrable domain, and the position of an organisation under it. */
  domains: Uint32Array
}

const PER_BLOCK = 128

function domainsOf(organisation: Organisation): string[] {
  return unique(hostsOf(organisation).flatMap((host) => registrable(host) ?? []))
}

export class TableWriter {
  length = 0
  private lines: string[] = []
  private readonly blocks: Uint8Array[] = []
  private readonly ends: number[] = []
  private readonly domains: number[] = []

  add(organisation: Organisation): void {
    for (const domain of domainsOf(organisation)) this.domains.push(crc32(domain), this.length)
    this.length++
    if (this.lines.push(JSON.stringify(organisation)) === PER_BLOCK) this.seal()
  }

  finish(meta: Omit<TableMeta, 'organisations'>): Uint8Array {
    if (this.lines.length > 0) this.seal()
    return writeContainer<Sections>(
      { ...meta, organisations: this.length },
      {
        blocks: Buffer.concat(this.blocks.splice(0)),
        ends: Uint32Array.from(this.ends),
        domains: Uint32Array.from(this.domains),
      },
    )
  }

  private seal(): void {
    // A copy, because zlib's result holds on to a larger buffer.
    const block = new Uint8Array(deflateRawSync(this.lines.join('\n')))
    this.blocks.push(block)
    this.ends.push((this.ends.at(-1) ?? 0) + block.length)
    this.lines = []
  }
}

export function openTable(table: Uint8Array): { meta: TableMeta; sections: Sections } {
  const { meta, sections } = readContainer<TableMeta, Sections>(table)
  if (!sections.blocks) throw damaged('it does not hold names from ROR')
  return { meta, sections }
}

/** The organisations under each of these registrable domains. Only they are brought into the heap. */
export function organisationsUnder(
  table: Uint8Array,
  wanted: Set<string>,
): Map<string, Organisation[]> {
  const { blocks, ends, domains } = openTable(table).sections
  const hashes = new Set([...wanted].map((domain) => crc32(domain)))
  const positions = new Set<number>()
  for (let at = 0; at < domains.length; at += 2) {
    if (hashes.has(domains[at] as number)) positions.add(domains[at + 1] as number)
  }
  const found = new Map<string, Organisation[]>()
  let open = { block: -1, lines: [] as string[] }
  for (const position of positions) {
    const block = Math.floor(position / PER_BLOCK)
    if (block !== open.block) {
      const text = inflateRawSync(blocks.subarray(ends[block - 1] ?? 0, ends[block])).toString()
      open = { block, lines: text.split('\n') }
    }
    const organisation: Organisation = JSON.parse(open.lines[position % PER_BLOCK] as string)
    for (const domain of domainsOf(organisation)) {
      if (wanted.has(domain)) append(found, domain, organisation)
    }
  }
  return found
}
