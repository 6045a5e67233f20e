// For `find`: the weight, tags and source of an IdP, and what a service's page says beside it.
import { quote } from '../base/errors.js'
import { type ListedIdp, USUAL_WEIGHT } from '../catalog/snapshot/format.js'
import { currentNotices, noticesOn } from '../choice/notices.js'
import type { Setup } from '../choice/request.js'
import { defaultRules, findService } from '../choice/service.js'
import { asTranslated } from '../settings/parse.js'
import type { NoticeSettings } from '../settings/schema.js'

export interface Placement {
  weight: number
  tags: string[]
  /** The names by which a selector's `source` matches it. */
  sourceNames: string[]
  /** Whether the service lists it under `guests`. */
  guest: boolean
  /** The notices on its row just now. */
  notices: NoticeSettings[]
}

/** The notices in force on the row of `idp`, or else at the top. With no `service`, those of all services. */
export function noticesFor(setup: Setup, service?: string, idp?: ListedIdp): NoticeSettings[] {
  const current = currentNotices(setup, service ? [service] : undefined)
  const here = idp ? noticesOn(current, idp) : current.filter(({ idps }) => !idps)
  return here.map(({ given }) => given)
}

export function placementOf(setup: Setup, idp: ListedIdp, service?: string): Placement {
  const { settings } = service ? findService(setup, service) : defaultRules(setup.settings)
  return {
    weight: idp.weight ?? USUAL_WEIGHT,
    tags: idp.traits?.tag ?? [],
    sourceNames: idp.traits?.source ?? [],
    guest: settings.guests?.includes(idp.entityID) ?? false,
    notices: noticesFor(setup, service, idp),
  }
}

export function describeNotice({ level, text, until, services }: NoticeSettings): string {
  const texts = asTranslated(text)
  return [
    `${level} ${quote(texts.en ?? Object.values(texts)[0] ?? '')}`,
    until && `until ${until}`,
    services && `only at ${services.map(quote).join(', ')}`,
  ]
    .filter(Boolean)
    .join(', ')
}

/** Lines for the terminal. What is ordinary or empty gets none. */
export function describePlacement(placement: Partial<Placement>): string[] {
  const { weight = USUAL_WEIGHT, tags = [], sourceNames = [], guest, notices = [] } = placement
  const lines = [
    ['source', sourceNames.map(quote).join(', ')],
    ['weight', weight === USUAL_WEIGHT ? '' : `${weight}`],
    ['tags', tags.map(quote).join(', ')],
    ['guest', guest ? 'it is listed for visitors who have no organisation' : ''],
    ...notices.map((notice) => ['notice', describeNotice(notice)]),
  ]
  return lines.flatMap(([label = '', text]) => (text ? `  ${label.padEnd(10)}${text}` : []))
}
