// In which part of the picker a submitted choice was made. It is worked out from what the form and
// the cookie hold anyway, so it needs no JavaScript.
import { rowId } from '../../catalog/snapshot/format.js'
import { decide, type Visitor } from '../../choice/decide.js'
import type { Selection } from '../../choice/selection.js'
import type { Idp } from '../../metadata/model.js'
import type { How } from '../../usage/model.js'

/**
 * The shortcuts stay on the page during a search. An IdP that is among them counts as searched for
 * only if `search` finds it too.
 */
export function howChosen(
  idp: Idp,
  selection: Selection,
  { memory, proposed, address, location, recent, query = '' }: Visitor,
  search: (query: string) => Idp[],
): How {
  const has = (idps: Idp[]): boolean => idps.some((one) => rowId(one) === rowId(idp))
  const page = decide({}, selection, {
    memory,
    proposed,
    address,
    location,
    recent,
    wantsPicker: true,
  })
  const { remembered = [], pinned = [], suggested = [] } = page.kind === 'ask' ? page : {}
  const hasSearched = query.trim() !== ''
  // The fallback is put forward only after a search that has failed.
  const isFallback = hasSearched && selection.serviceSettings.fallbackIdp === rowId(idp)
  const isSuggested = isFallback || has(pinned) || has(suggested.map((one) => one.idp))
  const shortcut = has(remembered) ? 'remembered' : isSuggested ? 'suggested' : undefined
  if (!hasSearched) return shortcut ?? 'list'
  return shortcut && !has(search(query)) ? shortcut : 'search'
}
