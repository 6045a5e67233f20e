// The guards of a refresh: reasons to refuse new data that is valid in itself, because of what it
// would take the place of. The last good data then stays in service.
import { InputError, type Problem, toProblem } from '../base/errors.js'
import type { SourceStatus } from '../catalog/snapshot/format.js'
import { type Idp, isExpired } from '../metadata/model.js'
import type { Settings } from '../settings/schema.js'
import { failed, type InputState, isInService } from './state.js'

interface Change {
  before: InputState
  after: InputState
  settings: Settings
  now: number
}

/** A guard throws an InputError to refuse the change, or gives a warning about it. */
type Guard = (change: Change) => Pick<Problem, 'code' | 'message'> | undefined

type Counts = Pick<SourceStatus, 'idps' | 'services' | 'organisations'>

/** A small source may lose this many entities without suspicion. */
const FEW = 2
const IF_MEANT = 'if that is meant, lower refresh.keepShare'

export const NOTHING_OFFERED =
  'no IdP is on offer: there is none, or all are filtered out, hidden or expired (see --now)'

/** Says how far something has shrunk, if that is further than `refresh.keepShare` allows. */
function shrinkage(was: Counts, is: Counts, { refresh }: Settings): string | undefined {
  const counts: [string, number, number][] = [
    ['IdPs', was.idps, is.idps],
    ['services', was.services, is.services],
    ['entities', was.idps + was.services, is.idps + is.services],
    ['organisations', was.organisations ?? 0, is.organisations ?? 0],
  ]
  for (const [what, from, to] of counts) {
    // A source may lose its last service or two, but not the last of anything else.
    const isFew = from - to <= FEW && (to > 0 || what === 'services')
    if (to < from * refresh.keepShare && !isFew) return `shrunk from ${from} ${what} to ${to}`
  }
  return undefined
}

const refuseIfShrunk: Guard = ({ before, after, settings }) => {
  const how = shrinkage(before.status, after.status, settings)
  if (how) throw new InputError('source-shrunk', `it has ${how}; ${IF_MEANT}`)
}

/** IdPs that arrive expired are lost just as those that are missing, if the last good data has them for longer. */
const refuseIfMostlyExpired: Guard = ({ before: { status: was }, after, settings, now }) => {
  const { idps, expiredIdps = 0 } = after.status
  const valid = idps - expiredIdps
  if ((was.halfExpiredAt ?? 0) <= now || expiredIdps <= FEW) return
  if (valid >= (was.idps - (was.expiredIdps ?? 0)) * settings.refresh.keepShare) return
  const message = `${expiredIdps} of its ${idps} IdPs have expired; ${IF_MEANT}`
  throw new InputError(valid > 0 ? 'source-shrunk' : 'nothing-offered', message)
}

/** An old copy of a feed is as well signed as today's, and may bring back an IdP that was withdrawn. */
const refuseIfOlder: Guard = ({
  before: { status: was },
  after: { status: is, source },
  settings,
}) => {
  if (source.kind === 'ror' || (!source.remote && source.certs.length === 0)) return
  const field = was.createdAt && is.createdAt ? 'createdAt' : 'validUntil'
  const [from, to] = [was[field], is[field]]
  if (!from || !to || to >= from) return
  const name = field === 'createdAt' ? 'creationInstant' : field
  const dates = `its ${name}, ${new Date(to).toISOString()}, is earlier than that of the copy in service, ${new Date(from).toISOString()}`
  if (field === 'validUntil' || settings.refresh.acceptOlder)
    return { code: 'source-older', message: `${dates}, so it may be an old copy; it is used` }
  throw new InputError('source-older', `${dates}; if that is meant, set refresh.acceptOlder = true`)
}

const GUARDS = [refuseIfOlder, refuseIfShrunk, refuseIfMostlyExpired]

/** Guards one input whose last good data is still valid. Gives the warnings about a change that passes. */
export function guardInput(change: Change): Problem[] {
  const source = change.after.source.label
  const warnings = GUARDS.flatMap((guard) => guard(change) ?? [])
  return warnings.map((warning) => ({ ...warning, severity: 'warning', source }))
}

/**
 * Guards a folder as a whole, whose files may go as well as shrink. Gives its states: those that were just read,
 * but with the last good data of as many files as it takes to hold `refresh.keepShare`, the greatest loss first.
 */
export function guardFolder(
  before: InputState[],
  after: InputState[],
  settings: Settings,
  now: number,
): InputState[] {
  const add = (sum: Counts, { idps, services }: Counts, sign = 1): Counts => ({
    idps: sum.idps + sign * idps,
    services: sum.services + sign * services,
  })
  const none: Counts = { idps: 0, services: 0 }
  const valid = (states: InputState[]): InputState[] =>
    states.filter((one) => isInService(one, now))
  const total = (states: InputState[]) =>
    valid(states).reduce((sum, one) => add(sum, one.status), none)
  const was = total(before)
  let is = total(after)
  const how = shrinkage(was, is, settings)
  if (!how) return after

  const states = new Map(after.map((state) => [state.source.id, state]))
  const losses = valid(before).map((last) => {
    return { last, loss: add(last.status, states.get(last.source.id)?.status ?? none, -1) }
  })
  for (const role of ['idps', 'services'] as const) {
    for (const { last, loss } of losses.sort((a, b) => b.loss[role] - a.loss[role])) {
      const isEnough = !shrinkage({ ...is, [role]: was[role] }, is, settings)
      if (isEnough || loss[role] <= 0) break
      const what = states.has(last.source.id) ? 'it has lost entities' : 'it is gone'
      const error = new InputError(
        'source-shrunk',
        `${what}, and its folder has ${how}; ${IF_MEANT}`,
      )
      states.set(last.source.id, failed(last, toProblem(error, last.source.label)))
      is = add(is, loss)
      Object.assign(loss, none)
    }
  }
  // The earlier file wins, so a file that is gone keeps its place among those that were there.
  const places = new Map(before.map(({ source }, at) => [source.id, at]))
  const placeOf = ({ source }: InputState): number => places.get(source.id) ?? before.length
  return [...states.values()].sort((a, b) => placeOf(a) - placeOf(b))
}

/** Guards the catalog as a whole. `idps` are those of all sources, with the settings applied. */
export function guardCatalog(idps: Idp[], now: number): void {
  // A guest IdP from the settings must not make up for a federation that has expired.
  const read = idps.filter(({ fromSettings }) => !fromSettings)
  if ((read.length > 0 ? read : idps).every((idp) => idp.hidden || isExpired(idp, now)))
    throw new InputError('nothing-offered', NOTHING_OFFERED)
}
