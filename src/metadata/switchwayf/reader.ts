// Reads SWITCHwayf's lists: IDProvider.conf.php, which is written by hand, and the generated
// IDProvider.metadata.php.
import { isFields } from '../../base/data.js'
import { InputError, quote } from '../../base/errors.js'
import type { PhpEntry, PhpEvaluator } from '../../php/evaluator.js'
import { translated, type Warn, withoutEmpty } from '../clean.js'
import type { Collector } from '../collector.js'
import type { Category, Overlay, SamlIdp } from '../model.js'
import { layOver } from '../overlays.js'
import { Options } from '../simplesamlphp/options.js'
import { actsOn, draftOf, NO_CATEGORY, namesOf } from './entry.js'

const GENERATED = 'metadataIDProviders'
export const LIST_VARIABLES = [GENERATED, 'IDProviders']

/** What an entry adds to an IdP of another source. */
function overlayOf(idp: SamlIdp): Overlay {
  const { entityID, names, otherNames, keywords, ipHints, domainHints, singleSignOn } = idp
  const tag = idp.traits?.tag?.[0]
  const added = { names, otherNames, keywords, ipHints, domainHints, singleSignOn, tag }
  return { entityID, ...withoutEmpty(added) }
}

function nameUnused({ fields }: Options, isWhole: boolean, warn: Warn): void {
  const needsSso = isWhole ? [] : ['Logo', 'GeolocationHint']
  for (const key of Object.keys(fields).filter((one) => !actsOn(one) || needsSso.includes(one))) {
    const why = key === 'Realm' ? ', as we do not choose an IdP by Kerberos' : ''
    warn('not-acted-on', `${quote(key)} is ignored${why}`)
  }
}

export function readLists(collector: Collector, evaluator: PhpEvaluator): void {
  const overlays = new Map<string, Overlay>()
  const categories: Category[] = []
  const generated = new Set<string>()

  function read(entityID: string, { value, variable }: PhpEntry, warn: Warn): void {
    if (value === '-') {
      overlays.set(entityID, { entityID, hidden: true })
      return
    }
    if (!isFields(value) && !(Array.isArray(value) && value.length === 0))
      throw new InputError('bad-entity', "it is neither an array of options nor '-'")
    const entry = new Options(isFields(value) ? value : {}, warn)
    if (entry.fields.Type === 'category') {
      if (entityID !== NO_CATEGORY)
        categories.push({ tag: entityID, names: translated(namesOf(entry)) })
    } else if (entry.fields.Type === 'wayf') {
      warn('not-acted-on', "it is another discovery service ('wayf'), and is not offered")
    } else if (variable === GENERATED) {
      generated.add(entityID)
      collector.addIdp({ ...draftOf(entityID, entry), fromList: 'generated' }, warn)
    } else {
      const draft = draftOf(entityID, entry)
      const isWhole = Boolean(entry.fields.SSO) && !generated.has(entityID)
      if (collector.options.inspect) nameUnused(entry, isWhole, warn)
      const singleSignOn = draft.singleSignOn?.length ? draft.singleSignOn : undefined
      const part = { ...draft, singleSignOn, logos: [] }
      overlays.set(entityID, overlayOf(collector.idp(part, isWhole ? () => {} : warn)))
      if (isWhole) collector.addIdp({ ...draft, fromList: 'written' }, warn)
    }
  }

  for (const entry of evaluator.entries(actsOn, LIST_VARIABLES)) {
    const { key, place, value } = entry
    collector.entity(String(key), place, value, (id, warn) => read(id, entry, warn))
  }
  const { reading } = collector
  reading.idps = reading.idps.map((idp) => {
    const overlay = overlays.get(idp.entityID)
    return overlay ? layOver(idp, overlay) : idp
  })
  Object.assign(reading, withoutEmpty({ overlays: [...overlays.values()], categories }))
}
