import type { Context } from 'hono'
import { generateCookie } from 'hono/cookie'
import { parse } from 'hono/utils/cookie'
import {
  formatMemory,
  formatRemoval,
  LEGACY_COOKIES,
  MEMORY_COOKIE,
  type Remembered,
  type Removal,
} from '../../choice/memory.js'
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
  return (
    generateCookie(name, value, { maxAge, httpOnly: true, sameSite: 'Lax' }) +
    (secure ? '; Secure' : '')
  )
}

/** The Set-Cookie headers that make the browser remember just `memory`, and `removal` for a while. */
export function memoryCookies(browser: Browser, memory: Remembered[], removal?: Removal): string[] {
  const { site, cookies } = browser
  const legacy = LEGACY_COOKIES.filter((name) => name in cookies)
  // An old picker's cookie may have a path or a domain under which we can neither see nor remove
  // it. An empty cookie of our own keeps it from counting again.
  const isKept = memory.length > 0 || legacy.length > 0 || site.settings.extraPaths.length > 0
  const removed = memory.length > 0 ? [] : legacy.map((name) => cookie(browser, name))
  const undo =
    removal || UNDO_COOKIE in cookies
      ? [cookie(browser, UNDO_COOKIE, removal && formatRemoval(removal), UNDO_SECONDS)]
      : []
  return [cookie(browser, MEMORY_COOKIE, isKept ? formatMemory(memory) : ''), ...removed, ...undo]
}
