import { parseUrl } from '../base/urls.js'

export interface Address {
  host: string
  /** It has an @ or a scheme, so it cannot be a name with a full stop in it. */
  certain: boolean
}

/** The host in an e-mail address, a pasted URL or a bare domain. It may be unfinished. */
export function addressIn(query: string): Address | undefined {
  if (!/[@.＠．。]|:\/\//.test(query)) return undefined
  const text = query.normalize('NFKC').trim().toLowerCase()
  const url = /^[a-z]+:\/\/(?:[^\s/@]*@)?([^\s/?#:]*)/.exec(text)
  const mail = url ? null : /(?:^|\S)@([^\s@<>,;]*)[>,;\s]*$/.exec(text)
  const written = (url ?? mail ?? /^([^\s/?#:@]+[.。][^\s/?#:@]*)(?:[/?#:]\S*)?$/.exec(text))?.[1]
  if (written === undefined) return undefined
  const host = /^[\w.-]*$/.test(written) ? written : parseUrl(`http://${written}`)?.hostname
  return { host: host ?? written, certain: Boolean(url ?? mail) }
}

/** The host and each domain above it, down to two labels. */
export function enclosingDomains(host: string): string[] {
  const labels = host.split('.').filter(Boolean).slice(-10)
  return labels.slice(1).map((_, at) => labels.slice(at).join('.'))
}

/** The label that names the organisation: "ox" in "mail.ox.ac.uk". */
export function mainLabel(host: string): string {
  const labels = host.split('.').filter(Boolean)
  const secondLevel = labels.length > 2 && /^(ac|edu|co|com|org|gov|net)$/.test(labels.at(-2) ?? '')
  return labels.at(secondLevel ? -3 : -2) ?? labels[0] ?? ''
}
