// What the metadata adds to a report. No fault in a source ends the report.

import { memoize, own, unique } from '../../../base/data.js'
import { InputError, type Problem, toProblem } from '../../../base/errors.js'
import { Catalog } from '../../../catalog/catalog.js'
import { displayName } from '../../../catalog/naming.js'
import { Offer } from '../../../catalog/query/offer.js'
import { EVERY_KIND } from '../../../catalog/query/offer-key.js'
import { explain } from '../../../diagnostics/explain.js'
import { assemble } from '../../../refresh/assemble.js'
import { asTranslated, clockOf, definesIdps } from '../../../settings/parse.js'
import type { Settings } from '../../../settings/schema.js'
import type { NameOf } from '../../../usage/report/table.js'
import { LastGood } from '../../files/last-good.js'
import { readAll } from '../read-all.js'
import { describeProblem, printError } from '../terminal.js'

function warn(problem: Problem): void {
  printError(describeProblem({ ...problem, severity: 'warning' }))
}

/** Resolves to undefined if there is no source, or if no catalog comes of them. */
export async function readCatalog(given: Settings): Promise<Catalog | undefined> {
  if (given.sources.length === 0 && !definesIdps(given)) return undefined
  // ROR's dump takes seconds to read, and changes no name that is shown.
  const settings = { ...given, ror: undefined }
  try {
    const store = new LastGood(settings, () => {})
    const { pipeline, problems } = await readAll(settings, { purpose: 'build', store })
    const { sources } = pipeline.inputs
    const failed = sources.flatMap(({ outcome, source }) =>
      outcome === 'failed' ? source.label : [],
    )
    for (const problem of problems) {
      if (problem.severity === 'error' || failed.includes(problem.source ?? '')) warn(problem)
    }
    return Catalog.of(assemble(pipeline.inputs, settings).snapshot)
  } catch (error) {
    if (!(error instanceof InputError)) throw error
    warn(toProblem(error))
    return undefined
  }
}

export function namesIn(catalog: Catalog, { services }: Settings): NameOf {
  const names = {
    idp: memoize((entityID: string) => {
      const position = catalog.positionOf(entityID)
      return position === undefined ? undefined : displayName(catalog.idps.get(position), 'en')
    }),
    service: memoize((entityID: string) => {
      const given = own(services, entityID)?.name
      const names = given ? asTranslated(given) : catalog.service(entityID)?.names
      return names && displayName({ entityID, names }, 'en')
    }),
  }
  return (kind, entityID) => names[kind](entityID)
}

/** The entityIDs of the IdPs on offer to this service, or to any. */
export function offeredIn(catalog: Catalog, settings: Settings, service?: string): string[] {
  const now = clockOf(settings)()
  const setup = { catalog, settings, now, lookedUp: new Map() }
  const all = new Offer(catalog, { now, services: 'any', kinds: EVERY_KIND }).list(
    'en',
    0,
    catalog.idps.length,
  )
  const offered = service ? all.filter((idp) => explain(setup, idp, service)?.offered) : all
  return unique(offered.map(({ entityID }) => entityID))
}
