// A dump of ROR at its full size, made from the shared part of it.
import { readFileSync, writeFileSync } from 'node:fs'
import { gunzipSync } from 'node:zlib'
import { zipOf } from '../support/ror.mjs'
import { shared } from '../support/shared.mjs'

/** Every copy of a record but the first has an id and domains of its own. */
function copyOf(record, copy) {
  if (copy === 0) return record
  const moved = (host) => host.replace(/\.|$/g, `-${copy}$&`).replace(/-\d+$/, '')
  return {
    ...record,
    id: `${record.id}${copy}`,
    domains: record.domains.map(moved),
    links: record.links.map((link) => ({
      ...link,
      value: link.value.replace(/(?<=\/\/)[^/]+/, moved),
    })),
  }
}

/** Writes it indented and zipped, and returns `file`. */
export function makeDump(file, records = 150_000) {
  const part = JSON.parse(gunzipSync(readFileSync(shared('metadata/ror/ror-part.json.gz'))))
  const pieces = Array.from({ length: records }, (_, at) => {
    const record = copyOf(part[at % part.length], Math.floor(at / part.length))
    return Buffer.from(`${at === 0 ? '[' : ','}\n${JSON.stringify(record, null, 4)}`)
  })
  const json = Buffer.concat([...pieces, Buffer.from('\n]')])
  writeFileSync(file, zipOf({ 'ror-data.json': json }, { descriptors: true }))
  return file
}
