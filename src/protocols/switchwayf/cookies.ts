// SWITCHwayf's cookies as remembered choices, and the two cookies of our own that go with them.
import {
  formatMemory,
  memoryOf,
  parseMemory,
  type Remembered,
  readMemory,
  rememberByKeys,
  tidy,
} from '../../choice/memory.js'

type Cookies = Record<string, string>
/** With no value, the cookie is removed. */
export type CookieChange = [name: string, value?: string, seconds?: number]

const ALWAYS = '_redirect_user_idp'
const EARLIER = '_saml_idp'
/** Says that SWITCHwayf's "always" has ended. Its cookie may be on a domain or a path where we cannot remove it. */
const ENDED_COOKIE = 'idp_picker_ended'
/** Browsers keep no cookie for longer, so ours outlasts the old one. */
const ENDED_SECONDS = 400 * 24 * 3600
/**
 * The last choice that was posted from a service's page. A browser does not send our own cookie with
 * such a form, so writing that cookie would wipe what it holds.
 */
const POSTED_COOKIE = 'idp_picker_posted'

export const postedChoice = (memory: Remembered[]): CookieChange => [
  POSTED_COOKIE,
  formatMemory(memory.slice(0, 1)),
]

/** All that is remembered, but for SWITCHwayf's "always". */
function ownMemory(cookies: Cookies, prefix: string): Remembered[] {
  const earlier = cookies[prefix + EARLIER]
  const memory = readMemory(earlier ? { ...cookies, [EARLIER]: earlier } : cookies)
  const [posted] = parseMemory(cookies[POSTED_COOKIE] ?? '')
  const service = posted?.services[0]
  if (!posted || !service) return memory
  return rememberByKeys(memory, posted.idp, service, posted.always ? 'everywhere' : 'offer')
}

/** SWITCHwayf's "always", unless the visitor has ended it or has given us another for every service. */
function oldAlways(cookies: Cookies, prefix: string, own: Remembered[]): Remembered | undefined {
  const entityID = cookies[prefix + ALWAYS]
  if (!entityID || ENDED_COOKIE in cookies || own.some(({ always }) => always)) return undefined
  return memoryOf([entityID], true)[0]
}

export function memoryWithOld(cookies: Cookies, prefix: string): Remembered[] {
  const own = ownMemory(cookies, prefix)
  const old = oldAlways(cookies, prefix, own)
  if (!old) return own
  return tidy([{ ...old, ...own.find(({ idp }) => idp === old.idp), always: true }, ...own])
}

export const endingOldAlways = (prefix: string): CookieChange[] => [
  [ENDED_COOKIE, '1', ENDED_SECONDS],
  [prefix + ALWAYS],
]

/**
 * What our own cookie must hold, and which others must change, for the browser to remember `memory`.
 * An old "always" that goes on stays in the old cookie, so that one for a session ends with the session.
 */
export function storing(
  memory: Remembered[],
  cookies: Cookies,
  prefix: string,
): { stored: Remembered[]; changes: CookieChange[] } {
  const old = oldAlways(cookies, prefix, ownMemory(cookies, prefix))
  const goesOn = memory.find(({ idp, always }) => always && idp === old?.idp)
  const spent = [POSTED_COOKIE, ...(prefix && memory.length === 0 ? [prefix + EARLIER] : [])]
  const changes = spent.filter((name) => name in cookies).map((name): CookieChange => [name])
  if (!goesOn && prefix + ALWAYS in cookies) changes.push(...endingOldAlways(prefix))
  const stored = memory.map((entry) => (entry === goesOn ? { ...entry, always: false } : entry))
  return { stored, changes }
}
