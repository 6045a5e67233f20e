// The guards of a refresh: reasons to refuse new data that is valid in itself, because of what it
// would take the place of. A guard throws an InputError, and the last good data then stays in service.
import { InputError } from '../base/errors.js'
import { type Idp, isExpired } from '../metadata/model.js'
import type { Settings } from '../settings/schema.js'
import type { InputState } from './state.js'

interface Change {
  before: InputState
  after: InputState
  settings: Settings
  now: number
}

/** A small source may lose this many entities without suspicion. */
const FEW = 2

export const NOTHING_OFFERED =
  'no IdP is on offer: there is none, or all are filtered out, hidden or expired (see --now)'

function refuseIfShrunk({ before: { status: was }, after: { status: is }, settings }: Change) {
  const counts: [string, number, number][] = [
    ['IdPs', was.idps, is.idps],
    ['entities', was.idps + was.services, is.idps + is.services],
    ['organisations', was.organisations ?? 0, is.organisations ?? 0],
  ]
  for (const [what, from, to] of counts) {
    if (to >= from * settings.refresh.keepShare || (from - to <= FEW && to > 0)) continue
    const message = `it has shrunk from ${from} ${what} to ${to}; if that is meant, lower refresh.keepShare`
    throw new InputError('source-shrunk', message)
  }
}

/** Guards one input whose last good data is still valid. */
export function guardInput(change: Change): void {
  for (const guard of [refuseIfShrunk]) guard(change)
}

/** Guards the catalog as a whole. `idps` are those of all sources, with the settings applied. */
export function guardCatalog(idps: Idp[], now: number): void {
  if (idps.every((idp) => idp.hidden || isExpired(idp, now)))
    throw new InputError('nothing-offered', NOTHING_OFFERED)
}
