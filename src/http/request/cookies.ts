import type { Context } from 'hono'
import { generateCookie } from 'hono/cookie'
import { parse } from 'hono/utils/cookie'
import { unique } from '../../base/data.js'
import {
  formatMemory,
  formatRemoval,
  LEGACY_COOKIES,
  MEMORY_COOKIE,
  type Remembered,
  type Removal,
  readMemory,
} from '../../choice/memory.js'
import {
  type CookieChange,
  endingOldAlways,
  memoryWithOld,
  storing,
} from '../../protocols/switchwayf/cookies.js'
import type { Site } from '../site.js'

export const LANGUAGE_COOKIE = 'lang'
/** Names the service at which a hint or "always" has just taken the visitor on. */
export const SENT_COOKIE = 'idp_picker_sent'
export const SENT_SECONDS = 120
/** Holds the entry that was last removed, so that the removal can be undone. */
export const UNDO_COOKIE = 'idp_picker_undo'
const UNDO_SECONDS = 600
const DAY = 24 * 3600

interface Browser {
  site: Site
  origin: string
  cookies: Record<string, string>
}

/** PHP writes a space as `+`, and `_saml_idp` parts its entries with spaces. */
export function cookiesOf(context: Context): Record<string, string> {
  return parse(context.req.header('cookie')?.replaceAll('+', '%20') ?? '')
}

/** A Set-Cookie header. With no value, it removes the cookie. By default it lasts `rememberDays`. */
export function cookie(
  { site, origin }: Browser,
  name: string,
  value = '',
  seconds = site.settings.rememberDays * DAY,
): string {
  const secure = origin.startsWith('https:')
  const maxAge = value ? Math.ceil(seconds) || undefined : 0
  // A name with such a prefix, which an old picker's cookie may have, is valid only with Secure.
  const needsSecure = name.startsWith('__Secure-') || name.startsWith('__Host-')
  const options = {
    maxAge,
    httpOnly: true,
    sameSite: 'Lax',
    path: '/',
    secure: needsSecure,
  } as const
  return generateCookie(name, value, options) + (secure && !needsSecure ? '; Secure' : '')
}

/** The choices that the browser remembers. */
export function memoryIn({ site, cookies }: Browser): Remembered[] {
  const { switchwayf } = site.settings
  return switchwayf ? memoryWithOld(cookies, switchwayf.cookiePrefix) : readMemory(cookies)
}

const headersFor = (browser: Browser, changes: CookieChange[]): string[] =>
  changes.map((change) => cookie(browser, ...change))

/** The Set-Cookie headers that make the browser remember just `memory`, and `removal` for a while. */
export function memoryCookies(browser: Browser, memory: Remembered[], removal?: Removal): string[] {
  const { site, cookies } = browser
  const { switchwayf, extraPaths } = site.settings
  const { stored, changes } = switchwayf
    ? storing(memory, cookies, switchwayf.cookiePrefix)
    : { stored: memory, changes: [] }
  const legacy = LEGACY_COOKIES.filter((name) => name in cookies)
  // An old picker's cookie may have a path or a domain under which we can neither see nor remove
  // it. An empty cookie of our own keeps it from counting again.
  const isKept = memory.length > 0 || legacy.length > 0 || extraPaths.length > 0 || switchwayf
  const removed = memory.length > 0 ? [] : legacy.map((name) => cookie(browser, name))
  const undo =
    removal || UNDO_COOKIE in cookies
      ? [cookie(browser, UNDO_COOKIE, removal && formatRemoval(removal), UNDO_SECONDS)]
      : []
  return [
    cookie(browser, MEMORY_COOKIE, isKept ? formatMemory(stored) : ''),
    ...removed,
    ...undo,
    ...headersFor(browser, changes),
  ]
}

/** As `memoryCookies`, and it also ends an "always" in an old cookie that this request does not carry. */
export function forgettingCookies(browser: Browser, memory: Remembered[]): string[] {
  const { switchwayf } = browser.site.settings
  const ending = switchwayf ? endingOldAlways(switchwayf.cookiePrefix) : []
  return unique([...memoryCookies(browser, memory), ...headersFor(browser, ending)])
}
