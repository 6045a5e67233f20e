// Where a request comes from and where it was sent, as seen past the operator's proxies.
import type { Context } from 'hono'
import { type Address, inNetwork, parseAddress } from '../../base/network.js'
import type { Site } from '../site.js'

const peerOf = (context: Context, site: Site): Address | undefined =>
  parseAddress(site.peerAddress?.(context) ?? '')

const isProxy = (address: Address | undefined, { proxies }: Site): boolean =>
  address !== undefined && proxies.some((proxy) => inNetwork(address, proxy))

/** Our origin as the visitor sees it. */
export function originOf(context: Context, site: Site): string {
  if (site.publicOrigin) return site.publicOrigin
  const { url } = context.req
  const origin = url.slice(0, url.indexOf('/', 'https://'.length))
  const secure = context.req.header('x-forwarded-proto') === 'https'
  return secure && isProxy(peerOf(context, site), site) ? origin.replace('http:', 'https:') : origin
}

/** The nearest address that is not one of the operator's proxies. What lies beyond can be forged. */
export function clientAddress(context: Context, site: Site): Address | undefined {
  let address = peerOf(context, site)
  const hops = context.req.header('x-forwarded-for')?.split(',') ?? []
  while (isProxy(address, site) && hops.length > 0) {
    // A hop may come with a port: "[2001:db8::1]:443" or "192.0.2.1:443".
    const hop = hops.pop()?.trim() ?? ''
    address = parseAddress(hop.replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2'))
  }
  return address
}

/** A header that only one of the operator's proxies may set. From anybody else it counts as absent. */
export function proxyHeader(context: Context, site: Site, name: string): string | undefined {
  const value = context.req.header(name)
  return value && isProxy(peerOf(context, site), site) ? value : undefined
}
