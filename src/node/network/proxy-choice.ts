// Says which proxy an outbound request must use, by HTTPS_PROXY, HTTP_PROXY and NO_PROXY.
import { InputError } from '../../base/errors.js'
import { inNetwork, parseAddress, parseNetwork } from '../../base/network.js'
import { parseUrl } from '../../base/urls.js'

const variable = (name: string): string =>
  process.env[name.toLowerCase()] || process.env[name] || ''

export const variableFor = (url: string): string =>
  url.startsWith('https:') ? 'HTTPS_PROXY' : 'HTTP_PROXY'

/** As curl reads NO_PROXY: `*`, domains with their subdomains, addresses and networks. An entry may have a port. */
function isExempt({ hostname, port, protocol }: URL): boolean {
  const host = hostname.replace(/^\[|\]$|\.$/g, '')
  const address = parseAddress(host)
  return variable('NO_PROXY')
    .toLowerCase()
    .split(/[\s,]+/)
    .some((entry) => {
      const [, bracketed, plain, only] = /^(?:\[(.*)\]|([^:]*))(?::(\d+))?$/.exec(entry) ?? []
      const name = bracketed ?? plain ?? entry
      if (only && only !== (port || (protocol === 'https:' ? '443' : '80'))) return false
      const network = parseNetwork(name)
      if (name === '*' || address)
        return name === '*' || Boolean(address && network && inNetwork(address, network))
      const domain = name.replace(/^\*?\./, '')
      return domain !== '' && (host === domain || host.endsWith(`.${domain}`))
    })
}

/** Undefined if the request goes out directly. */
export function proxyFor(url: URL): URL | undefined {
  const name = variableFor(url.href)
  const value = variable(name)
  if (!value || isExempt(url)) return undefined
  const proxy = parseUrl(value.includes('://') ? value : `http://${value}`)
  if (!proxy || !/^https?:$/.test(proxy.protocol)) {
    throw new InputError('bad-setting', `${name} is not the http(s) URL of a proxy`)
  }
  return proxy
}
