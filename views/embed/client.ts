// What the elements ask of the picker's server. No request carries a cookie.
import { type EmbedAnswer, idOf } from '../props.js'
import type { GetJson } from '../use-search.js'
import type { Choice } from './storage.js'

const TIMEOUT_MS = 5000
/** The parameters of a discovery request. The page's others are none of the picker's business. */
const DISCOVERY =
  /^(entityID|return|returnIDParam|isPassive|policy|IDPList.*|(aarc_idp_|idp|domain_)hint|whr)$/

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

export async function ask(
  server: string,
  element: HTMLElement,
  saved: Choice[],
): Promise<EmbedAnswer> {
  const page = new URLSearchParams(location.search)
  const get = (isDiscovery: boolean): Promise<EmbedAnswer> => {
    const params = new URLSearchParams(
      [...page].filter(([name]) => isDiscovery && DISCOVERY.test(name)),
    )
    // The element's own service wins, so that no other can have its visitors' choices sent to it.
    const given = {
      entityID: element.getAttribute('service'),
      trustProfile: element.getAttribute('trust-profile'),
      lang: element.closest('[lang]')?.getAttribute('lang') ?? document.documentElement.lang,
    }
    for (const [name, value] of Object.entries(given)) if (value) params.set(name, value)
    for (const choice of saved) params.append('saved', idOf(choice))
    return getJson(`${new URL(`api/embed?${params}`, server)}`, AbortSignal.timeout(TIMEOUT_MS))
  }
  const answer = await get(page.has('return'))
  // Many a page has a `return` of its own, which is no discovery request.
  const isOwn = answer.refused && !page.has('entityID') && element.hasAttribute('login')
  return isOwn ? get(false) : answer
}
