// IdPs that the settings alone define, with no metadata.
import { own } from '../../base/data.js'
import { BINDING } from '../../base/saml.js'
import type { Idp } from '../../metadata/model.js'
import { asTranslated, definesIdp } from '../../settings/parse.js'
import type { Settings } from '../../settings/schema.js'

type Tables = Settings['idps']

/** The IdPs that these tables define. The rest of each table is applied later, as to any IdP. */
export function definedIdps(tables: Tables): Idp[] {
  return Object.entries(tables).flatMap(([entityID, table]): Idp | [] => {
    const { name, protocol, singleSignOnService: location } = table
    if (!name) return []
    const names = asTranslated(name)
    if (protocol === 'oidc') return { entityID, protocol, names, fromSettings: true }
    if (!location) return []
    const singleSignOn = [{ binding: BINDING.redirect, location }]
    return { entityID, names, singleSignOn, fromSettings: true }
  })
}

/** Whether a snapshot has this IdP from earlier settings, and today's settings define it anew. */
export function isRedefined({ entityID, fromSettings }: Idp, tables: Tables): boolean {
  const table = fromSettings ? own(tables, entityID) : undefined
  return table !== undefined && definesIdp(table)
}
