// IP and location hints, laid out so that a request can scan them without parsing anything.
import { append, memoizeFor } from '../../base/data.js'
import { type Address, parseNetwork } from '../../base/network.js'
import type { Idp } from '../../metadata/model.js'

const NETWORK_ROW = 9
const NEARBY_KM = 50

/** An address as four 32-bit numbers; IPv4 takes its place inside IPv6. */
function wordsOf(address: Address): number[] {
  const bytes = address.toByteArray()
  const all = bytes.length === 4 ? [...new Array<number>(10).fill(0), 255, 255, ...bytes] : bytes
  return [0, 4, 8, 12].map(
    (at) => ((all[at]! << 24) | (all[at + 1]! << 16) | (all[at + 2]! << 8) | all[at + 3]!) >>> 0,
  )
}

/** Rows of address, mask and IdP, the narrowest networks first. */
export function writeNetworks(idps: Idp[]): Uint32Array {
  const rows = idps.flatMap((idp, position) =>
    (idp.ipHints ?? []).flatMap((hint) => {
      const [address, length = 0] = parseNetwork(hint) ?? []
      // A hint such as 0.0.0.0/0 would suggest the IdP to every visitor, so it is ignored.
      if (!address || length === 0) return []
      const bits = length + (address.kind() === 'ipv4' ? 96 : 0)
      const mask = [0, 32, 64, 96].map(
        (at) => 2 ** 32 - 2 ** Math.min(32, Math.max(0, 32 - bits + at)),
      )
      return { bits, row: [...wordsOf(address), ...mask, position] }
    }),
  )
  return Uint32Array.from(rows.sort((a, b) => b.bits - a.bits).flatMap(({ row }) => row))
}

/** The block that an address lies in: its first 32 bits, or in IPv4 its first 16. */
const blockOf = (first: number, last: number): number => first || last >>> 16
const WIDER_THAN_BLOCK = -1

/** The rows of each block, so that a request need not read the rows of all networks. */
const rowsByBlock = memoizeFor((networks: Uint32Array) => {
  const blocks = new Map<number, number[]>()
  for (let row = 0; row < networks.length; row += NETWORK_ROW) {
    const first = networks[row]!
    const fits = first ? networks[row + 4] === 0xffffffff : networks[row + 7]! >= 0xffff0000
    append(blocks, fits ? blockOf(first, networks[row + 3]!) : WIDER_THAN_BLOCK, row)
  }
  return blocks
})

/** Returns the positions of the IdPs whose networks hold an address, the narrowest first. */
export function idpsOnNetwork(networks: Uint32Array, address: Address): number[] {
  const words = wordsOf(address)
  const blocks = rowsByBlock(networks)
  const found: number[] = []
  for (const block of [blockOf(words[0]!, words[3]!), WIDER_THAN_BLOCK]) {
    for (const row of blocks.get(block) ?? []) {
      let at = 3
      while (at >= 0 && ((words[at]! ^ networks[row + at]!) & networks[row + 4 + at]!) === 0) at--
      if (at < 0) found.push(row)
    }
  }
  return found.sort((a, b) => a - b).map((row) => networks[row + 8]!)
}

export function writeLocations(idps: Idp[]): Float64Array {
  return Float64Array.from(
    idps.flatMap((idp, position) => (idp.locations ?? []).flatMap((place) => [...place, position])),
  )
}

/**
 * Returns the positions of the IdPs within NEARBY_KM, nearest first. Over so short a distance, the
 * earth can be treated as flat.
 */
export function idpsNear(
  locations: Float64Array,
  [latitude, longitude]: [number, number],
): number[] {
  const kmPerDegree = 111.2
  const narrowing = Math.cos((latitude * Math.PI) / 180)
  const found: { km: number; idp: number }[] = []
  for (let row = 0; row < locations.length; row += 3) {
    const north = locations[row]! - latitude
    if (Math.abs(north) > 1) continue
    const east = (((locations[row + 1]! - longitude + 540) % 360) - 180) * narrowing
    const km = Math.hypot(north, east) * kmPerDegree
    if (km <= NEARBY_KM) found.push({ km, idp: locations[row + 2]! })
  }
  return found.sort((a, b) => a.km - b.km).map(({ idp }) => idp)
}
