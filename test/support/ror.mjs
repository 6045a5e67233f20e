// Invented records in the shape of ROR's dump, and zips of them.
import { crc32, deflateRawSync } from 'node:zlib'

/** The first name is the one that ROR displays, and a name in capitals is an acronym. */
export function record(id, names, options = {}) {
  const { domains = [], website, parent, city = 'Springfield', country = 'NZ' } = options
  const typeOf = (name, at) =>
    at === 0 ? 'ror_display' : /^[A-Z]+$/.test(name) ? 'acronym' : 'alias'
  return {
    id: `https://ror.org/${id}`,
    names: [names].flat().map((value, at) => ({ value, types: [typeOf(value, at)], lang: null })),
    domains,
    links: website ? [{ type: 'website', value: website }] : [],
    locations: [{ geonames_details: { name: city, country_code: country } }],
    relationships: parent ? [{ type: 'parent', id: `https://ror.org/${parent}` }] : [],
    status: options.status ?? 'active',
    types: [options.type ?? 'education'],
  }
}

/** A dump with one record a line, from line 2. `aliases` are by the slug of an IdP. */
export function dumpOf(aliases) {
  const lines = Object.entries(aliases).map(([slug, alias]) =>
    JSON.stringify(record(slug, [slug, alias], { domains: [`${slug}.example`] })),
  )
  return `[\n${lines.join(',\n')}\n]\n`
}

function numbers(size, ...values) {
  const bytes = Buffer.alloc(size * values.length)
  for (const [at, value] of values.entries()) bytes.writeUIntLE(value, at * size, Math.min(size, 6))
  return bytes
}

/** With `descriptors`, checksums and sizes follow the data, as when a zip is written to a pipe. */
export function zipOf(files, { descriptors, stored, zip64 } = {}) {
  const [parts, directory] = [[], []]
  let offset = 0
  for (const [path, text] of Object.entries(files)) {
    const [name, content] = [Buffer.from(path), Buffer.from(text)]
    const data = stored ? content : deflateRawSync(content)
    const [sum, sizes] = [crc32(content), [data.length, content.length]]
    const kind = numbers(2, zip64 ? 45 : 20, descriptors ? 8 : 0, stored ? 0 : 8, 0, 0x21)
    const early = descriptors ? [0, 0] : sizes
    const extra = Buffer.concat(zip64 ? [numbers(2, 1, 16), numbers(8, early[1], early[0])] : [])
    const facts = numbers(4, descriptors ? 0 : sum, ...(zip64 ? [2 ** 32 - 1, 2 ** 32 - 1] : early))
    const member = Buffer.concat([
      ...[
        numbers(4, 0x04034b50),
        kind,
        facts,
        numbers(2, name.length, extra.length),
        name,
        extra,
        data,
      ],
      ...(descriptors ? [numbers(4, 0x08074b50, sum), numbers(zip64 ? 8 : 4, ...sizes)] : []),
    ])
    directory.push(numbers(4, 0x02014b50), numbers(2, 20), kind, numbers(4, sum, ...sizes))
    directory.push(numbers(2, name.length, 0, 0, 0, 0), numbers(4, 0, offset), name)
    parts.push(member)
    offset += member.length
  }
  const listing = Buffer.concat(directory)
  const counts = numbers(2, 0, 0, parts.length, parts.length)
  const end = [numbers(4, 0x06054b50), counts, numbers(4, listing.length, offset), numbers(2, 0)]
  return Buffer.concat([...parts, listing, ...end])
}
