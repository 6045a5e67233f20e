// The demo's page of a fictional journal, with both elements on it.
import { h, type VNode } from 'preact'

export const JOURNAL = 'Journal of Imaginary Tides'

export function JournalPage({ base, service }: { base: string; service: string }): VNode {
  const attributes = { service, login: `${base}/demo/service?target=/article/42` }
  const fallback = <a href={`${base}/login`}>Log in through your organisation</a>
  return (
    <>
      <p class="service">{JOURNAL}, volume 12</p>
      <h1>Why the sea at Aldermoor is always late</h1>
      <p>
        We timed 4,000 high tides in a harbour that does not exist, and found each of them eleven
        minutes behind the almanac.
      </p>
      <h2>Read the whole article (&lt;idp-button&gt;)</h2>
      {h('idp-button', attributes, fallback)}
      <h2>Or find your organisation here (&lt;idp-picker&gt;)</h2>
      {h('idp-picker', attributes, fallback)}
      <script src={`${base}/embed.js`} async />
    </>
  )
}

/** The journal keeps its choices in localStorage, which only a script can clear. */
export const forgettingScript = (base: string, service: string): string =>
  `try { localStorage.removeItem(${JSON.stringify(`idp-picker:${service}`)}) }
finally { location.replace(${JSON.stringify(`${base}/forget`)}) }`

/** Runs that script. A browser without JavaScript has no such choices, and takes the link. */
export function ForgettingPage({ base }: { base: string }): VNode {
  return (
    <>
      <h1>One moment, please</h1>
      <a href={`${base}/forget`}>Forget my choices</a>
      <script src={`${base}/demo/journal?forget=script`} />
    </>
  )
}
