import { append, unique } from '../../base/data.js'
import type { Idp } from '../../metadata/model.js'
import { fold, splitWords } from '../../search/fold.js'
import { homeOf } from '../domains.js'
import { type Organisation, registrable, withoutWww } from './organisation.js'
import { organisationsUnder } from './table.js'

const key = (name: string): string =>
  splitWords(fold(name))
    .map(({ text }) => text)
    .join(' ')

/** Gives each IdP the facts of the one organisation that has its domain. */
export function joinRor(idps: Idp[], table: Uint8Array): Idp[] {
  const hosts = idps.map((idp) =>
    [...(idp.scopes ?? []), ...(idp.domainHints ?? []), homeOf(idp)?.host ?? []]
      .flat()
      .map(withoutWww),
  )
  const domains = hosts.map((own) => unique(own.flatMap((host) => registrable(host) ?? [])))
  const sharers = new Map<string, number[]>()
  for (const [at, own] of domains.entries()) for (const domain of own) append(sharers, domain, at)
  const under = organisationsUnder(table, new Set(sharers.keys()))
  return idps.map(({ ror: _, ...idp }, at) => {
    const own = domains[at] ?? []
    const near = unique(own.flatMap((domain) => under.get(domain) ?? []))
    const names = Object.values(idp.names).map(key)
    let found: Organisation[] = near.filter((one) =>
      one.aliases.some(({ text }) => names.includes(key(text))),
    )
    if (found.length === 0 && own.every((domain) => sharers.get(domain)?.length === 1)) {
      found = near.filter((one) => [...one.domains, ...one.sites].some((d) => own.includes(d)))
    }
    if (found.length !== 1) return idp
    const { id, aliases, city, country } = found[0] as Organisation
    return { ...idp, ror: { id, aliases, city, country } }
  })
}
