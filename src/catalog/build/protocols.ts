// Keeps an ID to one protocol, and an alias to one IdP.
import { own } from '../../base/data.js'
import type { Idp } from '../../metadata/model.js'
import type { Settings } from '../../settings/schema.js'
import type { Copy, Disagreement } from './copies.js'

type Tables = Settings['idps']

const protocolOf = ({ protocol }: Idp): string => protocol ?? 'saml'

/**
 * A provider and a SAML IdP with one ID are not copies of each other, so neither stands by for the
 * other. The protocol is the one that the settings give, or else that of the earliest source.
 */
export function ofOneProtocol<T extends Idp>(
  copies: Copy<T>[],
  tables: Tables,
  disagreements: Disagreement[],
): Copy<T>[] {
  const [first] = copies
  if (!first) return copies
  const { entityID } = first.entity
  const table = own(tables, entityID)
  const given = table?.protocol ?? (table?.singleSignOnService && 'saml')
  const isKept = ({ entity }: Copy<T>): boolean =>
    protocolOf(entity) === (given ?? protocolOf(first.entity))
  if (copies.every(isKept)) return copies
  const usedSource = given ? 'the settings' : first.origin.label
  for (const { label } of new Set(copies.filter((one) => !isKept(one)).map((one) => one.origin)))
    disagreements.push({ entityID, facts: ['protocol'], source: label, usedSource })
  return copies.filter(isKept)
}

/**
 * An IdP from a snapshot has the alias that it was built with. It loses that if today's settings,
 * or an earlier snapshot, give the alias to another.
 */
export function dropTakenAliases(idps: Idp[], tables: Tables): void {
  const owners = new Map(Object.entries(tables).map(([entityID, { alias }]) => [alias, entityID]))
  for (const idp of idps.filter(({ alias }) => alias)) {
    if (!owners.has(idp.alias)) owners.set(idp.alias, idp.entityID)
    if (owners.get(idp.alias) !== idp.entityID) idp.alias = undefined
  }
}
