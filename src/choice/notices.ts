// Which of the operator's notices hold for one request.
import { memoizeFor } from '../base/data.js'
import { type ListedIdp, rowId } from '../catalog/snapshot/format.js'
import type { NoticeSettings, Settings } from '../settings/schema.js'
import type { Setup } from './request.js'

export interface Notice extends Pick<NoticeSettings, 'text' | 'level' | 'url'> {
  /** Absent for a notice at the top of the page. */
  idps?: Set<string>
  /** The table of the settings that it was made from. */
  given: NoticeSettings
}

const noticesIn = memoizeFor(({ notices = [] }: Settings) =>
  notices.map((given) => ({
    ...given,
    given,
    from: given.from ? Date.parse(given.from) : -Infinity,
    until: given.until ? Date.parse(given.until) : Infinity,
    idps: given.idps && new Set(given.idps),
    services: given.services && new Set(given.services),
  })),
)

/** `asking` has the entityIDs of the service and, if that is a proxy, of the services behind it. Without it, every service's notices count. */
export function currentNotices({ settings, now }: Setup, asking?: string[]): Notice[] {
  return noticesIn(settings).filter(
    ({ from, until, services }) =>
      from <= now && now < until && (!services || !asking || asking.some((id) => services.has(id))),
  )
}

/** A notice on an IdP is also on each of its members. */
export const noticesOn = (notices: Notice[], idp: ListedIdp): Notice[] =>
  notices.filter(({ idps }) => idps?.has(idp.entityID) || idps?.has(rowId(idp)))
