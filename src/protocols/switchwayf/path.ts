// What follows SWITCHwayf's path: a language, the word "redirect" and a host, in any order.

export interface Steps {
  language?: string
  host?: string
  /** The visitor is to go to the IdP of `host` without being asked. */
  redirects: boolean
}

export const MOST_STEPS = 3
const LONGEST_HOST = 253
const LANGUAGE = /^[a-z]{2}(?:[-_][a-z]{2})?$/i
/** SWITCHwayf has more files than we serve, and their names are not hosts. */
const FILE = /\.(?:css|gif|html|ico|js|json|php|png|txt)$/

/** The path, with no slash at its end. */
export const rootOf = ({ path }: { path: string }): string => path.replace(/\/$/, '')

/** Returns undefined for steps that are none of SWITCHwayf's. */
export function readSteps(steps: string[]): Steps | undefined {
  const language = steps.find((step) => LANGUAGE.test(step))
  const [host, ...more] = steps.filter((step) => step !== language && step !== 'redirect')
  if (more.length > 0 || (host && (host.length > LONGEST_HOST || FILE.test(host)))) return undefined
  return { language: language?.replace('_', '-'), host, redirects: steps.includes('redirect') }
}
