// The recent choices for a command that runs once.
import { clockOf } from '../../settings/parse.js'
import type { Settings } from '../../settings/schema.js'
import { type Popularity, popularityOf, readRecent } from '../../usage/recent.js'
import { openUsageStore } from './open.js'

/** How many pairs of service and IdP are read on Node. */
export const MOST_PAIRS = 200_000

/** What a running server would go by. As there, a store that cannot be read means that there are no counts. */
export async function readPopularity(settings: Settings): Promise<Popularity | undefined> {
  if (!settings.usage) return undefined
  try {
    const store = openUsageStore(settings.usage, { readOnly: true })
    const recent = await readRecent(store, clockOf(settings)(), MOST_PAIRS).finally(() =>
      store.close(),
    )
    return popularityOf(recent, settings)
  } catch {
    return undefined
  }
}
