// What the elements ask of the picker's server. No request carries a cookie.

import { toSend } from '../picker/text.js'
import type { GetJson } from '../picker/use-search.js'
import { timeZone } from '../picker/zone.js'
import { idOf } from '../props.js'
import type { EmbedAnswer } from './answer.js'
import type { Choice } from './storage.js'

export const TIMEOUT_MS = 5000
/** The parameters of a discovery request. The page's others are none of the picker's business. */
const DISCOVERY =
  /^(entityID|return|returnIDParam|isPassive|policy|IDPList.*|RequesterID|trustProfile|whr|\w*hint)$/

export const getJson: GetJson = async (url, signal) => {
  const response = await fetch(url, { signal, credentials: 'omit', referrerPolicy: 'no-referrer' })
  if (!response.ok) throw new Error(`${url} answers ${response.status}`)
  // Logos come from the picker's origin or not at all, so the page needs to allow no other.
  return JSON.parse(await response.text(), (_, value) =>
    value?.logo
      ? {
          ...value,
          logo: value.logo[0] === '/' ? `${new URL(value.logo, url)}` : null,
          anonymous: true,
        }
      : value,
  )
}

/**
 * The discovery request in the page's URL, if there is one. Many pages use `return` or `entityID` for
 * their own ends, so an element with a `login` attribute sees a request only if the URL has both.
 */
function discoveryParams(element: HTMLElement): string[][] {
  const page = new URLSearchParams(location.search)
  const signs = ['entityID', 'return'].filter((name) => page.has(name))
  if (signs.length < (element.hasAttribute('login') ? 2 : 1)) return []
  const given = [...page].filter(([name]) => DISCOVERY.test(name))
  return [
    ['flow', 'ds'],
    ...given.map(([name, value]) => [name, name === 'login_hint' ? toSend(value) : value]),
  ]
}

/** The element's own service wins, so that no other can have its visitors' choices sent to it. */
export const serviceOf = (element: HTMLElement): string =>
  element.getAttribute('service') ||
  new URLSearchParams(discoveryParams(element)).get('entityID') ||
  ''

export const languageOf = (element: HTMLElement): string =>
  element.closest('[lang]')?.getAttribute('lang') ?? document.documentElement.lang

/** With `whole`, it asks for the service's whole offer, whatever domain the page's URL hints at. */
export function queryOf(element: HTMLElement, saved: Choice[], whole: boolean): URLSearchParams {
  const params = new URLSearchParams(discoveryParams(element))
  const given = {
    entityID: serviceOf(element),
    trustProfile: element.getAttribute('trust-profile'),
    lang: languageOf(element),
    // The answer's `carried` hands it on to each search.
    tz: timeZone(),
    hints: whole ? 'off' : '',
  }
  for (const [name, value] of Object.entries(given)) if (value) params.set(name, value)
  for (const choice of saved) params.append('saved', idOf(choice))
  return params
}

/** Elements that ask the same at once share the answer, which the server may count as a choice. */
const underWay: Record<string, Promise<EmbedAnswer>> = {}

export function ask(url: string): Promise<EmbedAnswer> {
  underWay[url] ??= getJson<EmbedAnswer>(url, AbortSignal.timeout(TIMEOUT_MS)).finally(
    () => delete underWay[url],
  )
  return underWay[url]
}
