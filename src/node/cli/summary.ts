// What `check` ends with: the things that visitors will trip over.
import { append } from '../../base/data.js'
import { count, quote, withCommas } from '../../base/errors.js'
import { displayName, skeletonOf } from '../../catalog/naming.js'
import type { ListedIdp } from '../../catalog/snapshot/format.js'
import { type Entity, isExpired, type Service } from '../../metadata/model.js'

const SOON_DAYS = 14
const EXAMPLES = 3

export interface Summary {
  idps: number
  offered: number
  hidden: number
  expired: number
  services: number
  /** How many of the offered IdPs have a name in each language. */
  languages: Record<string, number>
  withoutName: string[]
  withoutLogo: string[]
  lookalikes: { name: string; entityIDs: string[] }[]
  expiringSoon: { entityID: string; expires: string }[]
}

function groupBy<T>(items: T[], keysOf: (item: T) => string[]): [string, T[]][] {
  const groups = new Map<string, T[]>()
  for (const item of items) for (const key of keysOf(item)) append(groups, key, item)
  return [...groups].sort((a, b) => b[1].length - a[1].length)
}

const idsOf = (entities: Entity[]): string[] => entities.map(({ entityID }) => entityID)

export function summarise(idps: ListedIdp[], services: Service[], now: number): Summary {
  const current = idps.filter((idp) => !isExpired(idp, now))
  const offered = current.filter((idp) => !idp.hidden)
  const languages = groupBy(offered, ({ names }) => Object.keys(names).map((t) => t.toLowerCase()))
  const soon = now + SOON_DAYS * 86_400_000
  return {
    idps: idps.length,
    offered: offered.length,
    hidden: current.length - offered.length,
    expired: idps.length - current.length,
    services: services.length,
    languages: Object.fromEntries(languages.map(([tag, named]) => [tag, named.length])),
    withoutName: idsOf(offered.filter(({ names }) => Object.keys(names).length === 0)),
    withoutLogo: idsOf(offered.filter(({ logos }) => !logos)),
    lookalikes: groupBy(offered, (idp) => [skeletonOf(displayName(idp, 'en'))])
      .filter(([, alike]) => alike.length > 1)
      .map(([, alike]) => ({
        name: displayName(alike[0] as Entity, 'en'),
        entityIDs: idsOf(alike),
      })),
    expiringSoon: [...offered, ...services]
      .filter((entity) => !isExpired(entity, now) && isExpired(entity, soon))
      .sort((a, b) => (a.expires ?? 0) - (b.expires ?? 0))
      .map(({ entityID, expires = 0 }) => ({ entityID, expires: new Date(expires).toISOString() })),
  }
}

function finding(heading: string, items: string[], remedy: string): string[] {
  if (items.length === 0) return [`${heading}: none`]
  const more = items.length > EXAMPLES ? [`  … and ${items.length - EXAMPLES} more`] : []
  const examples = items.slice(0, EXAMPLES).map((item) => `  ${item}`)
  return [`${heading}: ${items.length} (${remedy})`, ...examples, ...more]
}

export function describeSummary(summary: Summary): string {
  const languages = Object.entries(summary.languages).map(([tag, names]) => `${tag} ${names}`)
  const rest = languages.length > 12 ? `, and ${languages.length - 12} more` : ''
  const lookalikes = summary.lookalikes.map(
    ({ name, entityIDs }) => `${quote(name)}: ${entityIDs.slice(0, EXAMPLES).join(', ')}`,
  )
  const expiring = summary.expiringSoon.map(({ entityID, expires }) => `${expires} ${entityID}`)
  return [
    `${count(summary.idps, 'IdP')}: ${withCommas(summary.offered)} on offer, ${withCommas(summary.hidden)} hidden, ${withCommas(summary.expired)} expired`,
    count(summary.services, 'service'),
    `Names by language: ${languages.slice(0, 12).join(', ') || 'none'}${rest}`,
    ...finding(
      'Without a name',
      summary.withoutName,
      'shown by its address; set name in [idps."ENTITYID"]',
    ),
    ...finding(
      'Without a logo',
      summary.withoutLogo,
      'shown with a plain symbol; set icon in [idps."ENTITYID"]',
    ),
    ...finding('Lookalike names', lookalikes, 'set name or hidden in [idps."ENTITYID"]'),
    ...finding(
      `Expiring within ${SOON_DAYS} days`,
      expiring,
      'make sure that the source is renewed',
    ),
  ].join('\n')
}
