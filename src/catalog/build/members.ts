// Adds a row to the list for each "member": an organisation that logs in through another's IdP.
import { sha1 } from '../../base/data.js'
import { memberName } from '../../settings/parse.js'
import type { ListedIdp } from '../snapshot/format.js'

/**
 * The fields that describe the IdP's own organisation. With them, a member would be mistaken for
 * it.
 */
// biome-ignore format: a plain list
const NOT_INHERITED: (keyof ListedIdp)[] = [
  'descriptions', 'logos', 'keywords', 'otherNames', 'organisationNames', 'informationUrls',
  'organisationUrls', 'scopes', 'domainHints', 'domain', 'moreDomains', 'sharedDomains', 'ipHints',
  'locations', 'ror', 'members',
]

/** A member has its IdP's entityID, endpoints and everything that the offer depends on. */
export function withMembers(idps: ListedIdp[]): ListedIdp[] {
  return idps.flatMap((idp) => {
    if (!idp.members) return idp
    const shared = { ...idp }
    for (const field of NOT_INHERITED) delete shared[field]
    const rows = idp.members.map((member) => {
      const row = `${idp.entityID}#member-${sha1(memberName(member.names)).slice(0, 8)}`
      return { ...shared, ...member, row }
    })
    return [idp, ...rows]
  })
}

/**
 * Writes the `hosts` section, which gives for each row the position of the IdP that it logs in at.
 */
export function hostsOf(idps: ListedIdp[]): { hosts?: Uint32Array } {
  if (!idps.some(({ row }) => row)) return {}
  const positions = new Map(idps.flatMap(({ row, entityID }, at) => (row ? [] : [[entityID, at]])))
  return { hosts: Uint32Array.from(idps, ({ entityID }) => positions.get(entityID) ?? 0) }
}
