import ipaddr from 'ipaddr.js'

export type Address = ipaddr.IPv4 | ipaddr.IPv6
export type Network = [Address, number]

/** An IPv4 address written as IPv6 comes back as IPv4. */
export function parseAddress(text: string): Address | undefined {
  const valid = text.includes(':')
    ? ipaddr.IPv6.isValid(text)
    : ipaddr.IPv4.isValidFourPartDecimal(text)
  return valid ? ipaddr.process(text) : undefined
}

/** Reads CIDR notation. An address with no prefix length stands for itself. */
export function parseNetwork(text: string): Network | undefined {
  const [, host = '', length] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(text.trim()) ?? []
  const address = parseAddress(host)
  if (!address) return undefined
  const width = address.kind() === 'ipv4' ? 32 : 128
  const bits = length === undefined ? width : Number(length)
  return bits <= width ? [address, bits] : undefined
}

export function inNetwork(address: Address, network: Network): boolean {
  return address.kind() === network[0].kind() && address.match(network)
}

export function isPublicAddress(text: string): boolean {
  const address = parseAddress(text)
  if (address?.range() !== 'unicast') return false
  // Outside 2000::/3 lie forms that wrap an IPv4 address, such as ::127.0.0.1.
  return address.kind() === 'ipv4' || (address.toByteArray()[0] ?? 0) >> 5 === 1
}
