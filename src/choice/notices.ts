// Which of the operator's notices hold for one request.
import { memoizeFor } from '../base/data.js'
import { type ListedIdp, rowId } from '../catalog/snapshot/format.js'
import type { NoticeSettings, Settings } from '../settings/schema.js'
import type { Setup } from './request.js'

export interface Notice extends Pick<NoticeSettings, 'text' | 'level' | 'url'> {
  /** Absent for a notice at the top of the page. */
  idps?: Set<string>
}

const noticesIn = memoizeFor(({ notices = [] }: Settings) =>
  notices.map(({ text, level, url, from, until, idps, services }) => ({
    text,
    level,
    url,
    from: from ? Date.parse(from) : -Infinity,
    until: until ? Date.parse(until) : Infinity,
    idps: idps && new Set(idps),
    services: services && new Set(services),
  })),
)

/** `asking` has the entityIDs of the service and, if that is a proxy, of the services behind it. */
export function currentNotices({ settings, now }: Setup, asking: string[]): Notice[] {
  return noticesIn(settings).filter(
    ({ from, until, services }) =>
      from <= now && now < until && (!services || asking.some((id) => services.has(id))),
  )
}

/** A notice on an IdP is also on each of its members. */
export const noticesOn = (notices: Notice[], idp: ListedIdp): Notice[] =>
  notices.filter(({ idps }) => idps?.has(idp.entityID) || idps?.has(rowId(idp)))
